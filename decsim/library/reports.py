"""Reports: dicts equal to the commands' JSON, whose keys are also typed attributes."""

import pickle
from collections.abc import Callable, Collection, Mapping
from decimal import Decimal
from functools import partial
from textwrap import shorten
from typing import TYPE_CHECKING, Any, Self, get_args

from decsim.computer import File
from decsim.errors import DecsimError, unknown
from decsim.functions.catalogue import canonical
from decsim.text.decimal_context import in_own_context
from decsim.text.display import Displayed
from decsim.text.notation import counted
from decsim.text.writing import write_files
from decsim.views.serialize import plain, to_json

if TYPE_CHECKING:
    import matplotlib.figure

    from decsim.lab.sweep.arrays import ErrorArrays

Figure = float | Decimal | None  # a Decimal only beyond the range of a float
Table = list[dict[str, Any]]

_KEYS = {"low": "from", "high": "to"}  # `from` cannot be an attribute
_REPR_WIDTH = 160


class Fields(dict[str, Any]):
    """A JSON object. A subclass declares the types of its keys, which read as attributes."""

    def __init__(self, *args: Any, **keywords: Any) -> None:
        super().__init__(*args, **keywords)
        for key, hint in type(self).__annotations__.items():
            if key in self and getattr(hint, "__origin__", None) is list:
                (row,) = get_args(hint)
                self[key] = [row(each) for each in self[key]]
            elif key in self and isinstance(hint, type) and issubclass(hint, Fields):
                self[key] = hint(self[key])

    if not TYPE_CHECKING:  # so that a type checker knows the declared names alone

        def __getattr__(self, name):
            if (key := _KEYS.get(name, name)) not in self:
                raise AttributeError(f"{type(self).__name__} has no attribute {name!r}")
            return self[key]

        def __dir__(self):
            return [*super().__dir__(), *(key for key in self if key != "from")]


class Report(Displayed, Fields):
    """What a command prints with --json. It keeps a view for each other form of its output."""

    _data: object
    _views: Mapping[str, Callable[..., Any]] = {}

    @classmethod
    def of(cls, data: object, **views: Callable[..., Any]) -> Self:
        """Make a report of JSON data. Each view renders one form, such as `text` or `plot`."""
        report = cls(plain(data))
        report._data, report._views = data, views
        return report

    def to_json(self) -> str:
        """The command's JSON, which has more digits than the report's floats."""
        return to_json(self._data)

    def to_text(self) -> str:
        """The command's usual output."""
        return str(self.render("text"))

    def to_csv(self) -> str:
        """The command's output with --csv."""
        return str(self.render("csv"))

    def plot(self) -> "matplotlib.figure.Figure":
        """A new figure of a sweep, a profile, an exploration, a trace or a compilation."""
        figure: matplotlib.figure.Figure = self.render("plot")
        return figure

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {shorten(self._summary(), _REPR_WIDTH, placeholder=' …')}>"

    def __str__(self) -> str:
        return dict.__repr__(self)

    def _summary(self) -> str:
        """The main figures, for `repr`."""
        return ", ".join(f"{k}={v}" for k, v in self.items() if isinstance(v, str | int | float))

    @property
    def forms(self) -> Collection[str]:
        """Those that it can `render`."""
        return self._views.keys()

    @in_own_context
    def render(self, form: str, *args: Any, **options: Any) -> Any:
        if form not in self._views:
            raise DecsimError(f"this {type(self).__name__} cannot be shown as {form}")
        return self._views[form](*args, **options)

    def save(self, *, plot: File | None = None, **paths: File | None) -> None:
        """Write each form to its path, if it has one. No file is replaced unless all can be."""
        files = {path: self.render(form) for form, path in paths.items() if path is not None}
        if plot is not None:
            self.render("plot", plot, files.__setitem__)
        write_files(files)

    def __getstate__(self) -> dict[str, Any]:
        """Views that cannot be pickled, as with a lambda, are replaced by their text and CSV."""
        try:
            pickle.dumps(self._views)
        except (pickle.PicklingError, AttributeError, TypeError):
            forms = self._views.keys() & {"text", "csv", "summary"}
            return vars(self) | {"_views": {f: partial(str, self.render(f)) for f in forms}}
        return vars(self)


class SweepRow(Fields):
    """The errors of one function."""

    function: str
    low: str
    high: str
    count: int
    max_abs: Figure
    mean_abs: Figure
    max_rel: Figure
    mean_rel: Figure
    max_ulp: Figure
    mean_ulp: Figure
    misrounded: int
    no_result: int
    undecided: int
    worst: Table


class SweepReport(Report):
    """`failures` says why the sweep fails `max_ulp` or `max_rel`. It is not a key."""

    rows: list[SweepRow]
    failures: tuple[str, ...] = ()

    @property
    def passed(self) -> bool:
        return not self.failures

    def arrays(self, function: str | None = None) -> "ErrorArrays":
        """The error at each argument of one function, which a sweep of several must name.

        A sweep keeps only totals, so this runs and judges its calls again.
        """
        if "arrays" not in self._views:
            raise DecsimError(
                "this report holds totals alone, as a checkpoint does; for each argument's error, "
                "call arrays() on the report that decsim.sweep returns"
            )
        names = [row.function for row in self.rows]
        if function is None and len(names) > 1:
            raise DecsimError(f"name one of the sweep's functions: {', '.join(names)}")
        name = names[0] if function is None else canonical(str(function))
        if name not in names:
            raise unknown("swept function", name, names)
        arrays: ErrorArrays = self.render("arrays", names.index(name))
        return arrays

    def _summary(self) -> str:
        errors = (
            f"{row.function} {'-' if row.max_ulp is None else format(row.max_ulp, '.3g')}"
            for row in self.rows
        )
        calls = counted(sum(row["count"] for row in self.rows), "call")
        return f"{'' if self.passed else 'failed, '}{calls}; max ulp: {', '.join(errors) or '-'}"


class CycleFigures(Fields):
    min: int
    median: float
    mean: float
    max: int


class ProfileRow(Fields):
    """The clocks of one function under one scheme. Counts are sums over its calls."""

    function: str
    scheme: str
    count: int
    cycles: CycleFigures
    bound: int | None
    total_cycles: int
    microinstructions: int
    phases: dict[str, int]
    stalls: dict[str, int]
    operations: dict[str, int]
    routines: Table


class ProfileReport(Report):
    rows: list[ProfileRow]
    winners: Table

    def _summary(self) -> str:
        means = (f"{row.function} ({row.scheme}) {row.cycles.mean:.1f}" for row in self.rows)
        return f"mean cycles: {', '.join(means)}"


class BoundRow(Fields):
    """`bound` is None where `unbounded` has the place and the reason."""

    function: str
    bound: int | None
    slowest: int | None
    slowest_args: list[str]
    unbounded: str | None
    fault: str | None
    relied_on: Table
    path: Table


class BoundReport(Report):
    rows: list[BoundRow]

    @property
    def passed(self) -> bool:
        """Whether each function has a bound, and the search met no fault."""
        return not any(row.unbounded or row.fault for row in self.rows)

    def _summary(self) -> str:
        return ", ".join(f"{row.function} {row.bound or 'no bound'}" for row in self.rows)


class ExploreRow(Fields):
    """The costs of one design. Each key of the machine is an attribute too."""

    firmware: str
    scheme: str | None
    cycles: float
    error: Figure
    rom_bits: int
    worst_found: int
    bound: int | None
    unbeaten: bool
    functions: Table


class ExploreReport(Report):
    """`warnings` are the assembler's, for all the designs. It is not a key."""

    rows: list[ExploreRow]
    winners: Table
    left_out: Table
    warnings: tuple[str, ...] = ()

    def _summary(self) -> str:
        unbeaten = sum(row.unbeaten for row in self.rows)
        return f"{counted(len(self.rows), 'design')}, {unbeaten} unbeaten"


class TraceRow(Fields):
    """One call under one scheme."""

    scheme: str
    result: str | None
    failed: bool
    fault: str | None
    cycles: int
    stalls: int
    busy: dict[str, int]


class TraceReport(Report):
    function: str
    rows: list[TraceRow]

    def _summary(self) -> str:
        return str(self.render("summary")).replace("\n", "; ") if "summary" in self._views else ""


class PaperRow(Fields):
    """One claim of the paper, beside its measurement."""

    topic: str
    claim: str
    claimed: float
    measured: float
    holds: bool


class PaperReport(Report):
    rows: list[PaperRow]
    topics: Table

    def _summary(self) -> str:
        return f"{sum(row.holds for row in self.rows)} of {counted(len(self.rows), 'claim')} hold"


class RomReport(Report):
    words: int
    word_bits: int
    constants: int
    constant_bits: int
    bits: int
    entries: dict[str, dict[str, int]]
    labels: dict[str, int]


class FilesReport(Report):
    directory: str
    files: list[str]

    def _summary(self) -> str:
        return f"{counted(len(self.files), 'file')} in {self.directory}"


class SynthesisReport(Report):
    tool: str
    units: Table
    total: dict[str, int]
    latches: int
    placement: dict[str, Any] | None

    def _summary(self) -> str:
        return ", ".join(f"{cell} {count:,}" for cell, count in self.total.items())

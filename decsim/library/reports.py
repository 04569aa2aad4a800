"""Reports: dicts equal to the commands' JSON, whose keys are also typed attributes."""

import pickle
from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING, Any, Self, get_args

from decsim.computer import File
from decsim.errors import DecsimError
from decsim.text.decimal_context import in_own_context
from decsim.text.files import write_files
from decsim.views.serialize import from_json, to_json

Figure = float | Decimal | None  # a Decimal only beyond the range of a float
Table = list[dict[str, Any]]

_KEYS = {"low": "from", "high": "to"}  # `from` cannot be an attribute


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


class Report(Fields):
    """What a command prints with --json. It keeps a view for each other form of its output."""

    _json: str
    _views: Mapping[str, Callable[..., Any]] = {}

    @classmethod
    def of(cls, data: object, **views: Callable[..., Any]) -> Self:
        """Make a report of JSON data. Each view renders one form, such as `text` or `plot`."""
        text = to_json(data)
        report = cls(from_json(text))
        report._json, report._views = text, views
        return report

    def to_json(self) -> str:
        """The command's JSON, which has more digits than the report's floats."""
        return self._json

    def to_text(self) -> str:
        """The command's usual output."""
        return str(self.render("text"))

    def to_csv(self) -> str:
        """The command's output with --csv."""
        return str(self.render("csv"))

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
            forms = self._views.keys() & {"text", "csv"}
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
    total_cycles: int
    microinstructions: int
    phases: dict[str, int]
    stalls: dict[str, int]
    operations: dict[str, int]
    routines: Table


class ProfileReport(Report):
    rows: list[ProfileRow]
    winners: Table


class ExploreRow(Fields):
    """The costs of one design. Each key of the machine is an attribute too."""

    firmware: str
    scheme: str | None
    cycles: float
    error: Figure
    rom_bits: int
    unbeaten: bool
    functions: Table


class ExploreReport(Report):
    """`warnings` are the assembler's, for all the designs. It is not a key."""

    rows: list[ExploreRow]
    winners: Table
    left_out: Table
    warnings: tuple[str, ...] = ()


class TraceRow(Fields):
    """One call under one scheme."""

    scheme: str
    result: str | None
    fault: str | None
    cycles: int
    stalls: int
    busy: dict[str, int]


class TraceReport(Report):
    function: str
    rows: list[TraceRow]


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


class SynthesisReport(Report):
    tool: str
    units: Table
    total: dict[str, int]
    latches: int
    placement: dict[str, Any] | None

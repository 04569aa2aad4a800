"""`fit`, as the command has it: an approximant, its report, and the files that are asked for."""

from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, Self

from decsim import approx
from decsim.approx.output.centre import centre_of, rounded_about
from decsim.approx.output.rom import ROM_DIGITS
from decsim.errors import DecsimError
from decsim.host.locks import updating
from decsim.host.time_limit import Progress, limited_time, report_stage
from decsim.text.files import PathLike, display_name
from decsim.text.writing import write_files, write_text
from decsim.views.fit.json_report import fit_json
from decsim.views.fit.orders import orders_json, orders_report
from decsim.views.fit.report import fit_report
from decsim.views.plot import check_target
from decsim.views.serialize import to_json

_LANGUAGES = {".f90": "fortran", ".c": "c", ".py": "python"}
_ALL_ORDERS = {"den": 0, "error": "relative", "method": "remez"}  # what --all-orders can go with


@dataclass(frozen=True, kw_only=True)
class FitRequest:
    """The command's options. `problem` has those that go to `approx.fit`, if they were given."""

    expression: str | None
    low: str | None
    high: str | None
    data: str | None
    spline: str | None
    certify: bool
    autocorrect: bool
    perturb: Mapping[str, int]
    round_to: int | None
    scheme: str
    source: str | None
    rom: str | None
    name: str | None
    centre: str | None
    all_orders: bool
    json: bool
    plot: str | None
    time_limit: float | None
    problem: Mapping[str, Any]

    @classmethod
    def among(cls, **options: Any) -> Self:
        own = {each.name: options.pop(each.name) for each in fields(cls)[:-1]}
        return cls(**own, problem={k: value for k, value in options.items() if value is not None})

    def __post_init__(self) -> None:
        """Refuse, before any work, options that cannot go together and files that cannot serve."""
        if (self.expression is None) == (self.data is None):
            raise DecsimError('give either a formula in x, such as "exp(x)", or --data FILE')
        if self.spline is not None and self.data is None:
            raise DecsimError("--spline needs --data")
        if self.name is not None and self.rom is None and self.source is None:
            raise DecsimError("--name needs --rom or --source")
        if self.language and self.json and self.language == self.source:
            raise DecsimError("with --json, --source needs the name of a file")
        if self.plot is not None:
            check_target(self.plot)
        if self.rom is None and (self.centre is not None or self.all_orders):
            raise DecsimError(f"{'--all-orders' if self.all_orders else '--centre'} needs --rom")
        extras = self.data, self.certify, self.autocorrect, self.perturb, self.source, self.plot
        if self.all_orders and (
            any(extras) or self.round_to is not None or self.scheme != "horner"
        ):
            raise DecsimError("--all-orders only writes a formula's ROM; for more, fit one order")
        if self.rom:
            approx.RomFile(self.rom)
        if self.data is None and (self.low is None or self.high is None):
            raise DecsimError("a formula needs an interval: give --from and --to")
        for key, value in self.problem.items() if self.all_orders else ():
            if key not in ("form", "digits") and _ALL_ORDERS.get(key) != value:
                raise DecsimError(
                    "--all-orders chooses the degrees, for the least relative error; leave out "
                    f"--{key.replace('_', '-')}"
                    + " (--den 0 asks for polynomials)"
                    * (key == "den")
                )

    @property
    def language(self) -> str | None:
        """That of --source, which gives it by name, or by a file's suffix."""
        if self.source is None or self.source in _LANGUAGES.values():
            return self.source
        if (suffix := Path(self.source).suffix.lower()) not in _LANGUAGES:
            raise DecsimError(
                f"--source takes fortran, c, python, or a file in .f90, .c or .py, "
                f"not {self.source!r}"
            )
        return _LANGUAGES[suffix]


def run_fit(asked: FitRequest, progress: Progress) -> tuple[str, bool]:
    """The text to show, and whether the approximant is usable: one with a pole is not written."""
    function: str | approx.Spline
    if asked.data is None:
        function = title = (asked.expression or "").strip()
        ends = asked.low, asked.high
    else:
        function = approx.Spline.read(asked.data, asked.spline or "cubic")
        title = f"{display_name(asked.data)}, through a {function.kind} spline,"
        ends = asked.low or None, asked.high or None
    with ExitStack() as locks, limited_time(asked.time_limit, progress):
        if asked.rom and asked.all_orders:
            return _write_all_orders(asked, title, asked.rom), True
        found = approx.fit(function, *ends, **asked.problem)
        report_stage("measuring the constants as they are written")
        result = approx.study(
            found,
            scheme=asked.scheme,
            round_to=asked.round_to,
            monic=True if asked.rom else None,
            prove=asked.certify,
            perturb=asked.perturb if asked.autocorrect or asked.perturb else None,
            full=asked.json,
        )

        # Everything is made before any file is written, so that a refusal leaves none changed.
        files: dict[PathLike, str | bytes] = {}
        usable, name = not result.fit.evidence.poles, asked.name
        report = (
            to_json(fit_json(result, asked.data or title))
            if asked.json
            else fit_report(result, title)
        )
        if usable and asked.source and asked.language:
            code = approx.source(result.fit, asked.language, asked.scheme, name or "approximant")
            if asked.source == asked.language:
                report = code.rstrip()
            else:
                files[asked.source] = code
        if usable and asked.rom:
            about, digits = centre_of(result.found, asked.centre), asked.round_to
            stored = rounded_about(found, about, digits) if digits and about else result.fit
            locks.enter_context(updating(asked.rom, wait=True))
            held = approx.RomFile(asked.rom)
            files[asked.rom] = held.text_with(name, stored, digits or ROM_DIGITS, centre=about)
        if asked.plot is not None:
            from decsim.views.fit.plot import fit_plot

            fit_plot(result, title, asked.plot, files.__setitem__)
        write_files(files)
    return report, usable


def _write_all_orders(asked: FitRequest, formula: str, rom: str) -> str:
    """Write one name at every order that the machine's lengths need."""
    kept = {key: asked.problem[key] for key in asked.problem.keys() & {"form", "digits"}}
    fits = approx.all_orders(
        formula, asked.low, asked.high, polynomial="den" in asked.problem, **kept
    )
    with updating(rom, wait=True):
        held = approx.RomFile(rom)
        write_text(rom, held.text_with(asked.name, fits, centre=asked.centre))
    return to_json(orders_json(held.added)) if asked.json else orders_report(held.added)

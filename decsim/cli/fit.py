"""`decsim fit`: make an approximant."""

import re
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click
from click.exceptions import Exit

from decsim.cli.command import command, integer, option
from decsim.cli.console import notify, show, time_bar
from decsim.cli.fit_rom import write_all_orders
from decsim.cli.options import INTERVAL, JSON, PLOT, REPORT, key_values
from decsim.errors import DecsimError
from decsim.text.numbers import without_underscores

_PROBLEM, _METHOD, _EVIDENCE = "The problem", "The method", "Evidence"
_LANGUAGES = {".f90": "fortran", ".c": "c", ".py": "python"}
_NEGATIVE_FORMULA = r"-(?!-|h$)."  # such as -log(x)


@command('decsim fit "sin(x)" --from -pi/2 --to pi/2 --num 2 --den 2 --form odd', _NEGATIVE_FORMULA)
@click.argument("expression", required=False, metavar="[EXPR]")
@INTERVAL
@integer("--num N", "The numerator's degree.", _PROBLEM)
@integer("--den M", "The denominator's degree.", _PROBLEM)
@option("--max-error E", "Find the least degrees that reach this error.", _PROBLEM)
@option("--form NAME", "general (the default); even or odd, with degrees in x².", _PROBLEM)
@option("--error NAME", "absolute (the default) or relative.", _PROBLEM)
@option("--weight EXPR", "Divide the error by this.", _PROBLEM)
@option("--data FILE", "A table of x and y, in place of EXPR.", _PROBLEM)
@option("--spline NAME", "cubic (the default) or linear.", _PROBLEM)
@option(
    "--method NAME",
    "remez (the default), linear, cross, nonlinear, pade, multipoint or economize.",
    _METHOD,
)
@integer("--digits N", "Working digits; by default, enough.", _METHOD)
@option("--time-limit SECONDS", "Give up after so long; by default 120.", _METHOD, type=float)
@option("--normalise NAME", "linear: b0, bm or an. nonlinear: b0 or mu.", _METHOD)
@integer("--nodes S", "linear: nodes of the quadrature.", _METHOD)
@option("--fixed KEY=VALUE", "linear: a given coefficient, as a3=0.", _METHOD, multiple=True)
@integer("--taylor N", "cross, nonlinear, economize: cut f at degree N.", _METHOD)
@option("--about X", "pade: the centre of the series.", _METHOD)
@option("--points X,X,...", "multipoint: where R meets f.", _METHOD)
@option("--certify", "Prove a bound in ball arithmetic.", _EVIDENCE)
@option("--autocorrect", "Solve again at 16 digits, and compare.", _EVIDENCE)
@option("--perturb KEY=N", "The same with digits=N or taylor=N.", _EVIDENCE, multiple=True)
@integer("--round DIGITS", "Choose coefficients this short.", REPORT, to="round_to")
@option("--scheme NAME", "horner (the default), clenshaw or jacobi.", REPORT, default="horner")
@option("--source LANG|FILE", "fortran, c, python; or a .f90, .c or .py file.", REPORT, writes=True)
@option("--rom FILE", "Add it to a ROM that --coeffs loads.", REPORT, writes=True)
@option("--name NAME", "The function's name in what is written.", REPORT)
@option("--centre C", "The ROM has powers of x − C; by default, a C that suits.", REPORT)
@option("--all-orders", "Write each order that 7 to 34 digits need to the ROM.", REPORT)
@JSON
@PLOT
def fit(
    expression: str | None,
    low: str | None,
    high: str | None,
    data: str | None,
    spline: str | None,
    fixed: tuple[str, ...],
    points: str | None,
    certify: bool,
    autocorrect: bool,
    perturb: tuple[str, ...],
    round_to: int | None,
    scheme: str,
    source: str | None,
    rom: str | None,
    name: str | None,
    centre: str | None,
    all_orders: bool,
    json: bool,
    plot: str | None,
    time_limit: float | None,
    **problem: Any,
) -> None:
    """Approximate a formula or a table by a rational function.

    EXPR is a formula in x, such as "exp(-x^2)". The report has the coefficients, and evidence of
    their quality. An end of the interval may be inf or -inf.
    """
    from decsim import approx
    from decsim.approx.centre import centre_of, rounded_about
    from decsim.approx.rom import ROM_DIGITS
    from decsim.approx.time_limit import limited_time, report_stage
    from decsim.host.locks import updating
    from decsim.text.files import PathLike, display_name
    from decsim.text.writing import write_files
    from decsim.views.fit.json_report import fit_json
    from decsim.views.fit.report import fit_report
    from decsim.views.plot import check_target
    from decsim.views.serialize import to_json

    if (expression is None) == (data is None):
        raise DecsimError('give either a formula in x, such as "exp(x)", or --data FILE')
    if spline is not None and data is None:
        raise DecsimError("--spline needs --data")
    if name is not None and rom is None and source is None:
        raise DecsimError("--name needs --rom or --source")
    language = None if source is None else _language(source)
    if json and language and language == source:
        raise DecsimError("with --json, --source needs the name of a file")
    if plot is not None:
        check_target(plot)
    if rom is None and (centre is not None or all_orders):
        raise DecsimError(f"{'--all-orders' if all_orders else '--centre'} needs --rom")
    extras = data, certify, autocorrect, perturb, round_to is not None, source, plot
    if all_orders and (any(extras) or scheme != "horner"):
        raise DecsimError("--all-orders only writes a formula's ROM; for more, fit one order")
    if rom:
        approx.RomFile(rom)  # a file that is no ROM is refused before the work
    changes = _perturbation(perturb) if autocorrect or perturb else None

    function: str | approx.Spline
    if data is not None:
        function = approx.Spline.read(data, spline or "cubic")
        title = f"{display_name(data)}, through a {function.kind} spline,"
        low, high = low or None, high or None
    else:
        function = title = (expression or "").strip()
        if low is None or high is None:
            raise DecsimError("a formula needs an interval: give --from and --to")
    problem["fixed"] = key_values(fixed, "--fixed", "a3=0") or None
    problem["points"] = None if points is None else _points(points)
    given = {key: value for key, value in problem.items() if value is not None}
    if rom and all_orders:
        write_all_orders(function, (low, high), given, rom, name, centre, json, time_limit)
        return
    with ExitStack() as locks, time_bar() as bar, limited_time(time_limit, bar):
        found = approx.fit(function, low, high, **given)
        report_stage("measuring the constants as they are written")
        result = approx.study(
            found,
            scheme=scheme,
            round_to=round_to,
            monic=True if rom else None,
            prove=certify,
            perturb=changes,
            full=json,
        )

        # Everything is made before any file is written, so that a refusal leaves none changed.
        files: dict[PathLike, str | bytes] = {}
        usable = not result.fit.evidence.poles
        report = to_json(fit_json(result, data or title)) if json else fit_report(result, title)
        if usable and source and language:
            code = approx.source(result.fit, language, scheme, name or "approximant")
            if source == language:
                report = code.rstrip()
            else:
                files[source] = code
        if usable and rom:
            about = centre_of(result.found, centre)
            stored = rounded_about(found, about, round_to) if round_to and about else result.fit
            locks.enter_context(updating(rom, wait=True))
            held = approx.RomFile(rom)
            files[rom] = held.text_with(name, stored, round_to or ROM_DIGITS, centre=about)
        if plot is not None:
            from decsim.views.fit.plot import fit_plot

            fit_plot(result, title, plot, files.__setitem__)
        write_files(files)
    show(report)
    if not usable:
        notify("decsim: failed: the approximant has a pole in the interval; try other degrees")
        raise Exit(1)


def _points(text: str) -> list[str]:
    """Split at the commas that are outside any parentheses."""
    points = re.split(r",(?![^(]*\))", text.strip().removesuffix(","))
    if not all(point.strip() for point in points):
        raise DecsimError(f"--points has an empty place in {text!r}; write them as 0,0.5,1")
    return points


def _language(source: str) -> str:
    if source in _LANGUAGES.values():
        return source
    if (suffix := Path(source).suffix.lower()) not in _LANGUAGES:
        raise DecsimError(
            f"--source takes fortran, c, python, or a file in .f90, .c or .py, not {source!r}"
        )
    return _LANGUAGES[suffix]


def _perturbation(words: Sequence[str]) -> dict[str, int]:
    from decsim.approx.fit_analysis import check_perturbations

    pairs = key_values(words, "--perturb", "digits=12")
    check_perturbations(pairs)
    for key, value in pairs.items():
        if not re.fullmatch("[0-9]{1,9}", without_underscores(value)):
            raise DecsimError(f"--perturb {key} takes a whole number, not {value!r}")
    return {key: int(value) for key, value in pairs.items()}

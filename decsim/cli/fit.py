"""`decsim fit`: make an approximant."""

import re
from collections.abc import Sequence
from typing import Any

import click
from click.exceptions import Exit

from decsim.cli.command import command, integer, option
from decsim.cli.console import notify, show, time_bar
from decsim.cli.options import INTERVAL, JSON, PLOT, REPORT, key_values
from decsim.errors import DecsimError
from decsim.text.numbers import without_underscores

_PROBLEM, _METHOD, _EVIDENCE = "The problem", "The method", "Evidence"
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
    json: bool, fixed: tuple[str, ...], points: str | None, perturb: tuple[str, ...], **options: Any
) -> None:
    """Approximate a formula or a table by a rational function.

    EXPR is a formula in x, such as "exp(-x^2)". The report has the coefficients, and evidence of
    their quality. An end of the interval may be inf or -inf.
    """
    from decsim.library.fitting import FitRequest, run_fit

    request = FitRequest.among(
        json=json,
        fixed=key_values(fixed, "--fixed", "a3=0") or None,
        points=None if points is None else _points(points),
        perturb=_perturbation(perturb),
        **options,
    )
    with time_bar() as bar:
        report, usable = run_fit(request, bar)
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


def _perturbation(words: Sequence[str]) -> dict[str, int]:
    from decsim.approx.fit_analysis import check_perturbations

    pairs = key_values(words, "--perturb", "digits=12")
    check_perturbations(pairs)
    for key, value in pairs.items():
        if not re.fullmatch("[0-9]{1,9}", without_underscores(value)):
            raise DecsimError(f"--perturb {key} takes a whole number, not {value!r}")
    return {key: int(value) for key, value in pairs.items()}

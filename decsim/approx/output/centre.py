"""The centre c of a ROM's approximant, which the machine evaluates in powers of x − c."""

import re
import warnings
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from decsim.approx.analysis.conversions import exact, rounded_up, to_decimal
from decsim.approx.analysis.problem import Problem
from decsim.approx.fit import Fit
from decsim.approx.output.rounding import refit_for_rounding, rounded
from decsim.coefficients.approximant import shifted
from decsim.coefficients.forms import horner
from decsim.errors import DecsimError, Notice
from decsim.functions.formula import Formula
from decsim.text.numbers import looks_like_number, parse_number

SHORT_DIGITS = 7  # every machine holds so many
MAX_CENTRE_DIGITS = 50
MIDDLE_GAIN, END_GAIN = 3, 10  # by which such a centre must cut round-off, to be preferred
_CELLS = 32


def centre_of(fit: Fit, given: Any = None) -> Decimal:
    """The centre that is given, as a decimal; or else one with which the terms cancel little.

    That is 0, a short number near the middle of the interval, or an end. A formula is cut to
    seven digits, since the general form is the same function about any centre.
    """
    problem = fit.problem
    if given is None:
        return _least_cancelling(fit) if problem.form == "general" else Decimal(0)
    value = exact(problem.constant(str(given), "the centre"))
    if value and problem.form != "general":
        raise DecsimError(
            f"the {problem.form} form is symmetric about 0; another centre needs the general form"
        )
    if value and looks_like_number(str(given)):
        return to_decimal(Fraction(parse_number(str(given))), MAX_CENTRE_DIGITS)
    return to_decimal(value, SHORT_DIGITS)


def coefficients_about(fit: Fit, centre: Decimal) -> list[list[Fraction]]:
    """P and Q in ascending powers of x − centre, with Q's leading coefficient 1.

    A coefficient that cancels down to the round-off of the working digits is 0.
    """
    c, noise = Fraction(centre), Fraction(10) ** (3 - fit.problem.digits)
    sides = []
    for side in fit.rational.scaled(monic=True):
        pairs = zip(shifted(side, c), shifted([abs(a) for a in side], abs(c)), strict=True)
        sides.append([a if abs(a) >= noise * size else Fraction(0) for a, size in pairs])
    return sides


def with_coefficients_about(
    fit: Fit, top: Sequence[Decimal], bottom: Sequence[Decimal], centre: Decimal
) -> Fit:
    """`Fit.with_coefficients`, for powers of x − centre."""
    p, q = (shifted([Fraction(a) for a in side], -Fraction(centre)) for side in (top, bottom))
    return fit.with_coefficients(p, q)


def rounded_about(fit: Fit, centre: Decimal, digits: int) -> Fit:
    """The fit with coefficients that are short in powers of x − centre; a notice gives its error.

    They are chosen jointly if the function is a formula, which can be moved to the centre.
    """
    fit = refit_for_rounding(fit, digits)
    top, bottom = coefficients_about(fit, centre)
    if all(isinstance(f, Formula | None) for f in (fit.problem.function, fit.problem.weight)):
        there = replace(fit, problem=_moved(fit.problem, centre)).with_coefficients(top, bottom)
        chosen = rounded(there, digits, monic=True)
        p, q = chosen.numerator, chosen.denominator
    else:
        p, q = (tuple(to_decimal(a, digits) for a in side) for side in (top, bottom))
    short = with_coefficients_about(fit, p, q, centre)
    if fit.problem.mp.isfinite(error := short.evidence.max_error):
        warnings.warn(
            f"the ROM's coefficients are rounded about the centre {centre}, not as the report's; "
            f"their {fit.problem.error} error is {rounded_up(error)}",
            Notice,
            stacklevel=2,
        )
    return short


def _moved(problem: Problem, centre: Decimal) -> Problem:
    """The same problem in the variable x − centre."""

    def moved(formula: Any) -> Any:
        return formula and Formula(
            re.sub(r"(?<![a-z_])x\b", f"(x + ({centre}))", formula.text, flags=re.I)
        )

    low, high = (f"({end}) - ({centre})" for end in problem.interval)
    return replace(
        problem,
        function=moved(problem.function),
        weight=moved(problem.weight),
        interval=(low, high),
    )


def _least_cancelling(fit: Fit) -> Decimal:
    problem = fit.problem
    low, high = problem.low, problem.high
    keeps_zero = low <= 0 <= high and not fit.rational.numerator[0]
    if keeps_zero or any(problem.infinite) or fit.evidence.poles:
        return Decimal(0)
    middle, slack = exact((low + high) / 2), exact(high - low) / 16
    short = (to_decimal(middle, digits) for digits in range(1, MAX_CENTRE_DIGITS))
    near = next((c for c in short if abs(Fraction(c) - middle) <= slack), Decimal(0))
    ends = [(to_decimal(exact(end), SHORT_DIGITS), END_GAIN) for end in (low, high)]
    best, least = Decimal(0), _roundoff_growth(fit, Decimal(0))
    for centre, gain in (near, MIDDLE_GAIN), *ends:
        if gain * (growth := _roundoff_growth(fit, centre)) < least:
            best, least = centre, growth
    return best


def _roundoff_growth(fit: Fit, centre: Decimal) -> Any:
    """The largest error of R per relative error of its terms; relative, if the fit's is bounded."""
    problem, mp = fit.problem, fit.problem.mp
    top, bottom = ([mp.convert(a) for a in side] for side in coefficients_about(fit, centre))
    worst = mp.zero
    for x in problem.chebyshev_points((problem.low, problem.high), _CELLS)[1:-1]:
        t = x - mp.convert(Fraction(centre))
        p, q = horner(top, t), horner(bottom, t)
        if p and q:
            p_terms, q_terms = (horner([abs(a) for a in side], abs(t)) for side in (top, bottom))
            relative = p_terms / abs(p) + q_terms / abs(q)
            is_bounded = mp.isfinite(fit.evidence.max_rel)
            worst = max(worst, relative if is_bounded else relative * abs(p / q))
    return worst

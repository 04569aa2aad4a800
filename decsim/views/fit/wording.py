"""How a fit's numbers and its problem are written."""

from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, Decimal
from fractions import Fraction
from itertools import zip_longest
from typing import Any

from decsim.approx import Fit, Problem
from decsim.approx.analysis.conversions import exact, to_decimal
from decsim.approx.analysis.interval_map import FAR_BITS
from decsim.text.notation import PAGE, figure, number
from decsim.views.document import fits, joined, table

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_FRACTIONS = {"general": "P(x)/Q(x)", "even": "P(x²)/Q(x²)", "odd": "x·P(x²)/Q(x²)"}


def decimal(value: Any, digits: int) -> Decimal:
    """A finite mpf to so many digits."""
    return to_decimal(exact(value), digits)


def directed(value: Any, rounding: str) -> str:
    """A bound to five digits, rounded in the given direction."""
    return figure(to_decimal(exact(value), 5, rounding), 5)


def error(value: Any) -> str:
    """A largest error, rounded up to five digits. Digits beyond the tenth are ignored as noise."""
    if not value.context.isfinite(value):
        return "unbounded"
    return figure(to_decimal(Fraction(decimal(value, 10)), 5, ROUND_CEILING), 5)


def quality(q: Any) -> str:
    return "-" if q is None else f"{float(q):#.4g}"


def size(value: Any) -> str:
    """A magnitude, to three digits."""
    if value is None:
        return "-"
    return figure(decimal(value, 3)) if value.context.isfinite(value) else error(value)


def place(x: Any, problem: Problem) -> str:
    """An argument, to about a ten-millionth of the interval."""
    if any(problem.infinite):
        if infinite := infinity(x, problem):
            return infinite
        centre = min(map(abs, problem.ends)) if not all(problem.infinite) else problem.mp.one
        return plain(decimal(x, 7 + max(0, decimal(centre, 1).adjusted())))
    extent = max(abs(problem.low), abs(problem.high)) / (problem.high - problem.low)
    return plain(decimal(x, 7 + max(0, decimal(extent, 1).adjusted())))


def infinity(x: Any, problem: Problem) -> str:
    """`inf` or `-inf` if x is one of the far numbers that stand for an infinite end; or else ""."""
    far = max(-problem.low, problem.high) / 2 ** (FAR_BITS // 4)
    return "" if not any(problem.infinite) or abs(x) < far else "-inf" if x < 0 else "inf"


def plain(value: Decimal) -> str:
    return number(value, 9, zeros=4)


def constants(values: Iterable[Fraction], digits: int) -> list[str]:
    return [plain(to_decimal(value, digits)) for value in values]


def subject(problem: Problem, name: str) -> str:
    """The function and its interval, as the user wrote them."""
    low, high = (
        given.strip() if isinstance(given, str) else place(end, problem)
        for given, end in zip(problem.interval, (problem.low, problem.high), strict=True)
    )
    return f"{name} on {'[('[problem.infinite[0]]}{low}, {high}{'])'[problem.infinite[1]]}"


def construction(fit: Fit) -> str:
    """The kind of fraction, and the method that found it."""
    problem = fit.problem
    degrees = f"degrees ({problem.num}, {problem.den})"
    return f"R = {_FRACTIONS[problem.form]} of {degrees}, by {fit.method}"


def measure(problem: Problem) -> str:
    """The problem's own error, as a formula."""
    return {"absolute": "f − R", "relative": "(f − R)/f", "weighted": "(f − R)/ρ"}[problem.error]


def powers(form: str, count: int) -> list[str]:
    """The first terms of P or Q."""
    exponents = range(count) if form == "general" else range(0, 2 * count, 2)
    return [{0: "1", 1: "x"}.get(k, f"x{k}".translate(_RAISED)) for k in exponents]


def side_by_side(headings: Sequence[str], terms: Sequence[str], *sides: Sequence[str]) -> str:
    """Columns of signed numbers; one under another, and folded, if the page is too narrow."""
    signed = [[c if c.startswith("-") else f" {c}" for c in side] for side in sides]
    titles = [headings[0], *(f" {heading}" for heading in headings[1:])]
    wide = table(titles, zip_longest(terms, *signed, fillvalue=""), left=range(len(titles)))
    if fits(wide):
        return wide
    room = PAGE - 3 - max(map(len, [headings[0], *terms]))
    folded = (
        ["\n ".join(c[at : at + room] for at in range(0, len(c), room)) for c in side]
        for side in signed
    )
    return joined(
        table((titles[0], title), zip(terms, side, strict=False), left=(0, 1))
        for title, side in zip(titles[1:], folded, strict=True)
    )

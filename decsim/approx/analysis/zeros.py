"""The simple zeros of f away from 0, at which R must vanish for its relative error to be bounded.

Written coefficients move an irrational zero a little, and the relative error is unbounded between
the two places. It is then measured outside a stated distance of the zero: its *gap*.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Any
from weakref import WeakKeyDictionary

from flint import arb

from decsim.approx.analysis.conversions import binary_context, exact, to_ball, to_decimal, to_mpf
from decsim.approx.analysis.problem import Problem
from decsim.approx.analysis.sampled_function import SampledFunction
from decsim.errors import DecsimError
from decsim.functions.analysis.signs import bisected
from decsim.functions.precision_lock import workprec

MAX_DENOMINATOR = 10**6  # of a zero that is recognised as rational
WIDEST_GAP = 1e-3  # as a share of the zero's `scale`

_FOUND: WeakKeyDictionary[SampledFunction, tuple[Zero, ...]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Zero:
    """A simple zero of f. In the even and odd forms it stands for its mirror image too."""

    x: Any  # an mpf, with more than the working digits
    scale: Any  # the lesser of |x| and the interval's length
    root: Fraction | None = None  # x, or x² in the even and odd forms, if that is rational
    gap: Decimal = Decimal(0)  # a relative error holds this far from x and beyond

    @property
    def widest_gap(self) -> Decimal:
        return Decimal(f"1e{to_decimal(exact(self.scale * WIDEST_GAP), 6).adjusted()}")

    def with_gap(self, least: Any) -> Zero:
        """The gap is the power of ten from `least` up, or the widest."""
        power = int(self.x.context.ceil(self.x.context.log10(least)))
        return replace(self, gap=min(Decimal(f"1e{power}"), self.widest_gap))

    @property
    def radius(self) -> Any:
        """The gap as an mpf."""
        return self.x.context.mpf(str(self.gap))


def simple_zeros(problem: Problem, forced: int) -> tuple[Zero, ...]:
    """The zeros in the span, but for one at 0, which takes `forced` of the numerator's degree.

    Raises an error if R cannot share them all.
    """
    sampled = problem.sampled
    if sampled not in _FOUND:
        with workprec(sampled.bits):
            cells = _cells(problem)
            zeros = tuple(_located(problem, *cell) for cell in cells[: problem.num + 1])
        if cells and len(cells) + forced > problem.num:
            raise DecsimError(
                f"relative error needs a numerator of degree {len(cells) + forced} or more, "
                f"to follow the zeros of {problem.name} in the interval"
            )
        _FOUND[sampled] = zeros
    return _FOUND[sampled]


def mirrored(problem: Problem, zeros: Iterable[Zero]) -> list[Zero]:
    """The zeros of the whole interval, from left to right."""
    found = list(zeros)
    if problem.form != "general":
        reach = [(zero, zero.scale * 1e-12) for zero in found]
        found += [
            replace(zero, x=-zero.x)
            for zero, slack in reach
            if problem.low - slack <= -zero.x <= problem.high + slack
        ]
    return sorted(found, key=lambda zero: zero.x)


def outside_gaps(low: Any, high: Any, gaps: Iterable[tuple[Any, Any]]) -> list[tuple[Any, Any]]:
    """What is left of [low, high] without each gap, a centre and a radius. All are exact balls."""
    pieces = []
    for centre, radius in gaps:
        pieces.append((low, min((centre - radius).upper(), high)))
        low = max(low, (centre + radius).lower())
    return [(a, b) for a, b in [*pieces, (low, high)] if a < b]


def with_widest_gaps(sets: Iterable[Sequence[Zero]]) -> tuple[Zero, ...]:
    """The zeros, with gaps outside which the errors of several approximants all hold."""
    columns = zip(*filter(None, sets), strict=True)
    return tuple(max(column, key=lambda zero: zero.gap) for column in columns)


def gap_note(problem: Problem, zeros: Iterable[Zero]) -> str:
    """Where a relative error does not hold, as "within 1e-6 of the zero near x = 2.4048256"."""
    moved = [zero for zero in mirrored(problem, zeros) if zero.gap]
    if not moved:
        return ""
    places = ", ".join(f"{to_decimal(exact(zero.x), 10):g}" for zero in moved)
    which = "the zero" if len(moved) == 1 else "the zeros"
    return f"within {max(zero.gap for zero in moved):.0e} of {which} of f near x = {places}"


def _cells(problem: Problem) -> list[tuple[Any, Any]]:
    """For each zero, two points that bracket it; or one, twice, that is the zero or all but."""
    sampled = problem.sampled
    f, grid = sampled.f, sampled.grid
    signs = [f(x).sgn() for x in grid]
    ulp = 2.0**-50 if f.in_floats else to_ball(8 * problem.mp.eps)
    for end, inner in (0, 1), (-1, -2):  # a zero, such as π, that rounding has moved
        x, near = grid[end], grid[inner]
        if not problem.infinite[end] and abs(f(x) * (near - x)) < abs(x * (f(near) - f(x))) * ulp:
            signs[end] = arb(0)
    cells = [(x, x) for x, sign in zip(grid, signs, strict=True) if sign == 0 and x != 0]
    cells += [(a, b) for (a, s), (b, t) in pairwise(zip(grid, signs, strict=True)) if s * t < 0]
    return sorted(cells, key=lambda cell: cell[0])


def _located(problem: Problem, a: Any, b: Any) -> Zero:
    """The zero in a cell, by bisection and then the secant method."""
    sampled = problem.sampled
    f, width = sampled.f, sampled.f.width_at(b).mid()
    a, b = bisected(f, a, b, lambda a, b: not b - a > min(abs(b), width) / 2**56)
    x, scale = b, min(abs(b), width)
    steps = [side * scale / 2**power for side in (1, -1) for power in (24, 30)]
    steps = [step for step in steps if sampled.low <= x + step <= sampled.high]
    slopes = [f((x + step).mid()) / step for step in steps]
    if not all(abs(slope - slopes[0]) < abs(slopes[0]) / 8 for slope in slopes):
        raise DecsimError(
            f"{f.name} is zero at x = {float(x):.10g}, and the zero is not simple, so R cannot "
            "keep the relative error bounded; use absolute error, or divide the zero out"
        )
    tolerance = scale * (arb(2) ** -50 if f.in_floats else sampled.epsilon**1.75)
    before = (x + steps[0]).mid()
    for _ in range(24):
        if f(x) == 0 or f(x) == f(before) or abs(x - before) < tolerance:
            break
        before, x = x, (x - f(x) * (x - before) / (f(x) - f(before))).mid()
    mp = binary_context(sampled.bits)
    place, size = to_mpf(mp, x), to_mpf(mp, scale)
    z = exact(place) ** (1 if problem.form == "general" else 2)
    root = z.limit_denominator(MAX_DENOMINATOR)
    if f.in_floats or abs(z - root) > abs(z) * exact(to_mpf(mp, sampled.epsilon)):
        return Zero(place, size)
    place = mp.mpf(root) if problem.form == "general" else mp.sign(place) * mp.sqrt(mp.mpf(root))
    return Zero(place, size, root)

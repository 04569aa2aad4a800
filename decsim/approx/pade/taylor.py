"""Taylor's coefficients (32) of any function, from its values at a great many digits."""

from collections.abc import Sequence
from typing import Any

from flint import arb, arb_poly

from decsim.approx.analysis.conversions import to_ball, to_mpf
from decsim.approx.analysis.problem import Problem
from decsim.approx.analysis.target_function import Target
from decsim.errors import DecsimError
from decsim.functions.precision_lock import workprec

MAX_ORDER = 200


def taylor_series(problem: Problem, about: Any, unit: Any, count: int) -> list[Any]:
    """The first coefficients of f(about + unit·t) in powers of t.

    They are those of a polynomial through points that crowd about t = 0. It is made twice, with
    different steps, and the two agree only if the function is smooth there.
    """
    mp = problem.mp
    if count == 1:
        return [problem.f(about)]
    problem.f(problem.low + (problem.high - problem.low) / mp.pi)  # shows what it computes in
    if problem.target.in_floats:
        raise DecsimError(
            "a Taylor series needs more digits than floats have; "
            "give the function as a formula, or compute it with mpmath"
        )
    depth, points = mp.prec // 2 + 32, count + 2 + count % 2
    bits = (depth + 2) * points + 2 * mp.prec
    target = Target(problem.function, problem.name, problem.low, problem.high, bits)
    refusal = DecsimError(
        f"{problem.name} has no Taylor series at x = {mp.nstr(about, 10)}: it is not smooth there"
    )
    with workprec(bits):
        try:
            fine, coarse = (
                _interpolate(target, to_ball(about), to_ball(unit), arb((1, -power)), points)
                for power in (depth, depth - 1)
            )
        except DecsimError:
            raise refusal from None
        series, check = ([to_mpf(mp, each[k]) for k in range(points)] for each in (fine, coarse))
    size = max(map(abs, series))
    if any(abs(a - b) > size * mp.sqrt(mp.eps) for a, b in zip(series, check, strict=True)):
        raise refusal
    # What changes with the step is the interpolation's own error, in the place of a zero.
    return [
        mp.zero if fine[k].contains(0) or abs(a - b) > abs(a) / 4 else a
        for k, (a, b) in enumerate(zip(series[:count], check, strict=False))
    ]


def _interpolate(target: Target, about: Any, unit: Any, step: Any, points: int) -> Any:
    """Newton's polynomial through points that lie evenly on both sides of t = 0."""
    nodes = [step * k for k in range(1 - points, points, 2)]
    differences = [target((about + unit * t).mid()) for t in nodes]
    for order in range(1, points):
        for i in reversed(range(order, points)):
            differences[i] = (differences[i] - differences[i - 1]) / (2 * order * step)
    polynomial = arb_poly([])
    for node, difference in zip(reversed(nodes), reversed(differences), strict=True):
        polynomial = polynomial * arb_poly([-node, 1]) + difference
    return polynomial


def substituted(coefficients: Sequence[Any], origin: Any, unit: Any) -> list[Any]:
    """A polynomial in t = (z − origin)/unit, rewritten in powers of z."""
    powers: list[Any] = []
    for coefficient in reversed(coefficients):
        powers = [(a - origin * b) / unit for a, b in zip([0, *powers], [*powers, 0], strict=True)]
        powers[0] += coefficient
    return powers

"""Padé approximants (§8): rational functions that match a function at one or more points."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from decsim.approx.analysis.problem import Problem
from decsim.approx.analysis.rational import Rational, Solution
from decsim.approx.pade.chebyshev_series import Segment
from decsim.approx.pade.linear_system import noise, solve_system
from decsim.approx.pade.taylor import substituted, taylor_series
from decsim.coefficients.forms import horner
from decsim.errors import DecsimError


def pade(problem: Problem, about: Any = None) -> Solution:
    """The fraction whose Taylor series starts as the function's does (34′).

    The series is `about` 0 where the interval holds it, and otherwise about the middle.
    """
    if about is None:
        about = 0 if problem.low <= 0 <= problem.high else (problem.low + problem.high) / 2
    point = problem.constant(about, "the centre of the series")
    name = f"the Padé approximant [{problem.num}/{problem.den}] of {problem.name}"
    return _interpolant(problem, [point] * (problem.num + problem.den + 1), name)


def multipoint(problem: Problem, points: Sequence[Any] | None = None) -> Solution:
    """The fraction that meets the function at n + m + 1 `points`, by default Chebyshev's.

    At a point that is given k times, k − 1 derivatives agree as well.
    """
    mp, count = problem.mp, problem.num + problem.den + 1
    if points is None:
        segment = Segment(problem)
        angles = (mp.mpf(2 * i + 1) / (2 * count * segment.stride) for i in range(count))
        points = [segment.x(mp.cospi(angle)) for angle in angles]
    if len(points) != count:
        raise DecsimError(
            f"degrees ({problem.num}, {problem.den}) take {count} points, not {len(points)}"
        )
    xs = [problem.constant(point, "a point") for point in points]
    if problem.form != "general" and (twin := next((x for x in xs if x > 0 and -x in xs), None)):
        raise DecsimError(
            f"in {problem.form} form ±{mp.nstr(twin, 10)} are one point; give only one of them"
        )
    return _interpolant(problem, xs, "the multipoint Padé approximant")


def _interpolant(problem: Problem, points: list[Any], name: str) -> Solution:
    """Make fQ − P vanish at the points. P and Q are expanded about the first one."""
    n, mp = problem.num, problem.mp
    segment = Segment(problem)
    origin = points[0] ** segment.stride
    rows = [
        row
        for x, times in Counter(points).items()
        for row in _point_equations(segment, origin, x, times)
    ]

    def absent(x: Any) -> str:
        return (
            f"{name} does not exist: its equations make both P and Q zero at "
            f"x = {mp.nstr(x, 10)}; try other degrees, or the even or odd form"
        )

    unknowns, cond = solve_system(problem, rows, {n + 1: 1}, absent(points[0]))
    a, b = unknowns[: n + 1], unknowns[n + 1 :]
    for x in points:
        u = (x**segment.stride - origin) / segment.unit
        if abs(horner(b, u)) <= noise(problem) ** 0.75 * horner([abs(c) for c in b], abs(u)):
            raise DecsimError(absent(x))
    above, below = (tuple(substituted(part, origin, segment.unit)) for part in (a, b))
    return Solution(Rational(above, below, problem.form).normalised(), cond)


def _point_equations(segment: Segment, origin: Any, x: Any, times: int) -> list[list[Any]]:
    """The equations for one point: the first Taylor coefficients of fQ − P there are zero."""
    problem, mp = segment.problem, segment.problem.mp
    odd, step = int(problem.form == "odd"), mp.root(segment.unit, segment.stride)
    # At 0, every other coefficient of an even or odd function is zero already.
    orders = range(times) if x or segment.stride == 1 else range(odd, 2 * times, 2)
    count = orders[-1] + 1
    # These are series in t, at the point x + step·t; u is the variable of P and Q.
    u = [(x**segment.stride - origin) / segment.unit]
    u += [1] if segment.stride == 1 else [2 * x / step, 1]
    minus_one = ([-x, -step] if odd else [-mp.one]) + [mp.zero] * count
    columns = []
    for column, degree in (
        (minus_one, problem.num),
        (taylor_series(problem, x, step, count), problem.den),
    ):
        for _ in range(degree + 1):
            columns.append(column)
            column = [mp.fdot(zip(u, column[k::-1], strict=False)) for k in range(count)]
    return [[column[k] for column in columns] for k in orders]

"""Functions and errors at many points, for drawing. A value that does not exist is NaN."""

from collections.abc import Iterable, Sequence
from typing import Any

from decsim.approx.balls import to_ball, to_mpf
from decsim.approx.curve import ErrorCurve, Unbounded
from decsim.approx.problem import Problem
from decsim.approx.rational import Rational
from decsim.functions.precision import workprec


def arguments(problem: Problem, extra: Iterable[Any] = (), count: int = 600) -> list[Any]:
    """Points that crowd towards the ends, as an error's extrema do, and the `extra` ones."""
    mp, width = problem.mp, problem.high - problem.low
    inner = (problem.low + width * mp.sinpi(mp.mpf(k) / count / 2) ** 2 for k in range(count))
    return sorted({*inner, problem.high, *extra})


def errors(
    problem: Problem, rational: Rational, xs: Sequence[Any], absolute: bool = False
) -> list[Any]:
    """(f − R)/ρ in the problem's own measure, or else f − R."""
    survey, mp = problem.survey, problem.mp
    p, q = ([to_ball(c) for c in side] for side in (rational.numerator, rational.denominator))

    def at(x: Any) -> Any:
        try:
            return to_mpf(mp, curve(to_ball(x)))
        except Unbounded:
            return mp.nan

    with workprec(survey.bits):
        curve = ErrorCurve(survey, "absolute" if absolute else problem.error, p, q)
        return [at(x) for x in xs]


def distances(one: Rational, other: Rational, xs: Sequence[Any]) -> list[Any]:
    return [abs(one(x) - other(x)) for x in xs]

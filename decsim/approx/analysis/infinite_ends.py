"""What a function and the degrees must satisfy at an infinite end of the interval."""

from dataclasses import replace
from typing import Any

from flint import arb

from decsim.approx.analysis.conversions import to_ball
from decsim.approx.analysis.error_curve import ErrorCurve
from decsim.approx.analysis.problem import Problem
from decsim.approx.analysis.rational import Rational
from decsim.approx.analysis.target_function import Target
from decsim.errors import DecsimError
from decsim.functions.precision_lock import workprec

SETTLED = 2.0**-24  # the share of its size by which a function with a limit may still move
MAX_EXCESS = 8  # of one degree over the other, where they are searched for


def check_infinity(problem: Problem) -> None:
    """Refuse a function that has no limit at an infinite end, or degrees that cannot follow it."""
    name = problem.name + " over the weight" * bool(problem.weight)
    excess = problem.num - problem.den
    power = {"general": excess, "even": 2 * excess, "odd": 2 * excess + 1}[problem.form]
    degrees = f"in {problem.form} form, R of degrees ({problem.num}, {problem.den})"
    limits = []
    with workprec(_bits(problem)):
        for sign, tail in _tails(problem):
            end = "-inf" if sign < 0 else "inf"
            if (limit := _limit(problem, tail)) is None:
                raise DecsimError(
                    f"{name} has no finite limit at {end}, or nears it too slowly; "
                    "choose a finite interval, or fit a factor that has a limit"
                )
            rho = _divisor(problem)
            if rho and any(rho(x) == 0 for x in tail):
                raise DecsimError(f"{rho.name} vanishes too fast at {end}; use absolute error")
            near, far = (x**power / (rho(x) if rho else 1) for x in (tail[0], tail[-1]))
            vanishes = abs(far) < abs(near) / 2
            if bool(limit) if vanishes else not abs(far - near) <= abs(near) * SETTLED:
                raise DecsimError(
                    f"{degrees} goes as x^{power} at {end}, and {problem.name} does not; "
                    + _advice(problem, bool(limit))
                )
            if not vanishes:
                limits.append((limit / far).mid())
        if len(limits) == 2 and abs(limits[0] - limits[1]) > SETTLED * max(map(abs, limits)):
            raise DecsimError(
                f"{name} has different limits at -inf and inf, which no fraction can follow; "
                "fit each side of 0 by itself"
            )


def excess_at_infinity(problem: Problem) -> int:
    """The num − den, nearest to 0, with which R can follow the function to an infinite end."""
    failures = []
    for excess in sorted(range(-MAX_EXCESS, MAX_EXCESS + 1), key=abs):
        try:
            check_infinity(replace(problem, num=max(excess, 0), den=max(-excess, 0)))
        except DecsimError as failure:
            failures.append(failure)
        else:
            return excess
    raise failures[0]


def check_tail(problem: Problem, rational: Rational, error: Any) -> None:
    """Refuse an error that would not hold beyond the number that stands for an infinite end."""
    with workprec(problem.sampled.bits):
        curve = ErrorCurve(problem.sampled, problem.error, *rational.balls())
        beyond = [(tail[-1] * 2**bits).mid() for _, tail in _tails(problem) for bits in (16, 64)]
        if any(abs(curve(x)) > to_ball(error) for x in beyond):
            raise DecsimError(
                f"{problem.name} nears its limit too slowly for so small an error to be "
                "measured; lower the degrees, or choose a finite interval"
            )


def _advice(problem: Problem, has_limit: bool) -> str:
    if problem.error != "absolute":
        return f"{problem.error} error needs degrees that differ as its growth does, if any do"
    if problem.form == "odd":
        return "use the general form on one side of 0" if has_limit else "make --num below --den"
    return "make the degrees equal" if has_limit else "make --num at most --den"


def _bits(problem: Problem) -> int:
    return 2 * problem.target.bits


def _divisor(problem: Problem) -> Target | None:
    return problem.target if problem.error == "relative" else problem.rho


def _scaled(problem: Problem, x: Any) -> Any:
    """f/ρ."""
    if problem.error == "relative":
        return arb(1)
    return (problem.target(x) / problem.rho(x)).mid() if problem.rho else problem.target(x)


def _tails(problem: Problem) -> list[tuple[int, list[Any]]]:
    """For each infinite end, its sign and some points on the way out to it."""
    ends = zip((-1, 1), (problem.low, problem.high), problem.infinite, strict=True)
    return [
        (sign, [(to_ball(end) / 11**k).mid() for k in range(8, -1, -1)])
        for sign, end, is_infinite in ends
        if is_infinite
    ]


def _limit(problem: Problem, tail: list[Any]) -> Any:
    """The limit of f/ρ, as 0 or a ball; or None."""
    values = [_scaled(problem, x) for x in tail]
    inner = [_scaled(problem, (tail[-1] / 3**k).mid()) for k in range(100, 162, 4)]
    size = max(map(abs, values + inner))
    if not all(abs(value - values[-1]) <= size * SETTLED for value in values):
        return None
    steady = values[-1] != 0 and abs(values[0] / values[-1] - 1) < 2**-8
    return values[-1] if steady else 0

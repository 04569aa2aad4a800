"""The problems that have no best approximant for the exchange to find."""

from itertools import pairwise
from typing import Any

from flint import arb

from decsim.approx.peaks import find_peaks
from decsim.approx.problem import Problem
from decsim.approx.survey import Survey
from decsim.approx.target import Target
from decsim.errors import DecsimError


def refuse_jump(survey: Survey) -> None:
    """Follow the grid's steepest step down: a continuous function's goes on shrinking."""
    f = survey.f
    a, b = max(pairwise(survey.grid), key=lambda cell: abs(f(cell[1]) - f(cell[0])).mid())
    steps = []
    for _ in range(40):
        x = ((a + b) / 2).mid()
        a, b = (a, x) if abs(f(x) - f(a)) > abs(f(b) - f(x)) else (x, b)
        steps.append(abs(f(b) - f(a)))
    if steps[-1] > steps[-15] * 0.99 + 16 * survey.epsilon * survey.scale:
        raise DecsimError(
            f"{f.name} jumps near x = {float(a):.8g}; choose an interval on which it is continuous"
        )


def refuse_zeros(problem: Problem) -> None:
    """ρ may vanish only at 0, and as a whole power, which zero coefficients can follow exactly."""
    rho = problem.survey.divisor(problem.error)
    if rho and (place := _zero(problem.survey, rho)) is not None:
        raise DecsimError(
            f"{rho.name} is zero at x = {float(place):.10g}, where the {problem.error} error is "
            "bounded only if R vanishes too; use absolute error, move the zero to 0, as in "
            "log(1 + x), or divide it out, as in log(x)/(x - 1)"
        )


def _zero(survey: Survey, rho: Target) -> Any:
    order = survey.order_at_origin(rho)
    if order % 1 != 0 or order > survey.order_at_origin(survey.f):
        return arb(0)
    grid = [x for x in survey.grid if x != 0 or not order]
    for x in grid:
        if rho(x) == 0:
            return x
    for end, inner in (grid[0], grid[1]), (grid[-1], grid[-2]):
        if abs(end - inner) < abs(end) * 1e-9 and abs(rho(end) / rho(inner)) < 1e-9:
            return end  # a zero, such as π, that rounding has moved
    if (crossing := survey.crossing(rho)) is not None:
        return crossing
    sides = [x for x in grid if x < 0], [x for x in grid if x > 0]
    for side in filter(None, sides) if order else [grid]:
        for dip in find_peaks(lambda x: (1 / (abs(rho(x)) + survey.epsilon**8)).mid(), side, 0):
            if dip.unbounded:
                return dip.x
    return None

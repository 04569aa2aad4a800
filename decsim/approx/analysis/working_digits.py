"""The working digits that a problem needs, estimated before it is solved."""

from dataclasses import replace

from decsim.approx.analysis.conversions import MAX_DIGITS
from decsim.approx.analysis.problem import Problem
from decsim.approx.analysis.spline import Spline
from decsim.errors import DecsimError

BASE, PER_DEGREE = 40, 3
NODES = 8  # of the short Chebyshev series that shows how fast the error will fall
SPARE = 20  # digits that must remain below the error


def least_digits(num: int, den: int) -> int:
    return BASE + PER_DEGREE * (num + den)


def with_enough_digits(problem: Problem) -> Problem:
    """The problem with more digits, if its error will be tiny or its powers of x will cancel."""
    digits, terms = problem.digits, problem.num + problem.den + 1
    if (gain := _digits_per_degree(problem)) * terms + SPARE > digits:
        digits = BASE + int((gain + 1) * terms)
    digits = min(digits + _lost_digits(problem), MAX_DIGITS)
    return problem if digits == problem.digits else replace(problem, digits=digits)


def _lost_digits(problem: Problem) -> int:
    """How many digits cancel in sums of powers of x, on an interval that is far from 0."""
    low, high = problem.low, problem.high
    if any(problem.infinite):  # as if the function varied within 1 of the finite end
        remoteness = 0 if all(problem.infinite) else min(abs(low), abs(high))
    else:
        remoteness = abs(low + high) / (high - low)
    return int((problem.num + problem.den) * problem.mp.log10(max(remoteness, 1)))


def _digits_per_degree(problem: Problem) -> float:
    """How fast the function's Chebyshev series falls; 0 if it ends, or that cannot be told."""
    if any(problem.infinite) or isinstance(problem.function, Spline):
        return 0
    for digits in problem.digits, MAX_DIGITS:
        try:
            posed = problem if digits == problem.digits else replace(problem, digits=digits)
            sizes = _chebyshev_sizes(posed)
        except DecsimError:  # the checks of the function will name the cause
            return 0
        mp, tail = problem.mp, max(sizes[-2:])
        if tail > max(sizes) * mp.mpf(10) ** (5 - digits):
            return float(mp.log10(max(sizes) / tail)) / (NODES - 2)
    return 0


def _chebyshev_sizes(problem: Problem) -> list[float]:
    """The magnitudes of the first coefficients of what P/Q approximates, in x or in x²."""
    mp, (low, high) = problem.mp, problem.span
    angles = [mp.mpf(2 * j + 1) / (2 * NODES) for j in range(NODES)]
    shares = [(1 + mp.cospi(angle)) / 2 for angle in angles]
    if problem.form == "general":
        xs = [low + (high - low) * share for share in shares]
    else:
        xs = [mp.sign(low + high) * mp.sqrt(low**2 + (high**2 - low**2) * s) for s in shares]
    values = [problem.reduced(x) for x in xs]
    return [abs(mp.fdot(values, [mp.cospi(k * a) for a in angles])) for k in range(NODES)]

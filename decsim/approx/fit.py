"""The workshop's front door: pose a problem, solve it by a method, and examine the result."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from inspect import signature
from typing import Any

from decsim.approx.balls import to_mpf
from decsim.approx.evidence import Evidence, examine
from decsim.approx.methods import METHODS
from decsim.approx.problem import MAX_DIGITS, Problem, check_degrees
from decsim.approx.rational import Rational
from decsim.approx.spline import Spline
from decsim.approx.zeros import with_exact_zeros
from decsim.errors import DecsimError, unknown
from decsim.functions.formula import Formula

Function = str | Callable[[Any], Any]
HARMLESS = 1e-5  # the share of its error by which an approximant may move when it is tidied


@dataclass(frozen=True)
class Fit:
    """An approximant, with its origin and the evidence of its quality."""

    problem: Problem
    method: str
    options: Mapping[str, Any]
    rational: Rational
    evidence: Evidence


def fit(
    function: Function,
    low: Any,
    high: Any,
    *,
    num: int,
    den: int,
    form: str = "general",
    method: str = "remez",
    error: str = "absolute",
    weight: Function | None = None,
    digits: int | None = None,
    **options: Any,
) -> Fit:
    """Approximate a formula in x, or any callable, on [low, high].

    `num` and `den` are degrees in x, or in x² for the even and odd forms. A weight ρ divides the
    error, as in §2. Unless `digits` is given, the working digits are chosen to suit the error.

    >>> best = fit("exp(x)", -1, 1, num=6, den=6)
    >>> f"{float(best.evidence.max_abs):.4e}", best.evidence.alternation
    ('4.2434e-17', True)
    """
    check_degrees(num, den)
    if isinstance(function, Spline):
        function = function.in_form(form)
    problem = Problem(
        _parsed(function),
        (low, high),
        num,
        den,
        form,
        "weighted" if weight is not None and error == "absolute" else error,
        None if weight is None else _parsed(weight),
        40 + 3 * (num + den) if digits is None else digits,
    )
    if digits is not None:
        return solve(problem, method, **options)
    if lost := _lost_digits(problem):
        problem = replace(problem, digits=min(problem.digits + lost, MAX_DIGITS))
    first = result = solve(problem, method, **options)
    for more in 2 * problem.digits, 4 * problem.digits:
        if more > MAX_DIGITS or not is_round_off(result):
            break
        result = solve(replace(problem, digits=more), method, **options)
    return first if is_round_off(result) else result  # more digits do nothing for an exact fit


def solve(problem: Problem, method: str = "remez", **options: Any) -> Fit:
    """Solve a problem as it stands, at its own working digits."""
    if method not in METHODS:
        raise unknown("method", method, METHODS)
    taken = list(signature(METHODS[method]).parameters)[1:]
    for option in options:
        if option not in taken:
            offer = f"it takes {', '.join(taken)}" if taken else "it takes none"
            raise DecsimError(f"the {method} method has no option {option!r}; {offer}")
    _ = problem.survey  # a pole or a wrong form is named before a method stumbles on it
    solution = METHODS[method](problem, **options)
    rational = solution.rational
    evidence = examine(problem, rational, solution.cond)
    if not options.get("fixed") and (clean := with_exact_zeros(problem, rational)) != rational:
        second = examine(problem, clean, solution.cond)
        if second.max_error <= evidence.max_error * (1 + HARMLESS):
            rational, evidence = clean, second
    return Fit(problem, method, options, rational, evidence)


def _lost_digits(problem: Problem) -> int:
    """How many digits cancel in sums of powers of x, on an interval that is far from 0."""
    remoteness = abs(problem.low + problem.high) / (problem.high - problem.low)
    return int((problem.num + problem.den) * problem.mp.log10(max(remoteness, 1)))


def is_round_off(result: Fit) -> bool:
    """Whether the error is so small that the working digits may be what limits it."""
    problem = result.problem
    noise = to_mpf(problem.mp, problem.survey.noise(problem.error))
    return not problem.target.in_floats and bool(0 < result.evidence.max_error < noise * 10**18)


def _parsed(function: Function) -> Callable[[Any], Any]:
    return Formula(function) if isinstance(function, str) else function

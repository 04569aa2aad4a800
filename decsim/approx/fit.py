"""The workshop's front door: pose a problem, solve it by a method, and examine the result."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from inspect import signature
from typing import Any

from decsim.approx.evidence import Evidence, examine
from decsim.approx.problem import Problem, check_degrees
from decsim.approx.rational import Rational
from decsim.errors import DecsimError, unknown
from decsim.formula import Formula

Function = str | Callable[[Any], Any]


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
    """Approximate a formula in x, or any callable, on [low, high]."""
    check_degrees(num, den)
    problem = Problem(
        _parsed(function),
        (low, high),
        num,
        den,
        form,
        "weighted" if weight is not None and error == "absolute" else error,
        None if weight is None else _parsed(weight),
        40 + 4 * (num + den) if digits is None else digits,
    )
    return solve(problem, method, **options)


def solve(problem: Problem, method: str = "remez", **options: Any) -> Fit:
    """Solve a problem as it stands, at its own working digits."""
    from decsim.approx.methods import METHODS

    if method not in METHODS:
        raise unknown("method", method, METHODS)
    taken = list(signature(METHODS[method]).parameters)[1:]
    for option in options:
        if option not in taken:
            offer = f"it takes {', '.join(taken)}" if taken else "it takes none"
            raise DecsimError(f"the {method} method has no option {option!r}; {offer}")
    solution = METHODS[method](problem, **options)
    evidence = examine(problem, solution.rational, solution.cond)
    return Fit(problem, method, options, solution.rational, evidence)


def _parsed(function: Function) -> Callable[[Any], Any]:
    return Formula(function) if isinstance(function, str) else function

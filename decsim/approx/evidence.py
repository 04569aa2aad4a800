"""The evidence of an approximant's quality (§§2, 4, 6)."""

from dataclasses import dataclass
from typing import Any

from decsim.approx.problem import Problem
from decsim.approx.rational import Rational


@dataclass(frozen=True)
class Extremum:
    x: Any
    error: Any  # signed: (f − R)/ρ


@dataclass(frozen=True)
class Evidence:
    """Figures are mpf. An unbounded error is infinite; q is None without alternation."""

    max_abs: Any
    max_rel: Any
    max_error: Any  # in the problem's own measure, like the next three
    extrema: tuple[Extremum, ...]  # on the problem's span
    alternation: bool
    lower_bound: Any  # (13): no approximant of these degrees errs by less; or None
    q_abs: Any
    q_rel: Any
    q: Any  # in the problem's own measure
    cond: Any
    poles: tuple[Any, ...]  # within the interval


def examine(problem: Problem, rational: Rational, cond: Any = None) -> Evidence:
    """Judge any approximant."""
    mp = problem.mp
    xs = mp.linspace(*problem.span, 401)
    pairs = [(problem.f(x), rational(x)) for x in xs]
    a, r = max(abs(f - r) for f, r in pairs), max((abs(1 - r / f) for f, r in pairs if f), default=0)
    return Evidence(a, r, a, (), False, None, None, None, None, cond, ())

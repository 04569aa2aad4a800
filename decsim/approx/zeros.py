"""Coefficients that the function's shape makes zero, and that a method leaves as round-off."""

from typing import Any

from decsim.approx.evidence import forced_zeros
from decsim.approx.problem import Problem
from decsim.approx.rational import Rational
from decsim.functions.precision import workprec


def with_exact_zeros(problem: Problem, rational: Rational) -> Rational:
    """The approximant, less the round-off in place of a zero of f at 0, or of f's symmetry.

    However small, an a₀ beside f(0) = 0 would make the relative error unbounded.
    """
    survey, mp = problem.survey, problem.mp
    top: set[int] = set()
    bottom: set[int] = set()
    with workprec(survey.bits):
        top.update(range(forced_zeros(problem, "relative")))
        if problem.form == "general" and problem.low < 0 < problem.high:
            for sign, first in (1, 1), (-1, 0):
                if survey.has_parity(survey.f, sign):
                    top.update(range(first, problem.num + 1, 2))
                    bottom.update(range(1, problem.den + 1, 2))
    reach = max(map(abs, problem.span)) ** (1 if problem.form == "general" else 2)

    def cleaned(side: tuple[Any, ...], places: set[int]) -> tuple[Any, ...]:
        sizes = [abs(c) * reach**k for k, c in enumerate(side)]
        noise = max(sizes) * mp.sqrt(mp.eps)
        return tuple(mp.zero if k in places and sizes[k] < noise else c for k, c in enumerate(side))

    return Rational(
        cleaned(rational.numerator, top), cleaned(rational.denominator, bottom), rational.form
    )

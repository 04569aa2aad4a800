"""Best relative error where f has simple zeros: divide them out of f, and multiply them into P.

With Z the polynomial of those zeros, Z·S/Q errs from f by the same share as S/Q does from f/Z.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from math import prod
from typing import Any

from flint import arb

from decsim.approx.analysis.conversions import exact, to_ball
from decsim.approx.analysis.exact_zeros import binary_numerator, multiplied
from decsim.approx.analysis.problem import Problem
from decsim.approx.analysis.quality import forced_zeros
from decsim.approx.analysis.rational import Solution
from decsim.approx.analysis.sampled_function import refuse_jump
from decsim.approx.analysis.target_function import Derived
from decsim.approx.analysis.zeros import Zero, mirrored, simple_zeros
from decsim.functions.precision_lock import workprec


def solve_deflated(problem: Problem, method: Callable[[Problem], Solution]) -> Solution:
    """Solve a problem by a method that needs f to have no zero but at 0, if errors are relative."""
    if problem.error != "relative":
        return method(problem)
    with workprec(problem.sampled.bits):
        refuse_jump(problem.sampled)
        zeros = simple_zeros(problem, forced_zeros(problem, "relative"))
    if not zeros:
        return method(problem)
    quotient = Derived(_Deflated(problem, zeros), problem.name, problem.target.in_floats)
    solution = method(replace(problem, function=quotient, num=problem.num - len(zeros)))
    mp, power = problem.mp, 1 if problem.form == "general" else 2
    roots = [zero.root or exact(mp.mpf(zero.x**power)) for zero in zeros]
    unit = Fraction(prod(root.denominator for root in roots))
    top = multiplied([exact(c) / unit for c in solution.rational.numerator], roots)
    rational = replace(solution.rational, numerator=binary_numerator(top, zeros, mp))
    return replace(solution, rational=rational)


class _Deflated:
    """f/Z. Close to a zero, where both cancel, it follows the line through two nearby values."""

    def __init__(self, problem: Problem, zeros: Sequence[Zero]) -> None:
        self.sampled = sampled = problem.sampled
        self.power = 1 if problem.form == "general" else 2
        self.places = [to_ball(zero.x) for zero in zeros]
        with workprec(sampled.bits):
            share = arb(2) ** -17 if sampled.f.in_floats else sampled.epsilon.sqrt() / 2**16
            self.near = [
                (to_ball(zero.x), (to_ball(zero.scale) * share).mid())
                for zero in mirrored(problem, zeros)
            ]

    def __call__(self, x: Any) -> Any:
        with workprec(self.sampled.bits):
            return self._value(x).mid()

    def _value(self, x: Any) -> Any:
        f = self.sampled.f
        for centre, step in self.near:
            if abs(x - centre) < step:
                a, b = (centre - step).mid(), (centre + step).mid()
                if a < f.low:
                    a = (b + step).mid()
                elif b > f.high:
                    b = (a - step).mid()
                first, second = self._quotient(a), self._quotient(b)
                return first + (second - first) * (x - a) / (b - a)
        return self._quotient(x)

    def _quotient(self, x: Any) -> Any:
        x = arb(float(x)) if self.sampled.f.in_floats else x
        return self.sampled.f(x) / prod(x**self.power - at**self.power for at in self.places)

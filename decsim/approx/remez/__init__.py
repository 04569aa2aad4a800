"""Best approximants by Remez's exchange (§3)."""

from dataclasses import replace
from math import prod
from typing import Any

from flint import arb

from decsim.approx.conversions import to_mpf
from decsim.approx.linear_system import condition_norms
from decsim.approx.problem import Problem
from decsim.approx.rational import Rational, Solution
from decsim.approx.remez.exchange import Exchange
from decsim.approx.remez.starting_points import Search
from decsim.approx.sampled_function import refuse_jump, refuse_zeros
from decsim.errors import DecsimError
from decsim.functions.precision_lock import workprec


def remez(problem: Problem) -> Solution:
    """The best approximant by the problem's measure. A defect shows as zero coefficients."""
    sampled = problem.sampled
    with workprec(sampled.bits):
        refuse_jump(sampled)
        refuse_zeros(sampled, problem.error)
        if folded := _folded(problem):
            return _unfolded(problem, remez(folded))
        exchange = Exchange(problem)
        if exchange.zeros > problem.num:
            raise DecsimError(
                f"{problem.error} error needs a numerator of degree {exchange.zeros} or more, "
                f"to follow the zero of {problem.name} at 0"
            )
        best = Search(exchange).best(problem.num - exchange.zeros, problem.den)
        if best is None:
            raise DecsimError(
                f"Remez's exchange found no alternation for {problem.name} at degrees "
                f"({problem.num}, {problem.den}): it may be noisy or swing too often, or the best "
                "approximant be nearly degenerate; try other degrees, a shorter interval, "
                "or the linear method"
            )
        p, q = [arb(0)] * exchange.zeros + best.fraction.p, best.fraction.q
        if not best.reference:
            p, q = _cleaned(problem, p), _cleaned(problem, q)
        unit = next(b for b in q if b != 0)
        top, bottom = ([to_mpf(problem.mp, c / unit) for c in part] for part in (p, q))
        norms = [] if best.fraction.jacobian is None else condition_norms(best.fraction.jacobian)
        cond = to_mpf(problem.mp, prod(norms)) if norms else None
    return Solution(_padded(problem, top, bottom), cond)


def _folded(problem: Problem) -> Problem | None:
    """The even or odd problem that has the same best approximant (§2), if there is one."""
    sampled = problem.sampled
    if problem.form != "general" or problem.low != -problem.high:
        return None
    if sampled.rho and not sampled.has_parity(sampled.rho, 1):
        return None
    if sampled.has_parity(sampled.f, 1):
        return replace(problem, form="even", num=problem.num // 2, den=problem.den // 2)
    if problem.num and sampled.has_parity(sampled.f, -1):
        return replace(problem, form="odd", num=(problem.num - 1) // 2, den=problem.den // 2)
    return None


def _unfolded(problem: Problem, solution: Solution) -> Solution:
    half, mp = solution.rational, problem.mp
    top, bottom = (
        [mp.mpf(c) for each in part for c in (0, each)]
        for part in (half.numerator, half.denominator)
    )
    return Solution(_padded(problem, top[half.form == "even" :], bottom[1:]), solution.cond)


def _cleaned(problem: Problem, coefficients: list[Any]) -> list[Any]:
    """The coefficients of an exact fraction, without those that are only round-off."""
    sampled = problem.sampled
    reach = max(abs(sampled.low), abs(sampled.high)) ** (1 if problem.form == "general" else 2)
    terms = [(abs(c) * reach**i).mid() for i, c in enumerate(coefficients)]
    floor = max(terms) * sampled.epsilon * 4
    return [c if term > floor else arb(0) for c, term in zip(coefficients, terms, strict=True)]


def _padded(problem: Problem, top: list[Any], bottom: list[Any]) -> Rational:
    zero = problem.mp.zero
    return Rational(
        (*top, *[zero] * (problem.num + 1 - len(top))),
        (*bottom, *[zero] * (problem.den + 1 - len(bottom))),
        problem.form,
    )

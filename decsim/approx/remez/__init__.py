"""Best approximants by Remez's exchange (§3)."""

import warnings
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from math import prod
from typing import Any

from flint import arb

from decsim.approx.analysis.conversions import binary_context, to_mpf
from decsim.approx.analysis.problem import Problem
from decsim.approx.analysis.rational import Rational, Solution
from decsim.approx.analysis.sampled_function import refuse_jump, refuse_zeros
from decsim.approx.analysis.working_digits import least_digits
from decsim.approx.pade.linear_system import condition_norms
from decsim.approx.remez.exchange import Best, Exchange, largest
from decsim.approx.remez.levelled_error import cancelled_bits, jacobian
from decsim.approx.remez.starting_points import NEARLY, Search
from decsim.errors import DecsimError, Notice
from decsim.functions.precision_lock import workprec

LEVEL_BITS = 45  # to which rounding the coefficients must keep the error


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
        search = Search(exchange, problem.num - exchange.zeros, problem.den)
        if (best := search.best()) is None:
            raise DecsimError(_failure(search))
        if search.gains_nothing:
            message = (
                f"at degrees ({problem.num}, {problem.den}) no approximant errs by {NEARLY:.1%} "
                f"less than 0 does, as the {problem.error} error spans so many decades; raise the "
                "degrees, or divide the steep factor out of the function"
            )
            warnings.warn(Notice(message), stacklevel=1)
        p, q = [arb(0)] * exchange.zeros + best.fraction.p, best.fraction.q
        if not best.reference:
            p, q = _cleaned(problem, p), _cleaned(problem, q)
        mp = _context(exchange, best)
        unit = next(b for b in q if b != 0)
        top, bottom = ([to_mpf(mp, c / unit) for c in part] for part in (p, q))
        cond = _condition(exchange, best)
    return Solution(_padded(problem, top, bottom), cond)


def _failure(search: Search) -> str:
    """Why the search ended, and what it had reached."""
    exchange = search.exchange
    problem, closest = exchange.problem, exchange.closest
    cause = "its limit of work was reached" if exchange.budget < 0 else "no start converged"
    reached, advice = "", "Try other degrees, a shorter interval, or the linear method"
    if closest:
        low, high = search.lower_bound(), largest(closest.peaks)
        bounds = _rounded(low, ROUND_FLOOR), _rounded(high, ROUND_CEILING)
        reached = " The best error is between {:g} and {:g}.".format(*bounds)
        if high < exchange.noise * 1e4:
            cause = "the error is near the round-off in the function's own values"
        elif degrees := search.sufficient_degrees():
            cause = "the best approximant is nearly degenerate"
            advice = f"Use degrees ({degrees[0] + exchange.zeros}, {degrees[1]}), "
            advice += f"which come within {NEARLY:.1%} of that"
    return (
        f"Remez's exchange found no alternation for {problem.name} at degrees "
        f"({problem.num}, {problem.den}): {cause}.{reached} {advice}"
    )


def _rounded(value: Any, rounding: str) -> Decimal:
    return Context(7, rounding).create_decimal(value.mid().str(20, radius=False))


def _context(exchange: Exchange, best: Best) -> Any:
    """The working precision, or twice that if the coefficients need it to keep the error level."""
    problem = exchange.problem
    if best.reference and problem.digits >= least_digits(problem.num, problem.den):
        needed = cancelled_bits(exchange.nodes(best.reference), best.fraction) + LEVEL_BITS
        if needed > problem.mp.prec:
            return binary_context(exchange.sampled.bits)
    return problem.mp


def _condition(exchange: Exchange, best: Best) -> Any:
    """The condition number (25) of equations (9) at the solution, or None for an exact fit."""
    if not best.reference:
        return None
    nodes, fraction = exchange.nodes(best.reference), best.fraction
    with workprec(min(exchange.sampled.bits, 2 * cancelled_bits(nodes, fraction) + 64)):
        norms = condition_norms(jacobian(nodes, len(fraction.p) - 1, fraction.q, fraction.level))
    return to_mpf(exchange.problem.mp, prod(norms)) if norms else None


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
    half = solution.rational
    mp = half.denominator[0].context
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

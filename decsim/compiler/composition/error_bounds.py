"""Bounds on the error of a graph of terms, on a box of its variables."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import reduce
from math import prod
from typing import Any

from flint import arb, arb_series

from decsim.compiler.composition.constants import ACCURATE_BITS, Constant
from decsim.compiler.composition.routines import Routine
from decsim.compiler.composition.term_text import decimal_text
from decsim.compiler.composition.terms import Branch, Op, Term, all_terms
from decsim.compiler.convention import (
    ARGUMENT_UNITS,
    POWER_UNITS,
    POWER_UNITS_PER_DECADE,
)
from decsim.compiler.proof import functions
from decsim.compiler.proof.balls import to_ball, to_range
from decsim.compiler.proof.bounds import FAR, Bounds, NoBound, OutsideDomain, span
from decsim.compiler.proof.search import Box, ProofRegion
from decsim.compiler.ranges import ZERO
from decsim.functions import flint_functions
from decsim.functions.formula import NoBall
from decsim.lab.sampling.ordinals import least_decade
from decsim.machine.description import Description
from decsim.text.walk import COMPARISONS

_CANCELS = 30  # a sum whose range spans more than this ratio is worth narrowing
_ARITHMETIC: dict[Op, Callable[..., Any]] = {
    Op.ADD: lambda a, b: a + b,
    Op.SUBTRACT: lambda a, b: a - b,
    Op.MULTIPLY: lambda a, b: a * b,
    Op.SCALE: lambda a, b: a * b,
    Op.DIVIDE: lambda a, b: a / b,
    Op.NEGATE: lambda a: -a,
    Op.ROOT: lambda a: a.sqrt(),
}


def region(machine: Description, result: Term, variables: Sequence[Term], box: Box) -> ProofRegion:
    """A routine whose error is not declared counts as exact, so see to that before a proof."""

    least = Decimal(1).scaleb(least_decade(machine))

    def bounds(box: Box) -> Bounds:
        exact = (Bounds.exact(*ends, machine.digits, machine.width, least) for ends in box)
        return _Analysis(machine, dict(zip(variables, exact, strict=True))).of(result)

    terms = all_terms(result)
    cost = sum(8 if each.routine else 1 + len(each.monomials) for each in terms if each.operands)
    return ProofRegion(box, bounds, 1 + cost * (4 + len(variables)) // 5)


class _Analysis:
    def __init__(self, machine: Description, variables: Mapping[Term, Bounds]) -> None:
        self._machine, self._variables, self._known = machine, variables, dict(variables)
        self._balls: dict[Term, Any] = {}
        self._series: list[dict[Term, Any]] = []  # at the middle, and then by each variable

    def of(self, term: Term) -> Bounds:
        if term not in self._known:
            self._known[term] = self._unclamped(term).clamped(*term.limits)
        return self._known[term]

    def _unclamped(self, term: Term) -> Bounds:
        if term.constant:
            return self._constant(term.constant)
        if term.op is Op.CHOICE:
            return self._choice(term)
        operands = [self.of(each) for each in term.operands]
        if term.op is Op.EXACT_SUM:
            return self._narrowed(term, self._exact_sum(term))
        if term.routine:
            return self._call(term, term.routine, operands)
        if term.op is Op.ABSOLUTE:
            return abs(operands[0])
        found: Bounds = _ARITHMETIC[term.op](*operands)
        return self._narrowed(term, found) if term.op in (Op.ADD, Op.SUBTRACT) else found

    def _constant(self, constant: Constant, words: int = 1) -> Bounds:
        """As so many words of the ROM hold it."""
        width = self._machine.width
        stored = Decimal(decimal_text(constant.value, words * width))
        exact = Bounds.exact(stored, stored, len(stored.normalize().as_tuple().digits), width)
        if constant.fits(words * width):
            return exact
        return exact.erring(Decimal("0.51").scaleb(1 - words * width) + Decimal(constant.error))

    def _exact_sum(self, term: Term) -> Bounds:
        """The sum is cut off once, and what falls off its two words before that is far less."""
        products = (
            reduce(Bounds.exact_product, map(self.of, factors), self._constant(coefficient, 2))
            for coefficient, factors in term.monomials
        )
        total = reduce(Bounds.exact_sum, products)
        return total.erring(total.unit * Decimal("1.01"))

    def _choice(self, term: Term) -> Bounds:
        assert term.choice
        difference, (operator, branches, is_one_function, _) = (
            self.of(term.operands[0]),
            term.choice,
        )
        low, high, _ = difference.range
        signs = [s for s, may in ((-1, low < 0), (0, low <= 0 <= high), (1, high > 0)) if may]
        outcomes = {COMPARISONS[operator](sign, 0) for sign in signs}
        if len(outcomes) > 1 and not (difference.keeps_sign or is_one_function):
            raise NoBound(f"the sign of {term.operands[0].text.string} is in doubt")
        taken = (self._branch(branches[not outcome]) for outcome in sorted(outcomes))
        if not (found := [each for each in taken if each]):
            raise OutsideDomain
        return reduce(Bounds.hull, found)

    def _branch(self, branch: Branch) -> Bounds | None:
        try:
            given = {own: self.of(outer).within(*own.range[:2]) for own, outer in branch.parameters}
            return _Analysis(self._machine, given).of(branch.result)
        except OutsideDomain:
            return None

    def _call(self, term: Term, routine: Routine, args: list[Bounds]) -> Bounds:
        unit, record, error = args[0].unit, routine.record, routine.error or ZERO
        if not routine.body:
            digits = self._machine.digits
            args = [a.erring(ARGUMENT_UNITS * unit) if a.digits > digits else a for a in args]
        if routine.takes_angle and args[0].range.most.adjusted() > self._machine.emax:
            raise NoBound(f"the angle in {term.text.string} may be beyond the machine's range")
        if routine.decades and args[0].range.most.adjusted() > routine.decades:
            raise NoBound(f"the argument in {term.text.string} may be beyond 1e{routine.decades}")
        if term.op is Op.POWER:
            found = functions.of_power(*args)
            decades = max(abs(size.adjusted()) for size in (found.range.least, found.range.most))
            error = (POWER_UNITS + POWER_UNITS_PER_DECADE * (min(decades, 8000) + 1)) * unit
        elif len(args) == 2 and record:
            found = functions.of_pair(record.name, *args)
        elif routine.formula and len(args) == 1:
            found = functions.of_function(routine.formula, record, *args)
        else:
            passed_on = FAR if any(each.absolute for each in args) else ZERO
            found = args[0].derived(span(-FAR, FAR), passed_on, passed_on)
        return found.erring(error * (1 + 2 * error))

    def _narrowed(self, term: Term, found: Bounds) -> Bounds:
        """By the mean value form, in which the terms of a sum cancel as they do on the machine."""
        if not found.absolute or _CANCELS * found.range.nearest > found.range.most:
            return found
        if found.relative < 10 * _CANCELS * found.unit:
            return found
        if not self._series:
            self._balls = {k: to_ball(*each.range[:2]) for k, each in self._variables.items()}
            self._series = [{k: ball.mid() for k, ball in self._balls.items()}] + [
                self._balls | {variable: arb_series([ball, 1], prec=2)}
                for variable, ball in self._balls.items()
            ]
        try:
            value, *slopes = (_true_value(term, known) for known in self._series)
        except (ValueError, ZeroDivisionError, AttributeError, TypeError, NoBall):
            return found
        for slope, ball in zip(slopes, self._balls.values(), strict=True):
            if isinstance(slope, arb_series):
                value += slope[1] * (ball - ball.mid()) + 0 * slope[0]
        return found.within(*to_range(value)[:2])


def _true_value(term: Term, known: dict[Term, Any]) -> Any:
    """On flint's balls or series. `known` has the variables' values, and takes the others."""
    if term not in known:
        args = [_true_value(each, known) for each in term.operands]
        if term.constant:
            value = _ball(term.constant)
        elif term.op is Op.EXACT_SUM:
            value = sum(
                prod(map(known.__getitem__, fs), start=_ball(c)) for c, fs in term.monomials
            )
        elif term.op is Op.ABSOLUTE:
            value = flint_functions.absolute(*args)
        elif term.routine:
            value = term.routine.formula.ball(*args) if term.routine.formula else arb.nan()
        else:
            value = _ARITHMETIC[term.op](*args)
        known[term] = value
    return known[term]


def _ball(constant: Constant) -> Any:
    value = arb(constant.value.numerator) / constant.value.denominator
    return value if constant.rational else value * (1 + arb(0, 2.0**-ACCURATE_BITS))

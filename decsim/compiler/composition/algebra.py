"""Makes terms: folds constants, shares equal terms, and picks the quicker of two equal forms."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import count
from typing import Any

from decsim.compiler import ranges
from decsim.compiler.composition import exact_sums
from decsim.compiler.composition import term_text as notation
from decsim.compiler.composition.constants import Constant
from decsim.compiler.composition.routines import Routine
from decsim.compiler.composition.term_text import Text, applied, infix
from decsim.compiler.composition.terms import Branch, Choice, Limits, Monomial, Op, Term, all_terms
from decsim.compiler.convention import MAX_EXPONENT, MAX_EXPONENTIAL
from decsim.compiler.ranges import ONE, ZERO, Range
from decsim.compiler.task import NotApplicable
from decsim.compiler.timing import Timing
from decsim.machine.description import Description
from decsim.machine.isa import MAX_STORE_WORDS
from decsim.text.walk import COMPARISONS

# A result is not tested unless its exponent can pass MAX_EXPONENT by this much. The sum of two
# exponents still fits in 16 bits, and small factors do not each need a test of their own.
EXPONENT_SLACK = 300
LONG_CONSTANT = 8  # digits, from which a quotient is not expected ever to come out exact

_MINUS_ONE = Constant(Fraction(-1))


class Algebra:
    """The terms of one formula. Sums are never regrouped, but for their constants.

    Without `share_powers`, each integer power is computed afresh, which takes fewer registers.
    """

    def __init__(self, machine: Description, share_powers: bool = True) -> None:
        self.machine, self._share_powers = machine, share_powers
        self._unit = Decimal(1).scaleb(1 - machine.width)
        self._terms: dict[tuple[Any, ...], Term] = {}
        self._labels = count(1)

    def new_label(self, stem: str) -> str:
        return f".{stem}{next(self._labels)}"

    def variable(self, name: str, bounds: Range) -> Term:
        return Term(Op.VARIABLE, (), Text(name), bounds, self.machine.digits)

    def parameter(
        self, a: Term, operator: str = "", limit: Decimal = Decimal(0), holds: bool = True
    ) -> Term | None:
        """A branch's variable for a term, given that `a operator limit` holds or does not.

        None if that cannot be. The machine's difference is cut off, so the limit gets a margin.
        """
        low, high, least = a.range
        margin = (
            abs(limit)
            * self._unit
            * 2
            * (a.op is not Op.VARIABLE or a.digits > self.machine.digits)
        )
        if operator and COMPARISONS[operator](-1, 0) != holds:
            low = max(low, limit - margin)
        if operator and COMPARISONS[operator](1, 0) != holds:
            high = min(high, limit + margin)
        digits = a.digits if a.op is Op.VARIABLE else self.machine.width
        return (
            Term(Op.VARIABLE, (), a.text, Range.between(low, high, least), digits)
            if low <= high
            else None
        )

    def detached(self, result: Term) -> Branch:
        """A copy of a graph, as a branch."""
        copies: dict[Term, Term] = {}
        for term in all_terms(result, in_branches=False):
            monomials = (Monomial(c, tuple(map(copies.__getitem__, f))) for c, f in term.monomials)
            copy = replace(term, operands=tuple(map(copies.__getitem__, term.operands)))
            copy = replace(copy, monomials=tuple(monomials))
            if term.choice:
                first, second = (self._reattached(each, copies) for each in term.branches)
                copy = replace(copy, choice=term.choice._replace(branches=(first, second)))
            copies[term] = term if term.constant else copy
        variables = ((copy, term) for term, copy in copies.items() if term.op is Op.VARIABLE)
        return Branch(copies[result], tuple(variables))

    def _reattached(self, branch: Branch, copies: dict[Term, Term]) -> Branch:
        """A copy of a branch, whose parameters are given by the `copies` of terms that have any."""
        copy, outer = self.detached(branch.result), dict(branch.parameters)
        given = ((own, copies.get(outer[x], outer[x])) for own, x in copy.parameters)
        return Branch(copy.result, tuple(given))

    def choice(
        self,
        difference: Term,
        operator: str,
        first: Branch,
        second: Branch,
        *,
        is_one_function: bool = False,
        obstacle: str = "",
    ) -> Term:
        """`first` where `difference operator 0` holds, and `second` elsewhere."""
        # A term has one register, so no other branch may share it, though it has no variable.
        first, second = (self._reattached(branch, {}) for branch in (first, second))
        results = first.result, second.result
        routines = (each.routine for result in results for each in all_terms(result))
        clobbers = frozenset(place for each in routines if each for place in each.clobbers)
        ends = [end for result in results for end in result.range[:2]]
        bounds = Range.between(min(ends), max(ends), min(each.range.least for each in results))
        outer = (term for branch in (first, second) for _, term in branch.parameters)
        test = Text(f"{difference.text.string} {operator} 0")
        return Term(
            Op.CHOICE,
            (difference, *dict.fromkeys(outer)),
            applied("if", test, *(each.text for each in results)),
            bounds,
            self.machine.width,
            routine=Routine("", clobbers),
            has_long_constant=any(each.has_long_constant for each in results),
            choice=Choice(operator, (first, second), is_one_function, obstacle),
        )

    def exact_sum(self, monomials: Sequence[Monomial]) -> Term:
        machine, text, low, high, least = self.machine, Text(""), ZERO, ZERO, ONE
        for coefficient, factors in monomials:
            product, sizes = self.constant(coefficient), [MAX_EXPONENT, -MAX_EXPONENT]
            shown, bounds = product.text, product.range
            for each in factors:
                shown = each.text if shown.string == "1" else infix("*", shown, each.text)
                bounds = ranges.multiply(bounds, each.range, self._unit)
                sizes += bounds.most.adjusted(), bounds.least.adjusted()
            if max(map(abs, sizes)) > MAX_EXPONENT + EXPONENT_SLACK:
                raise NotApplicable(f"the exponent of {shown.string} may be too large")
            text = infix("+", text, shown) if text.string else shown
            low, high, least = low + bounds.low, high + bounds.high, min(least, bounds.least)
        if (words := exact_sums.words_needed(monomials, machine)) > MAX_STORE_WORDS // 2:
            raise NotApplicable(
                f"the exact sum {text.string} would take {words} words of the store"
            )
        margin, degree = max(-low, high) * self._unit, max(len(each.factors) for each in monomials)
        bounds = Range.between(low - margin, high + margin, least * self._unit ** (degree + 3))
        operands = tuple(dict.fromkeys(each for _, factors in monomials for each in factors))
        term = Term(Op.EXACT_SUM, operands, text, bounds, machine.width, routine=Routine(""))
        term = replace(term, monomials=tuple(monomials))
        return self._terms.setdefault((Op.EXACT_SUM, term.monomials), term)

    def constant(self, constant: Constant, text: Text | None = None) -> Term:
        text = text or notation.number(constant.value)
        width = self.machine.width
        stored = Decimal(notation.decimal_text(constant.value, width))
        if abs(stored.adjusted()) > MAX_EXPONENTIAL:
            raise NotApplicable(
                f"the constant {text.string} is beyond 10^±{MAX_EXPONENTIAL}; scale the formula"
            )
        digits, rounded = len(constant.mantissa(width)), not constant.fits(width)
        term = Term(Op.CONSTANT, (), text, Range.between(stored, stored), digits, constant)
        term = replace(term, rounded=rounded, has_long_constant=rounded or digits >= LONG_CONSTANT)
        return self._terms.setdefault((Op.CONSTANT, constant), term)

    def integer(self, value: int) -> Term:
        return self.constant(Constant(Fraction(value)))

    def negate(self, a: Term) -> Term:
        text = notation.negated(a.text)
        if a.constant:
            return self.constant(a.constant.times(_MINUS_ONE), text)
        if a.op is Op.NEGATE:
            return a.operands[0]
        return self._term(Op.NEGATE, (a,), text, a.range.negated(), a.digits)

    def absolute(self, a: Term) -> Term:
        if a.op is Op.NEGATE:
            return self.absolute(a.operands[0])
        if a.range.low >= 0:
            return a
        if a.range.high <= 0:
            return self.negate(a)
        return self._term(Op.ABSOLUTE, (a,), applied("abs", a.text), a.range.absolute(), a.digits)

    def add(self, a: Term, b: Term) -> Term:
        if a.constant and b.constant:
            return self.constant(a.constant.plus(b.constant))
        for term, other in ((a, b), (b, a)):
            if other.constant and (simpler := self._plus_constant(term, other.constant)):
                return simpler
            if other.op is Op.NEGATE and term.op is not Op.NEGATE:
                return self._difference(term, other.operands[0])
        if a.op is Op.NEGATE:
            return self.negate(self.add(a.operands[0], b.operands[0]))
        text = infix("+", a.text, b.text)
        if b.constant and b.constant.value < 0:
            text = infix("-", a.text, notation.negated(b.text))
        bounds = ranges.add(a.range, b.range, self._unit)
        shared = self._terms.get((Op.ADD, (b, a), None))
        return shared or self._term(Op.ADD, (a, b), text, bounds, max(a.digits, b.digits) + 1)

    def subtract(self, a: Term, b: Term) -> Term:
        return self.add(a, self.negate(b))

    def multiply(self, a: Term, b: Term) -> Term:
        if a.constant and b.constant:
            return self.constant(a.constant.times(b.constant))
        if a.constant or b.constant:
            return self._times_constant(*((b, a) if a.constant else (a, b)))
        for term, other in ((a, b), (b, a)):
            if term.op is Op.NEGATE:
                return self.negate(self.multiply(term.operands[0], other))
        return self._product(a, b)

    def divide(self, a: Term, b: Term) -> Term:
        if not b.range.most:
            raise NotApplicable(f"the divisor {b.text.string} is always zero")
        if b.constant:
            inverse = b.constant.reciprocal
            if a.constant:
                return self.constant(a.constant.times(inverse))
            factor = self.constant(inverse, infix("/", Text("1"), b.text) if b.rounded else None)
            quicker = (
                Timing(self.machine).product(inverse.mantissa(self.machine.width))
                <= Timing(self.machine).quotient
            )
            is_shift = inverse.mantissa(self.machine.width) == "1" and not factor.rounded
            if is_shift or (quicker and (b.rounded or not factor.rounded)) or self._is_ratio(b):
                return self._times_constant(a, factor)
        return self._quotient(a, b)

    def root(self, a: Term) -> Term:
        if a.range.high < 0:
            raise NotApplicable(f"{a.text.string} is negative throughout, and has no square root")
        bounds = ranges.root(a.range, self._unit)
        return self._term(Op.ROOT, (a,), applied("sqrt", a.text), bounds)

    def integer_power(self, a: Term, n: int) -> Term:
        """By squaring. As in any formula, 0⁰ is 1."""
        if n < 0:
            return self.divide(self.integer(1), self.integer_power(a, -n))
        if n == 0:  # the base is still computed, as it may have no value
            zero = self.integer(0)
            return self.add(self.multiply(a, zero) if a.operands else zero, self.integer(1))
        if a.constant:
            return self.constant(a.constant.power(n))
        if a.op is Op.NEGATE:
            power = self.integer_power(a.operands[0], n)
            return self.negate(power) if n % 2 else power
        known = self._terms
        if not self._share_powers:
            self._terms = {}
        power, reached = a, 1
        for bit in f"{n:b}"[1:]:
            reached *= 2
            power = self._product(power, power, infix("^", a.text, Text(str(reached))))
            if bit == "1":
                reached += 1
                power = self._product(power, a, infix("^", a.text, Text(str(reached))))
        self._terms = known
        return power

    def call(
        self, routine: Routine, args: tuple[Term, ...], text: Text, bounds: Range, grows: bool
    ) -> Term:
        """A routine's result. If it `grows` like an exponential, it has narrower limits."""
        low = -MAX_EXPONENTIAL if grows and bounds.low > 0 else -MAX_EXPONENT
        limit = low, MAX_EXPONENTIAL if grows else MAX_EXPONENT
        return self._term(Op.CALL, args, text, bounds, None, routine, limit)

    def power(self, routine: Routine, base: Term, exponent: Term) -> Term:
        text, bounds = (
            infix("^", base.text, exponent.text),
            ranges.power(base.range, exponent.range),
        )
        limit = -MAX_EXPONENTIAL, MAX_EXPONENTIAL
        return self._term(Op.POWER, (base, exponent), text, bounds, None, routine, limit)

    def _plus_constant(self, a: Term, constant: Constant) -> Term | None:
        """A simpler form of the sum, if it has one."""
        if not constant.value:
            return a
        if a.op is Op.ADD and constant.rational:
            for term, other in (a.operands, a.operands[::-1]):
                total = other.constant and other.constant.rational and other.constant.plus(constant)
                if total and total.fits(self.machine.width):
                    return self.add(term, self.constant(total))
        return None

    def _difference(self, a: Term, b: Term) -> Term:
        if opposite := self._terms.get((Op.SUBTRACT, (b, a), None)):
            return self.negate(opposite)
        bounds = ranges.add(a.range, b.range.negated(), self._unit)
        text = infix("-", a.text, b.text)
        return self._term(Op.SUBTRACT, (a, b), text, bounds, max(a.digits, b.digits) + 1)

    def _times_constant(self, a: Term, factor: Term) -> Term:
        constant = factor.constant
        assert constant is not None
        if a.op is Op.NEGATE:
            return self.multiply(a.operands[0], self.negate(factor))
        if a.op in (Op.MULTIPLY, Op.SCALE):
            for term, other in (a.operands, a.operands[::-1]):
                if other.constant:
                    both = other.constant.times(constant)
                    if both.fits(self.machine.width) or not both.rational:
                        text = None if both.rational else infix("*", other.text, factor.text)
                        return self.multiply(term, self.constant(both, text))
        if self._is_ratio(factor):  # x·(2/3) is exact at x = 3 only as 2x/3
            top, bottom = map(self.integer, constant.value.as_integer_ratio())
            return self._quotient(self.multiply(a, top), bottom)
        if not factor.rounded:
            if abs(constant.value) == 1:
                return a if constant.value > 0 else self.negate(a)
            if constant.mantissa(self.machine.width) == "1":
                bounds = ranges.multiply(a.range, factor.range, Decimal(0))
                text = infix("*", factor.text, a.text)
                return self._term(Op.SCALE, (a, factor), text, bounds, a.digits)
            doubling = Timing(self.machine).sum < Timing(self.machine).product(
                constant.mantissa(self.machine.width)
            )
            if constant.value == 2 and doubling:
                bounds = ranges.add(a.range, a.range, self._unit)
                return self._term(Op.ADD, (a, a), infix("*", factor.text, a.text), bounds, a.digits)
        return self._product(factor, a)

    def _is_ratio(self, term: Term) -> bool:
        """Whether a constant is a ratio of short integers that no register holds, as 2/3."""
        if not (term.constant and term.constant.rational and term.rounded):
            return False
        top, bottom = term.constant.value.as_integer_ratio()
        return max(abs(top), bottom) < Fraction(10) ** self.machine.digits

    def _product(self, a: Term, b: Term, text: Text | None = None) -> Term:
        if shared := self._terms.get((Op.MULTIPLY, (b, a), None)):
            return shared
        if a is b:
            text, bounds = text or infix("^", a.text, Text("2")), ranges.square(a.range, self._unit)
        else:
            text = text or infix("*", a.text, b.text)
            bounds = ranges.multiply(a.range, b.range, self._unit)
        if a.multiplier_clocks(Timing(self.machine)) < b.multiplier_clocks(Timing(self.machine)):
            a, b = b, a
        return self._term(Op.MULTIPLY, (a, b), text, bounds, a.digits + b.digits)

    def _quotient(self, a: Term, b: Term) -> Term:
        if b.op is Op.NEGATE:
            return self._quotient(self.negate(a), b.operands[0])
        if a.op is Op.NEGATE:
            if b.constant:
                return self._quotient(a.operands[0], self.negate(b))
            return self.negate(self._quotient(a.operands[0], b))
        bounds = ranges.divide(a.range, b.range, self._unit)
        return self._term(Op.DIVIDE, (a, b), infix("/", a.text, b.text), bounds)

    def _term(
        self,
        op: Op,
        operands: tuple[Term, ...],
        text: Text,
        bounds: Range,
        digits: int | None = None,
        routine: Routine | None = None,
        limit: tuple[int, int] = (-MAX_EXPONENT, MAX_EXPONENT),
    ) -> Term:
        """The one term with this operation and these operands."""
        low, high = (end + _slack(end) for end in limit)
        limits = Limits(
            limit[0] if bounds.most and bounds.least.adjusted() < low else None,
            limit[1] if bounds.most and bounds.most.adjusted() >= high else None,
        )
        bounds = bounds.limited(*limits)
        width = self.machine.width
        term = Term(op, operands, text, bounds, min(width, digits or width), None, routine, limits)
        term = replace(term, has_long_constant=any(each.has_long_constant for each in operands))
        return self._terms.setdefault((op, operands, routine), term)


def _slack(limit: int) -> int:
    """How far an exponent may pass a limit untested. An exponential's limit has no slack."""
    return {MAX_EXPONENT: EXPONENT_SLACK, -MAX_EXPONENT: -EXPONENT_SLACK}.get(limit, 0)

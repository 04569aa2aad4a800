"""Terms multiplied out: polynomials in their *atoms*, the terms that are no sum or product."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce

from decsim.compiler.composition.constants import Constant
from decsim.compiler.composition.terms import Monomial, Op, Term

MOST_MONOMIALS = 48


class TooLong(Exception):
    """A polynomial has more than `MOST_MONOMIALS`."""


@dataclass(frozen=True)
class Polynomial:
    """The coefficients other than 0, by their atoms."""

    coefficients: Mapping[tuple[Term, ...], Constant] = field(default_factory=dict)

    @staticmethod
    def of(monomials: Iterable[Monomial]) -> Polynomial:
        found: dict[tuple[Term, ...], Constant] = {}
        for coefficient, factors in monomials:
            key = tuple(sorted(factors, key=lambda atom: atom.number))
            found[key] = found[key].plus(coefficient) if key in found else coefficient
        if len(found := {key: c for key, c in found.items() if c.value}) > MOST_MONOMIALS:
            raise TooLong
        return Polynomial(found)

    @staticmethod
    def single(*factors: Term, coefficient: Constant | int = 1) -> Polynomial:
        constant = Constant(Fraction(coefficient)) if isinstance(coefficient, int) else coefficient
        return Polynomial.of([Monomial(constant, factors)])

    @property
    def monomials(self) -> list[Monomial]:
        return [Monomial(c, factors) for factors, c in self.coefficients.items()]

    @property
    def atoms(self) -> list[Term]:
        return list(dict.fromkeys(atom for factors in self.coefficients for atom in factors))

    def __add__(self, other: Polynomial) -> Polynomial:
        return Polynomial.of([*self.monomials, *other.monomials])

    def __sub__(self, other: Polynomial) -> Polynomial:
        return self + other * Polynomial.single(coefficient=-1)

    def __mul__(self, other: Polynomial) -> Polynomial:
        pairs = ((a, b) for a in self.monomials for b in other.monomials)
        return Polynomial.of(Monomial(c.times(d), f + g) for (c, f), (d, g) in pairs)

    def substituted(self, values: Mapping[Term, Polynomial]) -> Polynomial:
        total = Polynomial()
        for coefficient, factors in self.monomials:
            parts = (values.get(atom, Polynomial.single(atom)) for atom in factors)
            total += reduce(Polynomial.__mul__, parts, Polynomial.single(coefficient=coefficient))
        return total

    def without_squares_of_roots(self) -> Polynomial:
        total = Polynomial()
        for coefficient, factors in self.monomials:
            product = Polynomial.single(coefficient=coefficient)
            for atom, count in Counter(factors).items():
                pairs = count // 2 * (atom.op is Op.ROOT)
                product *= Polynomial.single(*[atom] * (count - 2 * pairs))
                for _ in range(pairs):
                    product *= expanded(atom.operands[0]).polynomial_or(atom.operands[0])
            total += product
        return total

    def split(self, atom: Term) -> tuple[Polynomial, Polynomial]:
        """A and B of A + B·atom, where A is free of the atom."""
        free = (each for each in self.monomials if atom not in each.factors)
        rest = (Monomial(c, _without(f, [atom])) for c, f in self.monomials if atom in f)
        return Polynomial.of(free), Polynomial.of(rest)

    def factored(self) -> tuple[tuple[Term, ...], Polynomial]:
        """The atoms that every monomial has, and the rest."""
        counts = [Counter(factors) for factors in self.coefficients] or [Counter()]
        common = tuple(reduce(Counter.__and__, counts).elements())
        return common, Polynomial.of(Monomial(c, _without(f, common)) for c, f in self.monomials)


@dataclass(frozen=True)
class Ratio:
    """A polynomial over the product of some terms, each of which is a divisor in the formula."""

    top: Polynomial
    divisors: tuple[Term, ...] = ()

    def polynomial_or(self, term: Term) -> Polynomial:
        """The term that it stands for is an atom, if it is no polynomial."""
        return Polynomial.single(term) if self.divisors else self.top

    def over(self, divisors: Counter[Term]) -> Polynomial:
        """Its numerator over these divisors, which include its own."""
        more = (
            expanded(each).polynomial_or(each)
            for each in _without(divisors.elements(), self.divisors)
        )
        return reduce(Polynomial.__mul__, more, self.top)


def expanded(term: Term) -> Ratio:
    """Raises `TooLong`."""
    if term.constant:
        return Ratio(Polynomial.single(coefficient=term.constant))
    if term.op is Op.EXACT_SUM:
        return Ratio(Polynomial.of(term.monomials))
    if term.op not in (Op.ADD, Op.SUBTRACT, Op.MULTIPLY, Op.SCALE, Op.DIVIDE, Op.NEGATE):
        return Ratio(Polynomial.single(term))
    a, last = expanded(term.operands[0]), term.operands[-1]
    if term.op is Op.NEGATE:
        return Ratio(Polynomial() - a.top, a.divisors)
    if term.op is Op.DIVIDE and last.constant:
        return Ratio(a.top * Polynomial.single(coefficient=last.constant.reciprocal), a.divisors)
    if term.op is Op.DIVIDE:
        return Ratio(a.top, (*a.divisors, last))
    b = a if last is term.operands[0] else expanded(last)
    if term.op in (Op.MULTIPLY, Op.SCALE):
        return Ratio(a.top * b.top, a.divisors + b.divisors)
    divisors = Counter(a.divisors) | Counter(b.divisors)
    left, right = a.over(divisors), b.over(divisors)
    return Ratio(left + right if term.op is Op.ADD else left - right, tuple(divisors.elements()))


def _without(factors: Iterable[Term], taken: Iterable[Term]) -> tuple[Term, ...]:
    return tuple((Counter(factors) - Counter(taken)).elements())

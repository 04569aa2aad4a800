"""Keeping rational zeros exact in a numerator that is rounded.

P is Z·S, where Z has those zeros and whole coefficients. S is rounded, and multiplied by Z again.
"""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from decsim.approx.analysis.conversions import binary_context, exact, to_decimal
from decsim.approx.analysis.zeros import Zero
from decsim.coefficients.forms import horner

Coefficients = Sequence[Fraction]


def shared_roots(numerator: Coefficients, zeros: Iterable[Zero]) -> list[Fraction]:
    """The rational zeros of f at which the numerator is exactly 0."""
    roots = [zero.root for zero in zeros if zero.root is not None]
    return [root for root in roots if any(numerator) and not horner(numerator, root)]


def short_roots(numerator: Coefficients, zeros: Iterable[Zero], digits: int) -> list[Fraction]:
    """Those of the shared roots for which Z takes no more than half of the digits."""
    kept: list[Fraction] = []
    for root in shared_roots(numerator, zeros):
        if max(map(abs, multiplied([Fraction(1)], [*kept, root]))) ** 2 <= 10**digits:
            kept.append(root)
    return kept


def multiplied(polynomial: Coefficients, roots: Iterable[Fraction]) -> list[Fraction]:
    """The polynomial times q·z − p for each root p/q."""
    product = list(polynomial)
    for root in roots:
        pairs = zip([Fraction(0), *product], [*product, Fraction(0)], strict=True)
        product = [root.denominator * a - root.numerator * b for a, b in pairs]
    return product


def divided(polynomial: Coefficients, roots: Iterable[Fraction]) -> list[Fraction]:
    """The inverse of `multiplied`."""
    quotient = list(polynomial)
    for root in roots:
        terms = [Fraction(0)]
        for c in quotient[:-1]:
            terms.append((root.denominator * terms[-1] - c) / root.numerator)
        quotient = terms[1:]
    return quotient


def quotient_units(numerator: Coefficients, count: int, digits: int) -> list[Fraction]:
    """The last place of each coefficient of S that leaves P with `digits`, for `count` roots."""
    units = [
        Fraction(10) ** (to_decimal(c, digits).adjusted() + 1 - digits) if c else Fraction(0)
        for c in numerator
    ]
    return [max(units[k : k + count + 1]) for k in range(len(units) - count)]


def short_numerator(numerator: Coefficients, zeros: Iterable[Zero], digits: int) -> list[Decimal]:
    """P to so many significant digits, still exactly 0 at the rational zeros that it shares."""
    if roots := short_roots(numerator, zeros, digits):
        quotient = divided(numerator, roots)
        for length in range(digits, 0, -1):  # a carry may lengthen a coefficient
            pairs = zip(quotient, quotient_units(numerator, len(roots), length), strict=True)
            product = multiplied([c and round(c / unit) * unit for c, unit in pairs], roots)
            if (short := [to_decimal(c, digits) for c in product]) == product:
                return short
    return [to_decimal(c, digits) for c in numerator]


def binary_numerator(numerator: Coefficients, zeros: Iterable[Zero], mp: Any) -> tuple[Any, ...]:
    """P as numbers of `mp`, which are longer than its precision if that keeps a zero exact."""
    if not (roots := shared_roots(numerator, zeros)):
        return tuple(mp.mpf(c) for c in numerator)
    product = multiplied([exact(mp.mpf(c)) for c in divided(numerator, roots)], roots)
    wide = binary_context(max(c.numerator.bit_length() for c in product))
    return tuple(mp.make_mpf(wide.mpf(c)._mpf_) for c in product)

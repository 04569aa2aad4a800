"""A quotient of polynomials as a continued fraction (§13; Appendix, (1″) and (2″))."""

from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal, localcontext
from fractions import Fraction

from decsim.coefficients.forms import Jacobi, Level, Polynomial, Watched
from decsim.errors import DecsimError
from decsim.text.decimal_context import wide_context

_SAMPLES = 256
_MARGIN = Fraction(101, 100)  # for what lies between the samples


def continued_fraction(
    numerator: Sequence[Fraction], denominator: Sequence[Fraction]
) -> tuple[Polynomial, list[Level]]:
    """A₀ and each (uₖ, Aₖ) of P/Q = A₀ + u₁/(A₁ + u₂/(A₂ + …)), by Euclid's algorithm.

    A₁, A₂, … have leading coefficient 1, and as a rule degree 1.
    """
    lower = _trimmed(denominator)
    head, rest = _divide(numerator, lower)
    levels = []
    while rest:
        u = rest[-1] / lower[-1]
        upper, lower = [c / lower[-1] for c in lower], tuple(c / rest[-1] for c in rest)
        quotient, rest = _divide(upper, lower)
        levels.append((u, quotient))
    return head or (Fraction(0),), levels


def jacobi_fraction(
    numerator: Sequence[Fraction], denominator: Sequence[Fraction]
) -> list[Fraction]:
    """c₀, u₁, v₁, u₂, v₂, … of P/Q = c₀ + u₁/(z + v₁ + u₂/(z + v₂ + …)).

    Both polynomials ascend in z and have the same length.
    """
    head, levels = continued_fraction(numerator, denominator)
    if len(levels) != len(denominator) - 1:
        raise DecsimError("this approximant has no Jacobi fraction: a partial numerator is 0")
    return [*head, *(constant for u, (v, _) in levels for constant in (u, v))]


def _divide(upper: Sequence[Fraction], lower: Polynomial) -> tuple[Polynomial, Polynomial]:
    rest, quotient = list(_trimmed(upper)), []
    while len(rest) >= len(lower):
        quotient.append(rest.pop() / lower[-1])
        for place, c in enumerate(lower[:-1], start=len(rest) + 1 - len(lower)):
            rest[place] -= quotient[-1] * c
    return tuple(reversed(quotient)), _trimmed(rest)


def _trimmed(polynomial: Sequence[Fraction]) -> Polynomial:
    return tuple(polynomial[: max((k + 1 for k, c in enumerate(polynomial) if c), default=0)])


def storey_sizes(constants: Sequence[Fraction], reach: Fraction) -> list[Fraction]:
    """How large each storey and the quotient in it can be, for z from 0 to `reach`.

    Storey 0 is the whole fraction, and storey k the denominator z + vₖ + … under uₖ.
    """
    work = wide_context(30)
    *short, end = (work.divide(c.numerator, c.denominator) for c in (*constants, reach))
    fraction, signs = Jacobi.regular(short), set()
    sizes = [Decimal(0)] * (len(fraction.levels) + 1)
    with localcontext(work):
        for step in range(_SAMPLES + 1):
            watched = Watched()
            with suppress(ZeroDivisionError):
                whole = fraction.evaluate(end * step / _SAMPLES, watched)
            storeys = watched.divisors[::-1]
            signs.add(tuple(storey > 0 for storey in storeys))
            if len(signs) > 1 or not all(storeys):
                raise DecsimError("a denominator of its Jacobi fraction passes through 0")
            quotients = [u / storey for u, storey in zip(short[1::2], storeys, strict=True)]
            found = zip(sizes, [whole, *storeys], [*quotients, Decimal(0)], strict=True)
            sizes = [max(map(abs, each)) for each in found]
    return [Fraction(size) * _MARGIN for size in sizes]

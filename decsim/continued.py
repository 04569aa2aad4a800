"""A quotient of polynomials as a Jacobi fraction (Appendix, (1″) and (2″))."""

from collections.abc import Sequence
from fractions import Fraction

from decsim.errors import DecsimError


def jacobi_fraction(
    numerator: Sequence[Fraction], denominator: Sequence[Fraction]
) -> list[Fraction]:
    """c₀, u₁, v₁, u₂, v₂, … of P/Q = c₀ + u₁/(z + v₁ + u₂/(z + v₂ + …)), by Euclid's algorithm.

    Both polynomials ascend in z and have the same length.
    """
    upper = [c / denominator[-1] for c in denominator]
    constants = [numerator[-1] / denominator[-1]]
    rest = [p / denominator[-1] - constants[0] * q for p, q in zip(numerator, upper, strict=True)]
    rest.pop()
    while rest:
        if not (u := rest[-1]):
            raise DecsimError("this approximant has no Jacobi fraction: a partial numerator is 0")
        lower = [c / u for c in rest]
        difference = [a - b for a, b in zip(upper, [Fraction(0), *lower], strict=True)][:-1]  # less z·lower
        v = difference[-1]
        constants += [u, v]
        upper, rest = lower, [a - v * b for a, b in zip(difference, lower, strict=True)][:-1]
    return constants

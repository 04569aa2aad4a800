"""Horner's rule and the Jacobi fraction (§13): the one statement of how each is evaluated.

The steps are written for any `Arithmetic`, so they give a value, a round-off, or a program.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

Polynomial = tuple[Any, ...]  # ascending
Level = tuple[Any, Polynomial]


class Arithmetic:
    """The kind of number that a form is evaluated on: by default, that of its coefficients."""

    def number(self, value: Any) -> Any:
        """A coefficient as such a number."""
        return value

    def let(self, name: str, value: Any) -> Any:
        """Assign a value to a variable, which matters only where code is being written."""
        return value

    def ratio(self, top: Any, bottom: Any) -> Any:
        """A quotient in a continued fraction, where `bottom` may be zero."""
        return top / bottom

    def storey(self, polynomial: Polynomial, z: Any, quotient: Any) -> Any:
        """A denominator of a continued fraction: its polynomial, plus any quotient within it."""
        value = horner(polynomial, z, self, "q")
        return value if quotient is None else self.let("q", value + quotient)


PLAIN = Arithmetic()


def horner(polynomial: Sequence[Any], z: Any, on: Arithmetic = PLAIN, name: str = "p") -> Any:
    """A polynomial's value. A leading 1 takes no product, and a coefficient of 0 no sum."""
    let, number = on.let, on.number
    *lower, leading = polynomial
    value = let(name, z + number(lower.pop()) if lower and leading == 1 else number(leading))
    for c in reversed(lower):
        value = let(name, value * z + number(c) if c else value * z)
    return value


@dataclass(frozen=True)
class Powers:
    """Form (1), by Horner's rule."""

    numerator: Polynomial
    denominator: Polynomial

    def evaluate(self, z: Any, on: Arithmetic = PLAIN) -> Any:
        top = horner(self.numerator, z, on)
        return top if self.denominator == (1,) else top / horner(self.denominator, z, on, "q")


@dataclass(frozen=True)
class Jacobi:
    """head(z) + u₁/(A₁(z) + u₂/(A₂(z) + …)), with a level (uₖ, Aₖ); as a rule Aₖ = z + vₖ."""

    head: Polynomial
    levels: tuple[Level, ...]

    @staticmethod
    def regular(constants: Sequence[Any]) -> "Jacobi":
        """From c₀, u₁, v₁, u₂, v₂, …"""
        pairs = zip(constants[1::2], constants[2::2], strict=True)
        return Jacobi((constants[0],), tuple((u, (v, 1)) for u, v in pairs))

    def evaluate(self, z: Any, on: Arithmetic = PLAIN) -> Any:
        quotient = None
        for u, polynomial in reversed(self.levels):
            below = on.storey(polynomial, z, quotient)
            quotient = on.let("r", on.ratio(on.number(u), below))
        head = horner(self.head, z, on)
        return head if quotient is None else head + quotient


class Watched(Arithmetic):
    """Plain arithmetic that lists each divisor of a continued fraction, from the inside out."""

    def __init__(self) -> None:
        self.divisors: list[Any] = []

    def ratio(self, top: Any, bottom: Any) -> Any:
        self.divisors.append(bottom)
        return top / bottom

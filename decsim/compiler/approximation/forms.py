"""The forms in which the machine evaluates R(z), each with a bound on its round-off."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from typing import Any, cast

from decsim.coefficients.jacobi import jacobi_fraction
from decsim.compiler.approximation.least_squares import Polynomial
from decsim.errors import DecsimError
from decsim.text.decimal_context import wide_context

MAX_EXPONENT = 7000  # of a constant, so that no product passes what an exponent holds


class Kind(StrEnum):
    CONSTANT = "constant"
    POLYNOMIAL = "polynomial"
    FRACTION = "fraction"
    JACOBI = "jacobi"
    UNDERFLOW = "underflow"
    OVERFLOW = "overflow"


@dataclass(frozen=True, slots=True)
class Bounded:
    """A true value, and a bound on how far a register's copy of it lies from it."""

    value: Decimal
    error: Decimal
    width: int

    def _cut(self, value: Decimal, error: Decimal, size: Decimal) -> Bounded:
        """A result that is cut off at the last place of a number of this size."""
        place = Decimal(1).scaleb(size.adjusted() + 1 - self.width) if size else 0
        return Bounded(value, error + place, self.width)

    def _like(self, other: Bounded | Decimal) -> Bounded:
        return other if isinstance(other, Bounded) else Bounded(other, Decimal(0), self.width)

    def __add__(self, other: Bounded | Decimal) -> Bounded:
        other = self._like(other)
        total = self.value + other.value
        size = max(abs(total), abs(self.value), abs(other.value))
        return self._cut(total, self.error + other.error, size)

    def __mul__(self, other: Bounded | Decimal) -> Bounded:
        other = self._like(other)
        product = self.value * other.value
        error = self.error * abs(other.value) + other.error * abs(self.value)
        return self._cut(product, error, product)

    def __rtruediv__(self, other: Bounded | Decimal) -> Bounded:
        other = self._like(other)
        quotient = other.value / self.value
        error = (other.error + self.error * abs(quotient)) / abs(self.value)
        return self._cut(quotient, error, quotient)

    def __truediv__(self, other: Bounded) -> Bounded:
        return other.__rtruediv__(self)


@dataclass(frozen=True)
class Form:
    """R(z), with its constants in the order in which the microcode reads them.

    polynomial  pₙ, …, p₀
    fraction    pₙ, then qₖ and pₖ from k = n − 1 down to 0; qₙ is 1
    jacobi      vₙ, uₙ, …, v₁, u₁, c₀ of c₀ + u₁/(z + v₁ + u₂/(z + v₂ + …))
    """

    kind: Kind
    constants: tuple[Decimal, ...]

    @property
    def divides(self) -> bool:
        return self.kind in (Kind.FRACTION, Kind.JACOBI)

    @property
    def degrees(self) -> tuple[int, int]:
        count = len(self.constants)
        return (count // 2, count // 2) if self.divides else (count - 1, 0)

    def __call__(self, z: Any, divisors: list[Any] | None = None) -> Any:
        """R of a `Decimal` or a `Bounded`, by the microcode's steps. It lists its divisors."""
        first, *rest = self.constants
        divisors = [] if divisors is None else divisors
        if self.kind is Kind.JACOBI:
            storey = z + first
            for u, v in zip(rest[:-2:2], rest[1:-2:2], strict=True):
                divisors.append(storey)
                storey = u / storey + z + v
            divisors.append(storey)
            return rest[-2] / storey + rest[-1]
        if self.kind is Kind.FRACTION:
            q, p = z + rest[0], z * first + rest[1]
            for below, above in zip(rest[2::2], rest[3::2], strict=True):
                q, p = q * z + below, z * p + above
            divisors.append(q)
            return p / q
        total: Any = first
        for coefficient in rest:
            total = z * total + coefficient
        return total


def forms(p: Polynomial, q: Polynomial, width: int) -> Iterator[Form]:
    """The ways to evaluate P/Q, with constants as the ROM holds them."""
    exact: dict[Kind, Sequence[Decimal]] = {}
    if len(q) == 1:
        exact[Kind.POLYNOMIAL if len(p) > 1 else Kind.CONSTANT] = p[::-1]
    else:
        pairs = zip(q[-2::-1], p[-2::-1], strict=True)
        exact[Kind.FRACTION] = [p[-1], *(c for pair in pairs for c in pair)]
        try:  # Euclid's algorithm needs only the four operations, which `Decimal` has too
            levels = cast(list[Decimal], jacobi_fraction(cast(Any, p), cast(Any, q)))
        except DecsimError:
            levels = []
        if len(levels) == 2 * len(q) - 1:
            exact[Kind.JACOBI] = levels[::-1]
    register = wide_context(width)
    for kind, constants in exact.items():
        if all(isinstance(c, Decimal) and abs(c.adjusted()) <= MAX_EXPONENT for c in constants):
            yield Form(kind, tuple(map(register.plus, constants)))

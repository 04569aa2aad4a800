"""The forms in which the machine evaluates R(z), each with a bound on its round-off."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from functools import cached_property
from typing import Any, cast

from decsim.coefficients.forms import Jacobi, Powers, Watched, horner
from decsim.coefficients.jacobi import jacobi_fraction
from decsim.compiler.piecewise.least_squares import Polynomial
from decsim.errors import DecsimError
from decsim.text.decimal_context import wide_context

MAX_EXPONENT = 7000  # of a constant, so that no product passes what an exponent holds


class FormKind(StrEnum):
    CONSTANT = "constant"
    POLYNOMIAL = "polynomial"
    FRACTION = "fraction"
    JACOBI = "jacobi"
    UNDERFLOW = "underflow"
    OVERFLOW = "overflow"


@dataclass(frozen=True, slots=True)
class RegisterWithError:
    """A true value, and a bound on how far a register's copy of it lies from it."""

    value: Decimal
    error: Decimal
    width: int

    def _cut(self, value: Decimal, error: Decimal, size: Decimal) -> RegisterWithError:
        """A result that is cut off at the last place of a number of this size."""
        place = Decimal(1).scaleb(size.adjusted() + 1 - self.width) if size else 0
        return RegisterWithError(value, error + place, self.width)

    def _like(self, other: RegisterWithError | Decimal) -> RegisterWithError:
        return (
            other
            if isinstance(other, RegisterWithError)
            else RegisterWithError(other, Decimal(0), self.width)
        )

    def __add__(self, other: RegisterWithError | Decimal) -> RegisterWithError:
        other = self._like(other)
        total = self.value + other.value
        size = max(abs(total), abs(self.value), abs(other.value))
        return self._cut(total, self.error + other.error, size)

    def __mul__(self, other: RegisterWithError | Decimal) -> RegisterWithError:
        other = self._like(other)
        product = self.value * other.value
        error = self.error * abs(other.value) + other.error * abs(self.value)
        return self._cut(product, error, product)

    __radd__, __rmul__ = __add__, __mul__

    def __rtruediv__(self, other: RegisterWithError | Decimal) -> RegisterWithError:
        other = self._like(other)
        quotient = other.value / self.value
        error = (other.error + self.error * abs(quotient)) / abs(self.value)
        return self._cut(quotient, error, quotient)

    def __truediv__(self, other: RegisterWithError) -> RegisterWithError:
        return other.__rtruediv__(self)


@dataclass(frozen=True)
class Form:
    """R(z), with its constants in the order in which the microcode reads them.

    polynomial  pₙ, …, p₀
    fraction    pₙ, then qₖ and pₖ from k = n − 1 down to 0; qₙ is 1
    jacobi      vₙ, uₙ, …, v₁, u₁, c₀ of c₀ + u₁/(z + v₁ + u₂/(z + v₂ + …))
    """

    kind: FormKind
    constants: tuple[Decimal, ...]

    @property
    def divides(self) -> bool:
        return self.kind in (FormKind.FRACTION, FormKind.JACOBI)

    @property
    def degrees(self) -> tuple[int, int]:
        count = len(self.constants)
        return (count // 2, count // 2) if self.divides else (count - 1, 0)

    def __call__(self, z: Any, divisors: list[Any] | None = None, number: Any = None) -> Any:
        """R by the microcode's steps, and its divisors. `number` makes each constant fit for z."""
        steps, on = self._steps, _InMicrocodeOrder(number)
        on.divisors = [] if divisors is None else divisors
        if isinstance(steps, Jacobi):
            return steps.evaluate(z, on)
        top = horner(steps.numerator, z, on)
        return on.ratio(top, horner(steps.denominator, z, on)) if self.divides else top

    @cached_property
    def _steps(self) -> Jacobi | Powers:
        rising = self.constants[::-1]
        if self.kind is FormKind.JACOBI:
            return Jacobi.regular(rising)
        return Powers(rising[::2], (*rising[1::2], 1)) if self.divides else Powers(rising, (1,))


class _InMicrocodeOrder(Watched):
    def __init__(self, number: Any) -> None:
        super().__init__()
        self._number = number

    def number(self, constant: Any) -> Any:
        return self._number(constant) if self._number else constant

    def storey(self, polynomial: tuple[Any, ...], z: Any, quotient: Any) -> Any:
        return (z if quotient is None else quotient + z) + self.number(polynomial[0])


def forms(p: Polynomial, q: Polynomial, width: int) -> Iterator[Form]:
    """The ways to evaluate P/Q, with constants as the ROM holds them."""
    exact: dict[FormKind, Sequence[Decimal]] = {}
    if len(q) == 1:
        exact[FormKind.POLYNOMIAL if len(p) > 1 else FormKind.CONSTANT] = p[::-1]
    else:
        pairs = zip(q[-2::-1], p[-2::-1], strict=True)
        exact[FormKind.FRACTION] = [p[-1], *(c for pair in pairs for c in pair)]
        try:  # Euclid's algorithm needs only the four operations, which `Decimal` has too
            levels = cast(list[Decimal], jacobi_fraction(cast(Any, p), cast(Any, q)))
        except DecsimError:
            levels = []
        if len(levels) == 2 * len(q) - 1:
            exact[FormKind.JACOBI] = levels[::-1]
    register = wide_context(width)
    for kind, constants in exact.items():
        if all(isinstance(c, Decimal) and abs(c.adjusted()) <= MAX_EXPONENT for c in constants):
            yield Form(kind, tuple(map(register.plus, constants)))

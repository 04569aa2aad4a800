"""Real numbers → words of the constant ROM."""

from fractions import Fraction
from functools import cache
from math import floor, log10
from typing import Any

from decsim.machine.isa import Address
from decsim.machine.number import Number, tetrads

REAL_FUNCTIONS = ("sqrt", "exp", "ln", "log10", "sin", "cos", "tan", "atan")


@cache
def _context(precision: int) -> Any:
    import mpmath

    context = mpmath.MPContext()
    context.dps = precision
    return context


def real(function: str, precision: int, *arguments: Fraction) -> Fraction | None:
    """`pi`, `power` or one of `REAL_FUNCTIONS`; None where it has no finite real value."""
    context = _context(precision)
    value = getattr(context, function)(
        *(context.mpf(x.numerator) / x.denominator for x in arguments)
    )
    if not isinstance(value, context.mpf) or not context.isfinite(value):
        return None
    mantissa, exponent = value.man_exp
    return int(context.sign(value)) * abs(int(mantissa)) * Fraction(2) ** int(exponent)


def decade(value: Fraction) -> int:
    """The p for which 0.1 ≤ |value| ÷ 10ᵖ < 1; 0 for zero."""
    if not value:
        return 0
    estimate = floor(log10(abs(value.numerator)) - log10(value.denominator))
    return next(p for p in range(estimate - 1, estimate + 3) if abs(value) < Fraction(10) ** p)


def floating(value: Fraction, width: int) -> Number:
    """The nearest floating number."""
    exponent = decade(value)
    mantissa = round(abs(value) * Fraction(10) ** (width - exponent))
    if mantissa == 10**width:
        mantissa, exponent = mantissa // 10, exponent + 1
    return Number(value < 0, exponent, tetrads(mantissa, width + 1))


def fixed(value: Fraction, width: int) -> Number | None:
    """The nearest number with exponent 0; None if it does not fit in the register."""
    mantissa = round(abs(value) * 10**width)
    return (
        Number(value < 0, 0, tetrads(mantissa, width + 1)) if mantissa < 10 ** (width + 1) else None
    )


def spread(value: Fraction, count: int, width: int) -> list[Number]:
    """The digits after the point of |value|, `width` of them in each of `count` words."""
    words = []
    rest = abs(value.numerator) % value.denominator
    for _ in range(count):
        digits, rest = divmod(rest * 10**width, value.denominator)
        words.append(Number(False, 0, tetrads(digits, width + 1)))
    return words


class ConstantRom:
    """Tables in the order of the source, then each number that an operand spelled out, once."""

    def __init__(self) -> None:
        self.words: list[Number] = []
        self._literals: dict[Number, Address] = {}

    def literal(self, number: Number) -> Address:
        if number not in self._literals:
            self._literals[number] = Address(len(self.words))
            self.words.append(number)
        return self._literals[number]

"""Real numbers → words of the constant ROM."""

from fractions import Fraction

from decsim.functions.fraction_operators import decade
from decsim.machine.isa import Address
from decsim.machine.number import Number, tetrads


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


def digit_words(value: Fraction, count: int, width: int) -> list[Number]:
    """The digits after the point of |value|, `width` of them in each of `count` words."""
    words = []
    rest = abs(value.numerator) % value.denominator
    for _ in range(count):
        digits, rest = divmod(rest * 10**width, value.denominator)
        words.append(Number(False, 0, tetrads(digits, width + 1)))
    return words


class ConstantPool:
    """Tables in the order of the source, then each number that an operand spelled out, once."""

    def __init__(self) -> None:
        self.words: list[Number] = []
        self._literals: dict[Number, Address] = {}

    def literal(self, number: Number) -> Address:
        if number not in self._literals:
            self._literals[number] = Address(len(self.words))
            self.words.append(number)
        return self._literals[number]

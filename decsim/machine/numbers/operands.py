"""The machine's input and output: decimal values into registers and out again."""

import re
import reprlib
from decimal import ROUND_05UP, Context, Decimal
from fractions import Fraction
from functools import cache
from numbers import Integral, Rational, Real
from typing import Any

from decsim.errors import DecsimError
from decsim.machine.description import Description, Rounding
from decsim.machine.number import Number
from decsim.machine.numbers import ieee
from decsim.text import notation
from decsim.text.decimal_context import wide_context
from decsim.text.numbers import parse_number

Argument = str | int | Decimal | Fraction

EXACT = wide_context(100)  # longer than any register, so that scaling in it never rounds
_STICKY = wide_context(100, ROUND_05UP)  # what it cuts leaves a trace, for a second rounding
# Text that `Decimal` reads just as `parse_number` does, only sooner.
PLAIN_NUMBER = re.compile(r"-?[0-9]{1,99}(?:\.[0-9]{0,99})?(?:[eE][-+]?[0-9]{1,4})?")


def input_context(machine: Description) -> Context:
    """The context that rounds arguments."""
    return _context(machine.digits, machine.first_rounding)


@cache
def _context(digits: int, rounding: Rounding) -> Context:
    return wide_context(digits, f"ROUND_{rounding.name}")


def is_float(value: object) -> bool:
    """Whether a value is a binary float, Python's or numpy's."""
    return isinstance(value, Real) and not isinstance(value, Rational)


def unrounded(argument: object, special: bool = False) -> Decimal:
    """The value of an argument, before it is rounded to the machine's digits.

    That of a fraction may be cut, but rounds as the fraction does. With `special`, a text may be an
    infinity, a NaN, or a zero with a sign and an exponent.
    """
    if isinstance(argument, Decimal):
        return argument
    if isinstance(argument, str):
        is_plain = PLAIN_NUMBER.fullmatch(argument)
        return Decimal(argument) if is_plain else parse_number(argument, special)
    if isinstance(argument, Integral) and not isinstance(argument, bool):
        return Decimal(int(argument))
    if isinstance(argument, Rational) and not isinstance(argument, bool):
        return _STICKY.divide(int(argument.numerator), int(argument.denominator))
    message = (
        f"an argument is a str, an int, a Decimal or a Fraction, not the {type(argument).__name__} "
        f"{reprlib.repr(argument)}"
    )
    if is_float(argument):
        message += (
            "; a binary float has lost the decimal digits already: write it as a str, "
            "or give round_floats=True to number() or map()"
        )
    raise DecsimError(message)


def rounded_float(value: Any, machine: Description) -> Decimal:
    """A binary float's exact value, rounded once to the machine's digits."""
    if machine.ieee and not (value and abs(value) < float("inf")):
        return Decimal(float(value))
    try:
        ratio = value.as_integer_ratio()
        return (ieee.context if machine.ieee else input_context)(machine).divide(*ratio)
    except (ValueError, OverflowError):
        raise DecsimError(f"{value} is not a number that the machine has") from None


def operand(argument: Argument, machine: Description) -> Decimal:
    """The machine number that stands for an argument."""
    exact = unrounded(argument, machine.ieee)
    if machine.ieee:
        return ieee.operand(exact, machine)
    if not exact.is_finite():
        raise DecsimError(f"{exact} is not a number that the machine has")
    if not exact:
        return Decimal(0)
    value = input_context(machine).plus(exact)
    if abs(value.adjusted()) > machine.emax:
        raise DecsimError(
            f"{value} is outside the machine's range, 1e-{machine.emax} ≤ |x| < "
            f"1e{machine.emax + 1}; the key emax sets it"
        )
    return value


def spelled(value: Decimal, machine: Description) -> str:
    """A machine number as reports show it. On an IEEE machine the text tells its cohort."""
    return EXACT.to_sci_string(value) if machine.ieee else notation.number(value, machine.digits)


def to_number(value: Decimal, machine: Description) -> Number:
    """A value of at most `width` digits, normalised; but as `ieee` says on such a machine."""
    if machine.ieee:
        return ieee.to_number(value, machine)
    if not value:
        return Number(False, 0, (0,) * machine.length)
    mantissa = (0, *value.as_tuple().digits, *(0,) * machine.width)[: machine.length]
    return Number(value < 0, value.adjusted() + 1, mantissa)


def to_decimal(number: Number, machine: Description) -> Decimal:
    """A register's value, without trailing zeros unless it is an integer within `digits`."""
    digits = "".join(map(str, number.mantissa))
    return from_digits(number.negative, number.exponent, digits, machine)


def from_digits(negative: int, exponent: int, mantissa: str, machine: Description) -> Decimal:
    """`to_decimal` for a register whose mantissa is written out, with or without leading zeros."""
    if machine.ieee:
        head, tail = divmod(int(mantissa), 10**machine.guard)
        return ieee.value(negative, exponent, head, tail, machine)
    digits = mantissa.lstrip("0")
    if not digits:
        return Decimal(0)
    exponent -= machine.width
    spare = len(digits) - len(digits.rstrip("0"))
    if 0 <= -exponent <= spare and len(digits) + exponent <= machine.digits:
        spare = -exponent
    return Decimal(f"{'-' * negative}{digits[: len(digits) - spare]}E{exponent + spare}")

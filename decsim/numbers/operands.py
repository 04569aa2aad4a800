"""The machine's input and output: decimal values into registers and out again."""

from decimal import Decimal

from decsim.errors import DecsimError
from decsim.machine.description import Description
from decsim.machine.number import Number
from decsim.text.decimal_context import wide_context
from decsim.text.numbers import parse_number

Argument = str | int | Decimal


def operand(argument: Argument, machine: Description) -> Decimal:
    """The machine number that stands for an argument."""
    if isinstance(argument, bool) or not isinstance(argument, Argument):
        raise DecsimError(
            f"an argument is a str, an int or a Decimal, not the {type(argument).__name__} "
            f"{argument!r}; a binary float has lost the decimal digits already"
        )
    exact = parse_number(argument) if isinstance(argument, str) else Decimal(argument)
    if not exact.is_finite():
        raise DecsimError(f"{exact} is not a number that the machine has")
    if not exact:
        return Decimal(0)
    value = wide_context(machine.digits, f"ROUND_{machine.rounding.name}").plus(exact)
    if abs(value.adjusted()) > machine.emax:
        raise DecsimError(
            f"{value} is outside the machine's range, 1e-{machine.emax} ≤ |x| < "
            f"1e{machine.emax + 1}; the key emax sets it"
        )
    return value


def to_number(value: Decimal, machine: Description) -> Number:
    """A value of at most `width` digits, normalised."""
    if not value:
        return Number(False, 0, (0,) * machine.length)
    mantissa = (0, *value.as_tuple().digits, *(0,) * machine.width)[: machine.length]
    return Number(value < 0, value.adjusted() + 1, mantissa)


def to_decimal(number: Number, machine: Description) -> Decimal:
    """A register's value, without trailing zeros unless it is an integer within `digits`."""
    digits = "".join(map(str, number.mantissa)).lstrip("0")
    if not digits:
        return Decimal(0)
    exponent = number.exponent - machine.width
    spare = len(digits) - len(digits.rstrip("0"))
    if 0 <= -exponent <= spare and len(digits) + exponent <= machine.digits:
        spare = -exponent
    return Decimal(f"{'-' * number.negative}{digits[: len(digits) - spare]}E{exponent + spare}")

"""The quick way for a single call's numbers: between `Decimal`s and registers held as integers.

It agrees with `operands`, and uses no `decimal` context but its own.
"""

from collections.abc import Sequence
from decimal import Decimal

from decsim.machine.description import Description
from decsim.machine.numbers import ieee
from decsim.machine.numbers.operands import EXACT, PLAIN_NUMBER, from_digits, input_context

_ZERO = Decimal(0)
_scale = EXACT.scaleb


class PlainNumbers:
    """A register is an exponent, a head and a tail, as in `columns.Numbers`."""

    def __init__(self, machine: Description) -> None:
        self._machine, self._round = machine, input_context(machine).plus

    def read(
        self, args: Sequence[object]
    ) -> tuple[tuple[Decimal, ...], list[tuple[bool, int, int]]] | None:
        """The arguments as rounded, and the sign, the exponent and the head of each.

        None unless all are plain numbers within the machine's range.
        """
        machine, values, registers = self._machine, [], []
        for arg in args:
            if type(arg) is Decimal:
                if not arg.is_finite():
                    return None
            elif type(arg) is str and PLAIN_NUMBER.fullmatch(arg):
                arg = Decimal(arg)
            elif type(arg) is not int:
                return None
            value = self._round(arg) or _ZERO
            power = value.adjusted()
            if abs(power) > machine.emax:
                return None
            head = int(_scale(value, machine.digits - 1 - power))
            values.append(value)
            registers.append((head < 0, power + 1 if head else 0, abs(head)))
        return tuple(values), registers

    def value(self, negative: int, exponent: int, head: int, tail: int) -> Decimal:
        """What `operands.to_decimal` gives for a register."""
        machine = self._machine
        if head % 10 and not tail and exponent <= machine.digits:  # no zeros to strip or to keep
            return _scale(-head if negative else head, exponent - machine.digits)
        return from_digits(negative, exponent, str(head * 10**machine.guard + tail), machine)


class IeeeNumbers(PlainNumbers):
    """The same for a machine whose numbers are those of `ieee`."""

    def read(
        self, args: Sequence[object]
    ) -> tuple[tuple[Decimal, ...], list[tuple[bool, int, int]]] | None:
        machine, values = self._machine, []
        for arg in args:
            if type(arg) is int or (type(arg) is str and PLAIN_NUMBER.fullmatch(arg)):
                arg = Decimal(arg)
            if type(arg) is not Decimal:
                return None
            values.append(ieee.operand(arg, machine))
        return tuple(values), [ieee.parts(value, machine) for value in values]

    def value(self, negative: int, exponent: int, head: int, tail: int) -> Decimal:
        return ieee.value(negative, exponent, head, tail, self._machine)

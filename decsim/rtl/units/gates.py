"""Combinational building blocks, and the bit layout of a number."""

from collections.abc import Callable, Iterable

from amaranth import Cat, Const, Mux, Value, signed
from amaranth.lib.data import StructLayout

from decsim.machine.description import Description
from decsim.machine.number import EXPONENT_BITS

INTEGER = signed(EXPONENT_BITS)


def number_layout(machine: Description) -> StructLayout:
    """The bits of `Number.packed`, from the low end."""
    return StructLayout({"mantissa": 4 * machine.length, "exponent": INTEGER, "negative": 1})


def tetrads(mantissa: Value) -> list[Value]:
    """t₀, t₁, …: the first is at the high end."""
    return [mantissa[low : low + 4] for low in reversed(range(0, len(mantissa), 4))]


def joined(digits: Iterable[Value]) -> Value:
    """The inverse of `tetrads`."""
    return Cat(*reversed(list(digits)))


def one_of(choices: Iterable[tuple[Value, Value]]) -> Value:
    """An and-or selector: the value whose condition holds, or 0. At most one may hold."""
    terms = [Mux(chosen, value, 0) for chosen, value in choices] or [Const(0)]
    while len(terms) > 1:
        terms = [*terms[2:], terms[0] | terms[1]]
    return terms[0]


def truth_table(inputs: Value, width: int, function: Callable[[int], int]) -> Value:
    """A function of a few bits as plain logic, where an operator would spend a carry chain."""
    rows = [function(row) for row in range(1 << len(inputs))]
    columns = (sum((row >> bit & 1) << k for k, row in enumerate(rows)) for bit in range(width))
    return Cat((Const(column, len(rows)) >> inputs)[0] for column in columns)

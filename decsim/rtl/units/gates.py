"""Combinational building blocks, and the bit layout of a number."""

from collections.abc import Callable, Iterable, Sequence

from amaranth import Cat, Const, Module, Mux, Value, signed
from amaranth.lib import wiring
from amaranth.lib.data import StructLayout
from amaranth.lib.wiring import In, Out

from decsim.machine.description import Description
from decsim.machine.number import EXPONENT_BITS

INTEGER = signed(EXPONENT_BITS)
STAGE = "stage"  # ends the name of each module that a synthesizer is told to keep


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


def is_below(value: Value, limit: int) -> Value:
    """An unsigned comparison with a constant as plain logic, which is smaller than a chain."""
    bits = limit.bit_length()
    below = Const(0)
    for k, bit in enumerate((value.as_unsigned() | Const(0, bits))[:bits]):
        below = ~bit | below if limit >> k & 1 else ~bit & below
    return below & ~value[bits:].any() if len(value) > bits else below


class Stage(wiring.Component):
    """One function of its inputs, as a module."""

    def __init__(self, function: Callable[..., Value], inputs: Sequence[Value]) -> None:
        self._function = function
        ports = {f"input_{k}": In(len(each)) for k, each in enumerate(inputs)}
        super().__init__({**ports, "output_": Out(len(function(*inputs)))})
        self.inputs = [getattr(self, name) for name in ports]

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.d.comb += self.output_.eq(self._function(*self.inputs))
        return m


def kept_apart(m: Module, name: str, function: Callable[..., Value], *inputs: Value) -> Value:
    """A function of some values, in a module that a synthesizer maps by itself.

    Otherwise it rebuilds a chain of tables as a larger tree. It also takes all that a carry chain
    gives to come early in the clock, and would put that at the start of a long path.
    """
    m.submodules[f"{name}_{STAGE}"] = stage = Stage(function, inputs)
    m.d.comb += [port.eq(each) for port, each in zip(stage.inputs, inputs, strict=True)]
    return stage.output_

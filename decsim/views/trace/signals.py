"""The register file as signals: each place, under the source's name for it, with its changes."""

from collections.abc import Callable, Iterable
from typing import Generic, NamedTuple

from decsim.asm.listing import Disassembler
from decsim.lab.trace import Trace, Value
from decsim.machine.isa import BIT_NAMES, EXPONENT_NAMES, REGISTERS, Bit, Exponent, Register
from decsim.machine.number import Number
from decsim.machine.registers import Registers


class Signal(NamedTuple, Generic[Value]):
    name: str
    changes: list[tuple[int, Value]]


def registers(trace: Trace) -> list[Signal[Number]]:
    return _signals(trace, Register, range(1, REGISTERS), Registers.number)


def counters(trace: Trace) -> list[Signal[int]]:
    places = range(REGISTERS, len(EXPONENT_NAMES))
    return _signals(trace, Exponent, places, lambda file, index: file.exponents[index])


def bits(trace: Trace) -> list[Signal[bool]]:
    places = range(REGISTERS, len(BIT_NAMES))
    return _signals(trace, Bit, places, lambda file, index: file.bits[index])


def _signals(
    trace: Trace,
    kind: Callable[[int], Register | Exponent | Bit],
    places: Iterable[int],
    read: Callable[[Registers, int], Value],
) -> list[Signal[Value]]:
    spell = Disassembler(trace.computer.image).operand
    names: dict[int, str] = {}
    for index in places:
        # A source may give one place the plain name of another, as in `.define r12 = r11`.
        name = spell(kind(index))
        while name in names.values():
            name += "_"
        names[index] = name

    def signal(index: int) -> Signal[Value]:
        return Signal(names[index], trace.changes(lambda at: read(at.registers, index)))

    return [*map(signal, names)]

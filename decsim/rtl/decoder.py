"""The decoder: each unit's share of a microword, and its ports, made from the ISA table.

    word ──▶ field ──▶ opcode ──▶ does("add"), does("sub"), …
                └────▶ slots  ──▶ the register file, which answers on the port of the same name

A word is horizontal, so decoding takes no clock and next to no gates.
"""

from collections.abc import Mapping
from typing import Any

from amaranth import Cat, Value
from amaranth.lib import wiring
from amaranth.lib.data import StructLayout
from amaranth.lib.wiring import In, Out

from decsim.machine.image import Image
from decsim.machine.isa import DESTINATIONS, SLOTS, Address, Kind, Status, Unit
from decsim.rtl.gates import INTEGER, number_layout

WHOLE_NUMBERS = (Unit.ROM, Unit.BUS)  # the other units see a register's mantissa alone


def write_port(shape: Any) -> wiring.Member:
    """`data` is written at the end of a clock in which `enable` is high and the word retires."""
    return Out(wiring.Signature({"data": Out(shape), "enable": Out(1)}))


class DecodedUnit(wiring.Component):
    """A unit with a field in the microword.

    It has the input `field`, an input with the value of each operand, a write port for each
    destination and each of its `status` bits, and the further `ports` given.
    """

    def __init__(self, image: Image, unit: Unit, *status: Status, **ports: wiring.Member) -> None:
        self.image, self.machine, self.unit, self.status = image, image.description, unit, status
        field = image.layout.fields[unit]
        self._names = field.names
        self.slots = {slot: SLOTS[unit][slot] for slot in field.slots}
        parts = {"opcode": field.opcode, **field.slots}
        width = sum(bits.width for bits in parts.values())
        self.field_bits = slice(field.opcode.start, field.opcode.start + width)
        members = {"field": In(StructLayout({name: bits.width for name, bits in parts.items()}))}
        for slot, kind in self.slots.items():
            shape = self._shape(kind)
            members[slot] = write_port(shape) if slot in DESTINATIONS else In(shape)
        members |= {bit.name.lower(): write_port(1) for bit in status}
        super().__init__(members | ports)

    def _shape(self, kind: Kind) -> Any:
        if kind is Kind.REGISTER:
            whole = self.unit in WHOLE_NUMBERS
            return number_layout(self.machine) if whole else 4 * self.machine.length
        return {Kind.BIT: 1, Kind.LABEL: kind.bits}.get(kind, INTEGER)

    @property
    def named(self) -> Value:
        """The word has an operation for this unit."""
        return self.field.opcode.any()

    def does(self, *names: str) -> Value:
        """The word has one of these operations."""
        return Cat(self.field.opcode == self._names.index(name) + 1 for name in names).any()

    def code(self, slot: str) -> Value:
        """An operand as `machine.microword` encodes it. It is 0 in a word that has none."""
        return self.field[slot]

    def places(self, slot: str, *names: str) -> set[int]:
        """The places that the microcode names in a slot: in these operations, or else in any."""
        used = (word[self.unit] for word in self.image.program if self.unit in word)
        found = (operands.get(slot, 0) for name, operands in used if name in (names or self._names))
        return {
            operand.base if isinstance(operand, Address) else operand.index
            for operand in found
            if not isinstance(operand, int)
        }

    def report(self, enable: Value, values: Mapping[Status, Value]) -> list[Any]:
        """The assignments that write these status bits."""
        assignments = []
        for bit, value in values.items():
            port = getattr(self, bit.name.lower())
            assignments += [port.data.eq(value), port.enable.eq(enable)]
        return assignments

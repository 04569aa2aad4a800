"""The decoder: each unit's share of a microword, and its ports, made from the ISA table.

    word ──▶ field ──▶ opcode ──▶ does("add"), does("sub"), …
                └────▶ slots  ──▶ the register file, which answers on the port of the same name

A word is horizontal, so decoding takes no clock and next to no gates.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from amaranth import Cat, Value
from amaranth.lib import wiring
from amaranth.lib.data import StructLayout
from amaranth.lib.wiring import In, Out

from decsim.machine.image import Image
from decsim.machine.isa import DESTINATIONS, SLOTS, Address, Kind, Operand, Status, Unit
from decsim.machine.microword import Instruction
from decsim.rtl.units.gates import INTEGER, number_layout

WHOLE_NUMBERS = (Unit.ROM, Unit.BUS)  # the other units see a register's mantissa alone
IMMEDIATE = -1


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
        self.used = {word[unit].name for word in image.program if unit in word}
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
        """The word has one of these operations. One that no word has gets no logic."""
        opcodes = (self._names.index(name) + 1 for name in names if name in self.used)
        return Cat(self.field.opcode == opcode for opcode in opcodes).any()

    def code(self, slot: str) -> Value:
        """An operand as `machine.microword` encodes it. It is 0 in a word that has none."""
        return self.field[slot]

    def uses(self, slot: str) -> dict[int, set[int]]:
        """The places that the microcode names in a slot, each with the words that do.

        A source that an operation lacks counts as place 0, and an integer as `IMMEDIATE`.
        """
        found = defaultdict(set)
        for address, word in enumerate(self.image.program):
            if self.unit in word:
                match self._operand(word[self.unit], slot):
                    case None if slot in DESTINATIONS:
                        continue
                    case None:
                        place = 0
                    case int():
                        place = IMMEDIATE
                    case Address(base=place):
                        pass
                    case operand:
                        place = operand.index
                found[place].add(address)
        return found

    def _operand(self, instruction: Instruction, slot: str) -> Operand | None:
        return instruction.operands.get(slot)

    def report(self, enable: Value, values: Mapping[Status, Value]) -> list[Any]:
        """The assignments that write these status bits."""
        assignments = []
        for bit, value in values.items():
            port = getattr(self, bit.name.lower())
            assignments += [port.data.eq(value), port.enable.eq(enable)]
        return assignments

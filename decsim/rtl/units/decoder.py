"""The decoder: each unit's share of a microword, and its ports, made from the ISA table.

    word ──▶ field ──▶ opcode ──▶ does("add"), does("sub"), …
                └────▶ slots  ──▶ the register file, which answers on the port of the same name

A word is horizontal, so decoding takes no clock and next to no gates.
"""

from collections import defaultdict
from collections.abc import Collection
from typing import Any, NamedTuple

from amaranth import Cat, Value
from amaranth.lib import wiring
from amaranth.lib.data import StructLayout
from amaranth.lib.wiring import In, Out

from decsim.machine.image import Image
from decsim.machine.isa import DESTINATIONS, OPERATIONS, SLOTS, Address, Kind, Unit
from decsim.rtl.units.gates import INTEGER, number_layout
from decsim.rtl.units.operands import operand

WHOLE_NUMBERS = (Unit.ROM, Unit.BUS)  # the other units see a register's mantissa alone
IMMEDIATE = -1


class Source(NamedTuple):
    """What a unit writes, with these operations or with any; if there is an `enable`, only then."""

    name: str
    data: Any
    operations: tuple[str, ...] = ()
    enable: Value | None = None


class DecodedUnit(wiring.Component):
    """A unit with a field in the microword.

    It has the input `field`, an input with the value of each operand, an output for each
    destination and each status bit, and the further `ports` given. The register file takes an
    output in the words that write it; `sticky` is high if the operation drops a digit.
    """

    def __init__(self, image: Image, unit: Unit, **ports: wiring.Member) -> None:
        self.image, self.machine, self.unit = image, image.description, unit
        field = image.layout.fields[unit]
        self._names = field.names
        self.status = sorted({bit for name in field.names for bit in OPERATIONS[name].status})
        self.used = {word[unit].name for word in image.program if unit in word}
        self.slots = {slot: SLOTS[unit][slot] for slot in field.slots}
        parts = {"opcode": field.opcode, **field.slots}
        width = sum(bits.width for bits in parts.values())
        self.field_bits = slice(field.opcode.start, field.opcode.start + width)
        members = {"field": In(StructLayout({name: bits.width for name, bits in parts.items()}))}
        for slot, kind in self.slots.items():
            shape = self._shape(kind)
            members[slot] = Out(shape) if slot in DESTINATIONS else In(shape)
        members |= {bit.name.lower(): Out(1) for bit in self.status}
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

    def sources(self, slot: str) -> list[Source]:
        return [Source(self.unit, getattr(self, slot))]

    def words(self, operations: Collection[str]) -> set[int]:
        """The addresses of the words that have one of these operations."""
        program = enumerate(self.image.program)
        return {
            at for at, word in program if self.unit in word and word[self.unit].name in operations
        }

    def uses(self, slot: str, operations: Collection[str] = ()) -> dict[int, set[int]]:
        """The places that the microcode names in a slot, each with the words that do.

        An integer counts as `IMMEDIATE`. With `operations`, the others are left out.
        """
        found = defaultdict(set)
        for address in self.words(operations) if operations else range(len(self.image.program)):
            match operand(self.image.program[address], self.unit, slot):
                case None:
                    continue
                case int():
                    place = IMMEDIATE
                case Address(base=place):
                    pass
                case named:
                    place = named.index
            found[place].add(address)
        return found

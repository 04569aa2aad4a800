"""Microwords and their bits.

A word has a field for each unit, from the low end in the order of `Unit`. A field is an opcode
(0: idle) followed by the unit's slots. A machine without a divider has no field for one,
a machine without a store has neither its operations nor their slot, and only one with state has
the slot `array`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from decsim.machine.description import Description, DividerKind
from decsim.machine.isa import (
    ADDRESS_BITS,
    ARRAY_SIZE_BITS,
    DESTINATIONS,
    OPERATIONS,
    SLOTS,
    STORE_OPERATIONS,
    Address,
    Bit,
    Exponent,
    Kind,
    Operand,
    Place,
    Register,
    Status,
    Unit,
    parts,
)
from decsim.machine.number import signed


class Instruction(NamedTuple):
    """One micro-operation. `SLOTS` gives the type of each operand."""

    name: str
    operands: Mapping[str, Any]


Microword = Mapping[Unit, Instruction]


def writes(instruction: Instruction) -> list[Place]:
    """The places that an operation writes, its status bits last. The store is not among them."""
    operation, operands = OPERATIONS[instruction.name], instruction.operands
    named = [operands[slot] for slot in DESTINATIONS if slot in operands]
    return [*(parts(*named) if named and operation.whole else named), *map(Bit, operation.status)]


def reads(instruction: Instruction) -> list[Place]:
    """The places that an operation reads: before its word, or a branch's condition after it."""
    operation = OPERATIONS[instruction.name]
    found: list[Place] = [Bit(Status.STICKY)] * (Status.STICKY in operation.status)
    for slot, operand in instruction.operands.items():
        match operand:
            case _ if slot in DESTINATIONS and not operation.keeps:
                pass
            case Register() if operation.whole:
                found += parts(operand)
            case Register() | Exponent():
                found.append(operand)
            case Bit(index):
                found.append(Bit(index))
            case Address(base=base):
                found.append(Exponent(base))
    return found


def indexed_words(instruction: Instruction, store_words: int) -> range:
    """The words of the store among which a `save` or a `recall` chooses by its n."""
    first, size = divmod(instruction.operands.get("array", store_words), 1 << ARRAY_SIZE_BITS)
    return range(first, first + size)


class Bits(NamedTuple):
    start: int
    width: int

    def of(self, word: int) -> int:
        return word >> self.start & (1 << self.width) - 1


@dataclass(frozen=True)
class Field:
    names: tuple[str, ...]  # opcode k means names[k − 1]
    opcode: Bits
    slots: Mapping[str, Bits]


class Layout:
    """Where everything lies in the microwords of one machine."""

    def __init__(
        self, description: Description, store_words: int = 0, *, has_state: bool = False
    ) -> None:
        absent = () if store_words else STORE_OPERATIONS
        self.fields: dict[Unit, Field] = {}
        self.bits = 0
        for unit in Unit:
            if unit is Unit.DIVIDER and description.divider is DividerKind.MICROCODE:
                continue
            offered = [
                op for op in OPERATIONS.values() if op.unit is unit and op.name not in absent
            ]
            names = tuple(operation.name for operation in offered)
            opcode = self._allot(len(names).bit_length())
            slots = {
                slot: self._allot(kind.bits)
                for slot, kind in SLOTS[unit].items()
                if any(slot in operation.operands for operation in offered)
                or (kind is Kind.ARRAY and has_state)
            }
            self.fields[unit] = Field(names, opcode, slots)

    def _allot(self, width: int) -> Bits:
        self.bits += width
        return Bits(self.bits - width, width)

    def encode(self, word: Microword) -> int:
        bits = 0
        for unit, (name, operands) in word.items():
            field = self.fields[unit]
            bits |= field.names.index(name) + 1 << field.opcode.start
            for slot, operand in operands.items():
                bits |= _encode_operand(SLOTS[unit][slot], operand) << field.slots[slot].start
        return bits

    def decode(self, bits: int) -> Microword:
        word = {}
        for unit, field in self.fields.items():
            if opcode := field.opcode.of(bits):
                name = field.names[opcode - 1]
                operands = {
                    slot: _decode_operand(SLOTS[unit][slot], field.slots[slot].of(bits))
                    for slot in OPERATIONS[name].operands
                }
                if "array" in field.slots and (array := field.slots["array"].of(bits)):
                    operands["array"] = array
                word[unit] = Instruction(name, operands)
        return word


def _encode_operand(kind: Kind, operand: Operand) -> int:
    """The top bit of a bit inverts it; that of a short or long operand marks an integer."""
    top = 1 << kind.bits - 1
    match operand:
        case Register(index) | Exponent(index):
            return index
        case Bit(index, inverted):
            return index | top * inverted
        case Address(offset) if kind is not Kind.ADDRESS:
            return top | offset % top
        case Address(offset, base):
            return base << ADDRESS_BITS | offset
        case _:
            return operand if kind in (Kind.LABEL, Kind.ARRAY) else top | operand % top


def _decode_operand(kind: Kind, code: int) -> Operand:
    top, rest = divmod(code, 1 << kind.bits - 1)
    match kind:
        case Kind.REGISTER:
            return Register(code)
        case Kind.BIT:
            return Bit(rest, bool(top))
        case Kind.ADDRESS:
            return Address(code % (1 << ADDRESS_BITS), code >> ADDRESS_BITS)
        case Kind.LABEL:
            return code
        case Kind.SHORT | Kind.LONG if top:
            return signed(rest, kind.bits - 1)
        case _:
            return Exponent(code)

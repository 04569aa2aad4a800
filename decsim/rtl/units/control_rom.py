"""The control ROM's words as the block RAM holds them.

Up to 512 words are held whole. A deeper ROM would need banks of block RAM and a selector behind
them, so it is made narrow instead: each group of slots is held as a code for one of the values that
the microcode gives that group.
"""

from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from amaranth import Cat, Const, Module, Signal, Value

from decsim.machine.image import Image
from decsim.machine.isa import DESTINATIONS, SLOTS, Kind, Register, Unit
from decsim.machine.microword import Bits
from decsim.rtl.units.gates import truth_table
from decsim.rtl.units.operands import operand

_DEEPEST_PLAIN = 512
# The slots that are coded together with the opcode. The others steer long paths, and stay apart.
_WITH_OPCODE = {
    Unit.SUMMATOR: ("c",),
    Unit.MULTIPLIER: ("d", "a", "b"),
    Unit.DIVIDER: ("d", "a", "b"),
    Unit.SHIFTER: ("e", "v"),
    Unit.EXPONENT: ("e",),
    Unit.ROM: ("d",),
    Unit.BUS: ("d", "array"),
    Unit.LOGIC: ("t", "p", "q"),
    Unit.SEQUENCER: ("when",),
}


class SlotGroup(NamedTuple):
    """Some parts of a microword, and the code of each value that they take together."""

    parts: tuple[Bits, ...]
    bits: int
    codes: Mapping[tuple[int, ...], int]

    def code(self, word: int) -> int:
        return self.codes.get(tuple(part.of(word) for part in self.parts), 0)


class ControlRom:
    def __init__(self, image: Image) -> None:
        self.words, self.bits = _with_registers_read(image), image.word_bits
        self.depth = len(self.words)
        self._groups: list[tuple[SlotGroup, int]] = []  # each with its first bit
        if self.depth > _DEEPEST_PLAIN:
            groups = [g for unit in image.layout.fields for g in _groups(image, self.words, unit)]
            *starts, self.bits = accumulate((group.bits for group in groups), initial=0)
            self._groups = list(zip(groups, starts, strict=True))
            self.words = tuple(sum(g.code(w) << at for g, at in self._groups) for w in self.words)
            self.depth = 1 << (self.depth - 1).bit_length()  # so that there is one bank

    def decode(self, m: Module, held: Value, word: Signal) -> None:
        """Drive a microword from what the ROM holds."""
        if not self._groups:
            m.d.comb += word.eq(held)
        for group, at in self._groups:
            for k, (start, width) in enumerate(group.parts):
                values = {code: value[k] for value, code in group.codes.items()}
                bits = (_bit(held[at : at + group.bits], values, bit) for bit in range(width))
                m.d.comb += word[start : start + width].eq(Cat(bits))


def _with_registers_read(image: Image) -> tuple[int, ...]:
    """The words, in which each port's slot names the register that it reads, for whichever unit."""
    words = list(image.words)
    for unit, field in image.layout.fields.items():
        for slot in {"a", "b"} & field.slots.keys():
            for at, word in enumerate(image.program):
                if isinstance(named := operand(word, unit, slot), Register):
                    words[at] |= named.index << field.slots[slot].start
    return tuple(words)


def _groups(image: Image, words: Sequence[int], unit: Unit) -> list[SlotGroup]:
    field, together = image.layout.fields[unit], _WITH_OPCODE[unit]
    groups = [_coded(words, field.opcode, *(b for s, b in field.slots.items() if s in together))]
    for slot, part in field.slots.items():
        if slot not in together:
            pairs = zip(words, image.program, strict=True)
            used = [
                w for w, p in pairs if slot in DESTINATIONS or operand(p, unit, slot) is not None
            ]
            groups.append(_coded(used, part, is_label=SLOTS[unit][slot] is Kind.LABEL))
    return groups


def _coded(words: Sequence[int], *parts: Bits, is_label: bool = False) -> SlotGroup:
    """A value's own low bits are its code if they tell it from the others, and else its rank."""
    values = sorted({tuple(part.of(word) for part in parts) for word in words})
    bits = (max(values, default=(0,))[0] if is_label else max(len(values) - 1, 0)).bit_length()
    codes = {value: value[0] % (1 << bits) for value in values}
    if len({*codes.values()}) < len(values):
        codes = {value: rank for rank, value in enumerate(values)}
    return SlotGroup(parts, bits, codes)


def _bit(code: Value, values: Mapping[int, int], bit: int) -> Value:
    """One bit of the value that a code stands for."""
    column = {each: value >> bit & 1 for each, value in values.items()}
    if len({*column.values()}) < 2:
        return Const(max(column.values(), default=0), 1)
    if bit < len(code) and all(each >> bit & 1 == one for each, one in column.items()):
        return code[bit]
    half = 1 << len(code) - 1  # a code that is not in use reads as the one that shares its table
    return truth_table(code, 1, lambda row: column.get(row, column.get(row % half, 0)))

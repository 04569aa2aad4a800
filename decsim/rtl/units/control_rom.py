"""The control ROM's words as the block RAM holds them, and the signals decoded from those.

Up to 512 words are held as they are. A deeper ROM would need banks of block RAM and a selector
behind them, so it is made narrow instead: each group of slots is held as its place in the list of
the values that the microcode gives that group.
"""

from bisect import bisect_left
from collections.abc import Set
from itertools import accumulate
from typing import NamedTuple

from amaranth import Cat, Const, Module, Signal, Value

from decsim.machine.image import Image
from decsim.machine.isa import Unit
from decsim.machine.microword import Bits
from decsim.rtl.units.gates import truth_table

_DEEPEST_PLAIN = 512
_WIDEST_CODE = 6  # bits, of a code that a truth table decodes
# The slots that are coded together with the opcode. The others steer long paths, and stay apart.
_WITH_OPCODE = {
    Unit.SUMMATOR: "c",
    Unit.MULTIPLIER: "dab",
    Unit.DIVIDER: "dab",
    Unit.SHIFTER: "ev",
    Unit.EXPONENT: "e",
    Unit.ROM: "d",
    Unit.BUS: ("n", "array"),
    Unit.LOGIC: "tpq",
    Unit.SEQUENCER: ("when",),
}


class SlotGroup(NamedTuple):
    """Some bits of a microword. Without `values`, its code is `bits` of its one part."""

    parts: tuple[Bits, ...]
    bits: int
    values: tuple[tuple[int, ...], ...] = ()

    def code(self, word: int) -> int:
        value = tuple(part.of(word) for part in self.parts)
        return bisect_left(self.values, value) if self.values else value[0]


class ControlRom:
    def __init__(self, image: Image) -> None:
        fields = image.layout.fields.values()
        self._groups = [_plain(b) for each in fields for b in (each.opcode, *each.slots.values())]
        self.depth = len(image.words)
        if self.depth > _DEEPEST_PLAIN:
            self._groups = [
                group for unit in image.layout.fields for group in _groups_of(image, unit)
            ]
            self.depth = 1 << (self.depth - 1).bit_length()  # so that there is one bank
        self.bits = sum(group.bits for group in self._groups)
        starts = accumulate((group.bits for group in self._groups), initial=0)
        self._places = [
            Bits(at, group.bits) for at, group in zip(starts, self._groups, strict=False)
        ]
        self.words = tuple(
            sum(
                group.code(word) << at
                for group, (at, _) in zip(self._groups, self._places, strict=True)
            )
            for word in image.words
        )

    def decode(self, m: Module, held: Value, word: Signal) -> None:
        """Drive a microword from what the ROM holds."""
        for group, (at, bits) in zip(self._groups, self._places, strict=True):
            code = held[at : at + bits]
            for k, (start, width) in enumerate(group.parts):
                column = [value[k] for value in group.values]
                m.d.comb += word[start : start + width].eq(_lookup(code, width, column))

    def signal(self, held: Value, high: Set[int], low: Set[int]) -> Value:
        """A signal that is high in some words, low in others, and free in the rest.

        It is made from as few codes as will do, since each of four bits takes one table.
        """
        words, terms = self.words, []
        left, low_words = {words[at] for at in high}, {words[at] for at in low}
        codes = sorted((each for each in self._places if each.width), key=lambda each: each.width)
        narrow = [
            (code, {*map(code.of, low_words)}) for code in codes if code.width <= _WIDEST_CODE
        ]
        while left:
            covers = [{w for w in left if code.of(w) not in taken} for code, taken in narrow]
            worths = [
                len(cover) / max(c.width - 3, 1)
                for cover, (c, _) in zip(covers, narrow, strict=True)
            ]
            if any(worths):
                code, covered = narrow[best := worths.index(max(worths))][0], covers[best]
                terms.append(_among(held, code, {*map(code.of, covered)}))
            else:  # no one code tells these words from the low ones, so several must
                word, rivals, covered, factors = min(left), low_words, left, []
                while rivals:
                    code = min(codes, key=lambda c: sum(c.of(w) == c.of(word) for w in rivals))
                    rivals, covered = (
                        {w for w in each if code.of(w) == code.of(word)}
                        for each in (rivals, covered)
                    )
                    factors.append(held[code.start :][: code.width] == code.of(word))
                terms.append(Cat(factors).all())
            left = left - covered
        return Cat(terms).any()


def _among(held: Value, code: Bits, values: Set[int]) -> Value:
    return truth_table(held[code.start :][: code.width], 1, values.__contains__)


def _lookup(code: Value, width: int, column: list[int]) -> Value:
    if len({*column}) == 1:
        return Const(column[0], width)
    return (
        truth_table(code, width, lambda k: column[min(k, len(column) - 1)]) if column else Cat(code)
    )


def _plain(part: Bits, bits: int | None = None) -> SlotGroup:
    return SlotGroup((part,), part.width if bits is None else bits)


def _groups_of(image: Image, unit: Unit) -> list[SlotGroup]:
    def listed(*parts: Bits) -> SlotGroup:
        values = sorted({tuple(part.of(word) for part in parts) for word in image.words})
        return SlotGroup(parts, (len(values) - 1).bit_length(), tuple(values))

    field, together = image.layout.fields[unit], [*_WITH_OPCODE[unit]]
    groups = [listed(field.opcode, *(b for slot, b in field.slots.items() if slot in together))]
    for slot, part in field.slots.items():
        if slot == "label":
            groups.append(_plain(part, max(map(part.of, image.words)).bit_length()))
        elif slot not in together:
            groups.append(listed(part))
    return groups

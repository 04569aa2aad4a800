"""Keeps only the microwords and the constants that some entry points can reach, and moves them up.

A constant that is loaded from a fixed address is kept alone. A table that is indexed, or whose
address goes to the exponent unit, is kept whole: from its label to the next microword, or to the
next global label that is used in that way too.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from decsim.asm.expand import Expansion
from decsim.asm.flow import reachable
from decsim.errors import DecsimError
from decsim.machine.image import Image
from decsim.machine.isa import Address, Operand, Unit
from decsim.machine.microword import Instruction, Microword


@dataclass(frozen=True)
class Pruning:
    """The new address of each word and each constant that is kept, by its old one."""

    words: Mapping[int, int]
    constants: Mapping[int, int]

    @classmethod
    def to_reach(
        cls, starts: Sequence[int], program: Sequence[Microword], expansion: Expansion
    ) -> Pruning:
        """`program` is as the encoder gave it, so an address still knows its table."""
        words = sorted(reachable(program, starts))
        kept = [program[address] for address in words]
        uses = [use for word in kept for use in _addresses(word)]
        constants: Collection[int] = _constants(kept, program, expansion)
        if any(address.base for address, _ in uses) and not any(indexed for _, indexed in uses):
            constants = range(len(expansion.rom.words))  # it indexes by plain numbers
        return cls(_numbered(words), _numbered(constants))

    def with_line(
        self, line: Sequence[Microword], program: Sequence[Microword], expansion: Expansion
    ) -> tuple[list[Microword], list[int]]:
        """Words that follow the program, relocated; and the constants to append for them."""
        own = range(len(program), len(program) + len(line) + 1)
        words = {**self.words, **_numbered(own, len(self.words))}
        branches = (word[Unit.SEQUENCER].operands for word in line if Unit.SEQUENCER in word)
        if any(branch["label"] not in words for branch in branches if "label" in branch):
            raise DecsimError("this line needs a routine that --only has left out")
        needed = _constants(line, [*program, *line], expansion)
        more = [] if needed <= self.constants.keys() else sorted(needed)
        moved = Pruning(words, {**self.constants, **_numbered(more, len(self.constants))})
        return list(map(moved.word, line)), more

    def word(self, word: Microword) -> Microword:
        return {
            unit: Instruction(name, {s: self._operand(unit, s, o) for s, o in operands.items()})
            for unit, (name, operands) in word.items()
        }

    def _operand(self, unit: Unit, slot: str, operand: Operand) -> Operand:
        if slot == "label" and isinstance(operand, int):
            return self.words.get(operand, operand)  # one beyond the ROM stays beyond it
        if not isinstance(operand, Address) or unit not in (Unit.ROM, Unit.EXPONENT):
            return operand
        fixed = unit is Unit.ROM and not operand.base
        anchor = operand.offset if fixed else operand.table
        if anchor is None or anchor not in self.constants:
            return operand
        return Address(operand.offset + self.constants[anchor] - anchor, operand.base)

    def image(self, whole: Image, program: Sequence[Microword], entries: Collection[str]) -> Image:
        words, constants = self.words, self.constants
        names: dict[str, Operand] = {}
        for name, place in whole.names.items():
            if not isinstance(place, Address) or place.table is None:
                names[name] = place
            elif place.offset in constants:
                names[name] = Address(constants[place.offset], place.base)
        return replace(
            whole,
            words=tuple(whole.layout.encode(self.word(program[old])) for old in words),
            constants=tuple(whole.constants[old] for old in constants),
            entries={
                name: entry._replace(address=words[entry.address])
                for name, entry in whole.entries.items()
                if name in entries
            },
            labels={name: words[old] for name, old in whole.labels.items() if old in words},
            names=names,
            origins=tuple(whole.origins[old] for old in words),
            computes={name: each for name, each in whole.computes.items() if name in entries},
        )


def _numbered(addresses: Iterable[int], first: int = 0) -> dict[int, int]:
    return {old: new for new, old in enumerate(sorted(addresses), first)}


def _addresses(word: Microword) -> Iterator[tuple[Address, bool]]:
    """The addresses of constants in a word, and whether each is that of a table to be indexed."""
    for unit in word.keys() & {Unit.ROM, Unit.EXPONENT}:
        for operand in word[unit].operands.values():
            if isinstance(operand, Address):
                is_indexed = unit is Unit.EXPONENT or bool(operand.base)
                yield operand, is_indexed and operand.table is not None


def _constants(
    words: Iterable[Microword], program: Sequence[Microword], expansion: Expansion
) -> set[int]:
    """The constants that some words of a program can load."""
    count = len(expansion.rom.words)
    tables = {address.table for word in program for address, indexed in _addresses(word) if indexed}
    ends = {count, *expansion.table_ends, *(expansion.table_labels & tables)}
    found: set[int] = set()
    for word in words:
        for address, indexed in _addresses(word):
            if indexed and (table := address.table) is not None:
                end = min((end for end in ends if end > table), default=count)
                found.update(range(min(table, address.offset), max(end, address.offset)))
            elif not address.base:
                found.add(address.offset)
    return {place for place in found if 0 <= place < count}

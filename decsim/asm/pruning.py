"""Keeps only the microwords and the constants that some entry points can reach, and moves them up.

A constant that is loaded from a fixed address is kept alone. A table that is indexed, or whose
address goes to the exponent unit, is kept with all the constants between the microwords around it,
since an index may lead either way. Only the shipped firmware is known to stop at a global label.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from decsim.asm.expand import Expansion
from decsim.errors import DecsimError
from decsim.machine.flow import reachable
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
        """Keep what can be reached from some addresses.

        `program` must be the encoder's, in which an `Address` still has its `table`.
        """
        words = sorted(reachable(program, starts))
        users = [program[at] for at in words if not expansion.is_shipped(expansion.drafts[at])]
        constants: Collection[int] = _constants([program[at] for at in words], expansion)
        if _may_index_by_plain_number(users):
            constants = range(len(expansion.rom.words))
        return cls(_numbered(words), _numbered(constants))

    def with_line(
        self, line: Sequence[Microword], first: int, expansion: Expansion
    ) -> tuple[list[Microword], list[int]]:
        """Relocate words assembled at `first`, after all others; and list the constants to add."""
        own = range(first, first + len(line) + 1)
        words = {**self.words, **_numbered(own, len(self.words))}
        branches = (word[Unit.SEQUENCER].operands for word in line if Unit.SEQUENCER in word)
        if any(branch["label"] not in words for branch in branches if "label" in branch):
            raise DecsimError("this line needs a routine that --only has left out")
        more = _constants(line, expansion) - self.constants.keys()
        tables = (at for word in line for at, indexed in _addresses(word) if indexed)
        if any(more.intersection(_extent(table, expansion)) for table in tables):
            raise DecsimError("this line needs a table that --only has left out")
        moved = Pruning(words, {**self.constants, **_numbered(more, len(self.constants))})
        return list(map(moved.word, line)), sorted(more)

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
            names=dict(self._names(whole)),
            origins=tuple(whole.origins[old] for old in words),
            bounds={words[old]: most for old, most in whole.bounds.items() if old in words},
            computes={name: each for name, each in whole.computes.items() if name in entries},
        )

    def _names(self, whole: Image) -> Iterator[tuple[str, Operand]]:
        """The names of an image, less those of the tables and the routines that are left out."""
        kept = {"", *(whole.origins[old].routine for old in self.words)}
        dropped = {origin.routine for origin in whole.origins} - kept
        for name, place in whole.names.items():
            if not isinstance(place, Address):
                if name.rpartition(".")[0] not in dropped:
                    yield name, place
            elif place.table is None:
                yield name, place
            elif place.offset in self.constants:
                yield name, Address(self.constants[place.offset], place.base)


def _numbered(addresses: Iterable[int], first: int = 0) -> dict[int, int]:
    return {old: new for new, old in enumerate(sorted(addresses), first)}


def _addresses(word: Microword) -> Iterator[tuple[Address, bool]]:
    """The addresses of constants in a word, and whether each is that of a table to be indexed."""
    for unit in word.keys() & {Unit.ROM, Unit.EXPONENT}:
        for operand in word[unit].operands.values():
            if isinstance(operand, Address):
                is_indexed = unit is Unit.EXPONENT or bool(operand.base)
                yield operand, is_indexed and operand.table is not None


def _constants(words: Iterable[Microword], expansion: Expansion) -> set[int]:
    """The constants that some words can load."""
    found: set[int] = set()
    for word in words:
        for address, indexed in _addresses(word):
            if indexed:
                found.update(_extent(address, expansion))
            elif not address.base:
                found.add(address.offset)
    return {place for place in found if 0 <= place < len(expansion.rom.words)}


def _extent(address: Address, expansion: Expansion) -> range:
    """The constants of an address's table, and any between it and the address itself."""
    table, bounds = address.table or 0, expansion.table_bounds
    start = max((bound for bound in bounds if bound <= table), default=0)
    end = min((bound for bound in bounds if bound > table), default=len(expansion.rom.words))
    return range(min(start, address.offset), max(end, address.offset))


def _may_index_by_plain_number(words: Sequence[Microword]) -> bool:
    """Whether some words load through a counter to which none of them gives a table's address."""
    counters, given = set(), set()
    for word in words:
        for address, indexed in _addresses(word):
            if address.base and not indexed:
                counters.add(address.base)
            elif indexed and not address.base and "e" in word[Unit.EXPONENT].operands:
                given.add(word[Unit.EXPONENT].operands["e"].index)
    return bool(counters - given)

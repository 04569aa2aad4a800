"""Which words ran, and which ways their branches went, by source line."""

import os
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from decimal import ROUND_FLOOR, Decimal
from pathlib import Path
from typing import NamedTuple

from decsim.asm.listing import Disassembler
from decsim.asm.sources import SHIPPED_FIRMWARE
from decsim.computer import Computer
from decsim.lab.testing.watch import Watch
from decsim.machine.flow import is_conditional, target

SourcePlace = tuple[str, int]  # a file's real path, and a line


@dataclass
class CoveredWord:
    text: str
    lines: tuple[SourcePlace, ...]  # in a routine, then in the macros that it used
    is_branch: bool
    onward: int = 0  # runs that led to the next word
    taken: int = 0  # and elsewhere

    @property
    def runs(self) -> int:
        return self.onward + self.taken


class CoveredFile(NamedTuple):
    name: str  # as in messages
    path: str  # that opens it
    source: str
    lines: dict[int, list[CoveredWord]]  # the words of each line that has any


class CoverageTotals(NamedTuple):
    words: int
    words_run: int
    ways: int  # two for each conditional branch
    ways_taken: int

    @staticmethod
    def of(words: Iterable[CoveredWord]) -> "CoverageTotals":
        distinct = {id(word): word for word in words}.values()  # a macro's are on several lines
        ways = [way for word in distinct if word.is_branch for way in (word.taken, word.onward)]
        run = sum(word.runs > 0 for word in distinct)
        return CoverageTotals(len(distinct), run, len(ways), sum(map(bool, ways)))

    @property
    def percent(self) -> Decimal | None:
        """Of the words and the ways together. It is rounded down, so that 100 means all."""
        if not self.words:
            return None
        share = Decimal(100 * (self.words_run + self.ways_taken)) / (self.words + self.ways)
        return share.quantize(Decimal("0.1"), ROUND_FLOOR)


@dataclass
class Coverage:
    """A word is known by its source lines, so the counts of several computers add up."""

    words: dict[tuple[tuple[SourcePlace, ...], int], CoveredWord] = field(default_factory=dict)
    files: dict[str, CoveredFile] = field(default_factory=dict)  # by real path

    @property
    def totals(self) -> CoverageTotals:
        return CoverageTotals.of(self.words.values())

    def add(self, watch: Watch, own: Collection[str], chosen: Collection[str]) -> None:
        """Count the words that have a line in a `chosen` file. `own` files are not shipped."""
        image, spell = watch.image, Disassembler(watch.image)
        paths = {
            name: name if name in own else str(SHIPPED_FIRMWARE / name) for name in image.sources
        }
        real = {name: os.path.realpath(path) for name, path in paths.items()}
        seen: Counter[tuple[SourcePlace, ...]] = Counter()
        for address, origin in enumerate(image.origins):
            if not (spans := [span for span in origin.spans if span.file in chosen]):
                continue
            lines = tuple((real[span.file], span.line) for span in origin.spans)
            seen[lines] += 1
            if not (word := self.words.get((lines, seen[lines]))):
                word = self.words[lines, seen[lines]] = CoveredWord(
                    spell.word(address), lines, False
                )
                for name, line in dict.fromkeys((span.file, span.line) for span in spans):
                    blank = CoveredFile(name, paths[name], image.sources[name], {})
                    self.files.setdefault(real[name], blank).lines.setdefault(line, []).append(word)
            decoded = image.program[address]
            word.is_branch |= is_conditional(decoded) and target(decoded) != address + 1
            word.onward += watch.ways[address, False]
            word.taken += watch.ways[address, True]


def own_files(computer: Computer) -> frozenset[str]:
    """The source files that are not decsim's."""
    real = {name: os.path.realpath(name) for name in computer.image.sources}
    return frozenset(
        name
        for name, path in real.items()
        if path in computer.inputs and not Path(path).is_relative_to(SHIPPED_FIRMWARE)
    )

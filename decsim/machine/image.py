"""A ROM image: what the assembler makes and every engine runs, with its source map."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from decsim.machine.description import Description
from decsim.machine.isa import Operand
from decsim.machine.microword import Layout, Microword
from decsim.machine.number import EXPONENT_BITS, Number
from decsim.text.expressions import Span


class Entry(NamedTuple):
    address: int
    arity: int


class Computes(NamedTuple):
    """What `.computes` says of an entry point: its true value, and perhaps its usual interval."""

    formula: str  # in x, and in y if there are two operands
    low: str | None = None  # a constant formula, such as "-pi/2"
    high: str | None = None


class Roles(NamedTuple):
    """The routines that have each role in a profile, and whether the paper's figures apply."""

    block: frozenset[str] = frozenset()  # the common block, or the kernels in its place
    rounding: frozenset[str] = frozenset()
    addition: frozenset[str] = frozenset()  # each entry to one counts as a floating operation
    division: frozenset[str] = frozenset()
    square_root: frozenset[str] = frozenset()
    paper: bool = False


class Origin(NamedTuple):
    """Where a microword came from."""

    spans: tuple[Span, ...]  # the line in a routine, then the lines of the macros that it used
    routine: str  # the last global label before it
    statement: int  # the same for all the words that one use of that line made

    @property
    def place(self) -> str:
        return f"{self.spans[0].file}:{self.spans[0].line}"


@dataclass(frozen=True, eq=False)
class Image:
    description: Description
    words: tuple[int, ...]
    constants: tuple[Number, ...]
    entries: Mapping[str, Entry]
    labels: Mapping[str, int]  # in the control ROM; a local one is `routine.label`
    names: Mapping[str, Operand]  # registers, counters, bits and tables, as the source names them
    origins: tuple[Origin, ...]
    sources: Mapping[str, str]  # the text of each file, under the name that spans give it
    computes: Mapping[str, Computes] = field(default_factory=dict)  # by entry point
    roles: Roles = field(default_factory=Roles)
    store_words: int = 0  # as the firmware's `.store` declares

    @cached_property
    def layout(self) -> Layout:
        return Layout(self.description, self.store_words)

    @cached_property
    def program(self) -> tuple[Microword, ...]:
        """The words, decoded from their bits."""
        return tuple(map(self.layout.decode, self.words))

    @cached_property
    def fingerprint(self) -> str:
        """The same for two images only if they run alike."""
        runs = self.description, self.words, self.constants, sorted(self.entries.items())
        store = (self.store_words,) if self.store_words else ()
        return hashlib.sha256(repr((*runs, *store)).encode()).hexdigest()

    @property
    def word_bits(self) -> int:
        return self.layout.bits

    @property
    def constant_bits(self) -> int:
        """Bits in one constant."""
        return 1 + EXPONENT_BITS + 4 * self.description.length

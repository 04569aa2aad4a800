"""A ROM image: what the assembler makes and every engine runs, with its source map."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from decsim.machine.description import Description
from decsim.machine.isa import EXPONENT_NAMES, MODE_NAMES, RESULT, Operand
from decsim.machine.loops import Loops, TurnCounter
from decsim.machine.microword import Layout, Microword
from decsim.machine.number import EXPONENT_BITS, Number
from decsim.machine.outcome import Kept
from decsim.text.expressions import Span


class Entry(NamedTuple):
    address: int
    arity: int
    results: tuple[int, ...] = (RESULT,)  # their registers

    def __repr__(self) -> str:
        """It goes into the fingerprint, which checkpoints hold."""
        results = f", results={self.results}" * (self.results != (RESULT,))
        return f"Entry(address={self.address}, arity={self.arity}{results})"


class Computes(NamedTuple):
    """What `.computes` says of an entry point: its true values, and perhaps its usual interval."""

    written: tuple[str, ...]  # a formula for each of its first results
    formulas: tuple[str, ...]  # the same in x, y and the other `VARIABLES`
    low: str | None = None  # a constant formula, such as "-pi/2"
    high: str | None = None
    by_angle: Mapping[str, tuple[str, ...]] = {}  # the formulas of each copy of `.per_angle`

    def formulas_in(self, angle: str) -> tuple[str, ...]:
        return self.by_angle.get(angle, self.formulas)


class Parameter(NamedTuple):
    """An operand of an entry point, with the usual interval that `.range` gives it."""

    name: str
    interval: tuple[str, str] | None = None


class StateWords(NamedTuple):
    """The words of the store that one name of `.state` has."""

    first: int
    size: int
    is_array: bool


class Roles(NamedTuple):
    """The routines that have each role, and whether the paper's figures apply."""

    block: frozenset[str] = frozenset()  # the common block, or the kernels in its place
    rounding: frozenset[str] = frozenset()
    addition: frozenset[str] = frozenset()  # each entry to one counts as a floating operation
    division: frozenset[str] = frozenset()
    square_root: frozenset[str] = frozenset()
    paper: bool = False
    accurate: frozenset[str] = frozenset()  # each errs as little as a first try of `precise`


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
    store_words: int = 0  # those of the firmware's `.store`, and then those of state
    state: Mapping[str, StateWords] = field(default_factory=dict)
    dynamic: tuple[str, ...] = ()  # the fields of `Mode` that are chosen at run time
    parameters: Mapping[str, tuple[Parameter, ...]] = field(default_factory=dict)  # by entry point
    bounds: Mapping[int, int] = field(default_factory=dict)  # `.bound`, by the word that it is for

    @cached_property
    def loops(self) -> Loops:
        return Loops(self.program)

    @cached_property
    def turn_counter(self) -> TurnCounter:
        loops = self.loops.words if self.bounds else {}
        return TurnCounter({at: most for at, most in self.bounds.items() if at in loops}, loops)

    def loop_place(self, address: int) -> str:
        """The line on which a word's loop begins: in a macro only if all the loop is in it."""
        words = [self.origins[each].spans for each in self.loops.words.get(address, ())]
        spans, depth = self.origins[address].spans, 0
        while depth + 1 < len(spans) and {each[: depth + 1] for each in words} == {
            spans[: depth + 1]
        }:
            depth += 1
        return f"{spans[depth].file}:{spans[depth].line}"

    def broken_bound(self, address: int) -> str:
        """What to say of a call that has begun a loop once too often."""
        place, claim = self.loop_place(address), self.bounds[address]
        return f"{place}: the loop runs more often than its '.bound {claim}'"

    @cached_property
    def layout(self) -> Layout:
        return Layout(self.description, self.store_words, has_state=bool(self.state))

    @cached_property
    def state_words(self) -> range:
        return range(
            self.store_words - sum(each.size for each in self.state.values()), self.store_words
        )

    @cached_property
    def state_labels(self) -> dict[int, str]:
        """The name of each word of state, such as `total` or `stack[2]`, by its place."""
        return {
            first + k: f"{name}[{k}]" if is_array else name
            for name, (first, size, is_array) in self.state.items()
            for k in range(size)
        }

    @cached_property
    def keeps(self) -> bool:
        """Whether a call can leave anything to the next."""
        return bool(self.state or self.dynamic)

    @cached_property
    def cleared(self) -> Kept:
        """What a plain call and a new session start from."""
        zero = Number(False, 0, (0,) * self.description.length)
        return Kept((zero,) * len(self.state_words), (0,) * len(MODE_NAMES) * bool(self.dynamic))

    @property
    def exponent_names(self) -> tuple[str, ...]:
        return EXPONENT_NAMES + MODE_NAMES * bool(self.dynamic)

    @cached_property
    def results_at(self) -> dict[int, tuple[int, ...]]:
        """The registers of each entry point's results, by its address."""
        return {entry.address: entry.results for entry in self.entries.values()}

    @cached_property
    def most_operands(self) -> int:
        """Every machine takes two at least, and gives one result."""
        return max([2, *(entry.arity for entry in self.entries.values())])

    @cached_property
    def most_results(self) -> int:
        return max([1, *map(len, self.results_at.values())])

    @cached_property
    def program(self) -> tuple[Microword, ...]:
        """The words, decoded from their bits."""
        return tuple(map(self.layout.decode, self.words))

    @cached_property
    def fingerprint(self) -> str:
        """The same for two images only if they run alike."""
        runs = self.description, self.words, self.constants, sorted(self.entries.items())
        store = (self.store_words,) if self.store_words else ()
        kept = (self.state_words, self.dynamic) if self.keeps else ()
        return hashlib.sha256(repr((*runs, *store, *kept)).encode()).hexdigest()

    @property
    def word_bits(self) -> int:
        return self.layout.bits

    @property
    def constant_bits(self) -> int:
        """Bits in one constant."""
        return 1 + EXPONENT_BITS + 4 * self.description.length

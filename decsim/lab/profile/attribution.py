"""Attributes each clock of a log to a place: a word, the calls that led to it, and a phase."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from enum import StrEnum
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from decsim.machine.cycle_log import SLOW_UNITS
from decsim.machine.image import Image
from decsim.machine.isa import Unit
from decsim.machine.numbers.columns import Log

Column = NDArray[np.int64]
Key = TypeVar("Key")


class Phase(StrEnum):
    REDUCTION = "reduction"  # before a call first enters the block
    BLOCK = "block"
    RECONSTRUCTION = "reconstruction"  # outside the block, after that
    DIRECT = "direct"  # in a call that never enters the block
    ROUNDING = "rounding"


class Place(NamedTuple):
    phase: Phase
    sites: tuple[int, ...]  # the `call` words that have yet to return, the outermost first
    address: int


class Counts(NamedTuple):
    """Sums over some runs of words. From `clocks` on, the fields are those of a `Reading`."""

    words: int = 0
    entries: int = 0  # words with which control entered their routine
    clocks: int = 0
    overlap: int = 0
    summator_busy: int = 0
    multiplier_busy: int = 0
    divider_busy: int = 0
    shifter_busy: int = 0
    summator_stalls: int = 0
    multiplier_stalls: int = 0
    divider_stalls: int = 0
    shifter_stalls: int = 0

    @staticmethod
    def sum(parts: Iterable["Counts"]) -> "Counts":
        return Counts(*map(sum, zip(*parts, strict=True)))

    @property
    def stalls(self) -> dict[Unit, int]:
        """By cause. With `words` they add up to `clocks`."""
        return {unit: getattr(self, f"{unit}_stalls") for unit in SLOW_UNITS}

    @property
    def hidden(self) -> int:
        """Clocks in which the multiplier was busy and nothing waited for it."""
        return self.multiplier_busy - self.multiplier_stalls


def grouped(pairs: Iterable[tuple[Key, Counts]]) -> dict[Key, Counts]:
    """The sum of the counts that have each key."""
    groups = defaultdict(list)
    for key, counts in pairs:
        groups[key].append(counts)
    return {key: Counts.sum(parts) for key, parts in groups.items()}


def frames(image: Image, entry: int, sites: tuple[int, ...], address: int) -> list[int]:
    """An address in each routine that is active at a word, the outermost first.

    A routine that was called and then jumped to another counts as the caller of that one.
    """
    called = [entry, *(image.program[site][Unit.SEQUENCER].operands["label"] for site in sites)]
    found: list[int] = []
    for start, now in zip(called, (*sites, address), strict=True):
        jumped = image.origins[start].routine != image.origins[now].routine
        found += [start, now] if jumped else [now]
    return found


def counts_by_place(image: Image, entry: int, log: Log) -> Iterator[tuple[Place, Counts]]:
    address, depth, *spent = log.readings
    size, firsts = len(image.words), np.cumsum(log.words) - log.words
    stacks, stack = _stacks(address, depth, size)
    keys, key = np.unique(stack * size + address, return_inverse=True)
    where = [(stacks[k // size], k % size) for k in keys.tolist()]
    active = [{image.origins[at].routine for at in frames(image, entry, *each)} for each in where]
    in_block = np.array([bool(routines & image.roles.block) for routines in active])[key]
    rounding = np.array([bool(routines & image.roles.rounding) for routines in active])[key]

    phases = list(Phase)
    cell = key * len(phases) + _phases(in_block, rounding, firsts, log.words)
    columns = [np.ones_like(address), _entering(image, address, depth, firsts), *spent]
    sums = np.zeros((len(columns), len(keys) * len(phases)), np.int64)
    for row, column in zip(sums, columns, strict=True):
        np.add.at(row, cell, column)
    for index in np.flatnonzero(sums[0]).tolist():
        number, phase = divmod(index, len(phases))
        yield Place(phases[phase], *where[number]), Counts(*sums[:, index].tolist())


def _stacks(address: Column, depth: Column, size: int) -> tuple[list[tuple[int, ...]], Column]:
    """The call stacks that occur, and which of them each word ran under."""
    stacks: list[tuple[int, ...]] = [()]
    stack = np.zeros_like(address)
    calls = np.flatnonzero(np.diff(depth) > 0)
    for level in range(1, depth.max() + 1):
        made, inside = calls[depth[calls] == level - 1], np.flatnonzero(depth == level)
        keys, key = np.unique(stack[made] * size + address[made], return_inverse=True)
        stack[inside] = len(stacks) + key[np.searchsorted(made, inside) - 1]
        stacks += [(*stacks[k // size], k % size) for k in keys.tolist()]
    return stacks, stack


def _phases(
    in_block: NDArray[np.bool_], rounding: NDArray[np.bool_], firsts: Column, words: Column
) -> Column:
    """Each word's phase, as its place in `Phase`."""
    seen = np.cumsum(in_block.astype(np.int64))
    seen -= np.repeat(seen[firsts] - in_block[firsts], words)
    rules = {
        Phase.ROUNDING: rounding,
        Phase.BLOCK: in_block,
        Phase.RECONSTRUCTION: seen > 0,
        Phase.REDUCTION: np.repeat(seen[firsts + words - 1] > 0, words),
    }
    number = list(Phase).index
    return np.select(list(rules.values()), list(map(number, rules)), number(Phase.DIRECT))


def _entering(image: Image, address: Column, depth: Column, firsts: Column) -> Column:
    """1 for each word that was called, or that control reached from another routine's."""
    routine = np.unique([origin.routine for origin in image.origins], return_inverse=True)[1]
    step = np.diff(depth, prepend=0)
    before = np.where(step < 0, address - 1, np.roll(address, 1))  # a return resumes its call
    entering: NDArray[np.bool_] = (step > 0) | (routine[address] != routine[before])
    entering[firsts] = True
    return entering.astype(np.int64)

"""The bound: a call is run on intervals, down every branch that they leave open.

Paths that meet at a word, in the same turn of each loop, go on as one, with the hull of their cells
and the later of their clocks. A word's end never comes earlier for a later start, so no call takes
longer than the last path to end. A loop is followed turn by turn, until the intervals close it or
its `.bound` does.

Paths stay apart while they differ in a table's pointer, or in a counter that ends the loop that
they are in. A hull would forget which constant comes next, and how far the loop has got.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, field
from functools import cache, lru_cache, partial, reduce
from typing import NamedTuple

from decsim.lab.bound.counters import countdown
from decsim.lab.bound.intervals import Cell, Cells, IntervalMachine, cell_of, joined
from decsim.lab.bound.longest_times import product_clocks, quotient_clocks
from decsim.machine.description import ShifterKind
from decsim.machine.image import Entry, Image
from decsim.machine.isa import REGISTERS, STACK_DEPTH, TRUE, Exponent, Status, Unit
from decsim.machine.microword import Microword

_LONG_TURN = 400  # words followed; longer turns of a loop with a `.bound` are taken to be all alike
_LONG_LOOP = 10_000  # and so are the turns after this many words
_FEW_TURNS = 5  # a loop with no more is followed to `_LONG_LOOP`, as that keeps its pointers exact
_MOST_WORDS_INFERRED = 100_000  # that are followed in a loop without one
_MOST_WORDS = 2_000_000  # that are followed in all
_MOST_APART = 48  # paths at one word
_POINTER_REACH = 8  # a counter is a pointer if constants are loaded so near to where it points


class Visit(NamedTuple):
    """A word on a path, and the visit before it. With `since`, it repeats all after that visit."""

    before: Visit | None
    address: int
    clocks: int  # or the number of repeats
    since: Visit | None = None


class TimedPath(NamedTuple):
    """The latest clocks at which the sequencer, the multiplier and the divider are free."""

    cells: Cells
    time: int
    product_at: int
    quotient_at: int
    last: Visit

    def meet(self, other: TimedPath | None) -> TimedPath:
        if other is None:
            return self
        later = self if self.time >= other.time else other
        ready = max(self.product_at, other.product_at), max(self.quotient_at, other.quotient_at)
        return TimedPath(joined(self.cells, other.cells), later.time, *ready, later.last)

    def delayed(self, clocks: int, last: Visit) -> TimedPath:
        times = self.time + clocks, self.product_at + clocks, self.quotient_at + clocks
        return TimedPath(self.cells, *times, last)

    @property
    def waits(self) -> tuple[int, int]:
        return max(self.product_at - self.time, 0), max(self.quotient_at - self.time, 0)


Paths = dict[tuple[Cell, ...], TimedPath]  # by the cells that keep them apart


class WordCost(NamedTuple):
    address: int
    runs: int
    clocks: int


class Obstacle(NamedTuple):
    address: int
    reason: str


@dataclass(frozen=True)
class ClockBound:
    """`clocks` is None if there is an `obstacle`."""

    clocks: int | None
    path: tuple[WordCost, ...] = ()  # in the order in which they first run
    relied_on: tuple[int, ...] = ()  # the first words of the loops whose `.bound` cut them short
    obstacle: Obstacle | None = None


@lru_cache(maxsize=64)
def clock_bound(image: Image, function: str) -> ClockBound:
    """The most clocks that a call can take, with any arguments, state and modes."""
    return _analysis(image).bound(function)


def safe_bound(image: Image, function: str, slowest: int = 0) -> int | None:
    """The bound, unless a call has taken longer, which shows that a `.bound` is false."""
    clocks = clock_bound(image, function).clocks
    return clocks if clocks is not None and clocks >= slowest else None


@lru_cache(maxsize=1)
def _analysis(image: Image) -> BoundAnalysis:
    return BoundAnalysis(image)


class _NoLimit(Exception):
    pass


@dataclass
class _Frame:
    """One run of a routine: the paths that wait at each word, by its place in the loops' order."""

    routines: tuple[int, ...]  # those that have been called, down to this one
    waiting: dict[int, Paths] = field(default_factory=dict)
    again: dict[int, Paths] = field(default_factory=dict)  # by each open loop's first word
    returned: TimedPath | None = None


class BoundAnalysis:
    def __init__(self, image: Image) -> None:
        self._image, self._machine = image, image.description
        self._units, self._loops = IntervalMachine(image), image.loops
        self._rank = {address: rank for rank, address in enumerate(self._loops.order)}
        self._around: dict[int, list[int]] = {address: [] for address in self._rank}
        for first, words in sorted(self._loops.words.items()):  # the outer ones come first
            for address in words:
                self._around[address].append(first)
        program = image.program
        self._countdown = cache(partial(countdown, program))
        loads = (word[Unit.ROM].operands["address"] for word in program if Unit.ROM in word)
        self._pointers = {
            Exponent(each.base)
            for each in loads
            if each.base >= REGISTERS and each.offset < _POINTER_REACH
        }
        tested = {
            first: {counter for address in words for counter in _tested(program[address])}
            for first, words in self._loops.words.items()
        }
        self._apart = {
            address: [*map(cell_of, (*self._pointers, *(tested[around[0]] if around else ())))]
            for address, around in self._around.items()
        }

    def bound(self, function: str) -> ClockBound:
        return copy(self)._bound(self._image.entries[function])  # threads may share the tables

    def _bound(self, entry: Entry) -> ClockBound:
        self._followed, self._relied_on = 0, dict[int, None]()
        self._ended = start = TimedPath(self._units.start(entry.arity), 0, 0, 0, Visit(None, -1, 0))
        try:
            self._end(self._routine(entry.address, start, ()))
        except _NoLimit as stop:
            return ClockBound(None, obstacle=Obstacle(*stop.args))
        return ClockBound(self._ended.time, _costs(self._ended.last), tuple(self._relied_on))

    def _end(self, path: TimedPath | None) -> None:
        if path and path.time > self._ended.time:
            self._ended = path

    def _routine(self, address: int, path: TimedPath, callers: tuple[int, ...]) -> TimedPath | None:
        frame = _Frame((*callers, address))
        self._go(frame, address, path)
        self._follow(frame, len(self._rank), 0)
        return frame.returned

    def _follow(self, frame: _Frame, stop: int, nesting: int) -> None:
        """Follow the paths before a place in the order, inside so many loops of the routine."""
        while frame.waiting and (rank := min(frame.waiting)) < stop:
            address = self._loops.order[rank]
            if len(around := self._around[address]) > nesting:
                self._loop(frame, around[nesting], nesting + 1)
            else:
                self._word(frame, address, frame.waiting.pop(rank).values())

    def _loop(self, frame: _Frame, first: int, nesting: int) -> None:
        rank, claimed, began = self._rank[first], self._image.bounds.get(first), self._followed
        stop = rank + len(self._loops.words[first])
        frame.again[first] = frame.waiting.pop(rank, {})
        self._follow(frame, stop, nesting)  # from any entry further in
        turns, before, is_inferred = 0, Paths(), False
        while paths := frame.again[first]:
            followed = self._followed - began
            if not claimed and followed > _LONG_LOOP and (left := self._turns_left(first, paths)):
                claimed, is_inferred = turns + left, True
            if turns == claimed:
                self._relied_on |= {} if is_inferred else {first: None}
                break
            is_long = (claimed or 0) > _FEW_TURNS and followed > _LONG_TURN * turns
            if before and claimed and (is_long or followed > _LONG_LOOP):
                last = _all_met(before)
                path = self._generalized(_all_met(paths), last)
                if len(before) == 1 and (path.cells, path.waits) == (last.cells, last.waits):
                    repeats, turns = claimed - turns - 1, claimed - 1
                    since = Visit(path.last, first, repeats, last.last)
                    path = path.delayed(repeats * (path.time - last.time), since)
                paths = {(): path}
            elif not claimed and (
                (before and _covers(paths, before)) or followed > _MOST_WORDS_INFERRED
            ):
                raise _NoLimit(first, "the count of this loop is not known; give it a '.bound'")
            turns, before, frame.again[first] = turns + 1, paths, {}
            self._word(frame, first, paths.values())
            self._follow(frame, stop, nesting)
        del frame.again[first]

    def _turns_left(self, first: int, paths: Paths) -> int | None:
        if not (found := self._countdown(self._loops.words[first])):
            return None
        return max(_all_met(paths).cells[cell_of(found.counter)][1], 0) // found.step + 1

    def _generalized(self, path: TimedPath, before: TimedPath) -> TimedPath:
        """A turn's start that covers the start of the turn before it too."""
        waits = (path.time + max(pair) for pair in zip(path.waits, before.waits, strict=True))
        cells = self._units.widened(before.cells, path.cells)
        return TimedPath(cells, path.time, next(waits), next(waits), path.last)

    def _go(self, frame: _Frame, address: int, path: TimedPath) -> None:
        if (rank := self._rank.get(address)) is None:  # past the ROM's end
            return self._end(path)
        paths = (
            frame.again[address] if address in frame.again else frame.waiting.setdefault(rank, {})
        )
        key = tuple(map(path.cells.__getitem__, self._apart[address]))
        if key not in paths and len(paths) >= _MOST_APART:
            key = key[: len(self._pointers) * (len(paths) < 2 * _MOST_APART)]
        paths[key] = path.meet(paths.get(key))
        return None

    def _word(self, frame: _Frame, address: int, paths: Iterable[TimedPath]) -> None:
        """A word that moves a pointer by one of a few steps is followed for each of them."""
        instruction = self._image.program[address].get(Unit.EXPONENT)
        moves = (
            instruction
            and instruction.name == "eadd"
            and instruction.operands["e"] in self._pointers
        )
        step = instruction.operands["y"] if instruction and moves else None
        for path in paths:
            low, high = path.cells[cell_of(step)] if isinstance(step, Exponent) else (0, 0)
            if isinstance(step, Exponent) and 0 < high - low < _POINTER_REACH:
                for value in range(low, high + 1):
                    cells = path.cells.copy()
                    cells[cell_of(step)] = value, value
                    self._execute(frame, address, path._replace(cells=cells))
            else:
                self._execute(frame, address, path)

    def _execute(self, frame: _Frame, address: int, path: TimedPath) -> None:
        self._followed += 1
        if self._followed > _MOST_WORDS:
            raise _NoLimit(address, f"the analysis gives up here, after {_MOST_WORDS:,} words")
        times = self._retired(address, path)
        branch = self._image.program[address].get(Unit.SEQUENCER)
        last = Visit(path.last, address, times[0] - path.time)
        when = branch.operands["when"] if branch else TRUE
        for taken in (bool(branch),) if when == TRUE else (True, False):
            assumed = None if when == TRUE else (when.index, taken != when.inverted)
            if (cells := self._units.execute(address, path.cells, assumed)) is None:
                continue
            after = TimedPath(cells, *times, last)
            if not (branch and taken):
                self._go(frame, address + 1, after)
            elif branch.name == "goto":
                self._go(frame, branch.operands["label"], after)
            elif branch.name == "return":
                frame.returned = after.meet(frame.returned)
            elif branch.name == "halt":
                self._end(after)
            elif (label := branch.operands["label"]) in frame.routines:
                raise _NoLimit(address, "this call is recursive")
            elif len(frame.routines) > STACK_DEPTH:
                self._end(after)
            elif back := self._routine(label, after, frame.routines):
                self._go(frame, address + 1, back)

    def _retired(self, address: int, path: TimedPath) -> tuple[int, int, int]:
        """The times of a path after a word, as `machine.core` spends them."""
        word, machine = self._image.program[address], self._machine
        cells, time, product_at, quotient_at, _ = path
        time = max(
            time, product_at * (Unit.MULTIPLIER in word), quotient_at * (Unit.DIVIDER in word)
        )
        held = machine.pass_clocks if Unit.SUMMATOR in word else 1
        shift = word.get(Unit.SHIFTER)
        if shift and machine.shifter is ShifterKind.SERIAL and shift.name not in ("get", "put"):
            held = max(held, self._units.distance(shift, cells)[1])
        time += held
        if (product := word.get(Unit.MULTIPLIER)) and product.name == "multiply":
            product_at = time + product_clocks(cells[product.operands["b"].index], machine)
        if (quotient := word.get(Unit.DIVIDER)) and quotient.name == "divide":
            quotient_at = time + quotient_clocks(machine)
        return time, product_at, quotient_at


def _tested(word: Microword) -> list[Exponent]:
    """The counters that a word compares, or counts and branches on."""
    instruction, branch = word.get(Unit.EXPONENT), word.get(Unit.SEQUENCER)
    on_result = branch and Status.LESS <= branch.operands["when"].index <= Status.GREATER
    if not instruction or not (on_result or instruction.name == "ecompare"):
        return []
    operands = (instruction.operands.get(slot) for slot in "xy")
    return [each for each in operands if isinstance(each, Exponent) and each.index >= REGISTERS]


def _all_met(paths: Paths) -> TimedPath:
    return reduce(TimedPath.meet, paths.values())


def _covers(paths: Paths, earlier: Paths) -> bool:
    """Whether a turn starts from all that the one before did. Then so does every later one."""
    return all(
        key in paths and joined(paths[key].cells, path.cells) == paths[key].cells
        for key, path in earlier.items()
    )


def _costs(last: Visit) -> tuple[WordCost, ...]:
    """What a path spends on each word."""
    runs, clocks, order = Counter[int](), Counter[int](), []
    repeating: list[tuple[Visit, int]] = []  # where each open repeat began, and its weight
    visit = last
    while visit.before:
        weight = repeating[-1][1] if repeating else 1
        if visit.since:
            repeating.append((visit.since, weight * (visit.clocks + 1)))
        else:
            runs[visit.address] += weight
            clocks[visit.address] += weight * visit.clocks
            order.append(visit.address)
        visit = visit.before
        while repeating and visit is repeating[-1][0]:
            repeating.pop()
    return tuple(WordCost(at, runs[at], clocks[at]) for at in dict.fromkeys(reversed(order)))

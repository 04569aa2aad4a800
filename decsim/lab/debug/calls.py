"""The calls of one line, joined into one run: each starts at the cycle where the last one ended."""

from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

from decsim.computer import Computer, Result
from decsim.errors import MachineFault
from decsim.lab.calculator import Line
from decsim.machine import core
from decsim.machine.core import State
from decsim.machine.image import Image
from decsim.machine.loops import Turns
from decsim.machine.outcome import Kept


@dataclass(slots=True)
class CountingState(State):
    """A state with the turns of the loops that have a `.bound`, so a step back undoes them."""

    turns: Turns = ()

    def count_word(self, image: Image) -> None:
        """Note that the call has reached a word."""
        address, stack = self.sequencer[:2]
        self.turns = image.turn_counter.after(self.turns, address, len(stack))


def broken_bound(image: Image, state: State) -> str | None:
    """What to say if the word just reached begins a turn too many."""
    address = state.sequencer.address
    if isinstance(state, CountingState) and image.turn_counter.breaks(state.turns, address):
        return None if state.sequencer.halted else image.broken_bound(address)
    return None


class Ended(NamedTuple):
    """A call that another followed, and the state in which it halted."""

    result: Result
    state: State


class Calls:
    """A state belongs to the last call that began at or before its cycle."""

    def __init__(self, computer: Computer, line: Line, kept: Kept) -> None:
        self.line, self.kept = line, kept  # the state and the modes that the line starts from
        self._computer = computer
        self._ended: list[Ended] = []

    def first(self) -> State:
        return self._begin(self._call([]), self.kept)

    def before(self, state: State) -> list[Ended]:
        """The calls that came before that of `state`."""
        return [each for each in self._ended if each.state.cycles <= state.cycles]

    def call(self, state: State) -> tuple[str, tuple[Decimal, ...]]:
        """The function and the arguments of the call that `state` belongs to."""
        return self._call(self.before(state))

    def has_ended(self, state: State) -> bool:
        """Whether the call has halted or reached the cycle limit, which is each call's own."""
        limit = self._computer.max_cycles
        return state.sequencer.halted or (
            state.cycles >= limit and self._alone(state).cycles >= limit
        )

    def results(self, state: State) -> list[Result]:
        """The results up to that of the call which has ended in `state`. A fault is raised."""
        computer, before = self._computer, self.before(state)
        found = self._kept(before[-1].state) if before else self.kept
        ended = core.outcome(self._alone(state))
        last = computer.conclude(*self.call(state), ended, computer.mode_of(found.modes))
        return [*(each.result for each in before), last]

    def follow(self, state: State) -> State:
        """The first state of the next call, if `state` ends one that has a next; or else itself.

        The calls that were known to come later are forgotten.
        """
        self._ended = self.before(state)
        with suppress(MachineFault):
            if state.sequencer.halted and (
                call := self.line.next_call(done := self.results(state))
            ):
                self._ended.append(Ended(done[-1], state))
                first = self._begin(call, self._kept(state))
                first.cycles, first.microinstructions = state.cycles, state.microinstructions
                return first
        return state

    def _begin(self, call: tuple[str, tuple[Decimal, ...]], kept: Kept) -> State:
        at = self._computer.begin(*call, kept)
        state = CountingState(at.registers, at.sequencer, at.multiplier, at.divider)
        state.results = at.results
        state.count_word(self._computer.image)
        return state

    def _kept(self, state: State) -> Kept:
        return core.kept(self._computer.image, state.registers)

    def _call(self, ended: list[Ended]) -> tuple[str, tuple[Decimal, ...]]:
        call = self.line.next_call([each.result for each in ended])
        assert call is not None
        return call

    def _alone(self, state: State) -> State:
        """The state with its counts taken from the start of its own call."""
        if not (ended := self.before(state)):
            return state
        start = ended[-1].state
        words = state.microinstructions - start.microinstructions
        return replace(state, cycles=state.cycles - start.cycles, microinstructions=words)

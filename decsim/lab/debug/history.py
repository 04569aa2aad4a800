"""The execution history of a call or a formula, for stepping forwards and backwards.

The machine is deterministic, so a snapshot now and then is enough: any state is at most
`INTERVAL` clocks of replay from one. Snapshots are kept as bytes, since thousands of live states
would make the garbage collector's pauses longer than a step back.
"""

import pickle
from bisect import bisect_right, insort
from collections.abc import Iterator

from decsim.lab.debug.calls import Calls, CountingState
from decsim.machine import core
from decsim.machine.core import State
from decsim.machine.image import Image

INTERVAL = 100


class History:
    """States are named by their cycle count. Those that it hands out must not be changed."""

    def __init__(self, image: Image, calls: Calls) -> None:
        self._image = image
        self._calls = calls
        self._snapshots: dict[int, bytes] = {}
        self._cycles: list[int] = []
        self._keep(calls.first())

    def has_ended(self, state: State) -> bool:
        return self._calls.has_ended(state)

    def after(self, state: State) -> Iterator[State]:
        """The states that follow, a clock apart, to the end of the last call."""
        while not self.has_ended(state):
            if state.cycles + 1 in self._snapshots:
                state = self.nearest(state.cycles + 1)  # an edit, perhaps, which replay would lose
            else:
                state = state.copy()
                if not core.clock(self._image, state).stall and isinstance(state, CountingState):
                    state.count_word(self._image)
                if state.sequencer.halted:
                    state = self.amend(state)
                elif state.cycles % INTERVAL == 0:
                    self._keep(state)
            yield state

    def before(self, state: State) -> Iterator[State]:
        """The states that came before, the latest first."""
        cycle = state.cycles
        while cycle > 0:
            stretch = self._stretch(cycle - 1)
            yield from reversed(stretch)
            cycle = stretch[0].cycles

    def nearest(self, cycle: int) -> State:
        """The last snapshot that is not after `cycle`."""
        kept = self._cycles[bisect_right(self._cycles, cycle) - 1]
        state: State = pickle.loads(self._snapshots[kept])
        return state

    def amend(self, state: State) -> State:
        """Make `state` the one at its cycle. The future that the old one had is forgotten.

        A state that ends a step of a formula gives way to the next step's first, which is returned.
        """
        state = self._calls.follow(state)
        while self._cycles and self._cycles[-1] >= state.cycles:
            del self._snapshots[self._cycles.pop()]
        self._keep(state)
        return state

    def _keep(self, state: State) -> None:
        self._snapshots[state.cycles] = pickle.dumps(state)
        insort(self._cycles, state.cycles)

    def _stretch(self, cycle: int) -> list[State]:
        """The states from the nearest snapshot to `cycle`."""
        states = [self.nearest(cycle)]
        later = self.after(states[0])
        while states[-1].cycles < cycle:
            states.append(next(later))
        return states

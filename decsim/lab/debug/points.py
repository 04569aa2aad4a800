"""Breakpoints and watchpoints."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from decsim.errors import DecsimError
from decsim.lab.debug.places import locate
from decsim.lab.debug.probes import Probe, Probes
from decsim.machine.core import State
from decsim.machine.image import Image
from decsim.text.expressions import parse_expression


@dataclass
class Point:
    number: int
    watch: bool
    place: str  # of a breakpoint; the expression, of a watchpoint
    condition: str | None
    routine: str = ""  # whose names its expressions use
    pending: bool = False  # it means nothing in the source as it is now
    addresses: frozenset[int] = frozenset()
    _watched: Probe | None = None
    _holds: Probe | None = None

    @property
    def address(self) -> int | None:
        return min(self.addresses, default=None)

    def bind(self, image: Image, here: int, probes: Callable[[str], Probes]) -> None:
        """Find it in an image. If that fails, it stays pending."""
        self.pending, self.addresses = True, frozenset()
        if self.watch:
            self._watched = probes(self.routine).compile(parse_expression(self.place))
        else:
            self.place, self.addresses = locate(image, self.place, here)
            self.routine = image.origins[min(self.addresses)].routine
        if self.condition is not None:
            self._holds = probes(self.routine).compile(parse_expression(self.condition))
        self.pending = False

    def hit(self, previous: State | None, state: State) -> str | None:
        """What to say if it stops the machine in `state`, which has just reached a word."""
        try:
            if self.pending or not self._met(previous, state):
                return None
            if self._holds and not self._holds(state):
                return None
            if self._watched and previous:
                return f"{self._watched(previous)} → {self._watched(state)}"
        except DecsimError as error:  # stopping is safer than running past it
            return str(error)
        return ""

    def _met(self, previous: State | None, state: State) -> bool:
        if self._watched:
            return previous is not None and self._watched(previous) != self._watched(state)
        return state.sequencer.address in self.addresses and not state.sequencer.halted

"""Running calls on the twin, in the simulator that will be done soonest.

Verilator is by far the fastest, but its build takes a while. So Icarus Verilog serves until the
work has added up to that much, unless the build is in the cache. Amaranth's simulator is the last
resort.
"""

from __future__ import annotations

import os
import warnings
from collections.abc import Sequence
from functools import cached_property

from decsim.errors import DecsimError, Notice, unknown
from decsim.machine.image import Image
from decsim.machine.number import Number
from decsim.machine.outcome import Fault, Outcome, Stopped
from decsim.rtl import flow
from decsim.rtl.simulation import Simulation
from decsim.rtl.simulators import SIMULATORS

CHOICE = "DECSIM_SIMULATOR"  # the environment variable that overrides the choice
PATIENCE = 50_000  # clocks that take Icarus about as long as a build takes Verilator
USUAL_CALL = 400  # clocks
LAUNCH = 500  # clocks that Icarus could run in the time that it takes to start

Calls = Sequence[Sequence[Number]]


class RtlEngine:
    def __init__(self, image: Image, max_cycles: int) -> None:
        self._image, self._max_cycles = image, max_cycles
        self._simulators = _available()  # the fastest first
        self._programs: dict[str, bytes] = {}
        self._patience = 0
        if self._simulators[:2] == list(SIMULATORS) and not SIMULATORS["verilator"].has_built(
            image
        ):
            self._patience = PATIENCE

    def run(self, address: int, calls: Calls) -> list[Outcome | Stopped]:
        """How each call ended, up to the first that faults."""
        if self._patience > USUAL_CALL * len(calls):
            limit = min(self._max_cycles, PATIENCE)
            ended = self._on("iverilog", address, calls, limit)
            self._patience -= LAUNCH + sum(e.cycles for e in ended if isinstance(e, Outcome))
            if limit == self._max_cycles or not any(map(_cut_off, ended)):
                return ended
        self._patience = 0
        while True:
            try:
                return self._on(self._simulators[0], address, calls, self._max_cycles)
            except DecsimError as error:  # Verilator without a C++ compiler, say
                if len(self._simulators) == 1:
                    raise
                del self._simulators[0]
                warnings.warn(Notice(f"{error}; {self._simulators[0]} serves"), stacklevel=1)

    def _on(self, name: str, address: int, calls: Calls, limit: int) -> list[Outcome | Stopped]:
        if name == "amaranth":
            ended: list[Outcome | Stopped] = []
            for args in calls:
                ended.append(self._simulation.call(address, args, limit))
                if isinstance(ended[-1], Stopped):
                    break
            return ended
        if name not in self._programs:
            self._programs[name] = SIMULATORS[name].build(self._image)
        return SIMULATORS[name].run(self._image, self._programs[name], address, calls, limit)

    @cached_property
    def _simulation(self) -> Simulation:
        return Simulation(self._image)

    def __getstate__(self) -> dict[str, object]:
        """A copy for a worker. Amaranth's simulator cannot be pickled."""
        return {name: value for name, value in vars(self).items() if name != "_simulation"}


def _available() -> list[str]:
    choice = os.environ.get(CHOICE, "").strip().lower()
    if not choice:
        return [*(name for name in SIMULATORS if not flow.absence(name)), "amaranth"]
    if choice not in (names := [*SIMULATORS, "amaranth"]):
        raise unknown(f"${CHOICE}", choice, names)
    if choice in SIMULATORS and (missing := flow.absence(choice)):
        raise DecsimError(missing)
    return [choice]


def _cut_off(ended: Outcome | Stopped) -> bool:
    return isinstance(ended, Stopped) and ended.fault is Fault.CYCLE_LIMIT

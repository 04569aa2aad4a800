"""Running calls on the twin, in the simulator that will be done soonest.

Verilator is by far the fastest, but slow to build. So Icarus Verilog runs the calls until they have
taken as long as that build, unless it is cached. Amaranth's simulator is the last resort.
"""

import os
import warnings

from decsim.errors import DecsimError, Notice, unknown
from decsim.host.programs import why_missing
from decsim.machine.image import Image
from decsim.machine.outcome import Fault, Kept, Outcome, Stopped
from decsim.rtl.simulation.simulators import (
    COMPILERS,
    AmaranthSimulator,
    Calls,
    Endings,
    VerilogSimulator,
)

CHOICE = "DECSIM_SIMULATOR"  # the environment variable that overrides the choice
BUILD_COST_CLOCKS = 50_000  # clocks that take Icarus about as long as a build takes Verilator
TYPICAL_CALL_CLOCKS = 400
LAUNCH_COST_CLOCKS = 500  # clocks that Icarus could run in the time that it takes to start


class RtlEngine:
    def __init__(self, image: Image, max_cycles: int) -> None:
        self._image, self._max_cycles = image, max_cycles
        self._names = _available()  # the fastest first
        self._simulators: dict[str, AmaranthSimulator | VerilogSimulator] = {}
        self._icarus_budget = 0  # clocks
        has_both = self._names[:2] == list(COMPILERS)
        if has_both and not VerilogSimulator("verilator", image).is_built():
            self._icarus_budget = BUILD_COST_CLOCKS

    def run(self, address: int, calls: Calls, kept: Kept | None = None) -> Endings:
        """How each call from `kept` ended and what it left, up to the first that faults."""
        kept = kept or self._image.cleared
        if self._icarus_budget > TYPICAL_CALL_CLOCKS * len(calls):
            limit = min(self._max_cycles, BUILD_COST_CLOCKS)
            ended = self._run_on("iverilog", address, calls, limit, kept)
            self._icarus_budget -= LAUNCH_COST_CLOCKS + sum(
                e.cycles for e, _ in ended if isinstance(e, Outcome)
            )
            if limit == self._max_cycles or not any(_hit_cycle_limit(e) for e, _ in ended):
                return ended
        self._icarus_budget = 0
        while True:
            try:
                return self._run_on(self._names[0], address, calls, self._max_cycles, kept)
            except DecsimError as error:  # Verilator without a C++ compiler, say
                if len(self._names) == 1:
                    raise
                del self._names[0]
                warnings.warn(Notice(f"{error}; {self._names[0]} serves"), stacklevel=1)

    def _run_on(self, name: str, address: int, calls: Calls, limit: int, kept: Kept) -> Endings:
        if name not in self._simulators:
            self._simulators[name] = (
                VerilogSimulator(name, self._image)
                if name in COMPILERS
                else AmaranthSimulator(self._image)
            )
        return self._simulators[name].run(address, calls, limit, kept)


def _available() -> list[str]:
    choice = os.environ.get(CHOICE, "").strip().lower()
    if not choice:
        return [*(name for name in COMPILERS if not why_missing(name)), "amaranth"]
    if choice not in (names := [*COMPILERS, "amaranth"]):
        raise unknown(f"${CHOICE}", choice, names)
    if choice in COMPILERS and (missing := why_missing(choice)):
        raise DecsimError(missing)
    return [choice]


def _hit_cycle_limit(ended: Outcome | Stopped) -> bool:
    return isinstance(ended, Stopped) and ended.fault is Fault.CYCLE_LIMIT

"""Runs a typed line of microassembly as if it were inserted before the current microword."""

from collections.abc import Callable
from dataclasses import replace

from decsim.computer import Computer
from decsim.errors import DecsimError
from decsim.machine import core
from decsim.machine.core import State
from decsim.machine.outcome import Fault


def execute(
    computer: Computer, state: State, line: str, interrupted: Callable[[], bool]
) -> tuple[State, int]:
    """The state afterwards, and the clocks that the line took. The call is not charged for them."""
    here, first = state.sequencer, len(computer.image.words)
    image = computer.assembly.with_line(line, computer.image.origins[here.address].routine)
    end = len(image.words)
    image = replace(image, words=(*image.words, 0))  # so that there is somewhere to arrive

    after = state.copy()
    after.summator = after.shifter = None  # a word that was being held starts again
    after.sequencer = here._replace(address=first, halted=False, fault=None)
    after.cycles = 0

    def within() -> bool:
        now = after.sequencer
        return not now.halted and (first <= now.address < end or len(now.stack) > len(here.stack))

    while within():
        if interrupted():
            raise DecsimError("interrupted; nothing was changed")
        if after.cycles >= computer.max_cycles:
            raise DecsimError(Fault.CYCLE_LIMIT.explain(after.cycles))
        core.clock(image, after)
    if fault := after.sequencer.fault:
        raise DecsimError(fault.explain(after.cycles))
    if after.sequencer.halted:
        after.sequencer = here.stop()
    elif after.sequencer.address == end:  # otherwise it branched, and the call goes on from there
        after.sequencer = here
    clocks = after.cycles
    after.cycles, after.microinstructions = state.cycles, state.microinstructions
    return after, clocks

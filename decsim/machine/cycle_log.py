"""What each word's clocks were spent on, counted by watching the reference engine."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from decsim.machine import core
from decsim.machine.image import Image
from decsim.machine.isa import Unit

SLOW_UNITS = (Unit.SUMMATOR, Unit.MULTIPLIER, Unit.DIVIDER, Unit.SHIFTER)  # those that can stall


class Reading(NamedTuple):
    """One word, from its fetch to the clock in which it retires."""

    address: int
    depth: int  # of the call stack, before the word
    clocks: int
    overlap: int  # clocks in which the summator and the multiplier both worked
    summator_busy: int
    multiplier_busy: int
    divider_busy: int
    shifter_busy: int
    summator_stalls: int
    multiplier_stalls: int
    divider_stalls: int
    shifter_stalls: int


def readings(image: Image, state: core.State, max_cycles: int) -> Iterator[Reading]:
    """Run as `core.run` does, and give a reading for each word that retires."""
    spent: list[core.Clock] = []
    while not state.sequencer.halted and state.cycles < max_cycles:
        depth = len(state.sequencer.stack)
        spent.append(core.clock(image, state))
        if spent[-1].stall is None:
            busy = Counter(unit for clock in spent for unit in clock.working)
            stalls = Counter(clock.stall for clock in spent)
            yield Reading(
                spent[-1].address,
                depth,
                len(spent),
                sum(Unit.SUMMATOR in c.working and Unit.MULTIPLIER in c.working for c in spent),
                *(busy[unit] for unit in SLOW_UNITS),
                *(stalls[unit] for unit in SLOW_UNITS),
            )
            spent.clear()

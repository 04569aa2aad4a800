"""What the units are doing, found by clocking a copy of the machine."""

from typing import NamedTuple

from decsim.lab.unit_contents import UnitPart, contents
from decsim.machine import core
from decsim.machine.core import State
from decsim.machine.description import Description
from decsim.machine.divider import Divider
from decsim.machine.image import Image
from decsim.machine.isa import Unit
from decsim.machine.multiplier import Multiplier


class Activity(NamedTuple):
    unit: Unit
    doing: str
    clocks_left: int
    parts: tuple[UnitPart, ...] = ()


_STARTS = ("multiply", "divide")  # these units' other operations collect a result


def activities(image: Image, state: State, before: State | None = None) -> list[Activity]:
    """The units that are part of the way through an operation.

    A finished multiplier or divider is among them if it was busy `before`, or if the current word
    collects its result.
    """
    machine, found = image.description, []
    if (adder := state.summator) and not adder.done:
        left = len(adder.a) - len(adder.total)
        doing = f"{'subtracting' if adder.subtract else 'adding'}, {left} tetrads to go"
        found.append(Activity(Unit.SUMMATOR, doing, -(-left // machine.adder_tetrads)))
    if (shift := state.shifter) and not shift.done:
        doing = f"{shift.moved} of {shift.distance} tetrads moved"
        found.append(Activity(Unit.SHIFTER, doing, shift.distance - shift.moved))
    word, before = image.program[state.sequencer.address], before or state
    for name, unit, earlier in (
        (Unit.MULTIPLIER, state.multiplier, before.multiplier),
        (Unit.DIVIDER, state.divider, before.divider),
    ):
        collected = name in word and word[name].name not in _STARTS
        if unit.busy or collected or (earlier.busy and before.cycles < state.cycles):
            parts, _, doing = contents(unit, machine)
            found.append(Activity(name, doing or "done", _clocks_left(unit, machine), parts))
    return found


def next_stall(image: Image, state: State) -> Unit | None:
    return None if state.sequencer.halted else core.clock(image, state.copy()).stall


def _clocks_left(unit: Multiplier | Divider, machine: Description) -> int:
    clocks = 0
    while unit.busy:
        unit, clocks = unit.tick(machine), clocks + 1
    return clocks

"""What the units are doing, found by clocking a copy of the machine."""

from typing import NamedTuple

from decsim.machine import core
from decsim.machine.core import State
from decsim.machine.description import Description, MultiplierKind
from decsim.machine.divider import Divider
from decsim.machine.image import Image
from decsim.machine.isa import Unit
from decsim.machine.multiplier import Multiplier


class Activity(NamedTuple):
    unit: Unit
    doing: str
    clocks_left: int


def activities(image: Image, state: State) -> list[Activity]:
    """The units that are part of the way through an operation."""
    machine, found = image.description, []
    if (adder := state.summator) and not adder.done:
        left = len(adder.a) - len(adder.total)
        doing = f"{'subtracting' if adder.subtract else 'adding'}, {left} tetrads to go"
        found.append(Activity(Unit.SUMMATOR, doing, -(-left // machine.adder_tetrads)))
    if (shift := state.shifter) and not shift.done:
        doing = f"{shift.moved} of {shift.distance} tetrads moved"
        found.append(Activity(Unit.SHIFTER, doing, shift.distance - shift.moved))
    for name, unit in (Unit.MULTIPLIER, state.multiplier), (Unit.DIVIDER, state.divider):
        if unit.busy:
            found.append(Activity(name, _doing(unit, machine), _clocks_left(unit, machine)))
    return found


def next_stall(image: Image, state: State) -> Unit | None:
    return None if state.sequencer.halted else core.clock(image, state.copy()).stall


def _doing(unit: Multiplier | Divider, machine: Description) -> str:
    digit = f"digit {machine.width - unit.digits_left + 1} of {machine.width}"
    if isinstance(unit, Multiplier) and machine.multiplier is MultiplierKind.SHIFT_ADD:
        return f"{digit}: " + (f"adding, {unit.low[-1]} to go" if unit.low[-1] else "shifting")
    return digit if unit.multiples.full else f"storing multiple {len(unit.multiples.stored)}"


def _clocks_left(unit: Multiplier | Divider, machine: Description) -> int:
    clocks = 0
    while unit.busy:
        unit, clocks = unit.tick(machine), clocks + 1
    return clocks

"""Computers for tests. Assembling costs as much as a dozen calls, so each is built once."""

from functools import cache

from decsim import Computer
from decsim.machine import core
from decsim.machine.description import KEYS
from decsim.operands import to_number


@cache
def computer(**keys):
    """Takes the options of `Computer` and the keys of the machine description, side by side."""
    settings = {key: keys.pop(key) for key in KEYS if key in keys}
    return Computer(settings=settings, **keys)


def clocks(machine, function, *args):
    """Every clock of one call on the reference engine."""
    name, values = machine.prepare(function, args)
    numbers = [to_number(value, machine.description) for value in values]
    state = core.start(machine.image, machine.image.entries[name].address, numbers)
    spent = []
    while not state.sequencer.halted:
        assert state.cycles < machine.max_cycles
        spent.append(core.clock(machine.image, state))
    return spent

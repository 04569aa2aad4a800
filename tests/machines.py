"""Computers for tests. Assembling costs as much as a dozen calls, so each is built once."""

import tempfile
from functools import cache
from pathlib import Path

from decsim import Computer
from decsim.machine import core
from decsim.machine.description import KEYS


@cache
def computer(**keys):
    """Takes the options of `Computer` and the keys of the machine description, side by side."""
    settings = {key: keys.pop(key) for key in KEYS if key in keys}
    return Computer(settings=settings, **keys)


def bare(body, max_cycles=None, engine="reference", store=0, **keys):
    """A computer whose one function, f(X, Y), is `body`. Its first line is line 2."""
    with tempfile.TemporaryDirectory() as directory:
        source = f".entry f(X, Y)\n{body}\n" + f".store {store}\n" * bool(store)
        Path(directory, "main.uasm").write_text(source, encoding="utf-8")
        return Computer(firmware=directory, settings=keys, max_cycles=max_cycles, engine=engine)


def clocks(machine, function, *args):
    """Every clock of one call on the reference engine."""
    state = machine.begin(*machine.prepare(function, args))
    spent = []
    while not state.sequencer.halted:
        assert state.cycles < machine.max_cycles
        spent.append(core.clock(machine.image, state))
    return spent


def registers(machine, function, *args):
    """The registers as a call leaves them."""
    state = machine.begin(*machine.prepare(function, args))
    core.run(machine.image, state, machine.max_cycles)
    return state.registers

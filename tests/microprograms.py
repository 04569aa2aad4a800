"""Small microprograms on a machine with no firmware."""

import tempfile
from pathlib import Path

from decsim import Computer
from decsim.machine import core
from decsim.operands import to_number


def bare(body, max_cycles=None, engine="reference", **keys):
    """A computer whose one function, f(X, Y), is `body`. Its first line is line 2."""
    with tempfile.TemporaryDirectory() as directory:
        Path(directory, "main.uasm").write_text(f".entry f(X, Y)\n{body}\n", encoding="utf-8")
        return Computer(firmware=directory, settings=keys, max_cycles=max_cycles, engine=engine)


def _run(computer, function, args):
    image = computer.image
    operands = [to_number(computer.operand(arg), computer.description) for arg in args]
    state = core.start(image, image.entries[function].address, operands)
    spent = []
    while not state.sequencer.halted:
        spent.append(core.clock(image, state))
    return state, spent


def clocks(computer, function, *args):
    return _run(computer, function, args)[1]


def registers(computer, function, *args):
    return _run(computer, function, args)[0].registers

"""The logic unit: one gate for signs, flags and switches, in one clock."""

from collections.abc import Callable

from decsim.machine.isa import FALSE
from decsim.machine.microword import Instruction
from decsim.machine.registers import Registers

_GATES: dict[str, Callable[[bool, bool], bool]] = {
    "set": lambda p, q: p,
    "both": lambda p, q: p and q,
    "either": lambda p, q: p or q,
    "differ": lambda p, q: p != q,
}


def execute(instruction: Instruction, old: Registers, new: Registers) -> None:
    name, operands = instruction
    p, q = old.bit(operands["p"]), old.bit(operands.get("q", FALSE))
    new.bits[operands["t"].index] = _GATES[name](p, q)

"""The exponent unit: binary arithmetic on exponents, counters and addresses, in one clock.

x ──┤ 17-bit adder ├── e: the result, wrapped to 16 bits
y ──┘       └───────── less, equal, greater: the result against 0, before it is wrapped
"""

from collections.abc import Callable

from decsim.machine.isa import Status
from decsim.machine.microword import Instruction
from decsim.machine.number import signed
from decsim.machine.registers import Registers

_RESULTS: dict[str, Callable[[int, int], int]] = {
    "eset": lambda x, y: y,
    "eadd": lambda x, y: x + y,
    "esub": lambda x, y: x - y,
    "ecompare": lambda x, y: x - y,
    "eand": lambda x, y: x & y,
    "ehalf": lambda x, y: y >> 1,
}


def execute(instruction: Instruction, old: Registers, new: Registers) -> None:
    name, operands = instruction
    result = _RESULTS[name](old.integer(operands.get("x", 0)), old.integer(operands["y"]))
    if "e" in operands:
        new.exponents[operands["e"].index] = signed(result)
    new.bits[Status.LESS] = result < 0
    new.bits[Status.EQUAL] = result == 0
    new.bits[Status.GREATER] = result > 0

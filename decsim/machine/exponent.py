"""The exponent unit: binary arithmetic on exponents, counters and addresses, in one clock.

x ──┤ 17-bit adder ├── e: the result, wrapped to 16 bits
y ──┘       └───────── less, equal, greater: the result against 0, before it is wrapped
"""

from collections.abc import Callable

from decsim.machine.isa import Status
from decsim.machine.microword import Instruction
from decsim.machine.modes import MODE_COUNTS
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


def execute(instruction: Instruction, old: Registers, new: Registers) -> bool:
    """Returns False if it would have given the mode register a number that is no mode."""
    name, operands = instruction
    result = _RESULTS[name](old.integer(operands.get("x", 0)), old.integer(operands["y"]))
    new.bits[Status.LESS] = result < 0
    new.bits[Status.EQUAL] = result == 0
    new.bits[Status.GREATER] = result > 0
    if "e" in operands:
        index = operands["e"].index
        if index in MODE_COUNTS and not 0 <= signed(result) < MODE_COUNTS[index]:
            return False
        new.exponents[index] = signed(result)
    return True

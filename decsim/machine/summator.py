"""The summator: adds, subtracts and compares mantissas.

    a ──┐
    b ──┤ adder ├── d, and the status bits carry, zero and spill
    c ──┘

It takes one pass, during which the sequencer holds the word. Signs and exponents stay as they are.
"""

from decsim.machine.adder import Pass
from decsim.machine.isa import FALSE, Status
from decsim.machine.microword import Instruction
from decsim.machine.registers import Registers


def begin(instruction: Instruction, old: Registers) -> Pass:
    name, operands = instruction
    a, b = old.mantissa(operands["a"]), old.mantissa(operands["b"])
    return Pass(a, b, subtract=name != "add", carry=old.bit(operands.get("c", FALSE)))


def finish(instruction: Instruction, adder: Pass, new: Registers) -> None:
    name, operands = instruction
    if name in ("add", "sub") or (name == "trysub" and not adder.carry):
        new.mantissas[operands["d"].index] = adder.total
    new.bits[Status.CARRY] = adder.carry
    new.bits[Status.ZERO] = not any(adder.total)
    new.bits[Status.SPILL] = adder.total[0] != 0

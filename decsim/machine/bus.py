"""The bus: copies a whole register, with its sign and exponent, in one clock.

    a ──┬─────────────┬── d
        └── store[n] ─┘

The store is as long as the firmware's `.store` says, and a call finds it cleared. A word outside
it reads as zero and ignores `save`.
"""

from decsim.machine.microword import Instruction
from decsim.machine.registers import Registers


def execute(instruction: Instruction, old: Registers, new: Registers) -> None:
    name, operands = instruction
    if name == "move":
        new.store(operands["d"].index, old.number(operands["a"].index))
        return
    place = old.integer(operands["n"])
    exists = 0 <= place < len(old.saved)
    if name == "recall":
        new.store(operands["d"].index, old.saved[place] if exists else old.number(0))
    elif exists:
        new.save(place, old.number(operands["a"].index))

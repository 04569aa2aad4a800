"""The bus: copies a whole register, with its sign and exponent, in one clock.

    a ──┬─────────────┬── d
        └── store[n] ─┘

The store has the words of the firmware's `.store`, which a call finds cleared, and then those of
`.state`, which it finds as the last call of its session left them. A word outside it, or outside
the array that is indexed, reads as zero and ignores `save`. With state, that is a fault too.
"""

from decsim.machine.microword import Instruction, indexed_words
from decsim.machine.registers import Registers


def execute(instruction: Instruction, old: Registers, new: Registers) -> bool:
    """Returns whether the word that it names exists."""
    name, operands = instruction
    if name == "move":
        new.store(operands["d"].index, old.number(operands["a"].index))
        return True
    words, index = indexed_words(instruction, len(old.saved)), old.integer(operands["n"])
    exists = 0 <= index < len(words)
    if name == "recall":
        new.store(operands["d"].index, old.saved[words[index]] if exists else old.number(0))
    elif exists:
        new.save(words[index], old.number(operands["a"].index))
    return exists

"""The sequencer: chooses the next word.

It decides last, so a condition sees what the other units made in the same word: one word can
subtract, count, and branch on the borrow. A taken branch costs nothing more.
"""

from __future__ import annotations

from typing import NamedTuple

from decsim.machine.isa import STACK_DEPTH
from decsim.machine.microword import Instruction
from decsim.machine.outcome import Fault
from decsim.machine.registers import Registers


class Sequencer(NamedTuple):
    address: int
    stack: tuple[int, ...] = ()  # return addresses, the innermost last
    halted: bool = False
    fault: Fault | None = None

    def advance(self, instruction: Instruction | None, new: Registers, words: int) -> Sequencer:
        """The sequencer after this word, in a ROM of `words` words."""
        address, stack = self.address + 1, self.stack
        if instruction and new.bit(instruction.operands["when"]):
            match instruction.name:
                case "goto":
                    address = instruction.operands["label"]
                case "call" if len(stack) == STACK_DEPTH:
                    return self.stop(Fault.STACK_OVERFLOW)
                case "call":
                    address, stack = instruction.operands["label"], (*stack, address)
                case "return" if stack:
                    address, stack = stack[-1], stack[:-1]
                case _:
                    return self.stop()
        return Sequencer(address, stack) if address < words else self.stop(Fault.END_OF_ROM)

    def stop(self, fault: Fault | None = None) -> Sequencer:
        return self._replace(halted=True, fault=fault)

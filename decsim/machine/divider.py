"""The divider, which only a machine with `divider = "digit"` has.

    b ── multiples ── comparators ──▶ a digit of the quotient
                          │
    a ── remainder ◀── adder, then a shift left

It starts in the clock after the word with `divide`, and is busy for eight passes to store
2b … 9b, then a pass a digit. A word that uses it meanwhile stalls.
"""

from __future__ import annotations

from typing import NamedTuple

from decsim.machine.adder import Multiples, Pass
from decsim.machine.description import Description
from decsim.machine.isa import Status
from decsim.machine.microword import Instruction
from decsim.machine.number import Tetrads
from decsim.machine.registers import Registers


class Divider(NamedTuple):
    multiples: Multiples
    remainder: Tetrads
    quotient: Tetrads
    digits_left: int = 0
    adder: Pass | None = None

    @staticmethod
    def idle(length: int) -> Divider:
        zero = (0,) * length
        return Divider(Multiples.of(zero), zero, zero)

    @property
    def busy(self) -> bool:
        return self.digits_left > 0

    def tick(self, machine: Description) -> Divider:
        multiples, remainder, quotient, digits_left, adder = self
        if not multiples.full:
            return self._replace(multiples=multiples.tick(machine.adder_tetrads))
        digit = sum(multiple <= remainder for multiple in multiples.stored[1:])
        adder = adder or Pass(remainder, multiples.stored[digit], subtract=True)
        adder = adder.tick(machine.adder_tetrads)
        if not adder.done:
            return self._replace(adder=adder)
        return Divider(multiples, (*adder.total[1:], 0), (*quotient[1:], digit), digits_left - 1)

    def execute(self, instruction: Instruction, old: Registers, new: Registers) -> Divider:
        name, operands = instruction
        if name == "divide":
            a, b = old.mantissa(operands["a"]), old.mantissa(operands["b"])
            return Divider(Multiples.of(b), a, (0,) * len(a), len(a) - 1)
        new.mantissas[operands["d"].index] = self.quotient
        new.bits[Status.STICKY] |= any(self.remainder)
        return self

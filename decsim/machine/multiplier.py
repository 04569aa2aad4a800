"""The multiplier: a double-length product, made on its own adder while the microprogram goes on.

    a ── multiples ──┐
                     adder ──▶ high │ low ──▶ the digits of b leave here, one for each shift
                       ▲────────┘

It starts in the clock after the word with `multiply`, and is busy for

    shift-add   a pass for each unit of each digit of b, and a clock a digit to shift
    digit       eight passes to store 2a … 9a, then a pass a digit

A word that uses it meanwhile stalls.
"""

from __future__ import annotations

from typing import NamedTuple

from decsim.machine.adder import Multiples, Pass
from decsim.machine.description import Description, MultiplierKind
from decsim.machine.isa import Status
from decsim.machine.microword import Instruction
from decsim.machine.number import Tetrads
from decsim.machine.registers import Registers


class Multiplier(NamedTuple):
    multiples: Multiples
    high: Tetrads
    low: Tetrads
    digits_left: int = 0
    adder: Pass | None = None

    @staticmethod
    def idle(length: int) -> Multiplier:
        zero = (0,) * length
        return Multiplier(Multiples.of(zero), zero, zero[1:])

    @property
    def busy(self) -> bool:
        return self.digits_left > 0

    def tick(self, machine: Description) -> Multiplier:
        multiples, high, low, digits_left, adder = self
        by_digit = machine.multiplier is MultiplierKind.DIGIT
        if by_digit and not multiples.full:
            return self._replace(multiples=multiples.tick(machine.adder_tetrads))
        if by_digit or low[-1]:
            addend = multiples.stored[low[-1] if by_digit else 1]
            adder = (adder or Pass(high, addend)).tick(machine.adder_tetrads)
            if not adder.done:
                return self._replace(adder=adder)
            high = adder.total
            if not by_digit:
                return Multiplier(multiples, high, (*low[:-1], low[-1] - 1), digits_left)
        return Multiplier(multiples, (0, *high[:-1]), (high[-1], *low[:-1]), digits_left - 1)

    def execute(self, instruction: Instruction, old: Registers, new: Registers) -> Multiplier:
        name, operands = instruction
        if name == "multiply":
            a, b = old.mantissa(operands["a"]), old.mantissa(operands["b"])
            return Multiplier(Multiples.of(a), (0,) * len(a), b[1:], len(b) - 1)
        taken, dropped = {
            "high": (self.high, self.low),
            "low": ((0, *self.low), ()),
            "tenfold": ((*self.high[1:], self.low[0]), self.low[1:]),
        }[name]
        new.mantissas[operands["d"].index] = taken
        new.bits[Status.NORMAL] = self.high[1] != 0
        new.bits[Status.STICKY] |= any(dropped)
        return self

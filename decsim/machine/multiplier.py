"""The multiplier: a double-length product, made on its own adders while the microprogram goes on.

    a ── multiples ──┐
                     adder ──▶ high │ low ──▶ the digits of b leave here, one for each shift
                       ▲────────┘

It starts in the clock after the word with `multiply`, and is busy for

    shift-add   a pass for each unit of each digit of b, and a clock a digit to shift
    signed      the same, with b's digits recoded to −5 … 5; a negative one subtracts
    digit       eight passes to store 2a … 9a, then a pass a digit
    array       `multiplier_clocks` clocks, in each of which every row of adders takes a digit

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


def recoded(digit: int, following: int) -> int:
    """A digit as −5 … 5. One of 5 or more counts ten less, and the digit before it one more."""
    return digit - 10 * (digit >= 5) + (following >= 5)


class Multiplier(NamedTuple):
    multiples: Multiples
    high: Tetrads
    low: Tetrads
    digits_left: int = 0
    adder: Pass | None = None
    to_go: int = 0  # signed: passes left of the recoded digit, with its sign. array: clocks left

    @staticmethod
    def idle(length: int) -> Multiplier:
        zero = (0,) * length
        return Multiplier(Multiples.of(zero), zero, zero[1:])

    @property
    def busy(self) -> bool:
        return self.digits_left > 0 or self.to_go != 0

    def tick(self, machine: Description) -> Multiplier:
        match machine.multiplier:
            case MultiplierKind.SHIFT_ADD:
                return self._shift_add(machine)
            case MultiplierKind.SIGNED:
                return self._signed(machine)
            case MultiplierKind.DIGIT:
                return self._by_digit(machine)
            case MultiplierKind.ARRAY:
                return self._array(machine)

    def _shift_add(self, machine: Description) -> Multiplier:
        if not self.low[-1]:
            return self._shifted()
        unit = self._adding(1, machine.adder_tetrads)
        return unit if unit.adder else unit._replace(low=(*self.low[:-1], self.low[-1] - 1))

    def _signed(self, machine: Description) -> Multiplier:
        """A negative partial product is in ten's complement. It always lies between −5 and 5."""
        if not self.to_go:
            before = self.low[-2] if self.digits_left > 1 else 0
            unit = self._shifted(fill=9 if self.high[0] >= 5 else 0)
            return unit._replace(to_go=recoded(before, self.low[-1]))
        unit = self._adding(1, machine.adder_tetrads, subtract=self.to_go < 0)
        left = self.to_go + 1 if self.to_go < 0 else self.to_go - 1
        return unit if unit.adder else unit._replace(to_go=left)

    def _by_digit(self, machine: Description) -> Multiplier:
        if not self.multiples.full:
            return self._replace(multiples=self.multiples.tick(machine.adder_tetrads))
        unit = self._adding(self.low[-1], machine.adder_tetrads)
        return unit if unit.adder else unit._shifted()

    def _array(self, machine: Description) -> Multiplier:
        """Its adders are whole, and eight of them make the multiples within the clock."""
        unit = self._replace(to_go=self.to_go - 1)
        while not unit.multiples.full:
            unit = unit._replace(multiples=unit.multiples.tick(machine.length))
        for _ in range(min(machine.array_rows, self.digits_left)):
            unit = unit._adding(unit.low[-1], machine.length)._shifted()
        return unit

    def _adding(self, multiple: int, adder_tetrads: int, subtract: bool = False) -> Multiplier:
        """One clock of a pass. When the pass ends, `high` takes its total and `adder` is None."""
        adder = self.adder or Pass(self.high, self.multiples.stored[multiple], subtract)
        adder = adder.tick(adder_tetrads)
        if adder.done:
            return self._replace(high=adder.total, adder=None)
        return self._replace(adder=adder)

    def _shifted(self, fill: int = 0) -> Multiplier:
        high, low = (fill, *self.high[:-1]), (self.high[-1], *self.low[:-1])
        return Multiplier(self.multiples, high, low, self.digits_left - 1, None, self.to_go)

    def execute(
        self, instruction: Instruction, machine: Description, old: Registers, new: Registers
    ) -> Multiplier:
        name, operands = instruction
        if name == "multiply":
            a, b = old.mantissa(operands["a"]), old.mantissa(operands["b"])
            to_go = {
                MultiplierKind.SIGNED: recoded(b[-1], 0),
                MultiplierKind.ARRAY: machine.multiplier_clocks,
            }.get(machine.multiplier, 0)
            return Multiplier(Multiples.of(a), (0,) * len(a), b[1:], len(b) - 1, to_go=to_go)
        taken, dropped = {
            "high": (self.high, self.low),
            "low": ((0, *self.low), ()),
            "tenfold": ((*self.high[1:], self.low[0]), self.low[1:]),
        }[name]
        new.mantissas[operands["d"].index] = taken
        new.bits[Status.NORMAL] = self.high[1] != 0
        new.bits[Status.STICKY] |= any(dropped)
        return self

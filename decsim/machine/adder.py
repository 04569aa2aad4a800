"""A BCD adder. The summator, the multiplier and the divider each have one of their own.

A pass takes two registers through it from the last tetrad to the first, `adder_tetrads` a clock.
"""

from __future__ import annotations

from typing import NamedTuple

from decsim.machine.number import Tetrads


class Pass(NamedTuple):
    a: Tetrads
    b: Tetrads
    subtract: bool = False
    carry: bool = False  # into the next tetrad; a borrow, when subtracting
    total: Tetrads = ()  # the tetrads made so far

    @property
    def done(self) -> bool:
        return len(self.total) == len(self.a)

    def tick(self, adder_tetrads: int) -> Pass:
        a, b, subtract, carry, total = self
        left = len(a) - len(total)
        for place in reversed(range(max(left - adder_tetrads, 0), left)):
            digit = a[place] - b[place] - carry if subtract else a[place] + b[place] + carry
            carry = not 0 <= digit <= 9
            total = (digit % 10, *total)
        return Pass(a, b, subtract, carry, total)


class Multiples(NamedTuple):
    """A store of 0·a, 1·a, … 9·a, which takes eight passes to fill."""

    stored: tuple[Tetrads, ...]
    adder: Pass | None = None

    @staticmethod
    def of(register: Tetrads) -> Multiples:
        """The store with 0·a and 1·a in it, where a is the register less its carry tetrad."""
        return Multiples(((0,) * len(register), (0, *register[1:])))

    @property
    def full(self) -> bool:
        return len(self.stored) == 10

    def tick(self, adder_tetrads: int) -> Multiples:
        adder = (self.adder or Pass(self.stored[-1], self.stored[1])).tick(adder_tetrads)
        return Multiples((*self.stored, adder.total)) if adder.done else self._replace(adder=adder)

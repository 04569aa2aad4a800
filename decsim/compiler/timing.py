"""The compiler's estimates of clocks, by which it chooses code. Reports give measured ones."""

from dataclasses import dataclass
from itertools import pairwise

from decsim.machine.description import Description, DividerKind, MultiplierKind, ShifterKind
from decsim.machine.multiplier import recoded

FINISH = 1.3  # `fmul.finish`: a second word where the product is below 0.1


@dataclass(frozen=True)
class Timing:
    machine: Description

    def multiplier(self, factor: int | str) -> float:
        """The clocks for which it is busy: with so many random digits second, or with these."""
        machine, signed = self.machine, self.machine.multiplier is MultiplierKind.SIGNED
        if isinstance(factor, str):
            digits = [0, *map(int, factor), 0]
            passes: float = sum(
                abs(recoded(*two)) if signed else two[0] for two in pairwise(digits)
            )
        else:
            passes = factor * (2.5 if signed else 4.5)
        if machine.multiplier is MultiplierKind.ARRAY:
            return machine.multiplier_clocks
        if machine.multiplier is MultiplierKind.DIGIT:
            return (8 + machine.width) * machine.pass_clocks
        return passes * machine.pass_clocks + machine.width

    def product(self, factor: int | str) -> float:
        """With nothing under it. A factor whose digits are known is a constant, to be loaded."""
        return 1 + isinstance(factor, str) + self.multiplier(factor) + FINISH

    def polynomial(self, degree: int, digits: int) -> float:
        """By Horner's rule, in a variable of so many digits."""
        return degree * (self.product(digits) + 4 + self.sum)

    def fraction(self, degree: int, digits: int) -> float:
        """Its sums run under its products."""
        step = max(self.product(digits) + 4, self.sum + 5)
        return (2 * degree - 1) * step + 2 * self.sum + self.quotient

    def jacobi(self, degree: int, digits: int) -> float:
        return degree * (self.quotient + 2 * self.sum + 3)

    @property
    def sum(self) -> float:
        machine = self.machine
        return 6 + 2 * machine.pass_clocks + (2 if machine.shifter is ShifterKind.SERIAL else 0)

    @property
    def quotient(self) -> float:
        machine = self.machine
        if machine.divider is DividerKind.DIGIT:
            return 5 + (9 + machine.width) * machine.pass_clocks
        return 3 + (5 + 4.8 * machine.width) * machine.pass_clocks

    @property
    def root(self) -> float:
        width = self.machine.width
        return 5 + 3 * width + (4 + 6.5 * width) * self.machine.pass_clocks

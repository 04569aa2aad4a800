"""Estimates of the clocks of floating operations, with random digits in the registers."""

from dataclasses import dataclass

from decsim.machine.description import Description, DividerKind, MultiplierKind, ShifterKind

FINISH = 1.3  # `fmul.finish`: a second word where the product is below 0.1


@dataclass(frozen=True)
class Timing:
    machine: Description

    def passes(self, digits: int) -> float:
        """Those of a multiplier that goes by units, for a second factor of so many digits."""
        return digits * (2.5 if self.machine.multiplier is MultiplierKind.SIGNED else 4.5)

    def multiplier(self, passes: float) -> float:
        """The clocks for which it is busy. Only the kinds that go by units heed `passes`."""
        machine = self.machine
        if machine.multiplier is MultiplierKind.ARRAY:
            return machine.multiplier_clocks
        if machine.multiplier is MultiplierKind.DIGIT:
            return (8 + machine.width) * machine.pass_clocks
        return passes * machine.pass_clocks + machine.width

    def product(self, digits: int) -> float:
        """With a second factor of so many digits, and nothing under it."""
        return 1 + self.multiplier(self.passes(digits)) + FINISH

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

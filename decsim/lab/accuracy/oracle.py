"""The source of true values. Each is taken from the quickest means that can vouch for it.

Which means that is depends on the arguments alone, never on the rest of the batch.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal

import numpy as np

from decsim.computer import Computer
from decsim.errors import DecsimError
from decsim.functions.catalogue import CIRCULAR
from decsim.functions.formula import Formula, NoBall
from decsim.lab.accuracy.balls import ball_function, enclose
from decsim.lab.accuracy.floats import screen
from decsim.lab.accuracy.limits import at_limits
from decsim.lab.accuracy.operations import OPERATIONS, operate
from decsim.lab.accuracy.reference import formula_value
from decsim.lab.accuracy.truth import is_pole, true_value
from decsim.lab.accuracy.truths import TrueKind, Truths, decimal_at
from decsim.lab.accuracy.verdict import can_judge
from decsim.numbers.columns import Numbers

Args = Sequence[Numbers]
Means = Callable[[Args], Truths]


class Oracle:
    def __init__(
        self, computer: Computer, function: str, reference: str | None, screened: bool
    ) -> None:
        self.function, self.screened = function, screened
        self.machine, self.angle = computer.description, computer.angle
        self.degrees = self.angle == "deg" and function.removeprefix("a") in CIRCULAR
        self.formula = None
        if reference is not None:
            self.formula = Formula(reference, ("x", "y")[: computer.functions[function]])
        elif not can_judge(computer, function):
            raise DecsimError(
                f"the true value of {function!r} is not known; give it as a reference formula"
            )

    def value(self, args: Sequence[Decimal], more_digits: int = 0) -> Decimal | None:
        """The value of one call, by mpmath or, for a formula, by balls at rising precision."""
        digits = self.machine.digits + more_digits
        if self.formula:
            return formula_value(self.formula, args, digits, self.machine.emax).value
        return true_value(self.function, args, digits, self.angle)

    def quick(self, args: Args) -> Truths:
        """Values good enough to round, and to measure errors to a small part of an ulp."""
        return self._first_of([self._limits, self._floats, self._balls], args)

    def fine(self, args: Args) -> Truths:
        """Values good to 10^−14 ulp, wherever they are within reach of the machine's range."""
        return self._first_of([self._limits, self._balls], args)

    def settled(self, args: Args) -> Truths:
        truths, digits = Truths.unknown(len(args[0]), self.machine), self.machine.digits
        for row in range(len(args[0])):
            values = [decimal_at(arg, row) for arg in args]
            if self.formula:
                found = formula_value(self.formula, values, digits, self.machine.emax)
                if found.value is None:
                    truths.kind[row] = TrueKind.UNDEFINED if found.decided else TrueKind.UNDECIDED
                else:
                    truths.put_decimal(row, found.value, digits)
                    truths.near[row] = not found.decided
            elif (true := self.value(values)) is not None:
                truths.put_decimal(row, true, digits)
            else:
                truths.kind[row] = (
                    TrueKind.POLE if is_pole(self.function, values) else TrueKind.INVALID
                )
        return truths

    def _first_of(self, screens: list[Means], args: Args) -> Truths:
        if not self.screened:
            screens = []
        elif self.formula:
            screens = [self._balls]
        elif self.function in OPERATIONS:
            screens = [lambda args: operate(self.function, *args)]
        elif self.degrees and self.function in CIRCULAR:
            # 10^k mod 360 is the same for every k from 3 on.
            exponent = np.minimum(args[0].exponent, self.machine.digits + 3)
            args = [replace(args[0], exponent=exponent)]
        first, *others = *screens, self.settled
        truths = first(args)
        for means in others:
            if len(rows := np.flatnonzero(truths.kind == TrueKind.UNKNOWN)):
                truths[rows] = means([arg[rows] for arg in args])
        return truths

    def _limits(self, args: Args) -> Truths:
        return at_limits(self.function, args, self.degrees)

    def _floats(self, args: Args) -> Truths:
        return screen(self.function, args, self.degrees)

    def _balls(self, args: Args) -> Truths:
        if not self.formula:
            return enclose(ball_function(self.function, self.degrees), args)
        try:
            return enclose(self.formula.ball, args)
        except NoBall:
            return Truths.unknown(len(args[0]), self.machine)

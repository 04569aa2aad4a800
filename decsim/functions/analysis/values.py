"""A formula's values as `Decimal`s, and the machine's numbers at which they are asked for."""

from decimal import Decimal
from typing import Any

from decsim.errors import DecsimError
from decsim.functions.analysis.limits import formula_limit
from decsim.functions.formula import Formula, NoBall
from decsim.functions.precision_lock import settled, workprec
from decsim.functions.reference import SPARE_DIGITS, TINY, formula_value, true_value_of
from decsim.host.time_limit import check_time
from decsim.text.decimal_context import wide_context
from decsim.text.notation import number_text


class NoValue(DecsimError):
    """A formula lacks a value where one is needed."""


class Pole(NoValue):
    """The formula is unbounded next to an argument."""


def power_of_ten(exponent: int) -> Decimal:
    return Decimal(1).scaleb(exponent)


class Values:
    """The values of a formula in x, to more digits than a register holds. Each is found once."""

    def __init__(self, formula: Formula, machine: Any) -> None:
        """`machine` is a description, of which the lengths and the range count."""
        self.formula, self.machine = formula, machine
        self.numbers = wide_context(machine.digits)  # rounds to the machine's numbers
        self.least = power_of_ten(-machine.emax)
        self.greatest = self.numbers.next_minus(power_of_ten(machine.emax + 1))
        self.vanishing: set[Decimal] = set()  # where 0 stands for a value that may only be tiny
        self._known: dict[Decimal, Decimal | None] = {}

    def written(self, x: Decimal) -> Decimal | None:
        """The value of the formula as it is written; None where it has no real one."""
        if x not in self._known:
            check_time()
            self._known[x] = self._by_a_short_ball(x) or self._by_the_reference(x)
        return self._known[x]

    def _by_a_short_ball(self, x: Decimal) -> Decimal | None:
        """The usual case. It is quicker than the reference, which also decides how to round."""
        from flint import arb

        digits, emax = self.machine.digits, self.machine.emax
        bits = 4 * (digits + SPARE_DIGITS + len(x.as_tuple().digits)) + 64

        def attempt() -> Decimal | None:
            if not (ball := self.formula.ball(arb(str(x)))).is_finite():
                return None
            if not ball.is_exact() and abs(ball) < arb(str(TINY)):
                return TINY  # flint gives no sign so far out in a tail, and none is needed
            return true_value_of(ball, digits, emax).value

        try:
            return settled(attempt, bool, (bits, 5 * bits))
        except NoBall:
            return None

    def _by_the_reference(self, x: Decimal) -> Decimal | None:
        digits, emax = self.machine.digits, self.machine.emax
        found = formula_value(self.formula, [x], digits, emax, decide=False)
        if found.value == 0 and not found.decided:
            self.vanishing.add(x)
        if found.value is None and not found.decided:
            raise NoValue(
                f"the formula's value at x = {self.shown(x)} cannot be worked out; "
                "give --from and --to that leave it out"
            )
        return found.value

    def continued(self, x: Decimal) -> Decimal | None:
        """The value, or the limit at a removable singularity such as 0/0. Raises `Pole` at one."""
        if (value := self.written(x)) is not None:
            return value
        found = formula_limit(self.formula, x, self.machine.width + 6, self.machine.emax)
        if found is not None and found.is_infinite():
            raise self.pole(x)
        return found

    def is_bounded(self, a: Decimal, b: Decimal) -> bool:
        """False if ball arithmetic finds no bound between a and b, as it cannot at a pole."""
        from flint import arb

        check_time()
        with workprec(4 * (self.machine.digits + self.machine.width) + 64):
            try:
                return bool(self.formula.clipped_ball(arb(str(a)).union(arb(str(b)))).is_finite())
            except (NoBall, ValueError, ZeroDivisionError):
                return False

    def pole(self, x: Decimal) -> Pole:
        return Pole(
            f"the formula has a pole at x = {self.shown(x)}; "
            "give --from and --to that lie on one side of it"
        )

    def shown(self, x: Decimal) -> str:
        return number_text(self.numbers.plus(x))

    def is_in_range(self, value: Decimal) -> bool:
        return bool(value) and abs(value.adjusted()) <= self.machine.emax + 1

"""A formula's values as `Decimal`s, and the machine's numbers at which they are asked for."""

from decimal import Decimal

from decsim.approx.time_limit import check_time
from decsim.compiler.spelling import number_text
from decsim.compiler.task import NotApplicable, Pole
from decsim.functions.formula import Formula, NoBall
from decsim.functions.precision_lock import workprec
from decsim.lab.accuracy.reference import SPARE_DIGITS, TINY, formula_value, true_value_of
from decsim.machine.description import Description
from decsim.text.decimal_context import wide_context


def power_of_ten(exponent: int) -> Decimal:
    return Decimal(1).scaleb(exponent)


class Values:
    """The values of a formula in x, to more digits than a register holds. Each is found once."""

    def __init__(self, formula: Formula, machine: Description) -> None:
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
        for precision in bits, 5 * bits:
            with workprec(precision):
                try:
                    ball = self.formula.ball(arb(str(x)))
                except NoBall:
                    return None
                if not ball.is_finite():
                    continue
                if not ball.is_exact() and abs(ball) < arb(str(TINY)):
                    return TINY  # flint gives no sign so far out in a tail, and none is needed
                if found := true_value_of(ball, digits, emax).value:
                    return found
        return None

    def _by_the_reference(self, x: Decimal) -> Decimal | None:
        digits, emax = self.machine.digits, self.machine.emax
        found = formula_value(self.formula, [x], digits, emax, decide=False)
        if found.value == 0 and not found.decided:
            self.vanishing.add(x)
        if found.value is None and not found.decided:
            raise NotApplicable(
                f"the formula's value at x = {self.shown(x)} cannot be worked out; "
                "give --from and --to that leave it out"
            )
        return found.value

    def continued(self, x: Decimal) -> Decimal | None:
        """The value, or the limit at a removable singularity such as 0/0. Raises `Pole` at one."""
        if (value := self.written(x)) is not None:
            return value
        step = power_of_ten(-self.machine.width - 4)
        near, nearer = (x * step, x * step**2) if x else (step**3, step**6)
        limits = []
        for side in -1, 1:
            rough, fine = self.written(x + side * near), self.written(x + side * nearer)
            if rough is None or fine is None:
                continue
            if abs(fine) > Decimal("1.2") * abs(rough):
                raise self.pole(x)
            limits.append(Decimal(0) if 1000 * abs(fine) <= abs(rough) else fine)
        if limits and abs(limits[0] - limits[-1]) <= 100 * step * abs(limits[0]):
            return limits[0]
        return None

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

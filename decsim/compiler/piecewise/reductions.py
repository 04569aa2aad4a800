"""How a piece takes the argument apart: f = factor · R(z), where R is smooth and has no zero."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto

from decsim.compiler.timing import Timing
from decsim.functions.analysis.side import Side
from decsim.functions.analysis.values import power_of_ten
from decsim.text.decimal_context import wide_context
from decsim.text.notation import number_text

MAX_POWER = 24
_QUICK = wide_context(9)


class Variable(Enum):
    """z in terms of m = |x|."""

    OFFSET = auto()  # m − centre
    SQUARE = auto()
    RECIPROCAL = auto()
    RECIPROCAL_SQUARE = auto()


@dataclass(frozen=True)
class Reduction:
    """The factor is scale · d^power, where d is m less a zero of f, or else m itself.

    The zero is `centre + rest`: a machine number, and a register's digits beyond it, so that d
    keeps its relative accuracy at the nearest arguments. `power` is a multiple of 1/2. `scale`
    lets R have a large mantissa, whose last place is a small part of it.
    """

    variable: Variable
    centre: Decimal = Decimal(0)
    power: Decimal = Decimal(0)
    rest: Decimal = Decimal(0)
    scale: int = 1
    rest_apart: bool = False  # d·R is taken as z·R − rest·R, which spares the cut of d

    def z(self, m: Decimal) -> Decimal:
        match self.variable:
            case Variable.OFFSET:
                return m - self.centre
            case Variable.SQUARE:
                return m * m
            case Variable.RECIPROCAL:
                return 1 / m
        return 1 / (m * m)

    def m(self, z: Decimal) -> Decimal:
        match self.variable:
            case Variable.OFFSET:
                return z + self.centre
            case Variable.SQUARE:
                return z.sqrt()
            case Variable.RECIPROCAL:
                return 1 / z
        return 1 / z.sqrt()

    @property
    def whole_power(self) -> int:
        return int(self.power)

    @property
    def has_root(self) -> bool:
        return self.power != self.whole_power

    def factor(self, m: Decimal) -> Decimal:
        if not self.power:
            return Decimal(self.scale)
        d = m - self.centre - self.rest
        root = abs(d).sqrt() ** (1 if self.power > 0 else -1) if self.has_root else 1
        return self.scale * root * (d**self.whole_power if self.whole_power else Decimal(1))

    def clocks(self, timing: Timing) -> float:
        """An estimate, for working out z and for multiplying R by the factor."""
        digits, width = timing.machine.digits, timing.machine.width
        by_x, by_d = timing.product(digits), timing.product(width if self.rest else digits)
        clocks = {
            Variable.OFFSET: timing.sum if self.centre else 1,
            Variable.SQUARE: by_x,
            Variable.RECIPROCAL: timing.quotient,
            Variable.RECIPROCAL_SQUARE: by_x + timing.quotient,
        }[self.variable]
        operations = abs(self.whole_power) + self.has_root + self.rest_apart
        clocks += operations * (by_d if self.power > 0 else timing.quotient)
        return clocks + (self.has_root * timing.root + (self.scale != 1) * timing.product(1))

    def variable_text(self, x: str) -> str:
        """z as a formula, with `x` standing for m."""
        offset = f"{x} - {number_text(self.centre)}" if self.centre else x
        others = f"{x}^2", f"1/{x}", f"1/{x}^2"
        return dict(zip(Variable, (offset, *others), strict=True))[self.variable]

    def factor_text(self, x: str) -> str:
        parts = [str(self.scale)] if self.scale != 1 else []
        if self.power:
            zero = (
                number_text(_QUICK.plus(self.centre)) + "…"
                if self.rest
                else number_text(self.centre)
            )
            d = f"({x} - {zero})" if self.centre else x
            parts.append(d if self.power == 1 else f"{d}^{number_text(self.power)}")
        return "*".join(parts)


def short_between(low: Decimal, high: Decimal) -> Decimal:
    """The number of fewest digits from `low` to `high`; of several, that nearest to the middle."""
    middle, place = (low + high) / 2, high.adjusted()
    while not low <= (short := middle.quantize(power_of_ten(place))) <= high:
        place -= 1
    return short


def reductions(side: Side, first: Decimal, last: Decimal) -> list[Reduction]:
    """Those worth trying on a piece. The fits decide among them."""
    zeros, span = side.zeros, last - first
    inside = zeros[bisect_left(zeros, first) : bisect_right(zeros, last)]
    if len(inside) > 1:
        return []
    near = (
        inside or zeros[bisect_left(zeros, first - span / 4) : bisect_right(zeros, last + span / 4)]
    )
    found = [each for zero in near if (each := _at_zero(side, zero, first, last))]
    if inside and found:
        return found
    if last <= 100 * first:
        centre = short_between(first + span / 3, last - span / 3)
        found.append(Reduction(Variable.OFFSET, side.values.numbers.plus(centre)))
    if last > 10 * first and (power := _power(side(first), side(2 * first), 2)) is not None:
        found += [Reduction(each, power=power) for each in (Variable.OFFSET, Variable.SQUARE)]
    if last > 3 * first and (power := _power(side(last / 2), side(last), 2)) is not None:
        far = Variable.RECIPROCAL, Variable.RECIPROCAL_SQUARE
        found += [Reduction(each, power=power) for each in far]
    return found


def _at_zero(side: Side, zero: Decimal, first: Decimal, last: Decimal) -> Reduction | None:
    machine = side.values.machine
    step = (zero * power_of_ten(-machine.digits - 2)).copy_sign(first + last - 2 * zero)
    power = _power(side(zero + step), side(zero + 10 * step), 10)
    if power is None or power <= 0:
        return None
    centre = side.values.numbers.plus(zero)
    return Reduction(
        Variable.OFFSET, centre, power, wide_context(machine.width).plus(zero - centre)
    )


def _power(near: Decimal, far: Decimal, ratio: int) -> Decimal | None:
    """The multiple of 1/2 nearest to p, if f grows as d^p while d grows by `ratio`."""
    if near * far <= 0:
        return None
    power = Decimal(round(2 * _QUICK.ln(_QUICK.divide(far, near)) / _QUICK.ln(ratio))) / 2
    return power if abs(power) <= MAX_POWER else None

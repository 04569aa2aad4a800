"""The values of a formula's constant parts."""

from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, lru_cache
from math import isqrt

from decsim.compiler.composition.term_text import decimal_text, written
from decsim.compiler.task import NotApplicable
from decsim.functions.exact import MAX_BITS, ZERO, Exact, Undefined
from decsim.functions.flint_functions import fraction
from decsim.functions.formula import Formula
from decsim.functions.precision_lock import settled
from decsim.text.expressions import Call, Expression, Literal, Name

ACCURATE_BITS = 220  # of an irrational constant: the longest register has 160
_FOUND_BITS = 280  # which leaves some for sums to cancel
_WORKING_BITS = (320, 1280, 5120)


@dataclass(frozen=True)
class Constant:
    """A number. Unless it is `rational`, the value is only within 2^−ACCURATE_BITS of it."""

    value: Fraction
    rational: bool = True
    error: float = field(default=0, compare=False)  # relative
    square: Fraction | None = field(default=None, compare=False)  # if it is the root of a rational

    def __post_init__(self) -> None:
        if self.error > 2.0**-ACCURATE_BITS:
            raise NotApplicable("irrational constants cancel; write their sum as one number")

    def fits(self, digits: int) -> bool:
        """Whether so many significant digits hold it exactly."""
        return self.rational and Fraction(decimal_text(self.value, digits)) == self.value

    def mantissa(self, width: int) -> str:
        """The significant digits that a register holds of it."""
        digits = decimal_text(abs(self.value), width).partition("e")[0]
        return digits.replace(".", "").strip("0")

    def times(self, other: "Constant") -> "Constant":
        value, error = self.value * other.value, self.error + other.error
        if self.rational and other.rational:
            return Constant(value)
        a, b = (each.value**2 if each.rational else each.square for each in (self, other))
        square = a and b and a * b
        if square and (root := Fraction(*map(isqrt, square.as_integer_ratio()))) ** 2 == square:
            return Constant(root if value > 0 else -root)
        return Constant(value, False, error, square)

    def plus(self, other: "Constant") -> "Constant":
        """Irrational terms that agree to their last bit are taken for the same number."""
        value = self.value + other.value
        lost = sum(Fraction(each.error) * abs(each.value) for each in (self, other))
        error = float(min(Fraction(1), Fraction(lost) / abs(value))) if value else 0
        return Constant(value, self.rational and other.rational, error)

    def power(self, n: int) -> "Constant":
        square = None if self.square is None else self.square**n
        return Constant(self.value**n, self.rational, abs(n) * self.error, square)

    @property
    def reciprocal(self) -> "Constant":
        return self.power(-1)


def value_at_zero(formula: Formula, node: Expression) -> Constant:
    """The value of a part of a formula, with each variable at 0."""
    from decsim.functions import enclosure

    part = copy(formula)
    part.tree = node

    def attempt() -> Constant | None:
        value = enclosure.evaluate(part, [ZERO] * len(formula.variables))
        if isinstance(value, Exact) and value.rational:
            return Constant(value.ratio)
        ball = enclosure.ball(value)
        if ball.rel_accuracy_bits() < _FOUND_BITS or abs(ball.mid().man_exp()[1]) > MAX_BITS:
            return None
        return Constant(fraction(ball), False, 2.0**-_FOUND_BITS, _rational_square(node))

    try:
        with suppress(enclosure.NoFlintForm):
            if found := settled(attempt, bool, _WORKING_BITS):
                return found
    except Undefined:
        raise NotApplicable(f"{written(node).string} has no real value") from None
    raise NotApplicable(f"cannot find the digits of {written(node).string}; write it as a number")


def _rational_square(node: Expression) -> Fraction | None:
    match node:
        case Call(function=Name(name="sqrt"), arguments=(Literal(value=Fraction() as square),)):
            return square
    return None


@lru_cache(maxsize=1024)
def folded(node: Expression) -> Constant:
    """The value of an expression without variables."""
    if isinstance(node, Literal):
        return Constant(Fraction(node.value))
    return value_at_zero(_without_variables(), node)


@cache
def _without_variables() -> Formula:
    return Formula("0", ())

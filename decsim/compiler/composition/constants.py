"""The values of a formula's constant parts."""

from contextlib import suppress
from copy import copy
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

from decsim.compiler.composition.term_text import decimal_text, written
from decsim.compiler.task import NotApplicable
from decsim.functions.exact import MAX_BITS, ZERO, Exact, Undefined
from decsim.functions.flint_functions import fraction
from decsim.functions.formula import Formula
from decsim.functions.precision_lock import settled
from decsim.text.expressions import Expression, Literal

ACCURATE_BITS = 220  # of an irrational constant: the longest register has 160
_WORKING_BITS = (320, 1280, 5120)


class Constant(NamedTuple):
    """A number. Unless it is `rational`, the value is only within 2^−ACCURATE_BITS of it."""

    value: Fraction
    rational: bool = True

    def fits(self, digits: int) -> bool:
        """Whether so many significant digits hold it exactly."""
        return self.rational and Fraction(decimal_text(self.value, digits)) == self.value

    def mantissa(self, width: int) -> str:
        """The significant digits that a register holds of it."""
        digits = decimal_text(abs(self.value), width).partition("e")[0]
        return digits.replace(".", "").strip("0")

    def times(self, other: "Constant") -> "Constant":
        return Constant(self.value * other.value, self.rational and other.rational)

    def plus(self, other: "Constant") -> "Constant":
        return Constant(self.value + other.value, self.rational and other.rational)

    @property
    def reciprocal(self) -> "Constant":
        return self._replace(value=1 / self.value)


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
        is_good = (
            ball.rel_accuracy_bits() >= ACCURATE_BITS and abs(ball.mid().man_exp()[1]) <= MAX_BITS
        )
        return Constant(fraction(ball), rational=False) if is_good else None

    try:
        with suppress(enclosure.NoFlintForm):
            if found := settled(attempt, bool, _WORKING_BITS):
                return found
    except Undefined:
        raise NotApplicable(f"{written(node).string} has no real value") from None
    raise NotApplicable(f"cannot find the digits of {written(node).string}; write it as a number")


@lru_cache(maxsize=1024)
def folded(node: Expression) -> Constant:
    """The value of an expression without variables."""
    if isinstance(node, Literal):
        return Constant(Fraction(node.value))
    return value_at_zero(_without_variables(), node)


@cache
def _without_variables() -> Formula:
    return Formula("0", ())

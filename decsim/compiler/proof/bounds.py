"""What is known of a term on a box of arguments, and what each floating operation makes of that.

The caller works in `bounds_context`, which rounds every error upward.
"""

from __future__ import annotations

from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, Context, Decimal, localcontext

from decsim.compiler import ranges
from decsim.compiler.ranges import ONE, ZERO, Range
from decsim.functions.analysis.values import power_of_ten
from decsim.text.decimal_context import wide_context

FAR = Decimal("1e999999")  # stands for no bound

_TINY = Decimal("1e-999999")
_DIGITS = 160
_SLACK = Decimal("1e-150")  # covers the rounding of a range's ends
_SHORT_SUM = Decimal("1.12")  # last places of the sum, if neither term fills its register


class NoBound(Exception):
    """The machine may fail on the box, or take a wrong branch. The message says at what."""


class OutsideDomain(Exception):
    """The formula has no value anywhere on the box."""


def bounds_context() -> AbstractContextManager[Context]:
    return localcontext(wide_context(_DIGITS, ROUND_CEILING))


def span(low: Decimal, high: Decimal, least: Decimal = ZERO) -> Range:
    return Range(low, high, max(least, low, -high, _TINY))


@dataclass(frozen=True, slots=True)
class Bounds:
    """`range` holds both the true value t and the computed c, which has at most `digits` digits.

    |c − t| is at most `absolute`, and at most `relative`·|t|. A register has `width` digits.
    """

    range: Range
    absolute: Decimal
    relative: Decimal
    digits: int
    width: int

    @staticmethod
    def exact(
        low: Decimal, high: Decimal, digits: int, width: int, least: Decimal = ZERO
    ) -> Bounds:
        return Bounds(span(low, high, least), ZERO, ZERO, digits, width)

    def derived(
        self, found: Range, absolute: Decimal, relative: Decimal, digits: int = 0
    ) -> Bounds:
        """Those of a result, with each error narrowed by the other and by the range."""
        low, high, least = found
        found = span(low - abs(low) * _SLACK, high + abs(high) * _SLACK, least - least * _SLACK)
        absolute = min(absolute, found.high - found.low)
        if relative < 1:
            absolute = min(absolute, relative * found.most)
        if not absolute:
            relative = ZERO
        elif not found.has_zero:
            relative = min(relative, absolute / found.nearest)
        return Bounds(found, absolute, min(relative, FAR), digits or self.width, self.width)

    @property
    def unit(self) -> Decimal:
        """The greatest relative size of a register's last place."""
        return power_of_ten(1 - self.width)

    @property
    def keeps_sign(self) -> bool:
        """Whether c has the sign of t, and is zero just when t is."""
        return self.relative < 1

    @property
    def knows_least(self) -> bool:
        return self.range.least.adjusted() > _TINY.adjusted() // 10

    def last_place(self, size: Decimal) -> Decimal:
        return power_of_ten(size.adjusted() + 1 - self.width) if size else ZERO

    def erring(self, relative: Decimal, absolute: Decimal | None = None) -> Bounds:
        """After c has moved by so much of itself, and by no more than `absolute`."""
        low, high, least = self.range
        moved = relative * self.range.most if absolute is None else absolute
        down, up = (
            min(moved, relative * abs(end)) if relative < 1 else moved for end in (low, high)
        )
        total = self.relative + relative * (1 + self.relative)
        return self.derived(
            span(low - down, high + up, least * (1 - relative)), self.absolute + moved, total
        )

    def cut(self) -> Bounds:
        """After c is cut off at a register's last place."""
        if self.digits <= self.width:
            return self
        return self.erring(self.unit, self.last_place(self.range.most))

    def clamped(self, lowest: int | None, highest: int | None) -> Bounds:
        """After an exponent beyond these is held to them.

        If nothing is known of how small a term can be, the proof lists an assumption instead.
        """
        found, (low, high, least) = self, self.range
        is_known = self.range.nearest or self.knows_least
        if lowest is not None and is_known and least < (tiny := power_of_ten(lowest)):
            widened = span(min(low, -tiny * (low < 0) or low), max(high, tiny * (high > 0) or high))
            found = self.derived(widened, self.absolute + tiny, FAR)
        if highest is not None and self.range.most >= (huge := power_of_ten(highest - 1)):
            low, high, _ = found.range
            found = self.derived(span(min(low, huge), max(high, -huge)), FAR, FAR)
        return found

    def hull(self, other: Bounds) -> Bounds:
        """Those of a term that is this one at some arguments, and the other at the rest."""
        both = span(min(self.range.low, other.range.low), max(self.range.high, other.range.high))
        errors = max(self.absolute, other.absolute), max(self.relative, other.relative)
        return Bounds(both, *errors, max(self.digits, other.digits), self.width)

    def within(self, low: Decimal, high: Decimal) -> Bounds:
        """Given that t or c lies from `low` to `high`."""
        low, high = low - self.absolute, high + self.absolute
        if (low := max(low, self.range.low)) > (high := min(high, self.range.high)):
            raise OutsideDomain
        return self.derived(
            span(low, high, self.range.least), self.absolute, self.relative, self.digits
        )

    def like(self, other: Bounds | Decimal | int) -> Bounds:
        """A constant that a register holds exactly, as bounds."""
        if isinstance(other, Bounds):
            return other
        value = Decimal(other).normalize()
        return Bounds.exact(value, value, len(value.as_tuple().digits), self.width)

    def exact_product(self, other: Bounds) -> Bounds:
        a, b = self, other
        absolute = a.absolute * b.range.most + b.absolute * a.range.most
        relative = a.relative + b.relative + a.relative * b.relative
        found = ranges.square(a.range, ZERO) if a is b else ranges.multiply(a.range, b.range, ZERO)
        is_shift = [each.digits == 1 and each.is_power_of_ten for each in (a, b)]
        return self.derived(found, absolute, relative, a.digits + b.digits - any(is_shift))

    @property
    def is_power_of_ten(self) -> bool:
        size = self.range.most
        return size == self.range.nearest == power_of_ten(size.adjusted())

    def exact_sum(self, other: Bounds) -> Bounds:
        """Its `digits` are more than a register holds."""
        least = min(self.range.least, other.range.least) * self._has_sign_of(other)
        found = span(self.range.low + other.range.low, self.range.high + other.range.high, least)
        relative = max(self.relative, other.relative) if self._has_sign_of(other) else FAR
        if not found.has_zero:
            shares = (
                min(a.relative * a._share(b, found), a.absolute / found.nearest)
                for a, b in ((self, other), (other, self))
            )
            relative = min(relative, sum(shares, ZERO))
        return self.derived(found, self.absolute + other.absolute, relative, self.width + 1)

    def _has_sign_of(self, other: Bounds) -> bool:
        a, b = self.range, other.range
        return min(a.low, b.low) >= 0 or max(a.high, b.high) <= 0

    def _share(self, other: Bounds, total: Range) -> Decimal:
        """How many times as large as the sum this term can be."""
        return min(self.range.most, total.nearest + other.range.most) / total.nearest

    def __add__(self, other: Bounds | Decimal | int) -> Bounds:
        """`f_add`, which cuts the sum off at the last place of the larger term."""
        a, b = self, self.like(other)
        if not (a.range.most and b.range.most):
            return a if a.range.most else b
        total = a.exact_sum(b)
        largest = max(a.range.most, b.range.most, total.range.most)
        if not (a.range.has_zero or b.range.has_zero):
            last = min(each.range.nearest.adjusted() + 1 - each.digits for each in (a, b))
            if largest.adjusted() + 1 - last <= self.width:
                return replace(total, digits=max(total.range.most.adjusted() + 1 - last, 1))
        if a._has_sign_of(b):
            places = ONE
        elif max(a.digits, b.digits) < self.width:  # then a sum that cancels drops no digit
            places = _SHORT_SUM
        elif total.range.has_zero:
            places = FAR
        else:
            places = max(a._share(b, total.range), b._share(a, total.range), ONE)
        return total.erring(places * self.unit, self.last_place(largest))

    def __neg__(self) -> Bounds:
        return replace(self, range=self.range.negated())

    def __abs__(self) -> Bounds:
        return replace(self, range=self.range.absolute())

    def __sub__(self, other: Bounds | Decimal | int) -> Bounds:
        return self + -self.like(other)

    def __mul__(self, other: Bounds | Decimal | int) -> Bounds:
        return self.exact_product(self.like(other)).cut()

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: Bounds | Decimal | int) -> Bounds:
        a, b = self, self.like(other)
        if not b.range.most:
            raise OutsideDomain
        if not (b.keeps_sign or b.range.nearest):
            raise NoBound("a divisor may be zero")
        found = ranges.divide(a.range, b.range, ZERO)
        relative = (a.relative + b.relative) / (1 - b.relative) if b.keeps_sign else FAR
        absolute = (a.absolute + found.most * b.absolute) / b.range.least
        return self.derived(found, absolute, relative, self.width + 1).cut()

    def __rtruediv__(self, other: Decimal | int) -> Bounds:
        return self.like(other) / self

    def sqrt(self) -> Bounds:
        low, high, _ = self.range
        if low < 0 and not self.keeps_sign:
            raise NoBound("a square root's operand may have the wrong sign")
        if high < 0:
            raise OutsideDomain
        low = max(low, ZERO).sqrt()
        absolute = min(self.absolute.sqrt(), self.absolute / (2 * low) if low else FAR)
        relative = self.relative / (2 - self.relative) if self.keeps_sign else FAR
        return self.derived(
            span(low, high.sqrt(), self.range.least.sqrt()), absolute, relative, self.width + 1
        ).cut()

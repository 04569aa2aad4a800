"""Bounds on what a register can hold, by which a test is shown to be needless.

They bound the values that the machine computes, which its arithmetic cuts off toward zero. The
caller sets a `decimal` context that is longer than any register.
"""

from __future__ import annotations

from decimal import Decimal
from typing import NamedTuple

import mpmath

from decsim.compiler.convention import MAX_EXPONENT
from decsim.functions import exact
from decsim.functions.precision_lock import FLINT_LOCK
from decsim.functions.record import Function

ZERO, ONE = Decimal(0), Decimal(1)
_MARGIN = Decimal("0.001")  # far above a routine's error
_LARGEST_LOGARITHM = Decimal(10**5)


class Range(NamedTuple):
    """Values from `low` to `high`. Any that is not zero is at least `least` in size."""

    low: Decimal
    high: Decimal
    least: Decimal

    @staticmethod
    def between(low: Decimal | None, high: Decimal | None, least: Decimal | None = None) -> Range:
        """An open side, and `least`, default to the bounds of an operand."""
        most = ONE.scaleb(MAX_EXPONENT)
        low, high = -most if low is None else low, most if high is None else high
        return Range(low, high, max(least or 1 / most, low, -high))

    @property
    def most(self) -> Decimal:
        return max(-self.low, self.high)

    @property
    def nearest(self) -> Decimal:
        """The distance from 0."""
        return max(ZERO, self.low, -self.high)

    @property
    def has_zero(self) -> bool:
        return self.low <= 0 <= self.high

    def negated(self) -> Range:
        return Range(-self.high, -self.low, self.least)

    def absolute(self) -> Range:
        return Range(self.nearest, self.most, self.least)

    def limited(self, lowest: int | None, highest: int | None) -> Range:
        """What is left once exponents are held to these. None leaves that side alone."""
        if lowest is None and highest is None:
            return self
        least, most = self.least, self.most
        if lowest is not None:
            least, most = max(least, ONE.scaleb(lowest - 1)), max(most, ONE.scaleb(lowest))
        if highest is not None:
            least, most = min(least, ONE.scaleb(highest - 1)), min(most, ONE.scaleb(highest))
        low = -most if self.low < 0 else least if self.low > 0 else ZERO
        high = most if self.high > 0 else -least if self.high < 0 else ZERO
        return Range(low, high, least)


def add(a: Range, b: Range, unit: Decimal) -> Range:
    """Here and below, `unit` is the greatest relative size of a register's last place."""
    low, high = a.low + b.low, a.high + b.high
    if low > 0:
        low = max(ZERO, low - 2 * unit * (abs(a.low) + abs(b.low)))
    if high < 0:
        high = min(ZERO, high + 2 * unit * (abs(a.high) + abs(b.high)))
    never_zero = [each.least for each in (a, b) if not each.has_zero]
    least = max(never_zero, default=min(a.least, b.least))
    may_cancel = (a.low < 0 < b.high) or (b.low < 0 < a.high)
    return Range.between(low, high, least * (unit / 100 if may_cancel else 1 - unit))


def multiply(a: Range, b: Range, unit: Decimal) -> Range:
    ends = [p * q for p in (a.low, a.high) for q in (b.low, b.high)]
    return _cut_off(min(ends), max(ends), a.least * b.least, unit)


def square(a: Range, unit: Decimal) -> Range:
    return multiply(a.absolute(), a.absolute(), unit)


def divide(a: Range, b: Range, unit: Decimal) -> Range:
    """The quotients by the divisors other than zero."""
    divisors = [b.least, b.high] if b.high > 0 else []
    divisors += [b.low, -b.least] if b.low < 0 else []
    ends = [p / q for p in (a.low, a.high) for q in divisors]
    return _cut_off(min(ends), max(ends), a.least / b.most, unit)


def root(a: Range, unit: Decimal) -> Range:
    """The roots of the values that are not negative. A root's last digit may be one too high."""
    high = max(ZERO, a.high).sqrt() * (1 + unit)
    return _cut_off(max(ZERO, a.low).sqrt(), high, a.least.sqrt(), unit)


def power(base: Range, exponent: Range) -> Range:
    sizes = base.least, max(base.least, base.most)
    logarithms = [size.ln() * end for size in sizes for end in (exponent.low, exponent.high)]
    found = _exponential(min(logarithms), max(logarithms))
    if base.low > 0:
        return found
    return found._replace(low=-found.high if base.low < 0 else ZERO)


def of_routine(function: Function, a: Range, *others: Range) -> Range:
    """Bounds on a routine's result, with a margin for its error, from those on its arguments."""
    if function.name in ("min", "max"):
        (b,) = others
        return Range.between(min(a.low, b.low), max(a.high, b.high), min(a.least, b.least))
    if is_exponential(function):
        scale = log_of_base(function)
        return _exponential(a.low * scale, a.high * scale)
    if grows_exponentially(function):
        found = _exponential(ZERO, a.most)
        is_even = not function.monotonic
        return found if is_even else Range.between(-found.high, found.high)
    if function.angle == "argument" and function.symbolic is not exact.tangent:  # sine or cosine
        return Range.between(-1 - _MARGIN, 1 + _MARGIN)
    if function.angle == "result":
        return Range.between(-200 - _MARGIN, 200 + _MARGIN)  # in any unit
    if function.monotonic and function.mpmath:
        return _monotonic(function, a)
    return Range.between(None, None)


def is_exponential(function: Function) -> bool:
    """Whether it is a fixed base to the power of its argument."""
    rises = function.exponential_base and function.monotonic
    return bool(rises and function.exact and function.exact(ZERO) == 1)


def log_of_base(function: Function) -> Decimal:
    return ONE if function.exponential_base == "e" else Decimal(function.exponential_base or 1).ln()


def grows_exponentially(function: Function) -> bool:
    """Whether it is an exponential, or one like sinh that levels off on one side at most."""
    return bool(function.exponential_base) and len(function.asymptotes) < 2


def _monotonic(function: Function, a: Range) -> Range:
    assert function.mpmath
    mp = mpmath.MPContext()
    mp.dps = 60
    first, last = map(Decimal, function.domain)
    inside = max(a.low, first or a.least), min(a.high, last)
    with FLINT_LOCK:
        values = [function.mpmath(mp, mp.mpf(str(end))) for end in inside]
    if not all(mp.isfinite(value) and not mp.im(value) for value in values):
        return Range.between(None, None)
    low, high = sorted(Decimal(mp.nstr(value, 20)) for value in values)
    return Range.between(low - _MARGIN * (1 + abs(low)), high + _MARGIN * (1 + abs(high)))


def _exponential(low: Decimal, high: Decimal) -> Range:
    low, high = (max(-_LARGEST_LOGARITHM, min(_LARGEST_LOGARITHM, end)) for end in (low, high))
    least = (low - _MARGIN * (1 + abs(low))).exp()
    return Range(least, (high + _MARGIN * (1 + abs(high))).exp(), least)


def _cut_off(low: Decimal, high: Decimal, least: Decimal, unit: Decimal) -> Range:
    kept = 1 - unit
    return Range.between(min(low, low * kept), max(high, high * kept), least * kept)

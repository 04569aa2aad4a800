"""Exact values: the rational points of functions, and arithmetic that keeps a formula exact.

Rational numbers, and their multiples of a power of π, stay exact through arithmetic, through roots
and logarithms that come out even, and through the circular functions' rational points.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import MAX_PREC, Decimal
from fractions import Fraction
from math import log
from typing import Any

from decsim.text.decimal_context import wide_context

MAX_BITS = 1 << 17  # of an exact power; a longer one is left to balls
UNROUNDED = wide_context(MAX_PREC)
ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}

Points = Mapping[Any, Decimal | int]

# Niven's theorem leaves the circular functions only these rational points in degrees.
HALF = Decimal("0.5")
SINES: Points = {0: 0, 30: HALF, 90: 1, 150: HALF, 180: 0, 210: -HALF, 270: -1, 330: -HALF}
COSINES: Points = {(angle - 90) % 360: value for angle, value in SINES.items()}
TANGENTS: Points = {0: 0, 45: 1, 135: -1, 180: 0, 225: 1, 315: -1}
ARCSINES: Points = {-1: -90, -HALF: -30, 0: 0, HALF: 30, 1: 90}
ARCCOSINES: Points = {-1: 180, -HALF: 120, 0: 90, HALF: 60, 1: 0}
ARCTANGENTS: Points = {-1: -45, 0: 0, 1: 45}


class Undefined(Exception):
    """The point is a pole, or lies outside the real domain."""


@dataclass(frozen=True)
class Exact:
    """The number ratio·π^pi."""

    ratio: Fraction
    pi: int = 0

    @property
    def rational(self) -> bool:
        return not (self.pi and self.ratio)


ZERO, ONE, PI = Exact(Fraction(0)), Exact(Fraction(1)), Exact(Fraction(1), 1)


def arithmetic(sign: str, a: Exact, b: Exact) -> Exact | None:
    apply = ARITHMETIC[sign]
    if sign == "/" and not b.ratio:
        raise Undefined
    if sign in "*/":
        return Exact(apply(a.ratio, b.ratio), a.pi + b.pi if sign == "*" else a.pi - b.pi)
    if a.pi == b.pi or not (a.ratio and b.ratio):
        return Exact(apply(a.ratio, b.ratio), a.pi if a.ratio else b.pi)
    return None


def root(degree: int, x: Exact) -> Exact | None:
    from flint import fmpz

    if x.pi % degree or degree > MAX_BITS or (x.ratio < 0 and degree % 2 == 0):
        return None
    parts = abs(x.ratio).as_integer_ratio()
    top, bottom = (int(fmpz(part).root(degree)) for part in parts)
    if (top**degree, bottom**degree) != parts:
        return None
    return Exact(Fraction(-top if x.ratio < 0 else top, bottom), x.pi // degree)


def power(base: Exact, exponent: Exact) -> Exact | None:
    top, bottom = exponent.ratio.as_integer_ratio()
    if not exponent.rational or not (found := root(bottom, base)):
        return None
    bits = max(map(abs, found.ratio.as_integer_ratio())).bit_length() - 1
    if (bits + abs(found.pi)) * abs(top) >= MAX_BITS:
        return None
    return Exact(found.ratio**top, found.pi * top)


def hypot(x: Exact, y: Exact) -> Exact | None:
    total = arithmetic("+", *(Exact(each.ratio**2, 2 * each.pi) for each in (x, y)))
    return total and root(2, total)


def remainder(quotient: Callable[[Fraction], int], x: Fraction, y: Fraction) -> Fraction:
    """x − n·y, where n is x/y made whole by `quotient`."""
    return x - quotient(x / y) * y


def symbolic_remainder(quotient: Callable[[Fraction], int], x: Exact, y: Exact) -> Exact | None:
    if not y.ratio:
        raise Undefined
    alike = x.pi == y.pi or not x.ratio
    return Exact(remainder(quotient, x.ratio, y.ratio), y.pi) if alike else None


def logarithm(base: int, x: Exact) -> Exact | None:
    if not x.rational or x.ratio <= 0:
        return None
    whole = round(log(x.ratio.numerator, base) - log(x.ratio.denominator, base))
    return Exact(Fraction(whole)) if Fraction(base) ** whole == x.ratio else None


def circular(points: Points, x: Exact) -> Exact | None:
    """The value at a multiple of π, from a function's rational points in degrees."""
    value = points.get(x.ratio * 180 % 360) if x.pi == 1 or not x.ratio else None
    return None if value is None else Exact(Fraction(value))


def half_turns(points: Points, x: Exact) -> Exact | None:
    """A circular function's value at x·π."""
    return circular(points, Exact(x.ratio, x.pi + 1))


def reciprocal_circular(points: Points, x: Exact) -> Exact | None:
    value = circular(points, x)
    return value and arithmetic("/", ONE, value)


def tangent(x: Exact) -> Exact | None:
    if circular(COSINES, x) == ZERO:
        raise Undefined
    return circular(TANGENTS, x)


def cotangent(x: Exact) -> Exact | None:
    return tangent(Exact(Fraction(1, 2) - x.ratio, 1)) if x.pi == 1 else None


def sinc(x: Exact) -> Exact | None:
    return ZERO if x.ratio and circular(SINES, x) == ZERO else None


def inverse_circular(points: Points, x: Exact) -> Exact | None:
    return Exact(Fraction(points[x.ratio]) / 180, 1) if x.rational and x.ratio in points else None


def direction(y: Fraction, x: Fraction) -> int | None:
    """The angle of the point (x, y) in degrees, if it lies on an axis or a diagonal."""
    if not y:
        return 180 if x < 0 else 0
    angle = {y: 45, 0: 90, -y: 135}.get(x if y > 0 else -x)
    return angle if angle is None or y > 0 else -angle


def atan2(y: Exact, x: Exact) -> Exact | None:
    angle = direction(y.ratio, x.ratio) if x.pi == y.pi or not (x.ratio and y.ratio) else None
    return None if angle is None else Exact(Fraction(angle, 180), 1)


def is_power(value: Decimal, base: Decimal, exponent: Decimal) -> bool:
    """Whether value = base^(p/q) exactly, that is, value^q = base^p."""
    p, q = exponent.as_integer_ratio()
    work = q * _length(value) + abs(p) * _length(base)
    return work < 200_000 and Fraction(value) ** q == Fraction(base) ** p


def _length(x: Decimal) -> int:
    return len(x.as_tuple().digits) + abs(x.adjusted())

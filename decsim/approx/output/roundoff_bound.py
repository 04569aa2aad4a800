"""What double precision can add to an approximant's error, by running error analysis.

Each constant and each operation is taken to err by the unit round-off, in the worst direction.
Trying the program at sample points would meet only luckier roundings.
"""

from __future__ import annotations

import sys
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import arb, fmpq

from decsim.approx.analysis.conversions import to_ball, to_mpf
from decsim.approx.analysis.error_curve import denominator_zeros
from decsim.approx.fit import Fit
from decsim.approx.output.evaluation_forms import Factored, Form, value_at
from decsim.coefficients.forms import Arithmetic
from decsim.functions.precision_lock import workprec

ROUND_OFF = arb((1, -53))
UNDERFLOW = arb((1, -1075))
MARGIN = 1.05  # for the rise of the bound between the points at which it is taken


def double_error(fit: Fit, form: Form | Factored) -> Any:
    """A bound on the rounding error of `form` in doubles; infinite if it may overflow.

    On an infinite interval it holds up to the `overflow_exponent`.
    """
    sampled, mp = fit.problem.sampled, fit.problem.mp
    arithmetic, errors = _Bounding(), []
    with workprec(sampled.bits):
        _, near_poles = denominator_zeros(sampled, list(map(to_ball, fit.rational.denominator)))
        points = sampled.grid + near_poles
        if (exponent := overflow_exponent(fit, form)) is not None:
            points = [x for x in points if abs(x) < 10**exponent] + _far_points(fit, exponent)
        for x in points:
            try:
                result = value_at(form, fit.rational.form, _DoubleWithError(x, arb(0)), arithmetic)
            except ZeroDivisionError:  # a level of a continued fraction; nearby points cover it
                continue
            except OverflowError:
                return mp.inf
            errors.append(result.error.mid())
        return to_mpf(mp, max(errors) * MARGIN) if errors else mp.inf


def overflow_exponent(fit: Fit, form: Form | Factored) -> int | None:
    """k, where doubles do not overflow up to |x| = 10ᵏ; None if the interval is finite."""

    def overflows(exponent: int) -> bool:
        try:
            for x in _far_points(fit, exponent):
                value_at(form, fit.rational.form, _DoubleWithError(x, arb(0)), _Bounding())
        except (OverflowError, ZeroDivisionError):
            return True
        return False

    if not any(fit.problem.infinite):
        return None
    with workprec(fit.problem.sampled.bits):
        return next((k for k in range(sys.float_info.max_10_exp, 0, -1) if not overflows(k)), 0)


def _far_points(fit: Fit, exponent: int) -> list[Any]:
    sides = zip((-1, 1), fit.problem.infinite, strict=True)
    return [arb(sign * 10.0**exponent) for sign, is_infinite in sides if is_infinite]


@dataclass(frozen=True)
class _DoubleWithError:
    """An exact value, and a bound on how far the computed one lies from it."""

    value: Any
    error: Any

    def __add__(self, other: _DoubleWithError) -> _DoubleWithError:
        return _rounded(self.value + other.value, self.error + other.error)

    def __sub__(self, other: _DoubleWithError) -> _DoubleWithError:
        return _rounded(self.value - other.value, self.error + other.error)

    def __mul__(self, other: _DoubleWithError) -> _DoubleWithError:
        error = self.error * (abs(other.value) + other.error) + other.error * abs(self.value)
        return _rounded(self.value * other.value, error)

    def __truediv__(self, other: _DoubleWithError) -> _DoubleWithError:
        if not abs(other.value) > other.error:
            raise OverflowError
        value = self.value / other.value
        error = (self.error + abs(value) * other.error) / (abs(other.value) - other.error)
        return _rounded(value, error)


def _rounded(value: Any, error: Any) -> _DoubleWithError:
    if abs(value) > sys.float_info.max:
        raise OverflowError
    return _DoubleWithError(value, error + (abs(value) + error) * ROUND_OFF + UNDERFLOW)


class _Bounding(Arithmetic):
    """Arithmetic that carries an error bound with each value."""

    def number(self, value: Fraction) -> _DoubleWithError:
        ball = arb(fmpq(value.numerator, value.denominator))
        is_exact = Fraction(repr(float(value))) == value == Fraction(float(value))
        return _DoubleWithError(ball, arb(0) if is_exact else abs(ball) * ROUND_OFF)

    def ratio(self, top: _DoubleWithError, bottom: _DoubleWithError) -> _DoubleWithError:
        """To first order, as a level may pass through infinity and the next one undoes that."""
        if bottom.value.contains(0):
            raise ZeroDivisionError
        value = top.value / bottom.value
        error = (top.error + abs(value) * bottom.error) / abs(bottom.value)
        return _DoubleWithError(value, error + abs(value) * ROUND_OFF + UNDERFLOW)

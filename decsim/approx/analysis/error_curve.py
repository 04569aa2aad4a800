"""The error curve (f − R)/ρ of §2, and the poles of R, on flint's numbers."""

from functools import lru_cache
from typing import Any

from flint import acb, arb_poly, ctx, fmpz_poly

from decsim.approx.analysis.conversions import to_ball, to_mpf
from decsim.approx.analysis.extrema import MAX_SAMPLES, short
from decsim.approx.analysis.rational import Rational
from decsim.approx.analysis.sampled_function import SampledFunction
from decsim.functions.precision_lock import workprec


class Unbounded(Exception):
    """The error has no bound near the point that is this exception's argument."""


class ErrorCurve:
    """The error of P/Q, in the problem's form, by one measure."""

    def __init__(self, sampled: SampledFunction, measure: str, p: list[Any], q: list[Any]) -> None:
        self.sampled, self.rho = sampled, sampled.divisor(measure)
        self.p, self.q = arb_poly(p), arb_poly(q)

    def __call__(self, x: Any) -> Any:
        if self.rho is None:
            return self._difference(x).mid()
        if (rho := self.rho(x)) != 0:
            return (self._difference(x) / rho).mid()
        return self._limit(x)

    def _difference(self, x: Any) -> Any:
        form = self.sampled.form
        z = x if form == "general" else x * x
        value = self.p(z) / self.q(z)
        if not value.is_finite():
            raise Unbounded(x)
        return self.sampled.f(x) - (x * value if form == "odd" else value)

    def _limit(self, x: Any) -> Any:
        """The error where ρ is 0: bounded only if f − R vanishes there at least as fast."""
        assert self.rho is not None
        sampled = self.sampled
        if self._difference(x).mid() != 0:
            raise Unbounded(x)
        step = (sampled.high - sampled.low) * (1 if x < sampled.high else -1)
        errors = []
        for near in (x + step / 2**30).mid(), (x + step / 2**50).mid():
            difference, rho = self._difference(near).mid(), self.rho(near)
            if rho == 0 and difference != 0:
                raise Unbounded(x)
            errors.append(difference if rho == 0 else (difference / rho).mid())
        if abs(errors[1]) > 2 * abs(errors[0]) + 4 * sampled.epsilon:
            raise Unbounded(x)
        return errors[1]


def error_values(
    sampled: SampledFunction, measure: str, rational: Rational, xs: list[Any]
) -> list[Any]:
    """The error at each mpf of `xs`, or NaN where it is unbounded."""

    def at(x: Any) -> Any:
        try:
            return to_mpf(x.context, curve(to_ball(x)))
        except Unbounded:
            return x.context.nan

    with workprec(sampled.bits):
        curve = ErrorCurve(sampled, measure, *rational.balls())
        return [at(x) for x in xs]


def denominator_zeros(sampled: SampledFunction, q: list[Any]) -> tuple[list[Any], list[Any]]:
    """The poles in the span, isolated exactly, and points that sample those close beside it."""
    poles, near, reach = [], [], (sampled.high - sampled.low) / 20
    for root in _roots(tuple(b.man_exp() for b in q), ctx.prec):
        for x in [root] if sampled.form == "general" else [root.sqrt(), -root.sqrt()]:
            if x.imag.is_zero() and not (x.real < sampled.low or x.real > sampled.high):
                poles.append(x.real.mid())
            elif abs(x - min(max(x.real.mid(), sampled.low), sampled.high)) < reach:
                near.append(acb(x.real.mid(), abs(x.imag).mid()))
    return poles, _graded(sampled, near, reach) if near else []


@lru_cache(maxsize=4)
def _roots(parts: tuple[Any, ...], bits: int) -> list[Any]:
    """The roots of a polynomial given by mantissas and exponents; `bits` is the precision now."""
    lowest = min(exponent for mantissa, exponent in parts if mantissa)
    whole: Any = fmpz_poly([m << int(e - lowest) if m else 0 for m, e in parts])
    return [root for root, _ in whole.complex_roots()]


def _graded(sampled: SampledFunction, poles: list[Any], reach: Any) -> list[Any]:
    """Points whose spacing is a quarter of their distance from the nearest pole, within `reach`.

    The extrema crowd towards a singularity as the poles do, far below the spacing of any grid.
    """

    def distance(x: Any) -> Any:
        return min(abs(pole - x).mid() for pole in poles)

    low, high = sampled.low, sampled.high
    points = [
        (end + short(sign * distance(end) / 4**k)).mid()
        for end, sign in ((low, 1), (high, -1))
        for k in range(2, 6)
    ]
    x = low
    while x < high and len(points) < MAX_SAMPLES:
        gap = distance(x)
        if (ahead := (x + short(gap / 4)).mid()) == x:
            break
        points += [ahead] * (gap < reach)
        x = ahead
    return [x for x in points if low < x < high]

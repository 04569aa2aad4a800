"""Bounds on an approximant's error over pieces of the interval, by Taylor models and balls."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from flint import arb, arb_poly

from decsim.approx.analysis.conversions import exact, to_ball
from decsim.approx.analysis.exact_zeros import shared_roots
from decsim.approx.analysis.zeros import Zero, mirrored
from decsim.approx.certificates.taylor_model import Model
from decsim.approx.fit import Fit
from decsim.errors import DecsimError
from decsim.functions.formula import Formula, NoBall
from decsim.functions.precision_lock import workprec

SLACK = 2.0**-14  # the search ends when the bound is this near to an error that occurs


class ErrorEnclosure:
    """The error (f − R)/ρ, enclosed on pieces of the interval."""

    def __init__(self, fit: Fit, error: str) -> None:
        problem, rational = fit.problem, fit.rational
        self.error = error
        self.function = _formula(problem.function, "function")
        self.weight = _formula(problem.weight, "weight") if error == "weighted" else None
        self.numerator = _in_x(rational.numerator, rational.form, int(rational.form == "odd"))
        self.denominator = _in_x(rational.denominator, rational.form, 0)
        mp, (low, high) = problem.mp, problem.span
        size = max(abs(rational(x)) for x in mp.linspace(low, high, 8)) or mp.one
        noise = mp.mpf(10) ** -problem.digits
        # Below this an error is the rounding of the coefficients, and no bound need be tight.
        self.floor = to_ball(noise if error == "relative" else noise * size)
        share = min(max(fit.evidence.max_abs / size, noise), 1)
        self.terms = 12 + int(-mp.log10(share) * 0.75)
        self.obstacle = ""
        self.attained, self.place = arb(0), to_ball(problem.low)  # the largest error met so far
        self.zeros = _provable_zeros(fit, self.function) if error == "relative" else ()
        with workprec(problem.sampled.bits):
            self.gaps = [
                (to_ball(zero.x), arb(str(zero.gap)).lower(), to_ball(zero.scale))
                for zero in mirrored(problem, self.zeros)
            ]

    def enclose(self, low: Any, high: Any) -> Any:
        """A number above the error's magnitude on [low, high]."""
        middle = ((low + high) / 2).mid()
        above = self._plain(low.union(high)).abs_upper()
        above = above if above.is_finite() else arb.pos_inf()
        values = [(x, self._plain(x)) for x in (low, middle, high)]
        for centre, gap, scale in self.gaps:
            if max(abs(low - centre), abs(high - centre)) < scale / 2**16:
                above = min(above, self._beside_zero(centre, gap, low, high))
                if above <= self.attained * (1 + SLACK):
                    return above
        for point in middle, simplest_point(low, high):
            if (model := self._model(point, low, high)) is not None:
                values.append((point, model.at[0]))
                if (
                    bound := model.bound(max((point - low).upper(), (high - point).upper()))
                ) < above:
                    above = bound
                if bound.is_finite():
                    break
        for x, value in values:
            if value.is_finite() and value.abs_lower() > self.attained:
                self.attained, self.place = value.abs_lower(), x
        return above

    def _beside_zero(self, centre: Any, gap: Any, low: Any, high: Any) -> Any:
        """A number above the relative error on a piece that lies close to a zero of f.

        With t = x − centre, f = f₀ + t·g and f − R = d₀ + t·h, so the error is
        (h + d₀/t)/(g + f₀/t), in which nothing cancels. Without a gap, f₀ and d₀ are exactly 0.
        """
        offsets = (low - centre).union(high - centre).union(arb(0))
        x, top, bottom = (
            Model.polynomial(polynomial, centre, offsets, self.terms)
            for polynomial in (arb_poly([0, 1]), self.numerator, self.denominator)
        )
        try:
            f = self.function.ball(x).tightened(offsets)
            difference = f - top / bottom
            g, h = f.divided_difference(), difference.divided_difference()
            bound = (h / g).bound(offsets.abs_upper())
        except (NoBall, ZeroDivisionError, ValueError):
            return arb.pos_inf()
        if gap == 0:
            return bound
        least = min((low - centre).abs_lower(), (high - centre).abs_lower()) * g[0].abs_lower()
        rest = 1 - abs(f.at[0]) / least
        bound = (bound + abs(difference.at[0]) / least) / rest
        return bound.upper() if rest > 0 and bound.is_finite() else arb.pos_inf()

    def _measured(self, r: Any, evaluate: Callable[[Formula], Any]) -> Any:
        f = evaluate(self.function)
        if self.weight:
            return (f - r) / evaluate(self.weight)
        return (f - r) / f if self.error == "relative" else f - r

    def _plain(self, x: Any) -> Any:
        """Interval arithmetic, which is coarse but needs no derivative."""
        try:
            r = self.numerator(x) / self.denominator(x)
            return self._measured(r, lambda formula: formula.clipped_ball(x))
        except NoBall as error:
            raise DecsimError(f"no bound can be proved: {error}") from None

    def _model(self, point: Any, low: Any, high: Any) -> Model | None:
        offsets = (low - point).union(high - point)
        x, top, bottom = (
            Model.polynomial(polynomial, point, offsets, self.terms)
            for polynomial in (arb_poly([0, 1]), self.numerator, self.denominator)
        )

        def evaluate(formula: Formula) -> Any:
            value = formula.ball(x)
            return value.tightened(offsets) if self.zeros else value

        try:
            model: Model = self._measured(top / bottom, evaluate)
        except NoBall as error:
            self.obstacle = error.message
        except (ZeroDivisionError, ValueError):  # how flint refuses to divide by a possible zero
            pass
        else:
            return model
        return None


def _provable_zeros(fit: Fit, function: Formula) -> tuple[Zero, ...]:
    """The fit's zeros. One keeps no gap only if ball arithmetic too finds f to be exactly 0."""
    problem, zeros = fit.problem, fit.evidence.zeros
    kept = shared_roots(list(map(exact, fit.rational.numerator)), zeros)

    def is_exact(zero: Zero) -> bool:
        z = exact(zero.x) ** (1 if problem.form == "general" else 2)
        with workprec(problem.sampled.bits), suppress(NoBall):
            places = [to_ball(each.x) for each in mirrored(problem, [zero])]
            return z in kept and all(function.ball(x).is_zero() for x in places)
        return False

    narrow = problem.mp.sqrt(problem.mp.eps)
    return tuple(
        zero if zero.gap or is_exact(zero) else zero.with_gap(zero.scale * narrow) for zero in zeros
    )


def simplest_point(low: Any, high: Any) -> Any:
    """The shortest binary number in [low, high]: only at such a point can a zero be exact."""
    if low <= 0 <= high:
        return arb(0)
    mantissa, exponent = (high - low).mid().man_exp()
    step = arb(2) ** (int(exponent) + int(mantissa).bit_length() + 1)
    while not (point := (high / step).mid().floor() * step) >= low:
        step /= 2
    return point


def _formula(function: Any, role: str) -> Formula:
    if not isinstance(function, Formula):
        raise DecsimError(
            f"a proof needs the {role} as a formula, not as data or a Python callable"
        )
    return function


def _in_x(coefficients: tuple[Any, ...], form: str, shift: int) -> Any:
    stride = 1 if form == "general" else 2
    dense = [arb(0)] * (stride * len(coefficients))
    dense[shift::stride] = map(to_ball, coefficients)
    return arb_poly(dense)

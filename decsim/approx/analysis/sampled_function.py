"""A grid of sample points for a problem's function, and checks that it can be fitted."""

from __future__ import annotations

import math
from itertools import groupby, pairwise
from typing import Any

from flint import arb

from decsim.approx.analysis.conversions import to_ball
from decsim.approx.analysis.extrema import find_peaks, sample
from decsim.approx.analysis.interval_map import Grading
from decsim.approx.analysis.spline import DIGITS, Spline
from decsim.approx.analysis.target_function import Derived, Target
from decsim.errors import DecsimError
from decsim.functions.analysis.signs import bisected, has_parity
from decsim.functions.formula import MAX_BITS, Formula, NoBall
from decsim.functions.precision_lock import workprec

MAX_OSCILLATIONS = 1500


class SampledFunction:
    """The function on a grid over the span. Work with its numbers at `bits` of precision."""

    def __init__(
        self,
        f: Target,
        rho: Target | None,
        span: tuple[Any, Any],
        form: str,
        degree: int,
        grading: Grading | None = None,
    ) -> None:
        self.f, self.rho, self.form = f, rho, form
        self.grading = grading  # of a long interval
        self.bits = 2 * self.f.bits
        self.checked = False  # whether a proof has looked for peaks that the grid misses
        self.narrow_peaks: list[Any] = []  # where it found them
        with workprec(self.bits):
            self.low, self.high = map(to_ball, span)
            self.has_origin = self.low <= 0 <= self.high
            self.grid = self._grid(300 + 12 * degree)
            self.scale = max(abs(self.f(x)) for x in self.grid)
            for function in filter(None, (f, rho)):
                self._refuse_extremes(function)
            self._roughness = self._measure_roughness()
            self.f.in_floats |= self._roughness != 0
            self._refuse_poles()
            self._refuse_wrong_form()

    @property
    def epsilon(self) -> Any:
        """A bound on the relative error in a value of the function."""
        bits = min(self.f.bits, 3 * DIGITS) if isinstance(self.f.function, Spline) else self.f.bits
        return max(arb(2) ** (-51 if self.f.in_floats else 4 - bits), self._roughness)

    def divisor(self, measure: str) -> Target | None:
        """ρ of §2 for a kind of error, or None for 1."""
        return {"absolute": None, "relative": self.f, "weighted": self.rho}[measure]

    def noise(self, measure: str) -> Any:
        """How much of an error may be that of the function's own values."""
        if (rho := self.divisor(measure)) is None:
            return self.epsilon * self.scale
        ratios = [(abs(self.f(x) / rho(x))).mid() for x in self.grid if rho(x) != 0]
        return self.epsilon * max(ratios, default=arb(0))

    def crossing(self, rho: Target) -> Any:
        """A point near which ρ changes sign without being 0 on the grid, or None."""
        cell = next(((a, b) for a, b in pairwise(self.grid) if rho(a) * rho(b) < 0), None)
        return cell and bisected(rho, *cell, lambda a, b: b - a < (cell[1] - cell[0]) / 2**40)[1]

    def order_at_origin(self, function: Target | None) -> float:
        """k, where the function goes to zero as xᵏ; 0 if it does not vanish at 0 in the span."""
        if function is None or not self.has_origin or function(arb(0)) != 0:
            return 0
        x = self.high if self.high > 0 else self.low
        x = (x.sgn() * min(abs(x), self.f.width_at(arb(0)))).mid() / 2**24
        far, near = function(x), function(x / 2)
        if far == 0 or near == 0:
            return math.inf
        return round(float(abs(far / near).log()) / math.log(2), 3)

    def has_parity(self, function: Target, sign: int) -> bool:
        """Whether f(−x) = sign·f(x), as far as the interval holds both."""
        reach = min(-function.low, function.high)
        points = [x for x in self.grid if 0 < abs(x) <= reach]
        slack = 16 * self.epsilon * max((abs(function(x)) for x in points), default=0)
        return has_parity(function, points, sign, lambda value: slack)

    def _grid(self, count: int) -> list[Any]:
        """Chebyshev's points, more toward the ends and 0, a spline's knots, and any spikes."""
        low, high, width = self.low, self.high, self.high - self.low
        if self.grading:
            return self._graded_grid(self.grading, count)
        inner = [low + width * math.sin(math.pi * k / count / 2) ** 2 for k in range(1, count)]
        points = [low, high, *(x.mid() for x in inner), *self._spikes(count)]
        if isinstance(self.f.function, Spline):
            points += [arb(str(x)).mid() for x in self.f.function.knots]
        for centre in (low, high, arb(0)) if low < 0 < high else (low, high):
            steps = [side * width / 4**k for k in range(4, 22) for side in (1, -1)]
            points += [centre, *((centre + step).mid() for step in steps)]
        kept: list[Any] = []
        for x in sorted(x for x in points if low <= x <= high):
            if (
                kept and x - kept[-1] < width / 2**46
            ):  # near-duplicates would hide the slope between them
                if kept[-1] in (0, low):
                    continue
                kept.pop()
            kept.append(x)
        return kept

    def _graded_grid(self, grading: Grading, count: int) -> list[Any]:
        """Points that thin out away from where the function varies, and more toward the ends."""
        low, high, width = self.low, self.high, self.high - self.low
        points = [low, high, *grading.points(low, high, count)]
        if width < grading.scale * 2**64:
            shares = (math.sin(math.pi * k / count) ** 2 for k in range(1, count // 2))
            points += [(low + width * share).mid() for share in shares]
        for centre in (low, high, arb(0)) if low < 0 < high else (low, high):
            reach = self.f.width_at(centre - grading.centre) * 0.7
            steps = [side * reach / 4**k for k in range(4, 22) for side in (1, -1)]
            points += [centre, *((centre + step).mid() for step in steps)]
        return [x for x, _ in groupby(sorted(x for x in points if low <= x <= high))]

    def _spikes(self, count: int) -> list[Any]:
        """Points near possible spikes: cells where the formula's enclosure is unusually wide."""
        if not isinstance(formula := self.f.function, Formula):
            return []

        def spread(a: Any, b: Any) -> Any:
            ball = formula.ball(a.union(b))
            return ball.rad() if ball.is_finite() else arb.pos_inf()

        edges = [(self.low + (self.high - self.low) * k / count).mid() for k in range(count + 1)]
        try:
            spreads = [spread(a, b) for a, b in pairwise(edges)]
        except NoBall:
            return []
        points = []
        for i, here in enumerate(spreads):
            around = [spreads[j] for j in (i - 2, i + 2) if 0 <= j < count]
            if here > 1.5 * max(around) or (here > max(around) and not here.is_finite()):
                a, b = edges[i : i + 2]
                for _ in range(30):
                    points.append(middle := ((a + b) / 2).mid())
                    a, b = (a, middle) if spread(a, middle) > spread(middle, b) else (middle, b)
            if len(points) > count:
                break
        return points

    def _measure_roughness(self) -> Any:
        """A callable's round-off, as in x·math.exp(x), estimated from twelfth differences."""
        if isinstance(self.f.function, Formula | Spline | Derived):
            return arb(0)
        low, width, found = self.low, self.high - self.low, []
        if self.grading:
            width = min(self.grading.scale, width)
            low = min(max(self.grading.centre, low), self.high - width)
        for place in range(1, 10):
            xs = [low + width * (place / 10.37 + arb(k) / 3**13) for k in range(13)]
            values = [self.f(x.mid()) for x in xs]
            difference = sum((-1) ** k * math.comb(12, k) * y for k, y in enumerate(values))
            size = max(map(abs, values))
            found.append(size if size == 0 else (abs(difference) / size / 2**9).mid())
        return sorted(found)[-2] if sorted(found)[4] > 2.0**-62 else arb(0)

    def _refuse_extremes(self, function: Target) -> None:
        x = max(self.grid, key=lambda x: abs(function(x)))
        if abs(function(x)) >= arb((1, MAX_BITS)):
            raise DecsimError(
                f"{function.name} is too large near x = {float(x):.10g}, beyond 2^{MAX_BITS}; "
                "scale it, or choose another interval"
            )

    def _is_aliased(self, noise: Any) -> bool:
        """Whether f moves as far in a step below 1 as it does across the widest cells of the grid.

        Points so far apart are all whole numbers, at which a function such as sin πx is level.
        """
        f, verdicts = self.f, []
        cells = [(a, b) for a, b in pairwise(self.grid) if b - a > 2**24]
        for a, b in cells[len(cells) // 18 :: len(cells) // 9 + 1] if not f.in_floats else ():
            with workprec(self.bits + 1024):  # enough for the step to count beside any a
                beside = (a + math.sqrt(0.15)).mid()
            verdicts.append(abs(f(beside) - f(a)) > abs(f(b) - f(a)) / 64 + 16 * noise)
        return 2 * sum(verdicts) > len(verdicts)

    def _refuse_poles(self) -> None:
        noise = self.epsilon * self.scale
        is_aliased = self._is_aliased(noise)
        points, _, turns = sample(self.f, self.grid, noise, rounds=0 if is_aliased else 8)
        if is_aliased or len(turns) > MAX_OSCILLATIONS + len(self.grid) // 2:
            raise DecsimError(
                f"{self.f.name} swings too often for its error to be measured; "
                "choose a shorter interval"
            )
        for peak in find_peaks(self.f, points, noise):
            if peak.unbounded:
                raise DecsimError(
                    f"{self.f.name} has a pole near x = {float(peak.x):.10g}; "
                    "choose an interval on which it is continuous"
                )

    def _refuse_wrong_form(self) -> None:
        name, form = self.f.name, self.form
        if form == "general":
            return
        sign, other = (1, "odd") if form == "even" else (-1, "even")
        if not self.has_parity(self.f, sign):
            better = other if self.has_parity(self.f, -sign) else "general"
            raise DecsimError(f"{name} is not {form}; use the {better} form")
        at_origin = self.f(arb(0)) if form == "odd" and self.has_origin else arb(0)
        if abs(at_origin) > self.epsilon * self.scale:
            raise DecsimError(f"{name} is not odd, for it is not 0 at 0; use another form")
        rho = self.rho
        if rho and not (self.has_parity(rho, 1) or self.has_parity(rho, -1)):
            raise DecsimError(f"the {form} form needs a weight that is symmetric about 0")


def refuse_jump(sampled: SampledFunction) -> None:
    """Refuse a discontinuity: a step of the grid that does not shrink when it is bisected."""
    f = sampled.f
    if isinstance(f.function, Derived):  # it is steep at t = 1, and its source has been checked
        return
    a, b = max(pairwise(sampled.grid), key=lambda cell: abs(f(cell[1]) - f(cell[0])).mid())
    steps = []
    for _ in range(40):
        x = ((a + b) / 2).mid()
        a, b = (a, x) if abs(f(x) - f(a)) > abs(f(b) - f(x)) else (x, b)
        steps.append(abs(f(b) - f(a)))
    if steps[-1] > steps[-15] * 0.99 + 16 * sampled.epsilon * sampled.scale:
        raise DecsimError(
            f"{f.name} jumps near x = {float(a):.8g}; choose an interval on which it is continuous"
        )


def refuse_zeros(sampled: SampledFunction, measure: str) -> None:
    """Refuse a zero of ρ, unless it is at 0 and of whole order, so that P can share it exactly."""
    rho = sampled.divisor(measure)
    if rho and (place := _zero(sampled, rho)) is not None:
        raise DecsimError(
            f"{rho.name} is zero at x = {float(place):.10g}, where the {measure} error is "
            "bounded only if R vanishes too; R can follow only a simple zero of f, for relative "
            "error, or one of whole order at 0. Use absolute error, or divide the zero out"
        )


def _zero(sampled: SampledFunction, rho: Target) -> Any:
    order = sampled.order_at_origin(rho)
    if order % 1 != 0 or order > sampled.order_at_origin(sampled.f):
        return arb(0)
    grid = [x for x in sampled.grid if x != 0 or not order]
    for x in grid:
        if rho(x) == 0:
            return x
    for end, inner in (grid[0], grid[1]), (grid[-1], grid[-2]):
        if abs(end - inner) < abs(end) * 1e-9 and abs(rho(end) / rho(inner)) < 1e-9:
            return end  # a zero, such as π, that rounding has moved
    if (crossing := sampled.crossing(rho)) is not None:
        return crossing
    sides = [x for x in grid if x < 0], [x for x in grid if x > 0]
    for side in filter(None, sides) if order else [grid]:
        for dip in find_peaks(lambda x: (1 / (abs(rho(x)) + sampled.epsilon**8)).mid(), side, 0):
            if dip.unbounded:
                return dip.x
    return None

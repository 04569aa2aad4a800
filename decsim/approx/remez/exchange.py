"""The Remez iteration: solve for equal alternating errors, then move the points to the extrema."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from flint import arb, arb_poly

from decsim.approx.error_curve import ErrorCurve, Unbounded, denominator_zeros
from decsim.approx.extrema import Peak, alternating, find_peaks
from decsim.approx.problem import Problem
from decsim.approx.quality import forced_zeros
from decsim.approx.remez.differential_correction import rough_errors
from decsim.approx.remez.levelled_error import Levelled, Node, level

CYCLES = 40
STEP_HALVINGS = 5
DENSE = 2000  # a grid of so many points is not refined further
LEVEL = 1e-10  # the extrema are equal when they differ by this part
WORK_BUDGET = 400_000  # for one problem; the unit is about one evaluation of the error


@dataclass(frozen=True)
class Best:
    """A best approximant of some degrees. Without a reference, it is exact to working precision."""

    fraction: Levelled
    peaks: list[Peak]
    reference: list[Any]


class Exchange:
    """Remez's cycle for one problem, at any degrees. P is held without its forced zeros."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.sampled = problem, problem.sampled
        self.rho = self.sampled.divisor(problem.error)
        self.zeros = forced_zeros(problem, problem.error)
        self.noise = self.sampled.noise(problem.error)
        self.budget = WORK_BUDGET

    def run(self, num: int, den: int, reference: list[Any]) -> Best | None:
        """The best approximant, if the cycle converges from this reference."""
        fraction = self._level(reference, num, den, None)
        for _ in range(CYCLES):
            if fraction is None or (peaks := self.peaks(fraction, reference)) is None:
                return None
            if all(abs(peak.value) <= 16 * self.noise for peak in peaks):
                return self._without_poles(Best(fraction, peaks, []))
            if len(chosen := alternating(peaks, len(reference))) < len(reference):
                return None
            goal = [peak.x for peak in chosen]
            if self.is_level(chosen, len(reference)):
                return self._without_poles(Best(fraction, peaks, goal))
            previous = fraction
            for _ in range(STEP_HALVINGS):  # a full step may bring a pole in
                if fraction := self._level(goal, num, den, previous):
                    break
                goal = [((a + b) / 2).mid() for a, b in zip(reference, goal, strict=True)]
            reference = goal
        return None

    def rough_reference(self, num: int, den: int) -> list[Any] | None:
        """The extrema of a near-best approximant on the grid, if they alternate."""
        points = [x for x in self.sampled.grid if x != 0]
        points = points[:: 1 + len(points) // DENSE]
        errors = rough_errors([self._node(x, 1) for x in points], num, den) or []
        chosen = alternating(map(Peak, points, errors), count := num + den + 2)
        return [peak.x for peak in chosen] if len(chosen) == count else None

    def is_level(self, peaks: list[Peak], count: int) -> bool:
        """Whether Chebyshev's alternation appears at so many points."""
        sizes = [abs(peak.value) for peak in alternating(peaks, count)]
        return len(sizes) == count and bool(
            max(sizes) - min(sizes) <= max(sizes) * LEVEL + 4 * self.noise
        )

    def peaks(self, fraction: Levelled, reference: list[Any]) -> list[Peak] | None:
        """The extrema of a fraction's error, or None if it is unbounded."""
        p = [arb(0)] * self.zeros + fraction.p
        curve = ErrorCurve(self.sampled, self.problem.error, p, fraction.q)
        between = [(a + (b - a) * k / 3).mid() for a, b in pairwise(reference) for k in (1, 2)]
        points = self.sampled.grid + reference + between
        cost = 1 + self.sampled.bits // 1000

        def counted(x: Any) -> Any:
            self.budget -= cost * self.sampled.f.cost(x)
            return curve(x)

        most = 3 * (self.problem.num + self.problem.den + 2)
        try:
            peaks = find_peaks(counted, points, self.noise, 2 * (len(points) < DENSE), most)
        except Unbounded:
            return None
        return None if any(peak.unbounded for peak in peaks) else peaks

    def _level(
        self, reference: list[Any], num: int, den: int, near: Levelled | None
    ) -> Levelled | None:
        self.budget -= min(len(reference) ** 3 * self.sampled.bits // 4000 + 100, WORK_BUDGET // 16)
        if self.budget < 0:
            return None
        nodes = [self._node(x, (-1) ** k) for k, x in enumerate(reference)]
        if (fraction := level(nodes, num, den, near)) is None:
            return None
        below = arb_poly(fraction.q)
        return fraction if all(below(self._z(x)) > 0 for x in self.sampled.grid) else None

    def _node(self, x: Any, sign: int) -> Node:
        sampled, odd = self.sampled, self.problem.form == "odd"
        if x == 0 and (odd or self.zeros):
            x = (sampled.high if sampled.high > 0 else sampled.low) / 2**50
        z = self._z(x)
        factor = z**self.zeros * (x if odd else 1)
        return Node(z, sampled.f(x) / factor, sign * (self.rho(x) if self.rho else 1) / factor)

    def _z(self, x: Any) -> Any:
        return x if self.problem.form == "general" else x * x

    def _without_poles(self, best: Best) -> Best | None:
        poles, _ = denominator_zeros(self.sampled, best.fraction.q)
        return None if poles else best

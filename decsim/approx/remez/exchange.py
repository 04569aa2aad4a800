"""The Remez iteration: solve for equal alternating errors, then move the points to the extrema."""

from dataclasses import dataclass
from itertools import pairwise, zip_longest
from typing import Any

from flint import arb, arb_poly

from decsim.approx.analysis.conversions import MAX_DIGITS
from decsim.approx.analysis.error_curve import ErrorCurve, Unbounded, denominator_zeros
from decsim.approx.analysis.extrema import FLAT, Peak, alternating, find_peaks
from decsim.approx.analysis.problem import Problem
from decsim.approx.analysis.quality import forced_zeros
from decsim.approx.analysis.working_digits import least_digits
from decsim.approx.remez.barycentric import Node
from decsim.approx.remez.differential_correction import corrected
from decsim.approx.remez.levelled_error import Levelled, cancelled_bits, level
from decsim.approx.remez.references import subdivided
from decsim.errors import DecsimError
from decsim.host.time_limit import check_time, report_detail

CYCLES = 40
POLYNOMIAL_CYCLES = 300  # without a denominator the cycle always converges, if slowly
CORRECTIONS = 60
STEP_HALVINGS = 5
DENSE = 2000  # a grid of so many points is not refined further
LEVEL = 1e-10  # the extrema are equal when they differ by this part
LAST_SPREAD = 1e-7  # the cycle converges quadratically, so the next is likely to be the last
ROUGH = 0.03  # and equal enough to start higher degrees from
WORK_BUDGET = 1_500_000  # for one problem; the unit is about one evaluation of the error


class TooFewDigits(DecsimError):
    """The coefficients of the best approximant need more than the working digits."""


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
        self.span = self.sampled.low, self.sampled.high  # or a part, while a start is sought
        self.whole_grid = False  # until sampling around the reference is seen to miss extrema
        self.every_peak = False  # until following the largest samples is seen to miss the highest
        self.closest: Best | None = None  # the fraction that has erred least

    def run(
        self, num: int, den: int, reference: list[Any], part: float = LEVEL, hasty: bool = False
    ) -> Best | None:
        """The approximant whose extrema are equal to `part`, if the cycle converges from here.

        If `hasty`, it gives up on a start that is far from the goal.
        """
        count, spread, halvings = len(reference), 1.0, 0
        fraction = self._level(reference, num, den, None)
        for cycle in range(CYCLES if den else POLYNOMIAL_CYCLES):
            if fraction is None:
                return None
            flat = max(min(spread**4, 1e-3), FLAT, part / 1000)
            if last := part == LEVEL and spread < LAST_SPREAD:
                peaks = self.checked_peaks(fraction, reference)
            else:
                peaks = self.peaks(fraction, reference, flat, self._grid())
            if peaks is not None and self._is_done(peaks, count, part):
                if part == LEVEL and not last:
                    peaks = self.checked_peaks(fraction, reference + [peak.x for peak in peaks])
                if peaks is not None and self._is_done(peaks, count, part):
                    goal = [] if self._is_exact(peaks) else _places(alternating(peaks, count))
                    self._check_precision(fraction, goal)
                    return self._noted(Best(fraction, peaks, goal))
                self.whole_grid = self.every_peak = True
            if peaks is None or len(chosen := alternating(peaks, count)) < count:
                return None
            self.whole_grid |= len(peaks) > count + 4
            spread = 1 - float(abs(fraction.level) / largest(chosen))
            if hasty and cycle > 1 and spread > 0.99:
                return None
            goal, previous = _places(chosen), fraction
            for _ in range(STEP_HALVINGS):  # a full step may bring a pole in
                if fraction := self._level(goal, num, den, previous):
                    break
                halvings += 1
                goal = [((a + b) / 2).mid() for a, b in zip(reference, goal, strict=True)]
            if halvings > 3 * STEP_HALVINGS:
                return None
            if fraction and den and abs(fraction.level) < abs(previous.level) / 2:
                return None
            reference = goal
        return None

    def descend(self, num: int, den: int, start: Best, part: float) -> Best | None:
        """Lower the error of `start` by differential correction, until the exchange can go on."""
        fraction, peaks, count = start.fraction, start.peaks, num + den + 2
        whole = self.sampled.grid
        grid = whole[:: 1 + len(whole) // (200 + 4 * count)]
        missed: list[Any] = []  # where steps that were good on the points went wrong
        tried, heights = 0.0, []
        for _ in range(CORRECTIONS):
            heights.append(largest(peaks))
            if self.budget < 0 or (len(heights) > 5 and heights[-1] > heights[-6] * (1 - 1e-9)):
                break
            places = self._with_ends(_places(peaks))
            nodes = self._distinct_nodes(grid + subdivided(places, 4) + missed)
            self._spend(len(nodes) * (4 + count // 4))
            if (full := corrected(nodes, num, den, fraction)) is None:
                break
            for share in 1, 0.9, 0.3:
                trial = _mixed(fraction, full, share)
                poles, beside = denominator_zeros(self.sampled, trial.q)
                missed += [((a + b) / 2).mid() for a, b in pairwise(self._with_ends(poles))]
                found = None if poles else self.peaks(trial, places, FLAT, whole + beside, True)
                missed += [peak.x for peak in found or [] if abs(peak.value) > largest(peaks)]
                if found and largest(found) < largest(peaks):
                    fraction, peaks = trial, found
                    self._noted(Best(fraction, peaks, []))
                    break
            chosen = alternating(peaks, count)
            evenness = float(min(abs(peak.value) for peak in chosen) / largest(chosen))
            if len(chosen) == count and 1 - evenness < (1 - tried) * 0.7:
                tried = evenness
                if best := self.run(num, den, _places(chosen), part):
                    return best
        return None

    def lower_bound(self, num: int, den: int, reference: list[Any]) -> Any:
        """|λ| on a reference, which no fraction of these degrees can beat; 0 if there is none."""
        fraction = self._level(reference, num, den, None)
        return abs(fraction.level) if fraction else arb(0)

    def is_level(self, peaks: list[Peak], count: int, part: float = LEVEL) -> bool:
        """Whether Chebyshev's alternation appears at so many points."""
        sizes = [abs(peak.value) for peak in alternating(peaks, count)]
        return len(sizes) == count and bool(
            max(sizes) - min(sizes) <= max(sizes) * part + 4 * self.noise
        )

    def checked_peaks(self, fraction: Levelled, known: list[Any]) -> list[Peak] | None:
        """The extrema by the fullest search, or None if there is a pole."""
        poles, beside = denominator_zeros(self.sampled, fraction.q)
        points = self.sampled.grid + beside + known
        return None if poles else self.peaks(fraction, [], FLAT, points, every=True)

    def peaks(
        self,
        fraction: Levelled,
        reference: list[Any],
        flat: float,
        more: list[Any],
        every: bool = False,
    ) -> list[Peak] | None:
        """The extrema of a fraction's error, or None if it is unbounded."""
        p = [arb(0)] * self.zeros + fraction.p
        curve = ErrorCurve(self.sampled, self.problem.error, p, fraction.q)
        points = [*subdivided(self._with_ends(reference), 3), *more]
        calls = 0

        def counted(x: Any) -> Any:
            nonlocal calls
            calls += self.sampled.f.cost(x)
            return curve(x)

        most = None if every or self.every_peak else 3 * (self.problem.num + self.problem.den + 2)
        rounds = 2 * (bool(more) and len(points) < DENSE)
        try:
            peaks = find_peaks(counted, points, self.noise, rounds, most, flat)
        except Unbounded:
            return None
        finally:
            self._spend(calls)
        return None if any(peak.unbounded for peak in peaks) else peaks

    def nodes(self, reference: list[Any]) -> list[Node]:
        """The reference as equations (9) take it, in the order of z."""
        nodes = [self._node(x, (-1) ** k) for k, x in enumerate(reference)]
        return nodes if nodes[0].z < nodes[-1].z else nodes[::-1]

    def _level(
        self, reference: list[Any], num: int, den: int, near: Levelled | None
    ) -> Levelled | None:
        self._spend(len(reference) * (len(reference) + den**2) // 16 + 100)
        if self.budget < 0 or not all(a < b for a, b in pairwise(reference)):
            return None
        if (fraction := level(self.nodes(reference), num, den, near)) is None:
            return None
        below = arb_poly(fraction.q)
        points = subdivided(self._with_ends(reference), 3) + self._grid() if den else []
        return fraction if all(below(self._z(x)) > 0 for x in points) else None

    def _check_precision(self, fraction: Levelled, reference: list[Any]) -> None:
        problem = self.problem
        if (
            not reference
            or not least_digits(problem.num, problem.den) <= problem.digits < MAX_DIGITS
        ):
            return  # fewer digits are asked for on purpose, to see their effect
        if cancelled_bits(self.nodes(reference), fraction) > self.sampled.bits * 0.7:
            raise TooFewDigits(
                f"{problem.digits} working digits are too few for {problem.name}: the terms of "
                "its best approximant cancel; raise --digits"
            )

    def _spend(self, work: int) -> None:
        self.budget -= work
        check_time()

    def _is_exact(self, peaks: list[Peak]) -> bool:
        return all(abs(peak.value) <= 16 * self.noise for peak in peaks)

    def _is_done(self, peaks: list[Peak], count: int, part: float) -> bool:
        return self._is_exact(peaks) or self.is_level(peaks, count, part)

    def _noted(self, found: Best) -> Best:
        if self.span != (self.sampled.low, self.sampled.high):
            return found
        if self.closest is None or largest(found.peaks) < largest(self.closest.peaks):
            self.closest = found
            report_detail(f"the least error so far is {largest(found.peaks).str(3, radius=False)}")
        return found

    def _grid(self) -> list[Any]:
        low, high = self.span
        return [x for x in self.sampled.grid if low <= x <= high] if self.whole_grid else []

    def _with_ends(self, points: list[Any]) -> list[Any]:
        low, high = self.span
        return [low, *sorted(x for x in points if low < x < high), high]

    def _distinct_nodes(self, points: list[Any]) -> list[Node]:
        """Nodes with positive weights, in the order of z."""
        nodes = {node.z.mid().man_exp(): node for node in (self._node(x, 1) for x in points)}
        positive = (node._replace(weight=abs(node.weight)) for node in nodes.values())
        return sorted(positive, key=lambda node: node.z)

    def _node(self, x: Any, sign: int) -> Node:
        sampled, odd = self.sampled, self.problem.form == "odd"
        if x == 0 and (odd or self.zeros):
            x = (sampled.high if sampled.high > 0 else sampled.low) / 2**50
        z = self._z(x)
        factor = z**self.zeros * (x if odd else 1)
        return Node(z, sampled.f(x) / factor, sign * (self.rho(x) if self.rho else 1) / factor)

    def _z(self, x: Any) -> Any:
        return x if self.problem.form == "general" else (x * x).mid()


def largest(peaks: list[Peak]) -> Any:
    """The height of the highest peak."""
    return max((abs(peak.value) for peak in peaks), default=arb(0))


def _places(peaks: list[Peak]) -> list[Any]:
    return [peak.x for peak in peaks]


def _mixed(old: Levelled, new: Levelled, share: float) -> Levelled:
    """The fraction whose P and Q lie that share of the way from the old to the new."""
    p, q = (
        [(a + (b - a) * share).mid() for a, b in zip_longest(*sides, fillvalue=arb(0))]
        for sides in ((old.p, new.p), (old.q, new.q))
    )
    return Levelled(p, q, arb(0))

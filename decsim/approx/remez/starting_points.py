"""Where to start the exchange, and what to do when the best approximant has a defect."""

import math
from collections.abc import Iterator
from operator import itemgetter
from typing import Any

from flint import arb

from decsim.approx.analysis.extrema import FLAT, alternating
from decsim.approx.analysis.quality import alternations_needed
from decsim.approx.remez.exchange import LEVEL, ROUGH, WORK_BUDGET, Best, Exchange, largest
from decsim.approx.remez.levelled_error import Levelled
from decsim.approx.remez.references import continued, widened, with_spikes

Degrees = tuple[int, int]

NEARLY = 1e-3  # an error within this part of a lower bound is as good as the best
GAIN = 1 - 1e-6  # the share of the error that a round of corrections must get below
WIDENINGS, FINE_WIDENINGS = 30, 150
SPIKED_STARTS = 6  # the most promising, from each approximant of lower degrees
MISSES = 4  # degrees in a row at which the exchange may fail, before slower means are tried


class Search:
    """Tries starting references in turn, among them those of neighbouring degrees."""

    def __init__(self, exchange: Exchange, num: int, den: int) -> None:
        self.exchange, self.sampled = exchange, exchange.sampled
        self.num, self.den = num, den
        self._found: dict[Degrees, Best] = {}
        self._lower: list[Best] = []  # fully levelled, with nearly enough alternations to be best
        self._corrections: set[tuple[Degrees, int]] = set()  # degrees and starts already tried
        self._zero = Best(Levelled([arb(0)], [arb(1)], arb(0)), [], [])
        self._on_a_part = arb(0)  # the greatest best error on a part of the span: a lower bound

    def best(self) -> Best | None:
        """The best approximant, in its lowest terms; else one proved nearly best; else None."""
        exchange, num, den = self.exchange, self.num, self.den
        peaks = exchange.peaks(self._zero.fraction, [], FLAT, self.sampled.grid)
        if peaks is not None:
            self._zero = exchange.closest = Best(self._zero.fraction, peaks, [])
            if not peaks or exchange.is_level(peaks, num + 2):
                return self._zero
            exchange.whole_grid = exchange.rho is None and len(peaks) > 4
        direct = exchange.run(num, den, self._chebyshev(num + den + 2), hasty=min(num, den) > 3)
        if direct and direct.reference:
            return direct
        found = self._climb(exact=direct is not None) or direct
        found = found or self._corrected(num, den) or self._widen() or self._widen(finely=True)
        return found or self._climb_with_corrections() or self._persist() or self._nearly_best()

    def lower_bound(self) -> Any:
        """The least error that the approximants seen so far leave possible at the full degrees."""
        seen = [self._zero, *self._found.values(), *self._lower]
        return max(self._on_a_part, *map(self._bound, seen))

    @property
    def gains_nothing(self) -> bool:
        """Whether a part of the span alone keeps the best error nearly as large as that of 0."""
        return bool(self._on_a_part * (1 + NEARLY) > largest(self._zero.peaks))

    def sufficient_degrees(self) -> Degrees | None:
        """The lowest degrees solved whose error is nearly the least possible at the full ones."""
        enough = self.lower_bound() * (1 + NEARLY)
        fit = (degrees for degrees, best in self._found.items() if largest(best.peaks) < enough)
        return min(fit, default=None)

    def _bound(self, best: Best) -> Any:
        """De la Vallée-Poussin's bound (13) from an approximant's extrema, or 0."""
        needed = alternations_needed(self.num, self.den, best.fraction.p, best.fraction.q)
        sizes = [abs(peak.value) for peak in alternating(best.peaks, needed)]
        return min(sizes) if len(sizes) == needed else arb(0)

    def _nearly_best(self) -> Best | None:
        """The approximant of lower degrees that errs least, of those proved to be nearly best."""
        near = [b for b in self._lower if largest(b.peaks) < self._bound(b) * (1 + NEARLY)]
        if not near and self.gains_nothing:
            self.exchange.budget = WORK_BUDGET
            near = [self.exchange.run(0, 0, self._chebyshev(2)) or self._zero]
        return min(near, key=lambda best: largest(best.peaks), default=None)

    def _climb(self, exact: bool) -> Best | None:
        """Raise both degrees from the lowest, by two while that works: poles come in pairs."""
        lowered, misses = min(self.num, self.den), 0
        while lowered >= 0 and (misses < MISSES or exact):
            num, den = self.num - lowered, self.den - lowered
            found = self._solve(num, den)
            if found is None and (num - 1, den - 1) not in self._found and not misses:
                between = self._solve(num - 1, den - 1)
                if best := self._as_best(num - 1, den - 1, between):
                    return best
                found = between and self._solve(num, den)
            if best := self._as_best(num, den, found):
                return best
            misses = 0 if found else misses + 1
            lowered -= 2 if found and lowered % 2 == 0 and not exact else 1
        return None

    def _widen(self, finely: bool = False) -> Best | None:
        """Solve on the first part of the span, and lengthen it by steps: for large errors.

        An error that is weighted over many decades nears that of 0, and its extrema crowd. Those
        must be followed `finely`: each step is levelled fully, and foretold by the last two.
        """
        exchange, low, high = self.exchange, self.sampled.low, self.sampled.high
        if finely and exchange.rho is None:
            return None
        solved, step = 0.0, 0.5
        path: list[tuple[Any, list[Any]]] = []  # the end of each part, and its reference
        try:
            for _ in range(FINE_WIDENINGS if finely else WIDENINGS):
                part = min(solved + step, 1)
                end = high if part == 1 else (low + (high - low) * part).mid()
                exchange.span = low, end
                if path:
                    start = widened(path[-1 - finely :], low, end)
                else:
                    start = self._chebyshev(self.num + self.den + 2)
                goal = LEVEL if part == 1 else 10 * LEVEL if finely else ROUGH
                found = exchange.run(self.num, self.den, start, goal, not finely)
                if found and part == 1:
                    return found
                if found and found.reference:
                    self._on_a_part = max(self._on_a_part, abs(found.fraction.level))
                    path.append((end, found.reference))
                    solved, step = part, min(1.5 * step, part / 2)
                    continue
                step = (part - solved) / 2
                if step < (max(solved / 256, 2**-40) if finely else max(solved, 0.5) / 64):
                    break
        finally:
            exchange.span = low, high
        return None

    def _climb_with_corrections(self) -> Best | None:
        """Raise the degrees one by one, with differential correction where the exchange fails."""
        both = min(self.num, self.den)
        path = [(self.num - both, den) for den in range(self.den - both)]
        path += [(self.num - lowered, self.den - lowered) for lowered in range(both, -1, -1)]
        done = max((i + 1 for i, degrees in enumerate(path) if degrees in self._found), default=0)
        for num, den in path[done:]:
            found = self._solve(num, den) or self._corrected(num, den) or self._spiked(num, den)
            if best := self._as_best(num, den, found):
                return best
        return None

    def _corrected(self, num: int, den: int) -> Best | None:
        """Differential correction, from the best of the approximants of lower degrees."""
        below = [best for (n, m), best in self._found.items() if n <= num and m < den]
        start = min(below, key=lambda best: largest(best.peaks), default=self._zero)
        if self.exchange.budget < 0 or ((num, den), id(start)) in self._corrections:
            return None
        self._corrections.add(((num, den), id(start)))
        if (peaks := self.exchange.checked_peaks(start.fraction, start.reference)) is None:
            start, peaks = self._zero, self._zero.peaks
        start = Best(start.fraction, peaks, [])
        if found := self.exchange.descend(num, den, start, self._part(den)) if peaks else None:
            self._found[num, den] = found
        return found

    def _spiked(self, num: int, den: int) -> Best | None:
        """The exchange from the extrema of lower degrees and spikes, the greatest |λ| first."""
        exchange, count = self.exchange, num + den + 2
        lower = [self._found.get((num - k, den - k)) for k in (1, 2)]
        for best in filter(None, [*lower, exchange.closest]):
            seen = len(alternating(best.peaks, count + 1))
            for kept in range(seen, max(min(seen - 2, count - 3), count - 5, 0), -1):
                points = [peak.x for peak in alternating(best.peaks, kept)]
                starts = list(with_spikes(points, exchange.span, count))
                bounds = [exchange.lower_bound(num, den, start) for start in starts]
                ranked = sorted(zip(bounds, starts, strict=True), key=itemgetter(0), reverse=True)
                for bound, start in ranked[:SPIKED_STARTS]:
                    if bound > 0 and (found := exchange.run(num, den, start)):
                        self._found[num, den] = found
                        return found
        return None

    def _persist(self) -> Best | None:
        """Go on with differential correction from the least error seen, while that falls."""
        exchange, first = self.exchange, self.exchange.closest
        while (start := exchange.closest) and exchange.budget > 0:
            if found := exchange.descend(self.num, self.den, start, LEVEL):
                return found
            if exchange.closest and largest(exchange.closest.peaks) > largest(start.peaks) * GAIN:
                break
        return self._spiked(self.num, self.den) if exchange.closest is not first else None

    def _as_best(self, num: int, den: int, found: Best | None) -> Best | None:
        """An approximant of lower degrees, levelled fully, if it is best at the full ones too."""
        if found is None or den == self.den:
            return found
        exchange = self.exchange
        needed = alternations_needed(self.num, self.den, found.fraction.p, found.fraction.q)
        if found.reference and not exchange.is_level(found.peaks, needed, 4 * ROUGH):
            return None
        found = exchange.run(num, den, found.reference or self._chebyshev(num + den + 2))
        if found is None or not found.reference:
            return found
        self._lower.append(found)
        return found if exchange.is_level(found.peaks, needed) else None

    def _part(self, den: int) -> float:
        return LEVEL if den == self.den else ROUGH

    def _solve(self, num: int, den: int) -> Best | None:
        for start in self._starts(num, den) if min(num, den) >= 0 else []:
            if found := self.exchange.run(num, den, start, self._part(den)):
                self._found[num, den] = found
                return found
        return None

    def _starts(self, num: int, den: int) -> Iterator[list[Any]]:
        count = num + den + 2
        steps = (2, 2), (1, 1), (0, 1), (4, 4), (3, 3)
        for n, m in [(n, m) for n, m in steps if (num - n, den - m) in self._found][:2]:
            last, before = (
                self._found[num - n, den - m],
                self._found.get((num - 2 * n, den - 2 * m)),
            )
            if last.reference:
                yield from continued(last.reference, before.reference if before else None, count)
        yield self._chebyshev(count)
        yield self._chebyshev(count + 1)[1:]  # symmetry can force λ = 0 on a symmetric reference
        yield self._chebyshev(count + 1)[:-1]

    def _chebyshev(self, count: int) -> list[Any]:
        """The extrema of a Chebyshev polynomial, in x or in x²."""
        (low, high), form = self.exchange.span, self.sampled.form
        skipped = form == "odd" and self.sampled.has_origin and self.exchange.rho is None
        # The absolute error of an odd form is 0 at 0, so its extrema begin half a step later.
        angles = [(k + skipped / 2) / (count - 1 + skipped / 2) for k in range(count)]
        parts = [math.sin(math.pi * angle / 2) ** 2 for angle in angles]
        if form == "general":
            points = [low + (high - low) * part for part in parts]
        else:
            near, far = sorted((low, high), key=abs)
            points = [far.sgn() * (near**2 + (far**2 - near**2) * t).sqrt() for t in parts]
        return sorted(min(max(x.mid(), low), high) for x in points)

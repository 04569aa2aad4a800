"""Where to start the exchange, and what to do when the best approximant has a defect."""

import math
from collections.abc import Iterator
from typing import Any

from flint import arb

from decsim.approx.quality import alternations_needed
from decsim.approx.remez.exchange import WORK_BUDGET, Best, Exchange
from decsim.approx.remez.levelled_error import Levelled


class Search:
    """Tries starting references in turn, among them those of neighbouring degrees."""

    def __init__(self, exchange: Exchange) -> None:
        self.exchange, self.sampled = exchange, exchange.sampled
        self._found: dict[tuple[int, int], Best | None] = {}

    def best(self, num: int, den: int) -> Best | None:
        """The best approximant, in its lowest terms, or None if every start fails."""
        zero = Levelled([arb(0)], [arb(1)], arb(0))
        peaks = self.exchange.peaks(zero, [])
        if peaks is not None and (not peaks or self.exchange.is_level(peaks, num + 2)):
            return Best(zero, peaks, [])
        direct = self.exchange.run(num, den, self._chebyshev(num + den + 2))
        if direct and direct.reference:
            return direct
        for defect in range(min(num, den), -1, -1):
            if (found := self._solve(num - defect, den - defect)) is None:
                continue
            needed = alternations_needed(num, den, found.fraction.p, found.fraction.q)
            if not found.reference or self.exchange.is_level(found.peaks, needed):
                return found
        if direct is None and (start := self.exchange.rough_reference(num, den)):
            self.exchange.budget = max(self.exchange.budget, WORK_BUDGET // 4)
            return self.exchange.run(num, den, start)
        return direct

    def _solve(self, num: int, den: int) -> Best | None:
        if (num, den) not in self._found and self.exchange.budget > 0:
            attempts = (self.exchange.run(num, den, start) for start in self._starts(num, den))
            self._found[num, den] = next(filter(None, attempts), None)
        return self._found.get((num, den))

    def _starts(self, num: int, den: int) -> Iterator[list[Any]]:
        count = num + den + 2
        for step in 1, 2:
            if (lower := self._found.get((num - step, den - step))) and lower.reference:
                yield _stretched(lower.reference, count)
        yield self._chebyshev(count)
        yield self._chebyshev(count + 1)[1:]  # symmetry can force λ = 0 on a symmetric reference
        yield self._chebyshev(count + 1)[:-1]
        # The first is §3's way: from a polynomial, trade the numerator's degree for the other's.
        for n, m in (num + 1, den - 1), (num, den - 1), (num - 1, den):
            if min(n, m) >= 0 and (neighbour := self._solve(n, m)) and neighbour.reference:
                yield _stretched(neighbour.reference, count)

    def _chebyshev(self, count: int) -> list[Any]:
        """The extrema of a Chebyshev polynomial, in x or in x²."""
        low, high, form = self.sampled.low, self.sampled.high, self.sampled.form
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


def _stretched(reference: list[Any], count: int) -> list[Any]:
    """A reference resampled to `count` points."""
    last = len(reference) - 1
    places = [divmod(k * last, count - 1) for k in range(count - 1)]
    inner = [
        (reference[i] + (reference[i + 1] - reference[i]) * rest / (count - 1)).mid()
        for i, rest in places
    ]
    return [*inner, reference[last]]

"""Long intervals: where a function varies on one, and points that are graded to suit it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any

from flint import arb

FAR_BITS = 256  # an infinite end is computed with as a number of so many bits more than the other
LONG = 100  # an interval is long if it is wider than this, and than so many scales
NEAR_BITS = 20  # the least scale that is looked for is 2⁻²⁰


@dataclass(frozen=True)
class Grading:
    """Half of the function's variation lies within `scale` of `centre`. Both are exact balls."""

    centre: Any
    scale: Any

    def points(self, low: Any, high: Any, count: int) -> list[Any]:
        """Points of [low, high], in no order: `count` on each side, and a geometric series."""
        distances = [self.scale * math.tan(math.pi * k / count / 2) ** 2 for k in range(count)]
        distances += _powers(self.scale * count, high - low)
        xs = ((self.centre + side * d).mid() for d in distances for side in (1, -1))
        return [x for x in xs if low <= x <= high]


def find_grading(
    f: Callable[[Any], Any], low: Any, high: Any, infinite: tuple[bool, bool]
) -> Grading | None:
    """The grading about a finite end or 0, whichever is finer; None if the interval is not long."""
    if high - low <= LONG:
        return None
    ends = [end for end, is_far in zip((low, high), infinite, strict=True) if not is_far]
    found = [_about(f, end, low, high) for end in ends]
    if low < 0 < high:
        origin = _about(f, arb(0), low, high)
        if all(origin.scale * LONG < each.scale for each in found):
            found = [origin]
    best = min(found, key=lambda each: each.scale)
    return best if any(infinite) or best.scale * LONG < high - low else None


def _about(f: Callable[[Any], Any], centre: Any, low: Any, high: Any) -> Grading:
    distances = _powers(arb((1, -NEAR_BITS)), 2 * (high - low))
    rows = [(f(max((centre - d).mid(), low)), f(min((centre + d).mid(), high))) for d in distances]
    start = f(centre)
    steps = (abs(c - a) + abs(d - b) for (a, b), (c, d) in pairwise([(start, start), *rows]))
    sums = [total.mid() for total in accumulate(steps)]
    if sums[-1] == 0:
        return Grading(centre, arb(1))
    return Grading(
        centre, next(d for d, s in zip(distances, sums, strict=True) if 2 * s >= sums[-1])
    )


def _powers(least: Any, most: Any) -> list[Any]:
    """A series from `least` to below `most`, that doubles 64 times and then grows faster."""
    series: list[Any] = []
    while least < most:
        series.append(least.mid())
        least = least * (2 if len(series) < 64 else 16)
    return series

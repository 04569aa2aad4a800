"""Splits a box of arguments until each part has a low enough bound, or is a few numbers."""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import product
from math import prod
from typing import NamedTuple

from decsim.compiler.proof.bounds import FAR, Bounds, NoBound, OutsideDomain, bounds_context
from decsim.compiler.ranges import ONE, ZERO
from decsim.functions.analysis.values import power_of_ten
from decsim.functions.precision_lock import workprec
from decsim.host.time_limit import check_time
from decsim.text.decimal_context import wide_context

Box = tuple[tuple[Decimal, Decimal], ...]  # the least and the greatest number of each variable
Point = tuple[Decimal, ...]

FEW = 8  # arguments of a box that is tried on the machine, and not split
_MOST_POINTS = 200  # so tried in one region
_EVEN_SPLITS = 6  # of each of several variables, before it is split by decades
_BITS = 256


class ProofRegion(NamedTuple):
    """A box on which one function bounds the result. That raises `NoBound` or `OutsideDomain`."""

    box: Box
    bounds: Callable[[Box], Bounds]
    cost: int  # of one such bound, in operations


@dataclass
class Bisection:
    """The numbers have so many `digits`, and are 0 or at least `least` in size.

    `work` is the operations that are left. It is no time, so that the outcome is always the same.
    """

    digits: int
    least: Decimal
    measure: Callable[[Bounds], Decimal]
    limit: Decimal
    work: int
    few: int = FEW
    points: list[Point] = field(default_factory=list)  # no bound holds; they are to be tried
    stuck: list[tuple[Point, str]] = field(default_factory=list)  # where it gave up, and why
    _passed: list[tuple[Decimal, int, Box, ProofRegion]] = field(default_factory=list)

    @property
    def worst(self) -> Decimal:
        """The bound on all but the `points`, unless it is `stuck`."""
        return -self._passed[0][0] if self._passed else ZERO

    def cover(self, region: ProofRegion) -> None:
        """Depth first, and the worse half first, so that a bad place is soon reached."""
        with bounds_context(), workprec(_BITS, 2):
            waiting = [(*self._bound(region, region.box), region.box, (0,) * len(region.box))]
            most_points = len(self.points) + _MOST_POINTS * bool(self.few)
            while waiting:
                bound, cause, box, splits = waiting.pop()
                if bound <= self.limit:
                    self._keep(bound, box, region)
                elif self.work <= 0:
                    return self.stuck.append((self._middle(box), ""))
                elif (count := prod(self._count(*ends) for ends in box)) > max(self.few, 1):
                    halves, splits = self._halves(box, splits)
                    waiting += sorted((*self._bound(region, h), h, splits) for h in halves)
                elif len(self.points) + count <= most_points:
                    self.points += product(*(self._numbers(*ends) for ends in box))
                else:
                    cause = cause or "the bound on the round-off is above the limit"
                    return self.stuck.append((self._middle(box), cause))
        return None

    def tighten(self, work: int) -> None:
        """Split the boxes with the highest bounds some more."""
        self.work = work
        with bounds_context(), workprec(_BITS, 2):
            while self.work > 0 and self.worst:
                negated, _, box, region = self._passed[0]
                if all(low == high for low, high in box):
                    return
                heapq.heappop(self._passed)
                widths = [
                    (high - low) / (last - first or 1)
                    for (low, high), (first, last) in zip(box, region.box, strict=True)
                ]
                splits = tuple(int(width < max(widths)) for width in widths)
                for half in self._halves(box, splits)[0]:
                    self._keep(min(self._bound(region, half)[0], -negated), half, region)

    def _keep(self, bound: Decimal, box: Box, region: ProofRegion) -> None:
        heapq.heappush(self._passed, (-bound, self.work, box, region))
        self.work -= 1  # which also keeps the entries distinct

    def _bound(self, region: ProofRegion, box: Box) -> tuple[Decimal, str]:
        check_time()
        self.work -= region.cost
        try:
            return self.measure(region.bounds(box)), ""
        except OutsideDomain:
            return ZERO, ""
        except NoBound as cause:
            return FAR, str(cause)

    def _halves(self, box: Box, splits: tuple[int, ...]) -> tuple[list[Box], tuple[int, ...]]:
        """Across the variable that has been split least."""
        k = min((k for k, (low, high) in enumerate(box) if low < high), key=splits.__getitem__)
        parts = self._parts(*box[k], by_decades=len(box) == 1 or splits[k] >= _EVEN_SPLITS)
        halves = [(*box[:k], part, *box[k + 1 :]) for part in parts]
        return halves, (*splits[:k], splits[k] + 1, *splits[k + 1 :])

    def _parts(
        self, low: Decimal, high: Decimal, by_decades: bool
    ) -> list[tuple[Decimal, Decimal]]:
        if high <= 0:
            return [(-b, -a) for a, b in self._parts(-high, -low, by_decades)]
        if low < 0:
            return [(low, -self.least), (ZERO, high)]
        if not low and (by_decades or high == self.least):
            return [(low, low), (self.least, high)]
        start = low if by_decades else max(low, ONE)
        numbers = wide_context(self.digits)
        if high > 100 * start:
            seam = power_of_ten((start.adjusted() + high.adjusted() + 1) // 2)
        else:
            middle = (low * high).sqrt() if by_decades and high > 4 * low else (low + high) / 2
            seam = max(numbers.plus(middle), numbers.next_plus(low), self.least)
        return [(low, numbers.next_minus(seam) if seam > self.least else ZERO), (seam, high)]

    def _count(self, low: Decimal, high: Decimal) -> int:
        """At least the numbers from `low` to `high`; just so many, if they are few."""
        if low == high or not (nearest := max(low, -high, ZERO)):
            return 1 if low == high else FEW + 1
        steps = (high - low).scaleb(self.digits - 1 - nearest.adjusted())
        return int(min(steps, Decimal(FEW))) + 1

    def _numbers(self, low: Decimal, high: Decimal) -> Iterator[Decimal]:
        while low < high:
            yield low
            low = wide_context(self.digits).next_plus(low)
        yield high

    def _middle(self, box: Box) -> Point:
        return tuple(wide_context(self.digits).plus((low + high) / 2) for low, high in box)

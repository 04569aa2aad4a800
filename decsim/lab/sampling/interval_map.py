"""A map between an interval and positions from 0 to 1, for drawing samples and plotting them.

The interval is cut into runs of consecutive machine numbers, each with its share of [0, 1]. A
float picks the run and one of at most 2⁴⁴ cells in it. The place inside the cell is an integer,
so the last digits are random however long the mantissa and however narrow the interval.
"""

import math
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from decsim.lab.sampling.intervals import Interval
from decsim.lab.sampling.ordinals import (
    decade_start,
    integers,
    least_decade,
    numbers_at,
    ordinal,
    ordinals_of,
    per_decade,
)
from decsim.lab.sampling.rng import Rng
from decsim.machine.description import Description
from decsim.machine.numbers.columns import Numbers
from decsim.text.decimal_context import wide_context

_CELLS = 2**44


class Spacing(Enum):
    LINEAR = auto()
    LOG = auto()  # an equal share for each decade of |x|
    NEAR_ONE = auto()  # an equal share for each decade of the distance from ±1


class _Runs(NamedTuple):
    first: NDArray[Any]  # ordinals
    size: NDArray[Any]
    grain: NDArray[Any]  # numbers in a cell
    cells: NDArray[np.float64]
    log_ratio: NDArray[np.float64]  # ln(last/first) if the spacing is logarithmic, else 0
    start: NDArray[np.float64]  # a position
    share: NDArray[np.float64]


@dataclass(frozen=True)
class Scale:
    machine: Description
    interval: Interval
    spacing: Spacing = Spacing.LINEAR

    @property
    def ends(self) -> tuple[int, int]:
        """The interval's ends, as ordinals."""
        return ordinal(self.interval.low, self.machine), ordinal(self.interval.high, self.machine)

    def ordinals(self, places: NDArray[np.float64], rng: Rng) -> NDArray[Any]:
        """The numbers at some positions. They ascend if the positions do."""
        runs = _runs(self)
        run = np.searchsorted(runs.start, places, "right") - 1
        with np.errstate(all="ignore"):
            along = np.fmin((places - runs.start[run]) / runs.share[run], 1 - 2**-50)
            if self.spacing is Spacing.LOG:
                log_ratio = runs.log_ratio[run]
                along = np.where(
                    log_ratio, np.expm1(along * log_ratio) / np.expm1(log_ratio), along
                )
        cell = (along * runs.cells[run]).astype(np.int64)
        grain = runs.grain[run]
        offset = cell * grain + rng.below(grain, run.astype(np.int64) * _CELLS + cell)
        return np.asarray(runs.first[run] + np.minimum(offset, runs.size[run] - 1))

    def places(self, numbers: Numbers) -> NDArray[np.float64]:
        """The positions of some numbers."""
        runs = _runs(self)
        ordinals = np.clip(ordinals_of(numbers), *self.ends)
        run = np.searchsorted(runs.first, ordinals, "right") - 1
        along = ((ordinals - runs.first[run]) / runs.size[run]).astype(np.float64)
        if self.spacing is Spacing.LOG:
            log_ratio = runs.log_ratio[run]
            with np.errstate(invalid="ignore"):
                along = np.where(
                    log_ratio, np.log1p(along * np.expm1(log_ratio)) / log_ratio, along
                )
        return np.asarray(runs.start[run] + along * runs.share[run])

    def bins(self, numbers: Numbers, count: int) -> NDArray[np.int64]:
        """Which of `count` equal stretches of the scale each number lies in."""
        return np.minimum((self.places(numbers) * count).astype(np.int64), count - 1)

    def places_of(self, values: list[Decimal], origin: Decimal) -> NDArray[np.float64]:
        """The position of `origin` plus each of some values."""
        add = wide_context(self.machine.digits).add
        ordinals = [ordinal(add(origin, value), self.machine) for value in values]
        return self.places(numbers_at(integers(ordinals, self.machine), self.machine))


@lru_cache(maxsize=32)
def _runs(scale: Scale) -> _Runs:
    machine, (low, high) = scale.machine, scale.ends
    if scale.spacing is Spacing.NEAR_ONE:
        one = decade_start(0, machine)
        cuts = [one + side * 10**k for k in range(machine.digits) for side in (-1, 1)]
    else:
        cuts = [decade_start(k, machine) for k in range(least_decade(machine), machine.emax + 1)]
    inner = {cut for size in cuts for cut in (size, 1 - size) if low < cut <= high}
    spans = list(pairwise([low, *sorted(inner), high + 1]))
    top = _decade_and_head(max(-low, high), machine)[0]
    weights, log_ratios = zip(
        *(_weigh(scale, first, stop, top) for first, stop in spans), strict=True
    )
    total = np.cumsum(weights)[-1]  # `sum` rounds otherwise from Python 3.12 on, and moves samples
    share = np.array(weights) / total if total else np.full(len(spans), 1 / len(spans))
    size = integers([stop - first for first, stop in spans], machine)
    grain = -(-size // _CELLS)
    return _Runs(
        integers([first for first, _ in spans], machine),
        size,
        grain,
        (size / grain).astype(np.float64),
        np.array(log_ratios),
        np.concatenate([[0], np.cumsum(share)[:-1]]),
        share,
    )


def _weigh(scale: Scale, first: int, stop: int, top: int) -> tuple[float, float]:
    """A run's weight and its log_ratio. `top` is the highest decade of the interval."""
    if first <= 0 < stop:
        return 0.0, 0.0
    size = stop - first
    decade, head = _decade_and_head(min(abs(first), abs(stop - 1)), scale.machine)
    match scale.spacing:
        case Spacing.LINEAR:
            return size * 10.0 ** (decade - top), 0.0
        case Spacing.LOG:
            growth = math.log1p(size / head)
            return growth, math.copysign(growth, first)
    return 1.0, 0.0


def _decade_and_head(place: int, machine: Description) -> tuple[int, int]:
    """Of a positive ordinal. Decades count from the least normal one, which has the subnormals."""
    size = per_decade(machine)
    if machine.ieee and place < size // 9:
        return 0, place
    decade, step = divmod(place - (size // 9 if machine.ieee else 1), size)
    return decade, step + size // 9

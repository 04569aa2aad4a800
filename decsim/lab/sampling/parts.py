"""The kinds of rows that a plan is made of."""

import math
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from decsim.lab.sampling.noise import Noise
from decsim.lab.sampling.ordinals import integers, numbers_at
from decsim.lab.sampling.scale import Scale
from decsim.machine.description import Description
from decsim.numbers.columns import Numbers

Rows = tuple[Numbers, ...]  # a column for each argument


class Part(Protocol):
    @property
    def count(self) -> int: ...

    @property
    def ordered(self) -> bool:
        """Whether there is one argument, and it never descends."""

    def rows(self, start: int, stop: int) -> Rows: ...


@dataclass(frozen=True)
class Spread:
    """Both ends of the first scale, and a random point in each of the equal cells between.

    An even grid would have short mantissas, which multiply faster and round better than most.
    The other arguments, and the first too unless `stratified`, are drawn from their whole scales.
    """

    scales: tuple[Scale, ...]
    count: int
    noise: Noise
    stratified: bool = True

    @property
    def ordered(self) -> bool:
        return self.stratified and len(self.scales) == 1

    def rows(self, start: int, stop: int) -> Rows:
        row = np.arange(start, stop)
        columns = []
        for column, scale in enumerate(self.scales):
            places = (self.noise / column).shares(row)
            digits = self.noise / column / "digits"
            if column or not self.stratified:
                ordinals = scale.ordinals(places, digits)
            elif self.count <= 2:
                ordinals = scale.ordinals((row + places) / self.count, digits)
            else:
                ordinals = scale.ordinals(
                    np.clip((row - 1 + places) / (self.count - 2), 0, 1), digits
                )
                ordinals[row == 0], ordinals[row == self.count - 1] = scale.ends
            columns.append(numbers_at(ordinals, scale.machine))
        return tuple(columns)


@dataclass(frozen=True)
class Every:
    """Every number of an interval; of several intervals, every combination."""

    scales: tuple[Scale, ...]

    @property
    def count(self) -> int:
        return math.prod(high - low + 1 for low, high in (scale.ends for scale in self.scales))

    @property
    def ordered(self) -> bool:
        return len(self.scales) == 1

    def rows(self, start: int, stop: int) -> Rows:
        row = np.arange(start, stop)
        columns = []
        for scale in reversed(self.scales):
            low, high = scale.ends
            row, step = np.divmod(row, high - low + 1)
            columns.append(numbers_at(integers(step, scale.machine) + low, scale.machine))
        return tuple(reversed(columns))


@dataclass(frozen=True, eq=False)
class Held:
    """Rows that are spelled out, as ordinals."""

    machine: Description
    ordinals: NDArray[Any]
    ordered: bool

    @property
    def count(self) -> int:
        return len(self.ordinals)

    def rows(self, start: int, stop: int) -> Rows:
        return tuple(numbers_at(column, self.machine) for column in self.ordinals[start:stop].T)

"""What the profiler counts: clocks by what they were spent on, and calls by their cycles."""

from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple, TypeVar

from decsim.machine.isa import Unit
from decsim.machine.meter import SLOW_UNITS

Key = TypeVar("Key")


class Counts(NamedTuple):
    """Sums over some runs of words. From `clocks` on, the fields are those of a `Reading`."""

    words: int = 0
    entries: int = 0  # words with which control entered their routine
    clocks: int = 0
    overlap: int = 0
    summator_busy: int = 0
    multiplier_busy: int = 0
    divider_busy: int = 0
    shifter_busy: int = 0
    summator_stalls: int = 0
    multiplier_stalls: int = 0
    divider_stalls: int = 0
    shifter_stalls: int = 0

    @staticmethod
    def sum(parts: Iterable["Counts"]) -> "Counts":
        return Counts(*map(sum, zip(*parts, strict=True)))

    @property
    def stalls(self) -> dict[Unit, int]:
        """By cause. With `words` they add up to `clocks`."""
        return {unit: getattr(self, f"{unit}_stalls") for unit in SLOW_UNITS}

    @property
    def hidden(self) -> int:
        """Clocks spent under a product: the multiplier was busy, and not being waited for."""
        return self.multiplier_busy - self.multiplier_stalls


def grouped(pairs: Iterable[tuple[Key, Counts]]) -> dict[Key, Counts]:
    groups = defaultdict(list)
    for key, counts in pairs:
        groups[key].append(counts)
    return {key: Counts.sum(parts) for key, parts in groups.items()}


@dataclass(frozen=True)
class Cycles:
    """The distribution of a cycle count."""

    min: int
    median: float
    mean: float
    max: int

    @staticmethod
    def of(times: Counter[int]) -> "Cycles":
        values, count = sorted(times), times.total()
        reached = list(accumulate(times[value] for value in values))
        middle = [values[bisect(reached, place)] for place in ((count - 1) // 2, count // 2)]
        mean = sum(value * times[value] for value in values) / count
        return Cycles(values[0], sum(middle) / 2, mean, values[-1])

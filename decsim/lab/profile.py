"""The cycles that a function takes under each scheme, on the same arguments."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from decsim.computer import Computer
from decsim.lab.sampling import Bound, Interval, Progress, interval_for, sample


@dataclass(frozen=True)
class Cycles:
    """The distribution of a cycle count."""

    min: int
    median: float
    mean: float
    max: int


@dataclass(frozen=True)
class Profile:
    """One function's cycles, by scheme."""

    function: str
    interval: Interval
    count: int
    cycles: dict[str, Cycles]

    @property
    def winner(self) -> str | None:
        """The scheme of fewest mean cycles; None if it ties or has no rival."""
        return min(self.cycles, key=lambda name: self.cycles[name].mean) if self.margin else None

    @property
    def margin(self) -> float:
        """The share of the runner-up's mean cycles that the winner saves."""
        best, *others = sorted(cycles.mean for cycles in self.cycles.values())
        return 1 - best / others[0] if others else 0.0


def each_scheme(computer: Computer) -> list[Computer]:
    """The same computer under every scheme that its firmware has."""
    return [
        computer if scheme == computer.scheme else computer.replace(scheme=scheme)
        for scheme in computer.schemes
    ] or [computer]


def profile(
    rivals: Sequence[Computer],
    function: str,
    *,
    low: Bound = None,
    high: Bound = None,
    count: int,
    seed: int = 0,
    progress: Progress = lambda: None,
) -> Profile:
    """Count the clocks of `function` on computers that differ in scheme."""
    function = rivals[0].resolve(function)
    interval = interval_for(rivals[0], function, low, high)
    counts: dict[str, list[int]] = {computer.scheme: [] for computer in rivals}
    for args in sample(rivals[0], function, interval, count, seed):
        for computer in rivals:
            counts[computer.scheme].append(computer.call(function, *args).cycles)
            progress()
    cycles = {
        scheme: Cycles(min(seen), statistics.median(seen), statistics.fmean(seen), max(seen))
        for scheme, seen in counts.items()
    }
    return Profile(function, interval, count, cycles)

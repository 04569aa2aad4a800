"""The cycles that a function takes under each scheme, on the same arguments."""

from bisect import bisect
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from decsim.computer import Computer
from decsim.lab.sampling import Bound, Interval, Sampling
from decsim.lab.sampling.plan import Progress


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
    progress: Progress = lambda done, total: None,
) -> Profile:
    """Count the clocks of `function` on computers that differ in scheme."""
    plan = Sampling(low=low, high=high, count=count, seed=seed).plan(rivals[0], function)
    seen: dict[str, Counter[int]] = {computer.scheme: Counter() for computer in rivals}
    for chunk in plan.chunks(50_000 if rivals[0].bulk_engine == "native" else 10):
        args = [column[chunk.overlaps :] for column in chunk.rows()]
        for computer in rivals:
            seen[computer.scheme].update(computer.call_many(plan.function, *args).cycles.tolist())
        progress(chunk.stop, count)
    cycles = {scheme: _distribution(times) for scheme, times in seen.items()}
    return Profile(plan.function, plan.intervals[0], count, cycles)


def _distribution(times: Counter[int]) -> Cycles:
    values, count = sorted(times), times.total()
    reached = list(accumulate(times[value] for value in values))
    middle = [values[bisect(reached, place)] for place in ((count - 1) // 2, count // 2)]
    mean = sum(value * times[value] for value in values) / count
    return Cycles(values[0], sum(middle) / 2, mean, values[-1])

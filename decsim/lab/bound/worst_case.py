"""An entry's bound beside its slowest call, which also tests the claims that the bound rests on."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from decsim.computer import Computer
from decsim.lab.bound.analysis import ClockBound, clock_bound
from decsim.lab.bound.search import Slowest, slowest_call
from decsim.machine.image import Image


class PathLine(NamedTuple):
    """A source line on the longest path. `runs` counts its most frequent word."""

    routine: str
    file: str
    line: int
    text: str
    runs: int
    clocks: int


class LoopClaim(NamedTuple):
    place: str
    most: int


@dataclass(frozen=True)
class WorstCase:
    function: str
    image: Image
    analysed: ClockBound
    slowest: Slowest

    @property
    def unbounded(self) -> str | None:
        """The place and the reason, if there is no bound."""
        if obstacle := self.analysed.obstacle:
            return f"{self.image.loop_place(obstacle.address)}: {obstacle.reason}"
        if (self.slowest.cycles or 0) > (self.analysed.clocks or 0) and not self.slowest.broken:
            return f"{self.claims[0].place}: a call breaks this '.bound', or another"
        return self.slowest.broken

    @property
    def bound(self) -> int | None:
        return None if self.unbounded else self.analysed.clocks

    @property
    def claims(self) -> list[LoopClaim]:
        """The `.bound`s that it relies on."""
        place, counts = self.image.loop_place, self.image.bounds
        return sorted({LoopClaim(place(at), counts[at]) for at in self.analysed.relied_on})

    @property
    def path(self) -> list[PathLine]:
        """The lines that make the bound, in the order in which they first run."""
        runs, clocks = Counter[tuple[str, str, int, str]](), Counter[tuple[str, str, int, str]]()
        for word in self.analysed.path if self.bound else ():
            origin = self.image.origins[word.address]
            span = origin.spans[0]
            line = origin.routine, span.file, span.line, " ".join(span.text.split(";")[0].split())
            runs[line] = max(runs[line], word.runs)
            clocks[line] += word.clocks
        return [PathLine(*line, runs[line], clocks[line]) for line in clocks]


def worst_case(computer: Computer, function: str, count: int | None, seed: int) -> WorstCase:
    analysed = clock_bound(computer.image, function)
    slowest = slowest_call(computer, function, analysed.clocks, count, seed)
    return WorstCase(function, computer.image, analysed, slowest)


def checked_bound(computer: Computer, function: str) -> int | None:
    """The bound. Where it rests on users' own claims, a search must not have refuted them."""
    if computer.has_shipped_firmware and function not in computer.loaded_functions:
        return clock_bound(computer.image, function).clocks
    if not (analysed := clock_bound(computer.image, function)).relied_on:
        return analysed.clocks
    return worst_case(computer, function, None, 0).bound

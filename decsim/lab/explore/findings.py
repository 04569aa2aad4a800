"""The results of an exploration: Pareto fronts, the fastest microcodes, and their crossovers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum
from functools import cached_property
from itertools import pairwise
from operator import le
from statistics import fmean

from decsim.lab.explore.grid import TIMING_KEYS, Grid, Point, Value
from decsim.lab.explore.measure import Design as Design
from decsim.lab.sampling import Interval
from decsim.text.decimal_context import wide_context


@dataclass(frozen=True)
class Cost:
    """A quantity to minimise."""

    name: str
    meaning: str
    of: Callable[[Design], int | float | Decimal]


CYCLES = Cost("cycles", "mean cycles of a call", lambda design: fmean(design.cycles.values()))
# Two digits, so that no design is on the front by the luck of one rounding in the sample.
ERROR = Cost("error", "largest relative error", lambda design: wide_context(2).plus(design.max_rel))
ROM = Cost("rom_bits", "bits of ROM", lambda design: design.rom.bits)
CELLS = Cost("logic_cells", "logic cells of an iCE40", lambda design: design.logic_cells or 0)
USUAL_COSTS = CYCLES, ERROR, ROM


class Standing(StrEnum):
    """How a design compares with the others. The first that applies is its standing."""

    TOO_INACCURATE = "too inaccurate"
    UNDECIDED = "undecided"
    UNBEATEN = "unbeaten"
    UNBEATEN_LOCALLY = "unbeaten locally"
    BEATEN = "beaten"


@dataclass(frozen=True)
class Contest:
    """The microcodes that are accurate enough on one setting of the other keys, fastest first."""

    setting: Point
    ranking: Sequence[Design]

    @property
    def winners(self) -> list[str]:
        """Several in a tie, and none if no design is accurate enough."""
        fewest = min(map(CYCLES.of, self.ranking), default=None)
        return sorted(each.microcode for each in self.ranking if CYCLES.of(each) == fewest)

    @property
    def margin(self) -> float | None:
        """The share of the runner-up's cycles that the winner saves."""
        cycles = [float(CYCLES.of(design)) for design in self.ranking[:2]]
        return 1 - cycles[0] / cycles[1] if len(cycles) == 2 else None


@dataclass(frozen=True)
class Crossover:
    """Two contests with different winners, a step apart in `key` and alike in all else."""

    key: str
    before: Contest
    after: Contest


@dataclass(frozen=True)
class Exploration:
    grid: Grid
    intervals: Mapping[str, Interval]  # of each function's first argument
    count: int
    seed: int
    designs: Sequence[Design]
    left_out: Mapping[str, Sequence[Point]]  # by the reason
    warnings: Sequence[str]  # the assembler's
    max_rel: Decimal | None = None  # a design with a larger error cannot win
    costs: Sequence[Cost] = USUAL_COSTS

    @cached_property
    def unbeaten(self) -> frozenset[Design]:
        """The Pareto front: designs that no other equals in every cost and betters in one."""
        return frozenset(self._front(self.designs))

    @cached_property
    def unbeaten_on_hardware(self) -> frozenset[Design]:
        """The front among designs with the same timing keys, unless logic cells are a cost."""
        if CELLS in self.costs:
            return self.unbeaten
        groups = _grouped(self.designs, lambda point: map(point.get, TIMING_KEYS))
        return frozenset(design for group in groups for design in self._front(group))

    @cached_property
    def contests(self) -> list[Contest]:
        """One for each setting; none if the grid has a single microcode."""
        if len({design.microcode for design in self.designs}) < 2:
            return []
        keys = list(self.designs[0].setting)
        return [
            Contest(group[0].setting, sorted(filter(self.may_win, group), key=CYCLES.of))
            for group in _grouped(self.designs, lambda point: map(point.get, keys))
        ]

    @cached_property
    def changes(self) -> list[Crossover]:
        found = []
        for key in self.designs[0].setting:
            lines = defaultdict(list)
            for contest in self.contests:
                lines[tuple(v for k, v in contest.setting.items() if k != key)].append(contest)
            found += [
                Crossover(key, before, after)
                for line in lines.values()
                for before, after in pairwise(line)
                if before.winners != after.winners
            ]
        return found

    @cached_property
    def by_firmware(self) -> list[Exploration]:
        """Each firmware alone, if there are several: one that always wins hides the others."""
        groups = list(_grouped(self.designs, lambda point: [point["firmware"]]))
        return [replace(self, designs=group) for group in groups if len(groups) > 1]

    @cached_property
    def favourite(self) -> Design:
        """The fastest design within a limit, or else the most accurate; without one, the first."""
        if self.max_rel is None:
            return self.designs[0]
        fastest = min(self._admitted.designs, key=CYCLES.of, default=None)
        return fastest or min(self.designs, key=lambda design: design.max_rel)

    def exceeds_max_rel(self, design: Design) -> bool:
        return self.max_rel is not None and design.max_rel > self.max_rel

    def standing(self, design: Design) -> Standing:
        """A design that `max_rel` rules out is not unbeaten here, nor does it beat another."""
        if self.exceeds_max_rel(design):
            return Standing.TOO_INACCURATE
        if design.unmeasured:
            return Standing.UNDECIDED
        if design in self._admitted.unbeaten:
            return Standing.UNBEATEN
        if design in self._admitted.unbeaten_on_hardware:
            return Standing.UNBEATEN_LOCALLY
        return Standing.BEATEN

    @cached_property
    def _admitted(self) -> Exploration:
        return replace(self, designs=list(filter(self.may_win, self.designs)))

    def may_win(self, design: Design) -> bool:
        return self.max_rel is None or not (self.exceeds_max_rel(design) or design.unmeasured)

    def _front(self, designs: Iterable[Design]) -> list[Design]:
        # In this order a design can be beaten only by an earlier one.
        costs = {design: [cost.of(design) for cost in self.costs] for design in designs}
        front: list[Design] = []
        for design in sorted(costs, key=costs.__getitem__):
            own = costs[design]
            if not any(costs[rival] != own and all(map(le, costs[rival], own)) for rival in front):
                front.append(design)
        return front


def _grouped(
    designs: Iterable[Design], by: Callable[[Point], Iterable[Value | None]]
) -> Iterable[list[Design]]:
    groups = defaultdict(list)
    for design in designs:
        groups[tuple(by(design.point))].append(design)
    return groups.values()

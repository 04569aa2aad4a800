"""The clocks of one function's calls on one computer, summed by phase, routine, line or unit."""

from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from decsim.computer import Computer
from decsim.lab.bound.analysis import safe_bound
from decsim.lab.profile.attribution import Counts, Phase, Place, counts_by_place, frames, grouped
from decsim.lab.sampling.batch_calls import BatchCall
from decsim.machine.cycle_log import SLOW_UNITS, Reading
from decsim.machine.flow import reachable
from decsim.machine.isa import OPERATIONS, Unit
from decsim.machine.numbers.columns import Log, Numbers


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


class LineCounts(NamedTuple):
    file: str
    number: int
    routine: str
    addresses: tuple[int, ...]  # of its words, with those of the macros that it uses
    unused: tuple[int, ...]  # those that never ran
    runs: int  # of the word that ran most often
    counts: Counts
    total: int  # clocks, with those of all that it called


class RoutineCycles(NamedTuple):
    calls: int
    own: int  # clocks in its own words
    total: int  # and in all that it called


class CycleCounts:
    """Sums over the calls that have been added. Each clock is in `places` exactly once."""

    def __init__(self, computer: Computer, function: str) -> None:
        self.computer, self.image = computer, computer.image
        self.function = computer.resolve(function)
        self.entry = self.image.entries[self.function].address
        self.places: dict[Place, Counts] = {}
        self.times: Counter[int] = Counter()  # calls, by their cycles
        self.worst: tuple[Decimal, ...] = ()  # the first arguments that took the most cycles

    def add(self, *args: Numbers) -> None:
        """Run the function on each row of some columns of operands."""
        done = 0
        for log in self.computer.log_many(self.function, *args):
            if (slowest := self._count(log)) is not None:
                self.worst = tuple(column.decimal(done + slowest) for column in args)
            done += len(log.words)

    def add_calls(self, calls: Sequence[BatchCall]) -> None:
        """Run calls of a batch again, each from the state and the modes that it found."""
        computer, logs = self.computer, list[Log]()
        for args, before in calls:
            columns = (Numbers.of([arg], computer.description) for arg in args)
            logs += computer.log_many(self.function, *columns, memory=before and before.copy())
        words = np.concatenate([log.words for log in logs])
        slowest = self._count(Log(words, np.hstack([log.readings for log in logs])))
        if slowest is not None:
            self.worst = calls[slowest].args

    def _count(self, log: Log) -> int | None:
        """Returns the row of the log's slowest call, if none before has been as slow."""
        found = counts_by_place(self.image, self.entry, log)
        self.places = grouped([*self.places.items(), *found])
        clocks = log.readings[Reading._fields.index("clocks")]
        cycles = np.add.reduceat(clocks, np.cumsum(log.words) - log.words)
        slowest = int(cycles.argmax()) if cycles.max() > max(self.times, default=0) else None
        self.times.update(cycles.tolist())
        return slowest

    @property
    def calls(self) -> int:
        return self.times.total()

    @property
    def cycles(self) -> Cycles:
        return Cycles.of(self.times)

    @property
    def bound(self) -> int | None:
        """The most clocks with any arguments; None if the function has no bound."""
        return safe_bound(self.image, self.function, max(self.times))

    @property
    def total(self) -> Counts:
        return Counts.sum(self.places.values())

    def by_phase(self) -> dict[Phase, Counts]:
        found = grouped((place.phase, counts) for place, counts in self.places.items())
        return {phase: found.get(phase, Counts()) for phase in Phase}

    def by_address(self, phase: Phase | None = None) -> dict[int, Counts]:
        """The words that ran: in one phase, or in any."""
        return grouped(
            (place.address, counts)
            for place, counts in self.places.items()
            if phase in (None, place.phase)
        )

    def by_stack(self) -> dict[tuple[str, ...], Counts]:
        """By the routines that were active, the outermost first."""
        found = grouped((self._stack(place), counts) for place, counts in self.places.items())
        return dict(sorted(found.items()))

    def routines(self) -> dict[str, RoutineCycles]:
        """The costliest first. A routine that calls itself has each clock in its total once."""
        stacks = self.by_stack()
        own = grouped((stack[-1], counts) for stack, counts in stacks.items())
        total = grouped((name, counts) for stack, counts in stacks.items() for name in set(stack))
        names = sorted(own, key=lambda name: (-total[name].clocks, name))
        return {n: RoutineCycles(own[n].entries, own[n].clocks, total[n].clocks) for n in names}

    def microoperations(self, phase: Phase | None = None) -> dict[str, int]:
        """How often each micro-operation ran, in the order of the instruction set."""
        found: Counter[str] = Counter()
        for address, counts in self.by_address(phase).items():
            for instruction in self.image.program[address].values():
                found[instruction.name] += counts.words
        return {name: found[name] for name in OPERATIONS if name in found}

    def operations(self, phase: Phase | None = None) -> dict[str, int]:
        """Products started, and entries to the routines that have the floating roles."""
        roles, origins, ran = self.image.roles, self.image.origins, self.by_address(phase)

        def entries(routines: frozenset[str]) -> int:
            return sum(part.entries for at, part in ran.items() if origins[at].routine in routines)

        return {
            "multiplications": self.microoperations(phase).get("multiply", 0),
            "floating_additions": entries(roles.addition),
            "divisions": entries(roles.division),
            "square_roots": entries(roles.square_root),
        }

    def busy(self) -> dict[Unit, int]:
        """The clocks in which each of the machine's units worked."""
        quick: Counter[Unit] = Counter()
        for name, count in self.microoperations().items():
            quick[OPERATIONS[name].unit] += count
        total = self.total
        return {
            unit: getattr(total, f"{unit}_busy") if unit in SLOW_UNITS else quick[unit]
            for unit in self.image.layout.fields
        }

    def _stack(self, place: Place) -> tuple[str, ...]:
        active = frames(self.image, self.entry, place.sites, place.address)
        return tuple(self.image.origins[address].routine for address in active)


def line_counts(functions: Sequence[CycleCounts]) -> list[LineCounts]:
    """Counts for each source line that some functions of one computer can reach, summed."""
    image = functions[0].image
    ran = grouped(pair for each in functions for pair in each.by_address().items())
    totals: Counter[tuple[str, int]] = Counter()
    line_of = [(origin.spans[0].file, origin.spans[0].line) for origin in image.origins]
    for place, counts in (pair for each in functions for pair in each.places.items()):
        for line in {line_of[address] for address in (*place.sites, place.address)}:
            totals[line] += counts.clocks
    words = defaultdict(list)
    for address in sorted(reachable(image.program, [each.entry for each in functions])):
        words[line_of[address]].append(address)
    return [
        LineCounts(
            file,
            number,
            image.origins[addresses[0]].routine,
            tuple(addresses),
            tuple(address for address in addresses if address not in ran),
            max(ran.get(address, Counts()).words for address in addresses),
            Counts.sum(ran[address] for address in addresses if address in ran),
            totals[file, number],
        )
        for (file, number), addresses in words.items()
    ]

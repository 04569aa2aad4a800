"""The account of one function's calls on one computer. Each clock stands in it exactly once."""

from collections import Counter
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from decsim.computer import Computer
from decsim.lab.profile.counts import Counts, Cycles, grouped
from decsim.lab.profile.places import Phase, Place, counts_by_place, frames
from decsim.machine.isa import OPERATIONS, Unit
from decsim.machine.meter import SLOW_UNITS, Reading
from decsim.numbers.columns import Numbers
from decsim.text.expressions import Span

_FLOATING = {"floating_additions": "f_add", "divisions": "f_div", "square_roots": "f_sqrt"}


class Routine(NamedTuple):
    calls: int
    own: int  # clocks in its own words
    total: int  # and in all that it called


class Ledger:
    """All figures are sums over the calls that have been added."""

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
            found = counts_by_place(self.image, self.entry, log)
            self.places = grouped([*self.places.items(), *found])
            clocks = log.readings[Reading._fields.index("clocks")]
            cycles = np.add.reduceat(clocks, np.cumsum(log.words) - log.words)
            if cycles.max() > max(self.times, default=0):
                self.worst = tuple(column.decimal(done + int(cycles.argmax())) for column in args)
            self.times.update(cycles.tolist())
            done += len(cycles)

    @property
    def calls(self) -> int:
        return self.times.total()

    @property
    def cycles(self) -> Cycles:
        return Cycles.of(self.times)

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

    def by_line(self, routine: str) -> dict[Span, Counts]:
        """The lines of a routine, each with all that it called."""
        found = []
        for place, counts in self.places.items():
            origins = (self.image.origins[at] for at in (*place.sites, place.address))
            if origin := next((each for each in origins if each.routine == routine), None):
                found.append((origin.spans[0], counts))
        return grouped(found)

    def by_stack(self) -> dict[tuple[str, ...], Counts]:
        """By the routines that were active, the outermost first."""
        found = grouped((self._stack(place), counts) for place, counts in self.places.items())
        return dict(sorted(found.items()))

    def routines(self) -> dict[str, Routine]:
        """The costliest first. A routine that calls itself has each clock in its total once."""
        stacks = self.by_stack()
        own = grouped((stack[-1], counts) for stack, counts in stacks.items())
        total = grouped((name, counts) for stack, counts in stacks.items() for name in set(stack))
        names = sorted(own, key=lambda name: (-total[name].clocks, name))
        return {n: Routine(own[n].entries, own[n].clocks, total[n].clocks) for n in names}

    def microoperations(self, phase: Phase | None = None) -> dict[str, int]:
        """Those that ran, in the order of the instruction set."""
        found: Counter[str] = Counter()
        for address, counts in self.by_address(phase).items():
            for instruction in self.image.program[address].values():
                found[instruction.name] += counts.words
        return {name: found[name] for name in OPERATIONS if name in found}

    def operations(self, phase: Phase | None = None) -> dict[str, int]:
        """Products started, and calls of the floating routines. A subtraction is an addition."""
        origins = self.image.origins
        own = grouped((origins[at].routine, c) for at, c in self.by_address(phase).items())
        return {
            "multiplications": self.microoperations(phase).get("multiply", 0),
            **{name: own.get(routine, Counts()).entries for name, routine in _FLOATING.items()},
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

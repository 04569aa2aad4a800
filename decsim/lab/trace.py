"""A call recorded clock by clock, and what each unit and routine did with those clocks.

Clock t runs from time t to time t + 1. What it writes is seen from time t + 1.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import groupby
from typing import NamedTuple, TypeVar

from decsim.asm.listing import Disassembler
from decsim.computer import Computer, Result
from decsim.errors import DecsimError, MachineFault
from decsim.machine import core
from decsim.machine.isa import BIT_NAMES, EXPONENT_NAMES, REGISTERS, Bit, Exponent, Register, Unit
from decsim.machine.number import Number, Tetrads
from decsim.machine.registers import Registers
from decsim.numbers import operands

MAX_CLOCKS = 50_000

_SELF_TIMED = (Unit.MULTIPLIER, Unit.DIVIDER)

Value = TypeVar("Value")
Signals = dict[str, list[tuple[int, Value]]]  # by the name in the source: each time and new value


class Moment(NamedTuple):
    """The machine between two clocks."""

    address: int
    stack: tuple[int, ...]
    registers: Registers  # the core replaces them when a word retires, so moments share them
    product: Tetrads  # the multiplier's upper half, with its carry tetrad, and its lower half

    @staticmethod
    def of(state: core.State) -> "Moment":
        sequencer, product = state.sequencer, state.multiplier.high + state.multiplier.low
        return Moment(sequencer.address, sequencer.stack, state.registers, product)


class Stretch(NamedTuple):
    """The clocks from `start` up to `end`, and the word or the first word that they belong to."""

    start: int
    end: int
    address: int


@dataclass(frozen=True)
class Trace:
    computer: Computer
    function: str
    args: tuple[Decimal, ...]
    clocks: tuple[core.Clock, ...]
    moments: tuple[Moment, ...]  # one more than the clocks
    outcome: Result | MachineFault

    @property
    def cycles(self) -> int:
        return len(self.clocks)

    @cached_property
    def work(self) -> dict[Unit, list[Stretch]]:
        """The operations of each unit that had any."""
        work: dict[Unit, list[Stretch]] = {unit: [] for unit in Unit}
        for time, clock in enumerate(self.clocks):
            for unit in clock.working:
                runs, before = work[unit], self.clocks[time - 1]
                if runs and runs[-1].end == time and (unit in _SELF_TIMED or before.stall):
                    runs[-1] = runs[-1]._replace(end=time + 1)
                else:
                    word = before.address if unit in _SELF_TIMED else clock.address
                    runs.append(Stretch(time, time + 1, word))
        return {unit: runs for unit, runs in work.items() if runs}

    @cached_property
    def stalls(self) -> list[tuple[Unit, Stretch]]:
        """Each wait of the sequencer, with the unit that caused it."""
        runs = self._runs([clock.stall for clock in self.clocks])
        return [(unit, run) for unit, run in runs if unit]

    @cached_property
    def overlaps(self) -> list[Stretch]:
        """The stretches in which the summator and the multiplier both work."""
        pair = {Unit.SUMMATOR, Unit.MULTIPLIER}
        runs = self._runs([pair.issubset(clock.working) for clock in self.clocks])
        return [run for both, run in runs if both]

    @cached_property
    def routines(self) -> list[list[tuple[str, Stretch]]]:
        """The routines at each depth of the call stack. One that is reached by `goto` takes the
        place of the one that jumped."""
        origins = self.computer.image.origins
        stacks = [
            [origins[word].routine for word in (*(back - 1 for back in at.stack), at.address)]
            for at in self.moments[:-1]
        ]
        return [
            [
                (name, run)
                for name, run in self._runs([s[depth] if depth < len(s) else None for s in stacks])
                if name is not None
            ]
            for depth in range(max(map(len, stacks)))
        ]

    def changes(self, probe: Callable[[Moment], Value]) -> list[tuple[int, Value]]:
        """What `probe` reads at time 0, and at each time that it differs."""
        return [(run.start, value) for value, run in self._runs([*map(probe, self.moments)])]

    def registers(self) -> Signals[Number]:
        return self._signals(Register, range(1, REGISTERS), Registers.number)

    def counters(self) -> Signals[int]:
        places = range(REGISTERS, len(EXPONENT_NAMES))
        return self._signals(Exponent, places, lambda file, index: file.exponents[index])

    def bits(self) -> Signals[bool]:
        places = range(REGISTERS, len(BIT_NAMES))
        return self._signals(Bit, places, lambda file, index: file.bits[index])

    def _signals(
        self,
        kind: Callable[[int], Register | Exponent | Bit],
        places: range,
        read: Callable[[Registers, int], Value],
    ) -> Signals[Value]:
        spell = Disassembler(self.computer.image).operand
        signals: Signals[Value] = {}
        for index in places:
            # A source may give one place the plain name of another, as in `.define r12 = r11`.
            name = spell(kind(index))
            while name in signals:
                name += "_"
            runs = self._runs([read(at.registers, index) for at in self.moments])
            signals[name] = [(run.start, value) for value, run in runs]
        return signals

    def _runs(self, values: Sequence[Value]) -> Iterator[tuple[Value, Stretch]]:
        start = 0
        for value, run in groupby(values):
            end = start + sum(1 for _ in run)
            yield value, Stretch(start, end, self.moments[start].address)
            start = end


def total(stretches: Sequence[Stretch]) -> int:
    """The number of clocks in some stretches."""
    return sum(stretch.end - stretch.start for stretch in stretches)


def trace(computer: Computer, function: str, *args: operands.Argument) -> Trace:
    """Record a call on the reference engine. One that faults is recorded up to its fault."""
    name, values = computer.prepare(function, args)
    image = computer.image
    state = computer.begin(name, values)
    clocks, moments = [], [Moment.of(state)]
    while not state.sequencer.halted and state.cycles < computer.max_cycles:
        if state.cycles == MAX_CLOCKS:
            raise DecsimError(
                f"{image.origins[state.sequencer.address].place}: {name} is still running after "
                f"{MAX_CLOCKS:,} clocks, the most that a trace holds; "
                "--max-cycles N traces the first N"
            )
        clocks.append(core.clock(image, state))
        moments.append(Moment.of(state))
    outcome: Result | MachineFault
    try:
        outcome = computer.conclude(name, values, core.outcome(state))
    except MachineFault as fault:
        outcome = fault
    return Trace(computer, name, values, tuple(clocks), tuple(moments), outcome)

"""A call or a formula recorded clock by clock, and what each unit and routine did meanwhile.

Clock t runs from time t to time t + 1. What it writes is seen from time t + 1. A formula's steps
follow one another on one axis, and the time between two shows the start of the later one.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache, partial
from itertools import groupby
from typing import NamedTuple, TypeVar

from decsim.asm.listing import Disassembler
from decsim.computer import Computer, Result
from decsim.errors import DecsimError, MachineFault
from decsim.lab.calculator import Calculator, Line, LineResult
from decsim.lab.call_line import read_calls
from decsim.lab.unit_contents import (
    Action,
    Contents,
    ShifterSteps,
    Sum,
    contents,
    shifter_steps,
    summator_pass,
)
from decsim.machine import core
from decsim.machine.description import Description
from decsim.machine.divider import Divider
from decsim.machine.isa import BIT_NAMES, REGISTERS, Bit, Exponent, Register, Unit
from decsim.machine.microword import Instruction
from decsim.machine.modes import MODE_COUNTERS, MODES
from decsim.machine.multiplier import Multiplier
from decsim.machine.number import Number, Tetrads
from decsim.machine.numbers import operands
from decsim.machine.registers import Registers

MAX_CLOCKS = 50_000
CUT_CLOCKS = 10_000  # what a browser records in a few seconds

_SELF_TIMED = (Unit.MULTIPLIER, Unit.DIVIDER)

Value = TypeVar("Value")
Signals = dict[str, list[tuple[int, Value]]]  # by the name in the source: each time and new value


class Moment(NamedTuple):
    """The machine between two clocks."""

    address: int
    stack: tuple[int, ...]
    registers: Registers  # the core replaces them when a word retires, so moments share them
    multiplier: Multiplier
    divider: Divider

    @staticmethod
    def of(state: core.State) -> "Moment":
        at = state.sequencer
        return Moment(at.address, at.stack, state.registers, state.multiplier, state.divider)

    @property
    def product(self) -> Tetrads:
        """The multiplier's upper half, with its carry tetrad, and its lower half."""
        return self.multiplier.high + self.multiplier.low


class Stretch(NamedTuple):
    """The clocks from `start` up to `end`, and the word or the first word that they belong to."""

    start: int
    end: int
    address: int


class TracedCall(NamedTuple):
    function: str
    args: tuple[Decimal, ...]
    stretch: Stretch
    outcome: Result | MachineFault


@dataclass(frozen=True)
class Trace:
    computer: Computer
    line: Line
    calls: tuple[TracedCall, ...]  # the line's steps, up to one that gave no result
    clocks: tuple[core.Clock, ...]
    moments: tuple[Moment, ...]  # one more than the clocks

    @property
    def outcome(self) -> Result | LineResult | MachineFault:
        last = self.calls[-1].outcome
        if self.line.is_call or isinstance(last, MachineFault):
            return last
        results = (call.outcome for call in self.calls if isinstance(call.outcome, Result))
        return LineResult(self.line, tuple(results), self.computer)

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
        # The step is part of the key, so that two calls of one function stay apart.
        stacks = [
            [(step, origins[word].routine) for word in (*(b - 1 for b in at.stack), at.address)]
            for step, call in enumerate(self.calls)
            for at in self.moments[call.stretch.start : call.stretch.end]
        ]
        return [
            [
                (key[1], run)
                for key, run in self._runs([s[depth] if depth < len(s) else None for s in stacks])
                if key is not None
            ]
            for depth in range(max(map(len, stacks)))
        ]

    @cached_property
    def contents(self) -> dict[Unit, list[Contents]]:
        """What the multiplier and the divider hold at each time, if they ever work."""
        held: dict[Unit, Sequence[Multiplier | Divider]] = {
            Unit.MULTIPLIER: [at.multiplier for at in self.moments],
            Unit.DIVIDER: [at.divider for at in self.moments],
        }
        describe = lru_cache(1)(partial(contents, machine=self.computer.description))
        return {unit: [*map(describe, held[unit])] for unit in held if unit in self.work}

    def sums(self) -> list[tuple[Stretch, Sum]]:
        """Each pass of the summator."""
        return self._replayed(Unit.SUMMATOR, summator_pass)

    def shifts(self) -> list[tuple[Stretch, ShifterSteps]]:
        """Each operation of the shifter."""
        return self._replayed(Unit.SHIFTER, shifter_steps)

    def _replayed(
        self, unit: Unit, replay: Callable[[Instruction, Registers, Description], Value]
    ) -> list[tuple[Stretch, Value]]:
        program, machine = self.computer.image.program, self.computer.description
        return [
            (run, replay(program[run.address][unit], self.moments[run.start].registers, machine))
            for run in self.work.get(unit, [])
        ]

    def actions(self, unit: Unit) -> list[tuple[Action, Stretch]]:
        """Which clocks of the multiplier or the divider add, which shift, and so on."""
        runs = self._runs([each.action for each in self.contents[unit][:-1]])
        return [(action, run) for action, run in runs if action]

    def changes(self, probe: Callable[[Moment], Value]) -> list[tuple[int, Value]]:
        """What `probe` reads at time 0, and at each time that it differs."""
        return self.changes_of([*map(probe, self.moments)])

    def changes_of(self, values: Sequence[Value]) -> list[tuple[int, Value]]:
        """The first of a value for each time, and each that differs from the one before it."""
        return [(run.start, value) for value, run in self._runs(values)]

    def registers(self) -> Signals[Number]:
        """The registers, and then the words of state."""
        signals = self._signals(Register, range(1, REGISTERS), Registers.number)
        for place, name in self.computer.image.state_labels.items():
            signals[name + "_" * (name in signals)] = self._saved(place)
        return signals

    def store(self) -> list[list[tuple[int, Number]]]:
        """The changes of each word of `.store`. The words of state are among the `registers`."""
        return [*map(self._saved, range(self.computer.image.state_words.start))]

    def modes(self) -> Signals[str]:
        """The fields of the mode register that are chosen at run time."""
        return {
            key: self.changes_of(
                [MODES[key][at.registers.exponents[MODE_COUNTERS[key]]] for at in self.moments]
            )
            for key in self.computer.image.dynamic
        }

    def _saved(self, place: int) -> list[tuple[int, Number]]:
        return self.changes(lambda at: at.registers.saved[place])

    def counters(self) -> Signals[int]:
        places = range(REGISTERS, len(self.computer.image.exponent_names))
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
            signals[name] = self.changes_of([read(at.registers, index) for at in self.moments])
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


def trace(
    computer: Computer,
    function: str,
    *args: operands.Argument,
    calculator: Calculator | None = None,
    cut: bool = False,
) -> Trace:
    """Record a call, or a formula given as `function`, on the reference engine, up to any fault.

    It starts from the named results, the state and the modes of `calculator`, which it leaves as
    they are. With `cut`, a call that is too long ends in a fault after `CUT_CLOCKS`.
    """
    reader = Calculator(computer)
    if calculator:
        reader.variables = dict(calculator.variables)
        reader.session.memory.kept = calculator.session.memory.kept
    line, image = read_calls(reader, function, args), computer.image
    clocks: list[core.Clock] = []
    moments: list[Moment] = []
    calls: list[TracedCall] = []
    results: list[Result] = []
    kept, limit = reader.session.memory.kept, CUT_CLOCKS if cut else MAX_CLOCKS
    while len(results) == len(calls) and (call := line.next_call(results)):
        state, start = computer.begin(*call, kept), len(clocks)
        moments[start:] = [Moment.of(state)]
        outcome: Result | MachineFault | None = None
        while not state.sequencer.halted and state.cycles < computer.max_cycles:
            if len(clocks) == limit:
                place = image.origins[state.sequencer.address].place
                if not cut:
                    raise _too_long(line, call[0], place)
                outcome = MachineFault(
                    f"{place}: {call[0]} is still running; the trace is cut after {limit:,} clocks"
                )
                break
            clocks.append(core.clock(image, state))
            moments.append(Moment.of(state))
        mode, kept = computer.mode_of(kept.modes), core.kept(image, state.registers)
        if outcome is None:
            try:
                results.append(outcome := computer.conclude(*call, core.outcome(state), mode))
            except MachineFault as fault:
                outcome = fault
        calls.append(
            TracedCall(*call, Stretch(start, len(clocks), moments[start].address), outcome)
        )
    return Trace(computer, line, tuple(calls), tuple(clocks), tuple(moments))


def _too_long(line: Line, function: str, place: str) -> DecsimError:
    advice = "--max-cycles N traces the first N" if line.is_call else "trace a part of it"
    return DecsimError(
        f"{place}: {function if line.is_call else 'the formula'} is still running after "
        f"{MAX_CLOCKS:,} clocks, the most that a trace holds; {advice}"
    )

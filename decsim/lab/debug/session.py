"""A debugging session: a call or a formula, which can be moved through in both directions.

A line starts from the state and the modes that the machine holds where it stands.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto
from itertools import chain, count, pairwise
from typing import Any

from decsim.computer import Computer, Result
from decsim.errors import DecsimError, MachineFault
from decsim.lab.calculator import LAST_RESULT, Calculator, LineResult, Variables
from decsim.lab.call_line import read_calls
from decsim.lab.debug import activity, breakpoints, exec_line
from decsim.lab.debug.breakpoints import Point
from decsim.lab.debug.calls import Calls, broken_bound
from decsim.lab.debug.expressions import Probe, StateEvaluator, Value
from decsim.lab.debug.history import History
from decsim.machine import core
from decsim.machine.core import State
from decsim.machine.image import Image
from decsim.machine.isa import Unit
from decsim.machine.modes import MODES, Mode
from decsim.machine.numbers import encodings
from decsim.machine.numbers.operands import Argument
from decsim.machine.outcome import Kept
from decsim.text.expressions import Angle, parse_expression
from decsim.text.numbers import is_special, parse_number

__all__ = ["DebugSession", "Move", "Point", "Reason", "Stop"]

Goal = Callable[[State, bool], bool]  # of a state, and whether a word has just been reached in it


class Move(Enum):
    CLOCK = auto()
    WORD = auto()
    LINE = auto()  # over a macro and whatever it calls, but into a plain `call`
    OVER = auto()  # a line, over every call
    OUT = auto()
    CONTINUE = auto()


def goal(step: Move, image: Image, start: State) -> Goal:
    """The test of where a step may end. It serves in both directions."""
    origins, stack = image.origins, start.sequencer.stack

    def starts_line(state: State) -> bool:
        address = state.sequencer.address
        return address == 0 or origins[address].statement != origins[address - 1].statement

    def inside_macro(state: State) -> bool:
        """Whether it is within a call that a macro made, other than those open at the start."""
        calls = state.sequencer.stack
        new = (back for depth, back in enumerate(calls) if calls[: depth + 1] != stack[: depth + 1])
        return any(len(origins[back - 1].spans) > 1 for back in new)

    def depth(state: State) -> int:
        return len(state.sequencer.stack) - len(stack)

    goals: dict[Move, Goal] = {
        Move.CLOCK: lambda state, reached: True,
        Move.WORD: lambda state, reached: reached,
        Move.LINE: lambda state, reached: (
            reached and starts_line(state) and not inside_macro(state)
        ),
        Move.OVER: lambda state, reached: reached and starts_line(state) and depth(state) <= 0,
        Move.OUT: lambda state, reached: reached and depth(state) < 0,
        Move.CONTINUE: lambda state, reached: False,
    }
    return goals[step]


class Reason(Enum):
    STEP = auto()
    BREAKPOINT = auto()
    WATCHPOINT = auto()
    FINISHED = auto()
    FAULT = auto()
    BOUND = auto()  # a loop has run more often than its `.bound` says
    BEGINNING = auto()
    INTERRUPTED = auto()


@dataclass(frozen=True)
class Stop:
    reason: Reason
    before: State  # at the stop before this one
    point: Point | None = None
    message: str = ""  # a fault's text, or a watched value's "old → new"


class DebugSession:
    """Bad input to any method raises DecsimError, and changes nothing."""

    state: State
    calls: Calls  # these two exist once a line has been started
    _history: History

    def __init__(self, computer: Computer) -> None:
        if not computer.image.words:
            raise DecsimError("the firmware has no microwords")
        self._calculator = Calculator(computer)
        self.points: list[Point] = []
        self._numbers = count(1)
        self._call: tuple[str, Sequence[Argument], Variables] | None = None
        self._interrupted = False
        self._reset(computer.image.cleared)

    @property
    def computer(self) -> Computer:
        return self._calculator.computer

    @property
    def calculator(self) -> Calculator:
        """It has the named results, and reads a line in the modes of the moment."""
        self._calculator.session.memory.kept = self._kept
        return self._calculator

    @property
    def _kept(self) -> Kept:
        return core.kept(self.computer.image, self.state.registers)

    @property
    def ans(self) -> Decimal | None:
        return self.calculator.variables.get(LAST_RESULT)

    @property
    def active(self) -> bool:
        return self._call is not None

    @property
    def calculation(self) -> LineResult | None:
        """The line's steps and its value, while the session stands at its end."""
        with suppress(MachineFault):
            if self.active and self.state.sequencer.halted:
                results = tuple(self.calls.results(self.state))
                return LineResult(self.calls.line, results, self.computer)
        return None

    @property
    def result(self) -> Result | LineResult | None:
        """The result of the call or the formula, while the session stands at its end."""
        done = self.calculation
        return done.steps[0] if done and done.line.is_call else done

    def start(self, function: str, args: Sequence[Argument] = ()) -> Stop:
        """Begin a call or a formula, and stop before its first word."""
        return self._start(function, args, dict(self.calculator.variables), self._kept)

    def call(self, function: str, args: Sequence[Argument] = ()) -> Stop:
        self.start(function, args)
        return self._point_hit(None, self.state, self.state) or self.move(Move.CONTINUE)

    def move(self, step: Move, backward: bool = False, count: int = 1) -> Stop:
        before = self._begin_move()
        stop = Stop(Reason.STEP, before)
        for _ in range(count):
            stop = self._run_to(self._goal(step), backward, before)
            if stop.reason is not Reason.STEP and not (step is Move.CONTINUE and stop.point):
                break
        return stop

    def until(self, place: str, backward: bool = False) -> Stop:
        _, addresses = breakpoints.locate(self.computer.image, place, self.state.sequencer.address)

        def there(state: State, reached: bool) -> bool:
            return reached and state.sequencer.address in addresses

        return self._run_to(there, backward, self._begin_move())

    def goto(self, cycle: int) -> Stop:
        """Go to the state after that many clocks, past any breakpoint."""
        if cycle < 0:
            raise DecsimError("cycles count from 0")
        before = self._begin_move()
        self.state = self._history.nearest(cycle)
        later = self._history.after(self.state)
        while self.state.cycles < cycle and not self._history.has_ended(self.state):
            if self._interrupted:
                return Stop(Reason.INTERRUPTED, before)
            self.state = next(later)
        return (
            self._end(before) if self._history.has_ended(self.state) else Stop(Reason.STEP, before)
        )

    def interrupt(self) -> None:
        """End the move that is under way. It is safe in a signal handler."""
        self._interrupted = True

    def add_break(self, place: str, condition: str | None = None) -> Point:
        return self._add(Point(0, False, place, condition))

    def add_watch(self, what: str, condition: str | None = None) -> Point:
        return self._add(Point(0, True, what, condition, self._routine))

    def delete(self, number: int | None = None) -> None:
        """Delete one point, or all."""
        if number is not None and all(point.number != number for point in self.points):
            raise DecsimError(f"there is no breakpoint or watchpoint {number}")
        self.points = [point for point in self.points if number not in (None, point.number)]

    def evaluate(self, text: str) -> Value:
        return self._evaluator(self._routine).compile(text)(self.state)

    def assign(self, what: str, value_text: str) -> None:
        if what.lower().startswith("mode.") and value_text.lower() in MODES.get(what[5:], ()):
            self.mode_line(f"mode {what[5:]}={value_text}")
            return
        value, state = self._to_assign(value_text), self.state.copy()
        self._evaluator(self._routine).assign(parse_expression(what), value, state)
        self._amend(state)

    def _to_assign(self, text: str) -> Value:
        machine = self.computer.description
        if machine.ieee and (decoded := encodings.read_spelled(text, machine)) is not None:
            return decoded
        with suppress(DecsimError):  # `inf` is left to the evaluator, as it may be a user's name
            return parse_number(text, machine.ieee and not is_special(text))
        if isinstance(parse_expression(text), Angle):
            return self.computer.operand(text, self.computer.mode_of(self._kept.modes))
        return self.evaluate(text)

    def mode_line(self, line: str) -> Mode | None:
        """Obey a line such as `mode angle=deg`, and return the modes; None for any other line."""
        if (mode := self.calculator.mode_line(line)) and self._kept != (
            kept := self._calculator.session.memory.kept
        ):
            state = self.state.copy()
            core.restore(self.computer.image, state.registers, kept)
            self._amend(state)
        return mode

    def execute(self, line: str) -> int:
        """Run one microword or macro now, and return the clocks that it took."""
        self._interrupted = False
        state, clocks = exec_line.execute(
            self.computer, self.state, line, lambda: self._interrupted
        )
        self._amend(state)
        return clocks

    def rebuild(self, **options: Any) -> Stop | None:
        """Assemble again. Points follow their lines, and the call starts over if it still can.

        It does so from the state that it first found, as far as that has kept its names.
        """
        old, calculator = self.computer, Calculator(self.computer.replace(**options))
        found, now = (
            _carried_over(kept, old.image, calculator.computer.image)
            for kept in (self.calls.kept if self.active else self._kept, self._kept)
        )
        calculator.variables = self._calculator.variables
        self._calculator = calculator
        self._reset(now)
        for point in self.points:
            if not point.watch:
                point.place = breakpoints.follow(point.place, old.image, self.computer.image)
            with suppress(DecsimError):
                point.bind(self.computer.image, 0, self._evaluator)
        call, self._call = self._call, None
        with suppress(DecsimError):
            return self._start(*call, found) if call else None
        return None

    def names(self) -> list[str]:
        return self._evaluator(self._routine).spellings

    def is_machine_name(self, name: str) -> bool:
        return self._evaluator(self._routine).is_machine_name(name)

    def places(self) -> list[str]:
        return [*self.computer.image.labels, *self.computer.image.sources]

    def units(self, before: State | None = None) -> list[activity.Activity]:
        return activity.activities(self.computer.image, self.state, before)

    def stall(self) -> Unit | None:
        """What the next clock will stall on."""
        return activity.next_stall(self.computer.image, self.state)

    def frames(self) -> list[int]:
        """The addresses of the open calls, outermost first, and then of the current word."""
        return [*(back - 1 for back in self.state.sequencer.stack), self.state.sequencer.address]

    @property
    def _routine(self) -> str:
        return self.computer.image.origins[self.state.sequencer.address].routine

    def _evaluator(self, routine: str) -> StateEvaluator:
        variables = self._calculator.variables

        def variable(name: str) -> Probe:
            return lambda state: variables.get(name)

        extras: dict[str, Probe] = {
            **{name: variable(name) for name in (*variables, LAST_RESULT)},
            "result": lambda state: self.result.value if self.result else None,
        }
        return StateEvaluator(self.computer.image, routine, extras)

    def _start(
        self, function: str, args: Sequence[Argument], variables: Variables, kept: Kept
    ) -> Stop:
        """A line that starts over is read with the names' values of the first time."""
        reader = Calculator(self.computer)
        reader.variables.update(variables)
        reader.session.memory.kept = kept
        self.calls = Calls(self.computer, read_calls(reader, function, args), kept)
        self._call = function, args, variables
        self._history = History(self.computer.image, self.calls)
        self.state = self._history.nearest(0)
        return Stop(Reason.STEP, self.state)

    def _goal(self, step: Move) -> Goal:
        """The way out of a formula's step leads to the step beside it."""
        arrived = goal(step, self.computer.image, self.state)
        if step is not Move.OUT:
            return arrived
        here = len(self.calls.before(self.state))
        return lambda state, reached: (
            arrived(state, reached) or (reached and len(self.calls.before(state)) != here)
        )

    def _reset(self, kept: Kept) -> None:
        """With no call, the machine stands cleared and halted, for `assign` and `execute`."""
        state = core.start(self.computer.image, 0, (), kept)
        state.sequencer = state.sequencer.stop()
        self.state = state

    def _amend(self, state: State) -> None:
        self.state = self._history.amend(state) if self.active else state

    def _add(self, point: Point) -> Point:
        point.bind(self.computer.image, self.state.sequencer.address, self._evaluator)
        point.number = next(self._numbers)
        self.points.append(point)
        return point

    def _begin_move(self) -> State:
        if not self.active:
            raise DecsimError("no call is under way; begin one, as in 'start sin 0.5'")
        self._interrupted = False
        return self.state

    def _run_to(self, arrived: Goal, backward: bool, before: State) -> Stop:
        for previous, state in self._moves(backward):
            self.state = state
            reached = previous is None or previous.microinstructions < state.microinstructions
            if reached and not backward and (broken := broken_bound(self.computer.image, state)):
                return Stop(Reason.BOUND, before, message=broken)
            if reached and (stop := self._point_hit(previous, state, before)):
                return stop
            if self._history.has_ended(state):
                break
            if self._interrupted:
                return Stop(Reason.INTERRUPTED, before)
            if arrived(state, reached):
                return Stop(Reason.STEP, before)
        return Stop(Reason.BEGINNING, before) if backward else self._end(before)

    def _moves(self, backward: bool) -> Iterator[tuple[State | None, State]]:
        """The states on the way, each after the one that it follows in time."""
        if not backward:
            return pairwise(chain([self.state], self._history.after(self.state)))
        earlier = pairwise(chain(self._history.before(self.state), [None]))
        return ((previous, state) for state, previous in earlier if state)

    def _point_hit(self, previous: State | None, state: State, before: State) -> Stop | None:
        # Between two steps a watchpoint sees what the last word wrote, not the next operands.
        ended = self.calls.before(state)
        written = ended[-1].state if ended and ended[-1].state.cycles == state.cycles else state
        for point in self.points:
            if (message := point.hit(previous, written if point.watch else state)) is not None:
                return Stop(
                    Reason.WATCHPOINT if point.watch else Reason.BREAKPOINT, before, point, message
                )
        return None

    def _end(self, before: State) -> Stop:
        try:
            self.calculator.finish(self.calls.line, self.calls.results(self.state))
        except MachineFault as fault:
            self.calculator.keep(self.calls.line.names)
            return Stop(Reason.FAULT, before, message=str(fault))
        return Stop(Reason.FINISHED, before)


def _carried_over(kept: Kept, old: Image, new: Image) -> Kept:
    """Each word of state under its name in another image, cut or padded to its registers."""
    held, length = (
        dict(zip(old.state_labels.values(), kept.words, strict=True)),
        new.description.length,
    )
    words = (
        held.get(name, zero)
        for name, zero in zip(new.state_labels.values(), new.cleared.words, strict=True)
    )
    fitted = (word._replace(mantissa=(word.mantissa + (0,) * length)[:length]) for word in words)
    return Kept(tuple(fitted), kept.modes)

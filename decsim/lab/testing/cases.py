"""Runs the lines of one session, and compares what comes with what is due."""

import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, Literal

from decsim.computer import Result
from decsim.errors import DecsimError, MachineFault
from decsim.lab.calculator import Calculator
from decsim.lab.testing import dectest
from decsim.lab.testing.calls import WatchedCalls
from decsim.lab.testing.options import option_words
from decsim.lab.testing.statements import (
    CallCase,
    CyclesCase,
    Expectation,
    FileLine,
    FormatCase,
    SkippedCase,
    StateCase,
    SweepCase,
)
from decsim.machine.isa import NO_RESULT, Flag
from decsim.machine.numbers.operands import EXACT, spelled
from decsim.text.notation import counted, ulps


@dataclass(frozen=True)
class CaseResult:
    file: str
    line: int
    text: str
    status: Literal["passed", "failed", "skipped"] = "passed"
    due: str | None = None
    got: str | None = None
    reason: str | None = None  # for a skip
    cycles: int | None = None  # of a sweep, those of its slowest call
    debug: str | None = None  # the command that opens the call of a failure
    setup: tuple[str, ...] = ()  # what to type there, for the state and modes that it found

    @staticmethod
    def of(line: FileLine, **fields: Any) -> "CaseResult":
        return CaseResult(line.file, line.line, line.text, **fields)


class SessionChecker:
    def __init__(
        self, calls: WatchedCalls, options: Mapping[str, Any], rounding: str | None
    ) -> None:
        self._calls, self._options, self._computer = calls, options, calls.computer
        self._calculator = Calculator(calls.computer)
        self._session, self._machine = self._calculator.session, calls.computer.description
        # Of the last call or sweep: the call that shows it, its clocks, and what it started from.
        self._call: list[str] = []
        self._cycles: int | None = None
        self._setup: tuple[str, ...] = ()
        self.notices: list[str] = []
        if rounding:
            self._session.mode = {"rounding": rounding}

    def check(self, line: FileLine) -> CaseResult:
        try:
            match line:
                case SkippedCase():
                    return CaseResult.of(line, status="skipped", reason=line.reason)
                case CallCase(needs=entry) if entry and entry not in self._computer.functions:
                    return CaseResult.of(line, status="skipped", reason=dectest.NO_OPERATION)
                case FormatCase(function=entry) if entry not in self._computer.functions:
                    return CaseResult.of(line, status="skipped", reason=dectest.NO_OPERATION)
                case FormatCase():
                    return self._format_case(line)
                case CallCase():
                    return self._call_case(line)
                case SweepCase():
                    return self._sweep(line)
                case StateCase():
                    held = self._session.state[line.name]
                    values = list(held) if isinstance(held, list) else [held]
                    return self._compared(line, line.due, values, None)
            assert isinstance(line, CyclesCase)
            return self._timed(line, line.max_cycles)
        except DecsimError as error:
            due = line.due.text if isinstance(line, CallCase | StateCase) and line.due else None
            return self._failed(line, due, str(error))

    def _call_case(self, case: CallCase) -> CaseResult:
        calculator, last = self._calculator, (self._call, self._cycles)
        self._call, self._cycles = [], None
        results: list[Result] = []
        try:
            if not case.is_case and calculator.mode_line(case.call):
                self._call, self._cycles = last
                return CaseResult.of(case)
            line, first = calculator.read(case.call), self._starting_point()
            self.notices += (f"{case.file}:{case.line}: {text}" for text in line.notices)
            while call := line.next_call(results):
                self._call, self._setup = self._words(*call), self._starting_point()
                results.append(self._calls.call(self._session, *call))
        except DecsimError:
            calculator.fail(case.call)
            raise
        names = re.findall(r"\w+", line.text.lower())
        if len(results) > 1 and calculator.variables.keys().isdisjoint(names):
            self._call, self._setup = [line.text], first
        done = calculator.finish(line, results)
        if not results:  # as in `x = ans`, which a limit on the next line cannot mean
            passed = self._compared(case, case.due, done.values, done.flags) if case.due else None
            self._call, self._cycles = last
            return passed or CaseResult.of(case)
        self._cycles = done.cycles
        compared = case.due and self._compared(case, case.due, done.values, done.flags)
        if compared and compared.status == "failed":
            return replace(compared, cycles=done.cycles)
        return self._timed(case, case.max_cycles, compared)

    def _format_case(self, case: FormatCase) -> CaseResult:
        self._call, self._setup = self._words(case.function, case.args), self._starting_point()
        function, _ = self._computer.prepare(case.function, [0] * len(case.args))
        result = self._calls.call(self._session, function, case.args)
        text = "none" if result.value is None else case.spell(result.value)
        due, got = (
            " ".join([written, *(sorted(map(str, flags)) or ["exact"])])
            for written, flags in ((case.due, case.flags), (text, result.flags))
        )
        checked = (
            CaseResult.of(case, due=due, got=got) if got == due else self._failed(case, due, got)
        )
        return replace(checked, cycles=result.cycles)

    def _sweep(self, case: SweepCase) -> CaseResult:
        from decsim.lab.testing.sweeps import due_text, run_sweep  # which loads mpmath

        self._call, self._cycles, self._setup = [], None, ()
        if self._session.current_mode != self._computer.mode:
            raise DecsimError(
                f"a sweep's calls start from {self._computer.mode}; for another mode, "
                "fix it in a 'computer' line"
            )
        try:
            found = run_sweep(self._calls, case.function, case.options)
        except MachineFault as fault:
            self._call = self._words(case.function, fault.arguments)
            return self._failed(case, due_text(case.options), str(fault))
        self._cycles = found.cycles
        self._call = self._words(case.function, found.worst or found.slowest)
        if not found.failures:
            return self._timed(case, case.max_cycles)
        failed = self._failed(case, due_text(case.options), "\n".join(found.failures))
        self._call = self._words(case.function, found.slowest)
        return replace(failed, cycles=found.cycles)

    def _timed(
        self, line: FileLine, limit: int | None, passed: CaseResult | None = None
    ) -> CaseResult:
        cycles = self._cycles
        if limit is None or (cycles is not None and cycles <= limit):
            return replace(passed or CaseResult.of(line), cycles=cycles)
        got = "no call that ended" if cycles is None else counted(cycles, "cycle")
        return replace(self._failed(line, f"at most {counted(limit, 'cycle')}", got), cycles=cycles)

    def _compared(
        self,
        line: FileLine,
        due: Expectation,
        values: Sequence[Decimal | None],
        flags: frozenset[Flag] | None,
    ) -> CaseResult:
        given = [value for value in values if value is not None]
        got = " ".join(spelled(value, self._machine) for value in given) or "none"
        if flags is not None and (flags or due.flags is not None):
            got += " " + (" ".join(sorted(flags)) or "exact")
        if is_right := len(given) == len(due.values):
            pairs = zip(given, due.values, strict=True)
            errors = [self._error_in_ulps(*pair, bool(due.ulps)) for pair in pairs]
            is_right = (worst := max(errors, default=Decimal(0))) <= due.ulps
            got += f" ({ulps(worst)} ulp away)" if due.ulps and worst.is_finite() and worst else ""
        if due.flags is not None:
            is_right &= ((flags or frozenset()) ^ due.flags) <= due.ignored
        elif flags and not values:  # an entry without results gives none also when all is well
            is_right &= flags.isdisjoint(NO_RESULT)
        return (
            CaseResult.of(line, due=due.text, got=got)
            if is_right
            else self._failed(line, due.text, got)
        )

    def _error_in_ulps(self, value: Decimal, due: Decimal, has_tolerance: bool) -> Decimal:
        """Without a tolerance, an IEEE result must have the cohort and the sign that are due."""
        machine = self._computer.description
        if (machine.ieee and not has_tolerance) or not (value.is_finite() and due.is_finite()):
            return Decimal("Infinity" if value.compare_total(due) else 0)
        if not due:
            return Decimal("Infinity" if value else 0)
        decade = max(due.adjusted(), 1 - machine.emax) if machine.ieee else due.adjusted()
        return EXACT.scaleb(EXACT.subtract(value, due).copy_abs(), machine.digits - 1 - decade)

    def _failed(self, line: FileLine, due: str | None, got: str) -> CaseResult:
        failed = CaseResult.of(line, status="failed", due=due, got=got)
        if not self._call:
            return failed
        words = ["decsim", "debug", *self._call, *option_words(self._options)]
        return replace(failed, debug=shlex.join(words), setup=self._setup)

    def _words(self, function: str, args: Sequence[Decimal]) -> list[str]:
        return [function, *(spelled(arg, self._machine) for arg in args)]

    def _starting_point(self) -> tuple[str, ...]:
        """The debugger's commands that give a fresh call the session's modes and state."""
        image, session = self._computer.image, self._session
        if not image.keeps:
            return ()
        modes = zip(session.mode.items(), self._computer.mode, strict=True)
        words = zip(image.state_labels.values(), session.memory.kept.words, strict=True)
        return (
            *(f"mode {key}={m}" for (key, m), usual in modes if m != usual),
            *(
                f"set {name} = {spelled(session.state[name], self._machine)}"
                for name, word in words
                if any(word.mantissa) or (self._machine.ieee and (word.negative or word.exponent))
            ),
        )

"""Makes a test's calls under watch: for coverage, for each `.bound`, and for endless loops.

A submission is run once, and briefly, so translating its whole image would take most of the time.
An entry runs on the reference engine until it has cost about as much as the translation of the
words that it can reach, and natively from then on.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import TYPE_CHECKING, NoReturn

from decsim.computer import Computer, Result
from decsim.computer.session import Session
from decsim.engines.session_memory import SessionMemory
from decsim.errors import MachineFault
from decsim.lab.testing.watch import Watch
from decsim.machine import core
from decsim.machine.flow import reachable
from decsim.machine.number import Number
from decsim.machine.numbers.columns import Numbers, Outcomes, count_calls
from decsim.machine.numbers.operands import to_decimal, to_number
from decsim.machine.outcome import Fault, Outcome, Stopped

if TYPE_CHECKING:
    from decsim.engines.native.engine import NativeEngine

_BUILD_CLOCKS, _BUILD_CLOCKS_A_WORD = 15_000, 150  # of the reference engine, for a translation
_OWN_SHARE = 10  # of the usual cycle limit, for an entry that can reach a user's words
_LATER_SHARE = 20  # of that, once a call of the entry has reached it
_PROBE_ROWS = 8


class WatchedCalls:
    """A call that faults, never ends or breaks a `.bound` raises a `MachineFault`."""

    def __init__(self, computer: Computer, own_files: frozenset[str]) -> None:
        self.computer, self.image, self.watch = computer, computer.image, Watch(computer.image)
        origins = enumerate(self.image.origins)
        self._own_words = {at for at, origin in origins if origin.spans[0].file in own_files}
        self._spent: Counter[str] = Counter()  # clocks on the reference engine
        self._slowest: Counter[str] = Counter()
        self._endless: set[str] = set()
        self._reach: dict[str, set[int]] = {}
        self._native: dict[str, NativeEngine] = {}

    def call(self, session: Session, function: str, args: tuple[Decimal, ...]) -> Result:
        computer, mode = self.computer, session.current_mode
        on_twin = computer.engine == "rtl"  # which cannot be watched
        memory = session.memory.copy() if on_twin else session.memory
        numbers = [to_number(arg, computer.description) for arg in args]
        ended = None if self._engine(function) else self._stepped(function, numbers, memory)
        if ended is None:
            columns = [Numbers.held([number], computer.description) for number in numbers]
            ended = self._natively(function, columns, memory).outcome(0)
        if on_twin:
            return session.call(function, *args)
        return computer.conclude(function, args, ended, mode)

    def many(self, function: str, args: Sequence[Numbers]) -> Outcomes:
        """Plain calls, one for each row."""
        outcomes: list[Outcome] = []
        rows, before = count_calls(args), self._spent[function]
        for row in range(rows):
            ahead = (self._spent[function] - before) * (rows - row) // max(row, 1)
            is_native = self._engine(function, ahead if row >= _PROBE_ROWS else 0)
            numbers = [column.number(row) for column in args]
            if is_native or (ended := self._stepped(function, numbers, None)) is None:
                return self._natively(function, args, None, counted=row)
            outcomes.append(ended)
        if self.computer.engine == "rtl":
            return self.computer.call_many(function, *args)
        results = len(self.image.entries[function].results)
        return Outcomes.of(outcomes, self.computer.description, results)

    def _limit(self, function: str) -> int:
        limit = self.computer.max_cycles
        if self.computer.options["max_cycles"] is not None:
            return limit
        if not self._own_words.isdisjoint(self._reached(function)):
            limit //= _OWN_SHARE
        if function in self._endless:
            return min(limit, max(limit // _LATER_SHARE, 4 * self._slowest[function]))
        return limit

    def _stepped(
        self, function: str, args: Sequence[Number], memory: SessionMemory | None
    ) -> Outcome | None:
        """A call on the reference engine; None if it is so long that the native one should make it.

        One that repeats a state is stopped, by Brent's method.
        """
        image, limit = self.image, self._limit(function)
        state = core.start(image, self._address(function), args, memory.kept if memory else None)
        words: list[tuple[int, int]] = []
        earlier, next_copy, repeats = state.copy(), 64, False
        while not (state.sequencer.halted or state.cycles >= limit or repeats):
            depth = len(state.sequencer.stack)
            clock = core.clock(image, state)
            if clock.stall is None:
                words.append((clock.address, depth))
                repeats = state.sequencer == earlier.sequencer and (
                    (state.registers, state.multiplier, state.divider)
                    == (earlier.registers, earlier.multiplier, earlier.divider)
                )
                if len(words) == next_copy:
                    earlier, next_copy = state.copy(), 2 * next_copy
                    if not repeats and self._engine(function, 2 * state.cycles):
                        return None
        self._spent[function] += state.cycles
        if memory:
            memory.kept = core.kept(image, state.registers)
        if isinstance(ended := core.outcome(state), Stopped):
            self._stopped(function, args, ended, limit, repeats)
        self._slowest[function] = max(self._slowest[function], ended.cycles)
        if broken := self.watch.call(words):
            self._fail(args, broken)
        return ended

    def _natively(
        self,
        function: str,
        args: Sequence[Numbers],
        memory: SessionMemory | None,
        counted: int = 0,
    ) -> Outcomes:
        """The first `counted` rows have been watched already."""
        engine, address = self._native[function], self._address(function)
        limit = self._limit(function)
        before, row = memory.copy() if memory else None, counted
        ended = engine.run(address, args, limit, memory)
        if isinstance(ended, Stopped):
            self._stopped(function, [column.number(ended.row) for column in args], ended, limit)
        self._slowest[function] = max(self._slowest[function], int(ended.cycles.max()))
        for log in engine.logs(address, [column[counted:] for column in args], limit, before):
            assert not isinstance(log, Stopped)
            if broken := self.watch.log(log):
                self._fail([column.number(row + broken[0]) for column in args], broken[1])
            row += len(log.words)
        return ended

    def _engine(self, function: str, ahead: int = 0) -> NativeEngine | None:
        """The entry's translation, if it is worth having with so many clocks `ahead`."""
        choice, image = self.computer.engine, self.image
        if function in self._native or choice not in ("auto", "native"):
            return self._native.get(function)
        cost = _BUILD_CLOCKS + len(reached := self._reached(function)) * _BUILD_CLOCKS_A_WORD
        if choice == "auto" and self._spent[function] + ahead < cost:
            return None
        from decsim.engines.native.compiler import why_unavailable

        if why_unavailable():
            return None
        from decsim.engines.native.engine import engine_for

        # The other words are left idle, so that none moves.
        words = tuple(word * (at in reached) for at, word in enumerate(image.words))
        part = replace(image, words=words, entries={function: image.entries[function]})
        self._native[function] = engine_for(part, metered=True)
        return self._native[function]

    def _reached(self, function: str) -> set[int]:
        if function not in self._reach:
            self._reach[function] = reachable(self.image.program, [self._address(function)])
        return self._reach[function]

    def _address(self, function: str) -> int:
        return self.image.entries[function].address

    def _stopped(
        self,
        function: str,
        args: Sequence[Number],
        stop: Stopped,
        limit: int,
        repeats: bool = False,
    ) -> NoReturn:
        cause = stop.fault.explain(limit)
        if repeats:
            cause = "an endless loop: the machine is back in an earlier state"
        elif stop.fault is Fault.CYCLE_LIMIT:
            self._endless.add(function)
            cause += ", which --max-cycles sets"
        self._fail(args, f"{self.image.origins[stop.address].place}: {cause}")

    def _fail(self, args: Sequence[Number], message: str) -> NoReturn:
        fault, machine = MachineFault(message), self.computer.description
        fault.arguments = tuple(to_decimal(arg, machine) for arg in args)
        raise fault

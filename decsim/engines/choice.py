"""Which engine runs a call. They all agree, so the choice is one of speed alone."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, islice
from typing import TYPE_CHECKING

from decsim.engines.session_memory import SessionMemory
from decsim.errors import DecsimError, Notice
from decsim.host.extras import require_amaranth
from decsim.machine import core, cycle_log
from decsim.machine.image import Image
from decsim.machine.number import Number
from decsim.machine.outcome import Outcome, Stopped

if TYPE_CHECKING:
    from decsim.engines.native.single_call import SingleCalls
    from decsim.machine.numbers.columns import Log, Numbers, Outcomes
    from decsim.rtl.simulation.engine import RtlEngine

ENGINES = ("auto", "reference", "native", "rtl")
BUILD_COST_CLOCKS = 50_000  # clocks that take the reference engine about as long as a translation


class Engines:
    """`auto` runs batches natively, and single calls too once they have added up to bulk work."""

    def __init__(self, image: Image, choice: str, max_cycles: int) -> None:
        self._image, self._choice, self._max_cycles = image, choice, max_cycles
        self._reference_budget = BUILD_COST_CLOCKS if choice == "auto" else 0
        self.single_calls: SingleCalls | None = None  # there once single calls have gone native
        if choice == "rtl":
            require_amaranth()

    def __getstate__(self) -> dict[str, object]:
        """Machine code belongs to one process."""
        return vars(self) | {"single_calls": None}

    @cached_property
    def bulk(self) -> str:
        """The engine that runs batches."""
        if self._choice in ("reference", "rtl"):
            return self._choice
        from decsim.engines.native.compiler import why_unavailable

        if reason := why_unavailable():
            warnings.warn(Notice(f"{reason}; the slower reference engine serves"), stacklevel=1)
            return "reference"
        return "native"

    def one(
        self, address: int, args: Sequence[Number], session: SessionMemory | None = None
    ) -> Outcome | Stopped:
        """Run a call. In a session it finds what the last one has left, and leaves its own."""
        if self._reference_budget > 0:
            state, limit = self._start(address, args, session), self._max_cycles
            core.run(self._image, state, min(self._reference_budget, limit))
            self._reference_budget -= state.cycles
            if state.sequencer.halted or state.cycles == limit:
                return self._end(state, session)
        if self.bulk == "reference":
            return self._reference(address, args, session)
        if self.bulk == "rtl":
            ((ended, kept),) = self._twin.run(address, [args], session.kept if session else None)
            if session:
                session.kept = kept
            return ended
        from decsim.engines.native.engine import engine_for
        from decsim.machine.numbers.columns import Numbers

        engine = engine_for(self._image)
        if self.single_calls is None:
            self.single_calls = engine.single_calls(self._max_cycles)
        columns = [Numbers.held([arg], self._image.description) for arg in args]
        batch = engine.run(address, columns, self._max_cycles, session)
        return batch if isinstance(batch, Stopped) else batch.outcome(0)

    def many(self, address: int, args: Sequence[Numbers]) -> Outcomes | Stopped:
        if self.bulk == "native":
            from decsim.engines.native.engine import engine_for

            return engine_for(self._image).run(address, args, self._max_cycles)
        from decsim.machine.numbers.columns import Outcomes, count_calls

        calls = ([column.number(row) for column in args] for row in range(count_calls(args)))
        endings: Iterable[Outcome | Stopped]
        if self.bulk == "rtl":
            endings = [ended for ended, _ in self._twin.run(address, list(calls))]
        else:
            endings = (self._reference(address, call) for call in calls)
        outcomes = []
        for row, ended in enumerate(endings):
            if isinstance(ended, Stopped):
                return ended._replace(row=row)
            outcomes.append(ended)
        return Outcomes.of(outcomes, self._image.description, len(self._image.results_at[address]))

    def logs(
        self, address: int, args: Sequence[Numbers], session: SessionMemory | None = None
    ) -> Iterator[Log | Stopped]:
        """The clocks of every word that a batch runs, a few calls to a log. A fault comes last."""
        if self.bulk == "rtl":
            raise DecsimError(
                "the rtl engine cannot profile: the twin does not report why it stalls; "
                "leave out --engine, and the cycles will be the same"
            )
        if self.bulk == "native":
            from decsim.engines.native.engine import engine_for

            engine = engine_for(self._image, metered=True)
            yield from engine.logs(address, args, self._max_cycles, session)
            return
        import numpy as np

        from decsim.machine.numbers.columns import (
            LONGEST_LOGGED_CALL,
            Log,
            check_loggable,
            count_calls,
        )

        for row in range(count_calls(args)):
            state = self._start(address, [column.number(row) for column in args], session)
            taken = cycle_log.readings(self._image, state, self._max_cycles)
            flat = np.fromiter(
                chain.from_iterable(islice(taken, LONGEST_LOGGED_CALL + 1)), np.int64
            )
            check_loggable(state.microinstructions)
            if isinstance(ended := self._end(state, session), Stopped):
                yield ended._replace(row=row)
                return
            yield Log(
                np.array([ended.microinstructions]), flat.reshape(ended.microinstructions, -1).T
            )

    @cached_property
    def _twin(self) -> RtlEngine:
        from decsim.rtl.simulation.engine import RtlEngine

        return RtlEngine(self._image, self._max_cycles)

    def _reference(
        self, address: int, args: Sequence[Number], session: SessionMemory | None = None
    ) -> Outcome | Stopped:
        state = self._start(address, args, session)
        core.run(self._image, state, self._max_cycles)
        return self._end(state, session)

    def _start(
        self, address: int, args: Sequence[Number], session: SessionMemory | None
    ) -> core.State:
        return core.start(self._image, address, args, session.kept if session else None)

    def _end(self, state: core.State, session: SessionMemory | None) -> Outcome | Stopped:
        if session:
            session.kept = core.kept(self._image, state.registers)
        return core.outcome(state)

"""Running batches of calls on a translated image."""

from __future__ import annotations

import ctypes
import threading
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from decsim.engines.native import columns, cycle_log, state
from decsim.engines.native.compiler import Library
from decsim.engines.native.cycle_log import (
    ADDRESS,
    CAPACITY,
    FAULT,
    LIMIT,
    RECORD_SIZE,
    RECORDS,
    SESSION,
)
from decsim.engines.native.single_call import SingleCalls
from decsim.engines.native.translate import translate
from decsim.engines.session_memory import SessionMemory
from decsim.machine.image import Image
from decsim.machine.isa import ADDRESS_BITS
from decsim.machine.numbers.columns import (
    LOG_WORDS,
    Log,
    Numbers,
    Outcomes,
    check_loggable,
    count_calls,
)
from decsim.machine.outcome import Fault, Stopped

_POINTER, _INTEGER = ctypes.c_void_p, ctypes.c_int64
_RUN = ctypes.CFUNCTYPE(_INTEGER, _POINTER, _POINTER, ctypes.c_int32, _INTEGER, _POINTER, _POINTER)
_SHORT_RUN_CLOCKS = 10**7  # clocks that pass before anyone could press Ctrl-C twice
_CACHED_ENGINES = 32
_engines: dict[tuple[str, bool], NativeEngine] = {}
_ENGINES_LOCK = threading.Lock()


def engine_for(image: Image, metered: bool = False) -> NativeEngine:
    """Equal images share an engine, so a worker translates once however often it is sent one."""
    key = image.fingerprint, metered
    with _ENGINES_LOCK:
        engine = _engines.pop(key) if key in _engines else NativeEngine(image, metered)
        _engines[key] = engine
        for stale in list(_engines)[:-_CACHED_ENGINES]:
            del _engines[stale]
    return engine


class NativeEngine:
    def __init__(self, image: Image, metered: bool = False) -> None:
        self._image, self._machine = image, image.description
        self._library = Library(translate(image, metered))
        self._run = _RUN(self._library.address("run"))

    def run(
        self,
        address: int,
        args: Sequence[Numbers],
        max_cycles: int,
        session: SessionMemory | None = None,
    ) -> Outcomes | Stopped:
        """In a session, each call finds what the one before has left."""
        return self._batch(address, args, _control(max_cycles, 0), session)

    def single_calls(self, max_cycles: int) -> SingleCalls:
        """A quick way to run calls that end too soon to need interrupting."""
        limit = min(max_cycles, _SHORT_RUN_CLOCKS)
        return SingleCalls(self._library, self._image, limit)

    def logs(
        self, address: int, args: Sequence[Numbers], max_cycles: int, session: SessionMemory | None
    ) -> Iterator[Log | Stopped]:
        """Profile a batch: run it once to learn the calls' lengths, then log it in pieces."""
        ended = self.run(address, args, max_cycles, session and session.copy())
        if isinstance(ended, Stopped):
            yield ended
            return
        check_loggable(int(ended.microinstructions.max(initial=0)))
        pieces = np.cumsum(ended.microinstructions) // LOG_WORDS
        for piece in np.unique(pieces):
            rows = pieces == piece
            words = ended.microinstructions[rows]
            control = _control(max_cycles, int(words.sum()))
            self._batch(address, [column[rows] for column in args], control, session)
            yield Log(words, cycle_log.readings(self._image, control))

    def _batch(
        self,
        address: int,
        args: Sequence[Numbers],
        control: NDArray[np.int64],
        session: SessionMemory | None,
    ) -> Outcomes | Stopped:
        calls, size, first = (
            count_calls(args),
            columns.number_size(self._machine),
            len(columns.REPORT),
        )
        operands = np.zeros((calls, len(args), size), np.int64)
        for number, column in enumerate(args):
            columns.pack(column, operands[:, number])
        results = np.empty((calls, first + self._image.most_results * size), np.int64)
        memory, max_cycles = np.empty(state.BYTES // 8, np.int64), int(control[LIMIT])
        own = session and session.copy()  # an interrupted run goes on for a moment

        def run() -> int:
            control[SESSION], start = own.address if own else 0, len(args) << ADDRESS_BITS | address
            rows = operands.ctypes, results.ctypes
            return int(self._run(memory.ctypes, control.ctypes, start, calls, *rows))

        ended = run() if calls * max_cycles <= _SHORT_RUN_CLOCKS else _interruptibly(run, control)
        if session and own:
            session.take(own, faulted=ended < calls)
        if ended < calls:
            return Stopped(Fault(control[FAULT]), int(control[ADDRESS]), ended)
        starts = range(first, first + len(self._image.results_at[address]) * size, size)
        values = tuple(columns.unpack(results[:, k : k + size], self._machine) for k in starts)
        return Outcomes(values, *results[:, :first].T.copy())


def _control(max_cycles: int, records: int) -> NDArray[np.int64]:
    control = np.zeros(RECORDS + records * RECORD_SIZE, np.int64)
    control[LIMIT], control[CAPACITY] = max_cycles, records
    return control


def _interruptibly(run: Callable[[], int], control: NDArray[np.int64]) -> int:
    """Python sees Ctrl-C only between its own instructions, so the machine code gets a thread."""
    ended: list[int] = []
    thread = threading.Thread(target=lambda: ended.append(run()), daemon=True)
    try:
        thread.start()
        while thread.is_alive():
            thread.join(0.1)  # on Windows, only a wait with an end can be interrupted
    finally:
        control[LIMIT] = 0
    return ended[0]

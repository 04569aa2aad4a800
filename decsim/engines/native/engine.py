"""Running batches of calls on a translated image."""

from __future__ import annotations

import ctypes
import threading
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from decsim.engines.native import columns, cycle_log, state
from decsim.engines.native.compiler import Library
from decsim.engines.native.cycle_log import ADDRESS, CAPACITY, FAULT, LIMIT, RECORD_SIZE, RECORDS
from decsim.engines.native.single_call import SingleCalls
from decsim.engines.native.translate import translate
from decsim.machine.image import Image
from decsim.machine.isa import ARGUMENTS
from decsim.machine.numbers.columns import LOG_WORDS, Log, Numbers, Outcomes, check_loggable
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

    def run(self, address: int, args: Sequence[Numbers], max_cycles: int) -> Outcomes | Stopped:
        return self._batch(address, args, _control(max_cycles, 0))

    def single_calls(self, max_cycles: int) -> SingleCalls:
        """A quick way to run calls that end too soon to need interrupting."""
        limit = min(max_cycles, _SHORT_RUN_CLOCKS)
        return SingleCalls(self._library, self._run, self._machine, limit)

    def logs(
        self, address: int, args: Sequence[Numbers], max_cycles: int
    ) -> Iterator[Log | Stopped]:
        """Profile a batch: run it once to learn the calls' lengths, then log it in pieces."""
        ended = self.run(address, args, max_cycles)
        if isinstance(ended, Stopped):
            yield ended
            return
        check_loggable(int(ended.microinstructions.max(initial=0)))
        pieces = np.cumsum(ended.microinstructions) // LOG_WORDS
        for piece in np.unique(pieces):
            rows = pieces == piece
            words = ended.microinstructions[rows]
            control = _control(max_cycles, int(words.sum()))
            self._batch(address, [column[rows] for column in args], control)
            yield Log(words, cycle_log.readings(self._image, control))

    def _batch(
        self, address: int, args: Sequence[Numbers], control: NDArray[np.int64]
    ) -> Outcomes | Stopped:
        calls, size = len(args[0]), columns.number_size(self._machine)
        operands = np.zeros((calls, len(ARGUMENTS), size), np.int64)
        for number, column in enumerate(args):
            columns.pack(column, operands[:, number])
        results = np.empty((calls, len(columns.REPORT) + size), np.int64)
        memory, max_cycles = np.empty(state.BYTES // 8, np.int64), int(control[LIMIT])

        def run() -> int:
            first, last = (memory.ctypes, control.ctypes), (operands.ctypes, results.ctypes)
            return int(self._run(*first, address, calls, *last))

        ended = run() if calls * max_cycles <= _SHORT_RUN_CLOCKS else _interruptibly(run, control)
        if ended < calls:
            return Stopped(Fault(control[FAULT]), int(control[ADDRESS]), ended)
        report = results[:, : len(columns.REPORT)].T.copy()
        return Outcomes(columns.unpack(results[:, len(columns.REPORT) :], self._machine), *report)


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

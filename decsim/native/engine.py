"""Running batches of calls on a translated image."""

from __future__ import annotations

import ctypes
import threading
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from decsim.batch import Numbers, Outcomes
from decsim.machine.image import Image
from decsim.machine.isa import ARGUMENTS
from decsim.machine.outcome import Fault, Stopped
from decsim.native import columns, state
from decsim.native.compiler import Library
from decsim.native.translate import ADDRESS, FAULT, LIMIT, translate

_POINTER, _INTEGER = ctypes.c_void_p, ctypes.c_int64
_RUN = ctypes.CFUNCTYPE(_INTEGER, _POINTER, _POINTER, ctypes.c_int32, _INTEGER, _POINTER, _POINTER)
_BRIEF = 10**7  # clocks that pass before anyone could press Ctrl-C twice
_KEPT = 32
_engines: dict[str, Engine] = {}


def engine_for(image: Image) -> Engine:
    """Equal images share an engine, so a worker translates once however often it is sent one."""
    engine = _engines.pop(image.fingerprint, None) or Engine(image)
    _engines[image.fingerprint] = engine
    for stale in list(_engines)[:-_KEPT]:
        _engines.pop(stale, None)
    return engine


class Engine:
    def __init__(self, image: Image) -> None:
        self._machine = image.description
        self._library = Library(translate(image))
        self._run = _RUN(self._library.address("run"))

    def run(self, address: int, args: Sequence[Numbers], max_cycles: int) -> Outcomes | Stopped:
        calls, size = len(args[0]), columns.number_size(self._machine)
        operands = np.zeros((calls, len(ARGUMENTS), size), np.int64)
        for number, column in enumerate(args):
            columns.pack(column, operands[:, number])
        results = np.empty((calls, len(columns.REPORT) + size), np.int64)
        memory, control = np.empty(state.BYTES // 8, np.int64), np.zeros(3, np.int64)
        control[LIMIT] = max_cycles

        def run() -> int:
            first, last = (memory.ctypes, control.ctypes), (operands.ctypes, results.ctypes)
            return int(self._run(*first, address, calls, *last))

        ended = run() if calls * max_cycles <= _BRIEF else _interruptibly(run, control)
        if ended < calls:
            return Stopped(Fault(control[FAULT]), int(control[ADDRESS]), ended)
        report = results[:, : len(columns.REPORT)].T.copy()
        return Outcomes(columns.unpack(results[:, len(columns.REPORT) :], self._machine), *report)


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

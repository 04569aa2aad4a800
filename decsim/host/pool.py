"""Worker processes on this host, started in the same way on every system.

They are fresh interpreters that import decsim alone. `multiprocessing` would run the caller's
script again in each of them, or else fork a process that has threads. A worker exits when its
pipe closes, so neither it nor its temporary files outlive a parent that was killed.
"""

import os
import pickle
import shutil
import signal
import subprocess
import sys
import threading
import warnings
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from functools import partial
from queue import SimpleQueue
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple, TypeVar

from decsim.errors import DecsimError, Notice

MAX_JOBS = 1024

_START = f"import sys; sys.path[:] = sys.argv[2:]; from {__name__} import serve; serve(sys.argv[1])"
# Ctrl-C is for the parent, which ends the workers.
if sys.platform == "win32":
    _OWN_GROUP: dict[str, Any] = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
else:
    _OWN_GROUP: dict[str, Any] = {"start_new_session": True}

Value = TypeVar("Value")


class _Reply(NamedTuple):
    value: Any
    error: Exception | None
    notices: list[str]


def cores() -> int:
    """The number of processor cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def check_jobs(jobs: int) -> None:
    if not 1 <= jobs <= MAX_JOBS:
        raise DecsimError(f"--jobs must be from 1 to {MAX_JOBS}, not {jobs}")


class Pool:
    def __init__(self, jobs: int) -> None:
        self._threads = ThreadPoolExecutor(jobs)
        self._idle: SimpleQueue[subprocess.Popen[bytes]] = SimpleQueue()
        self._workers: list[subprocess.Popen[bytes]] = []
        # A worker that is killed cannot remove its own temporary files.
        self._scratch = TemporaryDirectory(prefix="decsim-", ignore_cleanup_errors=True)
        try:
            for _ in range(jobs):
                self._start()
        except OSError as error:
            self.close()
            raise DecsimError(
                f"cannot start {jobs} worker processes ({error.strerror}); try fewer --jobs"
            ) from None

    def submit(self, work: Callable[..., Value], *args: object) -> Callable[[], Value]:
        """Queue a call of a module-level function. Returns a function that waits for its value."""
        request = pickle.dumps((work, args))
        return partial(self._collect, self._threads.submit(self._send, request))

    def close(self) -> None:
        for worker in self._workers:
            if worker.returncode is None:
                _kill(worker.pid)
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers:
            with suppress(OSError), worker:
                pass
        self._scratch.cleanup()

    def _start(self) -> None:
        worker = subprocess.Popen(
            [sys.executable, "-c", _START, self._scratch.name, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "TMPDIR": self._scratch.name},
            **_OWN_GROUP,
        )
        self._workers.append(worker)
        self._idle.put(worker)

    def _send(self, request: bytes) -> _Reply:
        worker = self._idle.get()
        assert worker.stdin and worker.stdout
        try:
            pickle.dump(request, worker.stdin)
            worker.stdin.flush()
            answer: _Reply = pickle.load(worker.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            if worker.returncode is None:
                _kill(worker.pid)
            status = worker.wait()
            cause = f"signal {-status}" if status < 0 else f"exit status {status}"
            raise DecsimError(
                f"worker process {worker.pid} died ({cause}); if memory ran out, try fewer --jobs"
            ) from None
        finally:
            self._idle.put(worker)
        return answer

    def _collect(self, future: Future[_Reply]) -> Any:
        while not future.done():
            wait([future], 0.1)  # on Windows, only a wait with an end can be interrupted
        value, error, notices = future.result()
        for notice in notices:
            warnings.warn(Notice(notice), stacklevel=1)
        if error:
            raise error
        return value


def _kill(worker: int) -> None:
    """End a worker, and where the system allows it, a tool such as Yosys that it has started."""
    with suppress(OSError):
        if sys.platform == "win32":
            os.kill(worker, signal.SIGTERM)
        else:
            os.killpg(worker, signal.SIGKILL)


def serve(scratch: str) -> None:
    """A worker's main loop: run each call, and reply. `scratch` is the pool's temporary folder."""
    # The pipes get descriptors of their own, out of the way of whatever a library reads or prints.
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(nothing, 1)
    requests: SimpleQueue[bytes] = SimpleQueue()

    def shut_down() -> None:
        shutil.rmtree(scratch, ignore_errors=True)  # the parent is gone, and cannot
        _kill(os.getpid())

    def listen() -> None:
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                requests.put(pickle.load(incoming))
        shut_down()

    threading.Thread(target=listen, daemon=True).start()
    with suppress(OSError):
        while True:
            pickle.dump(_execute(requests.get()), outgoing)
            outgoing.flush()
    shut_down()


def _execute(request: bytes) -> _Reply:
    value = failure = None
    with warnings.catch_warnings(record=True, action="always", category=Notice) as caught:
        try:
            work, args = pickle.loads(request)
            value = work(*args)
        except Exception as error:
            failure = error
    return _Reply(value, failure, [str(w.message) for w in caught if w.category is Notice])

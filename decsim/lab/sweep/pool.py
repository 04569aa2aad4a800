"""Worker processes on this host.

They are fresh interpreters that import decsim alone. `multiprocessing` would run the caller's
script again in each of them, or else fork a process that has threads. A worker leaves when its
pipe closes, so none outlives a parent that was killed.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from queue import SimpleQueue

from decsim.errors import DecsimError
from decsim.lab.judging.tally import Tally
from decsim.lab.sampling.plan import Chunk
from decsim.lab.sweep.task import Task, run_packed

_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


def cores() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Pool:
    def __init__(self, jobs: int) -> None:
        self.width = jobs
        self._threads = ThreadPoolExecutor(jobs)
        self._idle: SimpleQueue[subprocess.Popen[bytes]] = SimpleQueue()
        self._workers = [
            subprocess.Popen(
                [sys.executable, "-c", _START, *sys.path],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
                start_new_session=True,  # Ctrl-C is for the parent, which ends the workers
            )
            for _ in range(jobs)
        ]
        for worker in self._workers:
            self._idle.put(worker)

    def submit(self, task: Task, chunk: Chunk) -> Callable[[], Tally]:
        return self._threads.submit(self._ask, task.packed, chunk).result

    def close(self) -> None:
        for worker in self._workers:
            worker.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers:
            with suppress(OSError), worker:
                pass

    def _ask(self, packed: bytes, chunk: Chunk) -> Tally:
        worker = self._idle.get()
        assert worker.stdin and worker.stdout
        try:
            pickle.dump((packed, chunk), worker.stdin)
            worker.stdin.flush()
            answer: Tally | Exception = pickle.load(worker.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            worker.kill()
            status = worker.wait()
            cause = f"signal {-status}" if status < 0 else f"exit status {status}"
            raise DecsimError(
                f"worker process {worker.pid} died ({cause}); if memory ran out, try fewer "
                "--jobs. With --checkpoint, a sweep goes on from where it stopped"
            ) from None
        finally:
            self._idle.put(worker)
        if isinstance(answer, Exception):
            raise answer
        return answer


def serve() -> None:
    """A worker's life: a chunk in, a tally or an error out."""
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):
        while True:
            request = pickle.load(sys.stdin.buffer)
            try:
                answer: Tally | Exception = run_packed(*request)
            except Exception as error:
                answer = error
            pickle.dump(answer, answers)
            answers.flush()
    os._exit(0)  # an answer that nobody is left to read must not be flushed again

"""The workers of a dask.distributed scheduler, which gives a lost worker's chunks to the others."""

from collections.abc import Callable
from concurrent.futures import CancelledError
from typing import Any

from decsim.errors import DecsimError
from decsim.lab.judging.tally import Tally
from decsim.lab.sampling.plan import Chunk
from decsim.lab.sweep.task import Task, run_packed

CONNECT_SECONDS = 10
_WORKER_WAIT_SECONDS = 60


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise DecsimError(
                '--scheduler needs dask.distributed; install it with: pip install ".[cluster]"'
            ) from None
        self._dask: Any = distributed
        self._address = address
        self._sent: tuple[Task, Any] | None = None
        try:
            self._client = self._dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise DecsimError(f"cannot reach a scheduler at {address}: {error}") from None
        try:
            self._client.wait_for_workers(1, timeout=_WORKER_WAIT_SECONDS)
        except TimeoutError:
            self.close()
            raise DecsimError(
                f"the scheduler at {address} has no workers; start one with: dask worker {address}"
            ) from None

    @property
    def width(self) -> int:
        """Asked each time, since workers come and go."""
        try:
            return max(1, sum(self._client.nthreads().values()))
        except (OSError, CancelledError, RuntimeError, AttributeError):
            raise self._lost() from None

    def submit(self, task: Task, chunk: Chunk) -> Callable[[], Tally]:
        try:
            # Sent as a task and not scattered, so that it outlives the worker that holds it.
            if self._sent is None or self._sent[0] is not task:
                self._sent = task, self._client.submit(bytes, task.packed, pure=False)
            future = self._client.submit(run_packed, self._sent[1], chunk, pure=False)
        except (OSError, CancelledError, RuntimeError):
            raise self._lost() from None
        return lambda: self._result(future)

    def close(self) -> None:
        self._client.close()

    def _result(self, future: Any) -> Tally:
        try:
            tally: Tally = future.result()
        except DecsimError:
            raise
        except (OSError, CancelledError):
            raise self._lost() from None
        except Exception as error:
            raise DecsimError(
                f"a worker of {self._address} failed: {error}. "
                "Every worker, and the scheduler, needs this version of decsim"
            ) from None
        return tally

    def _lost(self) -> DecsimError:
        return DecsimError(
            f"the scheduler at {self._address} was lost; "
            "with --checkpoint, a sweep goes on from where it stopped"
        )

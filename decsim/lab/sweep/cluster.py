"""Running a sweep's chunks on the workers of a dask.distributed scheduler."""

import hashlib
import logging
from collections.abc import Callable
from concurrent.futures import CancelledError
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from decsim.errors import DecsimError
from decsim.host.extras import how_to_install
from decsim.lab.accuracy.tally import Tally
from decsim.lab.sampling.plan import Chunk
from decsim.lab.sweep.job import SweepJob, run_packed

CONNECT_SECONDS = 10
_WORKER_WAIT_SECONDS = 60
_POLL_SECONDS = 1.0
_LOGS = [logging.getLogger(f"distributed.{name}") for name in ("client", "batched")]
_RESUME = "with --checkpoint, a sweep goes on from where it stopped"


@cache
def exact_version() -> str:
    """The release and a digest of the source, such as "0.2.0+3f9c2a7be014".

    Many commits share a release's number. A wheel and a checkout of one commit have one digest.
    """
    return f"{version('decsim')}+{source_digest(Path(__file__).parents[2])}"


def source_digest(package: Path) -> str:
    """A digest of a package's modules, whatever their line endings and wherever they lie."""
    modules = sorted(
        (path.relative_to(package).as_posix(), path.read_bytes().splitlines())
        for path in package.rglob("*.py")
        if path.stem.isidentifier()  # an editor's lock file is no module
    )
    return hashlib.sha256(repr(modules).encode()).hexdigest()[:12]


def run_if_same_version(wanted: str, packed: bytes, chunk: Chunk) -> Tally:
    """Run a chunk on a worker. Dask compares the versions of its own packages only."""
    if wanted != exact_version():
        raise DecsimError(
            f"a worker has decsim {exact_version()}, but this sweep needs {wanted}; "
            "install the same commit on every host, and start the workers again"
        )
    return run_packed(packed, chunk)


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise DecsimError(
                f"--scheduler needs dask.distributed; {how_to_install('cluster')}"
            ) from None
        self._dask: Any = distributed
        self._address = address
        self._sent: tuple[SweepJob, Any] | None = None
        try:
            self._client = self._dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise DecsimError(f"cannot reach a scheduler at {address}: {error}") from None
        for log in _LOGS:
            log.addFilter(self._has_no_traceback)
        try:
            self._require_workers(
                "has no workers; start one with: "
                f"dask worker {address} --dashboard-address 127.0.0.1:0"
            )
        except BaseException:
            self.close()
            raise

    @property
    def width(self) -> int:
        """The number of threads now; workers may join and leave."""
        try:
            return max(1, sum(self._client.nthreads().values()))
        except (OSError, CancelledError, RuntimeError, AttributeError):
            raise self._lost() from None

    def submit(self, task: SweepJob, chunk: Chunk) -> Callable[[], Tally]:
        try:
            # Sent as a task and not scattered, so that it outlives the worker that holds it.
            if self._sent is None or self._sent[0] is not task:
                self._sent = task, self._client.submit(bytes, task.packed, pure=False)
            future = self._client.submit(
                run_if_same_version, exact_version(), self._sent[1], chunk, pure=False
            )
        except (OSError, CancelledError, RuntimeError, self._dask.client.ClosedClientError):
            raise self._lost() from None
        return lambda: self._result(future)

    def close(self) -> None:
        self._client.close()
        for log in _LOGS:
            log.removeFilter(self._has_no_traceback)

    def _has_no_traceback(self, record: logging.LogRecord) -> bool:
        """Dask logs one for a lost scheduler, which we report ourselves."""
        return not record.exc_info

    def _result(self, future: Any) -> Tally:
        try:
            self._await(future)
            tally: Tally = future.result()
        except DecsimError:
            raise
        except self._dask.KilledWorker:
            raise DecsimError(
                f"one worker of {self._address} after another died on the same chunk; "
                f"their logs may say why; {_RESUME}"
            ) from None
        except Exception as error:
            if future.status != "error":
                raise self._lost() from None
            raise DecsimError(
                f"a worker of {self._address} failed: {error}. "
                "Every worker, and the scheduler, needs this version of decsim"
            ) from None
        return tally

    def _await(self, future: Any) -> None:
        """A scheduler that has lost its last worker would keep a chunk for ever."""
        while not future.done():
            try:
                future.exception(timeout=_POLL_SECONDS)
            except TimeoutError:
                self._require_workers(f"has lost all its workers; {_RESUME}")

    def _require_workers(self, message: str) -> None:
        try:
            self._client.wait_for_workers(1, timeout=_WORKER_WAIT_SECONDS)
        except TimeoutError:
            raise DecsimError(f"the scheduler at {self._address} {message}") from None
        except (OSError, CancelledError, RuntimeError, AttributeError):
            raise self._lost() from None

    def _lost(self) -> DecsimError:
        return DecsimError(f"the scheduler at {self._address} was lost; {_RESUME}")

"""A lock on a file that is read and written again, so that two runs do not undo each other's work.

The file itself is replaced at each write, so the lock is on another beside it. That one is removed
at the end; if a killed process leaves it, it holds nothing, and the next run removes it.
"""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from decsim.errors import DecsimError
from decsim.text.files import PathLike
from decsim.text.writing import is_device

_POLL_SECONDS = 0.05


@contextmanager
def updating(path: PathLike, *, wait: bool) -> Iterator[None]:
    """Be the only one to update a file. If another is at it, `wait`, or else raise an error.

    Where no lock can be had at all, as in a read-only directory, the block runs without one.
    """
    real = Path(os.path.realpath(path))
    lock, held = real.parent / f".{real.name}.lock", None
    with suppress(OSError):
        while not is_device(path) and (held := _acquire(lock)) is None:
            if not wait:
                raise DecsimError(
                    f"{os.fspath(path)} is in use by another run; wait for it, or name another file"
                )
            time.sleep(_POLL_SECONDS)
    try:
        yield
    finally:
        if held is not None:
            with suppress(OSError):
                lock.unlink()
            os.close(held)


def _acquire(lock: Path) -> int | None:
    """The descriptor that holds the lock, or None if another does."""
    if sys.platform == "win32":
        with suppress(FileExistsError):  # Windows removes such a file however its process ends
            return os.open(lock, os.O_CREAT | os.O_EXCL | os.O_TEMPORARY)
        return None
    import fcntl

    held = os.open(lock, os.O_CREAT | os.O_RDWR, 0o666)
    try:
        with suppress(BlockingIOError, FileNotFoundError):
            fcntl.flock(held, fcntl.LOCK_EX | fcntl.LOCK_NB)
            if os.path.samestat(os.fstat(held), lock.stat()):  # its last holder has not removed it
                return os.dup(held)
        return None
    finally:
        os.close(held)

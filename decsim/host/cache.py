"""The cache on disk, for builds that are slow to make again.

A file opens with the digest of its contents: damaged machine code must never be run.
"""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from decsim.errors import DecsimError
from decsim.text.writing import write_bytes

CACHED_FILES = 200  # of each kind


def cached(kind: str, key: object, make: Callable[[], bytes]) -> bytes:
    """The bytes cached under `repr(key)`. If there are none, call `make` and store its result."""
    stored = lookup(kind, key)
    return _store(kind, key, make()) if stored is None else stored


def lookup(kind: str, key: object) -> bytes | None:
    """The bytes cached under a key, or None if they are missing or damaged."""
    with suppress(OSError):
        stored = _path(kind, key).read_bytes()
        if stored[:32] == hashlib.sha256(stored[32:]).digest():
            return stored[32:]
    return None


def _store(kind: str, key: object, build: bytes) -> bytes:
    """Store a build and return it. The oldest files of its kind are deleted."""
    with suppress(OSError, DecsimError):  # without a cache it is only slower
        path = _path(kind, key)
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_bytes(path, hashlib.sha256(build).digest() + build)
        for old in sorted(path.parent.glob(f"*.{kind}"), key=os.path.getmtime)[:-CACHED_FILES]:
            old.unlink()
    return build


def _path(kind: str, key: object) -> Path:
    return _folder() / f"{hashlib.sha256(repr(key).encode()).hexdigest()}.{kind}"


def _folder() -> Path:
    """Raises OSError if there is none, as for a user with no home directory."""
    from platformdirs import user_cache_path

    if chosen := os.environ.get("DECSIM_CACHE"):
        return Path(chosen)
    # With no home, platformdirs raises RuntimeError, or in older versions leaves "~" in the path.
    with suppress(RuntimeError):
        if (folder := user_cache_path("decsim", appauthor=False)).is_absolute():
            return folder
    raise OSError("no home directory")

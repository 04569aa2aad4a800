"""The one writer of users' files. A file is replaced whole or not at all, and an input never is."""

import os
import shutil
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from decsim.errors import DecsimError
from decsim.text.files import PathLike, cause, inputs

TEMPORARY = ".decsim-*.tmp"
_ABANDONED_SECONDS = 600  # an older temporary file is that of a process that was killed

_AnyPath = TypeVar("_AnyPath", bound=PathLike)


def write_text(path: PathLike, text: str) -> None:
    """Write UTF-8 text, atomically."""
    write_files({path: text})


def write_bytes(path: PathLike, data: bytes) -> None:
    """Write a file atomically: after a failure it is as it was before."""
    write_files({path: data})


def write_directory(directory: PathLike, files: Mapping[str, str]) -> None:
    """Write files under a directory, all or none. Folders are made, and unmade after a failure."""
    paths = {Path(directory, name): text for name, text in files.items()}
    with ExitStack() as undo:
        for folder in sorted({folder for path in paths for folder in path.parents}):
            with _writing(folder):
                if not folder.is_dir():
                    if folder.exists():
                        raise DecsimError(f"cannot make the directory {folder}: it is a file")
                    folder.mkdir()
                    undo.callback(_remove_if_empty, folder)
        write_files(paths)
        undo.pop_all()


def write_files(files: Mapping[_AnyPath, str | bytes]) -> None:
    """Write several files. None is replaced until all of them are safely on the disk."""
    refuse_inputs(files, inputs())
    with ExitStack() as stack:
        drafts: dict[PathLike, _NewContents] = {}
        path: PathLike
        for path, content in files.items():
            data = content.encode(errors="replace") if isinstance(content, str) else content
            with _writing(path):
                if is_device(path):
                    with open(path, "ab") as stream:
                        stream.write(data)
                else:
                    drafts[path] = _NewContents(Path(os.path.realpath(path)))
                    stack.callback(drafts[path].discard)
                    drafts[path].write(data)
        for path, draft in drafts.items():
            with _writing(path):
                draft.publish()


def refuse_inputs(outputs: Iterable[PathLike], read: Iterable[PathLike]) -> None:
    """Raise an error if one of the outputs is a file that was read."""
    for path in filter(os.path.isfile, outputs):
        if any(is_same_file(path, other) for other in read):
            raise DecsimError(f"will not write over {os.fspath(path)}, which is one of the inputs")


def is_same_file(one: PathLike, other: PathLike) -> bool:
    try:
        return os.path.samefile(one, other) and os.path.isfile(one)  # a device may serve twice
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)


def is_device(path: PathLike) -> bool:
    """What must not be replaced: a pipe, a device, or the file that /dev/stdout leads to."""
    return os.path.exists(path) and (
        not os.path.isfile(path) or os.path.dirname(path) in ("/dev", "/dev/fd")
    )


class _NewContents:
    """A file's new contents, in the same directory.

    Where the system allows, they have no name until they are published, so that a process that is
    killed leaves nothing behind.
    """

    def __init__(self, target: Path) -> None:
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError("it is read-only")
        self._target, self._unnamed = target, _open_unnamed(target.parent)
        self._temporary = target.with_name(TEMPORARY.replace("*", os.urandom(6).hex()))

    def write(self, data: bytes) -> None:
        if self._unnamed is None:
            _remove_abandoned(self._target.parent)
        path = self._unnamed_path or self._temporary
        with open(path, "wb" if self._unnamed_path else "xb") as stream:
            if self._target.exists():
                shutil.copymode(self._target, path)
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())

    def publish(self) -> None:
        if self._unnamed_path:
            # With a descriptor of any kind, Python calls linkat, which follows the path.
            try:
                os.link(self._unnamed_path, self._target, src_dir_fd=self._unnamed)
                return
            except FileExistsError:
                os.link(self._unnamed_path, self._temporary, src_dir_fd=self._unnamed)
        self._temporary.replace(self._target)

    def discard(self) -> None:
        with suppress(OSError):
            self._temporary.unlink()
        if self._unnamed is not None:
            os.close(self._unnamed)

    @property
    def _unnamed_path(self) -> str | None:
        return None if self._unnamed is None else f"/proc/self/fd/{self._unnamed}"


def _open_unnamed(folder: Path) -> int | None:
    if hasattr(os, "O_TMPFILE") and os.path.isdir("/proc/self/fd"):
        with suppress(OSError):
            return os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666)
    return None


def _remove_abandoned(folder: Path) -> None:
    with suppress(OSError):
        for path in folder.glob(TEMPORARY):
            if time.time() - path.stat().st_mtime > _ABANDONED_SECONDS:
                path.unlink()


@contextmanager
def _writing(path: PathLike) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise DecsimError(f"cannot write {os.fspath(path)}: {cause(error)}") from None


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()

"""The one reader and writer of users' files.

Text may be UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, with any line ending. A
line that is not UTF-8 is read as Windows-1252: every syntax here is ASCII, so another code page
garbles only comments.
"""

import codecs
import io
import os
import re
import shutil
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar, cast

from decsim.errors import DecsimError
from decsim.text.toml import Document

MAX_FILE_SIZE = 16 * 2**20  # characters in a file that is read whole; a stream has no limit
MAX_LINE_LENGTH = 2**20
STANDARD_INPUT = "-"

PathLike = str | os.PathLike[str]
_AnyPath = TypeVar("_AnyPath", bound=PathLike)

# The little-endian mark of UTF-32 begins with that of UTF-16, so it is tried first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_ARCHIVE_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")  # .xlsx, .ods, .xls, .gz
_BINARY = re.compile("[\x00-\x06]")
_UNDECODED = re.compile("[\udc80-\udcff]")


def display_name(path: PathLike) -> str:
    """What messages call the file that `read_lines(path)` reads."""
    return "<stdin>" if path == STANDARD_INPUT else os.fspath(path)


def read_lines(path: PathLike, before_waiting: Callable[[], None] | None = None) -> Iterator[str]:
    """Stream the lines of a file, or of standard input for "-", without their endings.

    `before_waiting` is called whenever the lines at hand are used up, before more are asked for.
    """
    for line in _read(path, before_waiting):
        yield line.removesuffix("\n")


def read_text(path: PathLike) -> str:
    """The text of a file, with "\\n" for every line ending."""
    text = io.StringIO()
    for line in _read(path):
        text.write(line)
        if text.tell() > MAX_FILE_SIZE:
            raise DecsimError(f"{display_name(path)}: larger than {MAX_FILE_SIZE >> 20} MiB")
    return text.getvalue()


def read_toml(path: PathLike) -> Document:
    """A TOML file, with its keys in lower case and its floats as exact Decimals."""
    return Document(read_text(path), display_name(path))


def check_format(given: object, known: int, earliest: int | None = None) -> None:
    """Refuse a file whose `format` is another version than this decsim reads."""
    version = str(given).strip()[:20]
    versions = [str(each) for each in range(earliest or known, known + 1)]
    if version not in versions:
        newer = version.isdecimal() and int(version) > known
        advice = ", so the file needs a newer decsim" if newer else ""
        read = " and ".join(versions)
        raise DecsimError(f"format {version} is not known; this decsim reads {read}{advice}")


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
    temporaries: dict[PathLike, Path] = {}
    try:
        path: PathLike
        for path, content in files.items():
            data = content.encode(errors="replace") if isinstance(content, str) else content
            with _writing(path):
                if _is_device(path):
                    with open(path, "ab") as stream:
                        stream.write(data)
                else:
                    target = Path(os.path.realpath(path))
                    temporaries[path] = target.with_name(f".decsim-{os.urandom(6).hex()}.tmp")
                    _write_temporary(temporaries[path], target, data)
        for name, temporary in temporaries.items():
            with _writing(name):
                temporary.replace(os.path.realpath(name))
    finally:
        for temporary in temporaries.values():
            with suppress(OSError):
                temporary.unlink()


@contextmanager
def _writing(path: PathLike) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise DecsimError(f"cannot write {os.fspath(path)}: {_cause(error)}") from None


def _is_device(path: PathLike) -> bool:
    """What must not be replaced: a pipe, a device, or the file that /dev/stdout leads to."""
    return os.path.exists(path) and (
        not os.path.isfile(path) or os.path.dirname(path) in ("/dev", "/dev/fd")
    )


def _write_temporary(temporary: Path, target: Path, data: bytes) -> None:
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError("it is read-only")
    with temporary.open("xb") as stream:
        if target.exists():
            shutil.copymode(target, temporary)
        stream.write(data)
        stream.flush()
        os.fsync(stream.fileno())


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


class _Announced(io.BufferedIOBase):
    """A stream that calls a function before each read."""

    def __init__(self, stream: io.BufferedReader, before: Callable[[], None]) -> None:
        self._stream, self._before = stream, before

    def readable(self) -> bool:
        return True

    def peek(self, size: int) -> bytes:
        return self._stream.peek(size)

    def read1(self, size: int = -1, /) -> bytes:
        try:
            self._before()
        except OSError as error:
            raise _CallerFailed from error
        return self._stream.read1(size)


class _CallerFailed(Exception):
    """Carries an `OSError` that is no failure to read past the handler of those that are."""


def _read(path: PathLike, before_waiting: Callable[[], None] | None = None) -> Iterator[str]:
    name = display_name(path)
    try:
        with ExitStack() as stack:
            stream: Any = (
                sys.stdin.buffer
                if path == STANDARD_INPUT
                else stack.enter_context(open(path, "rb"))
            )
            yield from _decode(
                _Announced(stream, before_waiting) if before_waiting else stream, name
            )
    except _CallerFailed as failure:
        raise cast(OSError, failure.__cause__) from None
    except OSError as error:
        raise DecsimError(f"cannot read {name}: {_cause(error)}") from None
    except UnicodeDecodeError:
        raise DecsimError(f"{name}: not a text file, or a damaged one") from None


def _decode(stream: Any, name: str) -> Iterator[str]:
    head = stream.peek(4096)
    if head.startswith(_ARCHIVE_SIGNATURES):
        raise DecsimError(f"{name}: not text, but a workbook or an archive; save it as text or CSV")
    encoding = _encoding(head)
    errors = "surrogateescape" if encoding == "utf-8" else "strict"
    reader = io.TextIOWrapper(stream, encoding, errors)
    try:
        for number, line in enumerate(iter(lambda: reader.readline(MAX_LINE_LENGTH + 1), ""), 1):
            if _BINARY.search(line):
                raise DecsimError(f"{name}:{number}: not text: the line holds binary data")
            if len(line) > MAX_LINE_LENGTH:
                raise DecsimError(f"{name}:{number}: line longer than {MAX_LINE_LENGTH >> 20} MiB")
            # Files that were joined have marks in the middle too. DOS ends a file with Ctrl-Z.
            line = line.removeprefix("\ufeff").removesuffix("\x1a")
            if not line.isascii() and _UNDECODED.search(line):
                line = line.encode(errors="surrogateescape").decode("cp1252", "replace")
            yield line
    finally:
        if not stream.closed:
            reader.detach()  # or the reader would close standard input with itself


def _encoding(head: bytes) -> str:
    """Tell the encoding by its mark, or else by where ASCII characters leave zero bytes."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    if 0 not in head:
        return "utf-8"
    if len(head) >= 4 and not any(head[3::4]) and head[2] == 0:
        return "utf-32-le"
    if len(head) >= 4 and not any(head[0::4]) and head[1] == 0:
        return "utf-32-be"
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) * 50 < len(head) or max(even, odd) < 2:
        return "utf-8"  # a stray zero, to be reported on its line
    return "utf-16-le" if odd > even else "utf-16-be"


def _cause(error: OSError) -> str:
    return (error.strerror or str(error)).lower()

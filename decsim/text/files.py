"""The one reader of users' files.

Text may be UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, with any line ending. A
line that is not UTF-8 is read as Windows-1252: every syntax here is ASCII, so another code page
garbles only comments.
"""

import codecs
import io
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from typing import Any, cast

from decsim.errors import DecsimError
from decsim.text.toml import TomlDocument

MAX_FILE_SIZE = 16 * 2**20  # characters in a file that is read whole; a stream has no limit
MAX_LINE_LENGTH = 2**20
STANDARD_INPUT = "-"

PathLike = str | os.PathLike[str]

_inputs: ContextVar[tuple[set[str], ...]] = ContextVar("inputs", default=())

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


@contextmanager
def collecting_inputs(known: Iterable[str] = ()) -> Iterator[set[str]]:
    """Collect the real path of each file that is read in the block. None of them can be written."""
    found = set(known)
    token = _inputs.set((*_inputs.get(), found))
    try:
        yield found
    finally:
        _inputs.reset(token)


def inputs() -> set[str]:
    """What the open `collecting_inputs` blocks have collected."""
    return set().union(*_inputs.get())


def read_to_update(path: PathLike) -> str:
    """The text of a file that is to be written again, and so does not count as an input."""
    token = _inputs.set(())
    try:
        return read_text(path)
    finally:
        _inputs.reset(token)


def display_name(path: PathLike) -> str:
    """What messages call the file that `read_lines(path)` reads."""
    return "<stdin>" if path == STANDARD_INPUT else os.fspath(path)


def read_lines(path: PathLike, before_waiting: Callable[[], None] | None = None) -> Iterator[str]:
    """Stream the lines of a file, or of standard input for "-", without their endings.

    `before_waiting` is called whenever the lines at hand are used up, before more are asked for.
    """
    for line in _read(path, before_waiting):
        yield line.removesuffix("\n")


def first_lines(path: PathLike) -> list[str]:
    """The lines of the first kilobytes, which stay to be read. A named pipe has none to spare."""
    with suppress(OSError, AttributeError, UnicodeDecodeError, DecsimError), ExitStack() as stack:
        if path == STANDARD_INPUT or os.path.isfile(path):
            stream: Any = (
                sys.stdin.buffer
                if path == STANDARD_INPUT
                else stack.enter_context(open(path, "rb"))
            )
            head: bytes = stream.peek(4096)
            return head.decode(_encoding(head), "replace").removeprefix("\ufeff").splitlines()[:100]
    return []


def read_text(path: PathLike) -> str:
    """The text of a file, with "\\n" for every line ending."""
    text = io.StringIO()
    for line in _read(path):
        text.write(line)
        if text.tell() > MAX_FILE_SIZE:
            raise DecsimError(f"{display_name(path)}: larger than {MAX_FILE_SIZE >> 20} MiB")
    return text.getvalue()


def read_toml(path: PathLike) -> TomlDocument:
    """A TOML file, with its keys in lower case and its floats as exact Decimals."""
    return TomlDocument(read_text(path), display_name(path))


def check_format(given: object, known: int, earliest: int | None = None) -> None:
    """Refuse a file whose `format` is another version than this decsim reads."""
    version = str(given).strip()[:20]
    versions = [str(each) for each in range(earliest or known, known + 1)]
    if version not in versions:
        newer = version.isdecimal() and int(version) > known
        advice = ", so the file needs a newer decsim" if newer else ""
        read = " and ".join(versions)
        raise DecsimError(f"format {version} is not known; this decsim reads {read}{advice}")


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
    if path == STANDARD_INPUT and sys.stdin is None:
        raise DecsimError("cannot read standard input: it is closed")
    try:
        for found in _inputs.get():
            found.add(os.path.realpath("/dev/stdin" if path == STANDARD_INPUT else path))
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
        raise DecsimError(f"cannot read {name}: {cause(error)}") from None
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


def cause(error: OSError) -> str:
    """The system's reason for a failure, to end a message with."""
    return (error.strerror or str(error)).lower()

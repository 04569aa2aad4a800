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
import tomllib
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any, cast

from decsim.errors import DecsimError
from decsim.text.numbers import parse_number

MAX_FILE_SIZE = 16 * 2**20  # characters in a file that is read whole; a stream has no limit
MAX_LINE_LENGTH = 2**20
STANDARD_INPUT = "-"

PathLike = str | os.PathLike[str]

# The little-endian mark of UTF-32 begins with that of UTF-16, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_BINARY = re.compile("[\x00-\x06]")
_UNDECODED = re.compile("[\udc80-\udcff]")


def display_name(path: PathLike) -> str:
    """What messages call the file that `read_lines(path)` reads."""
    return "<stdin>" if path == STANDARD_INPUT else os.fspath(path)


def read_lines(path: PathLike) -> Iterator[str]:
    """Stream the lines of a file, or of standard input for "-", without their endings."""
    for line in _read(path):
        yield line.removesuffix("\n")


def read_text(path: PathLike) -> str:
    """The text of a file, with "\\n" for every line ending."""
    text = io.StringIO()
    for line in _read(path):
        text.write(line)
        if text.tell() > MAX_FILE_SIZE:
            raise DecsimError(f"{display_name(path)}: larger than {MAX_FILE_SIZE >> 20} MiB")
    return text.getvalue()


def read_toml(path: PathLike) -> dict[str, Any]:
    """A TOML file, with its keys in lower case and its floats as exact Decimals."""
    name, text = display_name(path), read_text(path)

    def exact(literal: str) -> Decimal:
        try:
            return parse_number(literal.replace("_", ""))
        except DecsimError as error:
            place = _place(name, text, rf"(?<![\w.]){re.escape(literal)}(?![\w.])")
            raise DecsimError(f"{place}: {error}") from None

    def lowered(value: Any) -> Any:
        if isinstance(value, list):
            return [lowered(item) for item in value]
        if not isinstance(value, dict):
            return value
        table = {}
        for key, item in value.items():
            if key.lower() in table:
                place = _place(name, text, rf"\b{re.escape(key)}\b")
                raise DecsimError(f"{place}: key {key!r} is given twice, in different letter case")
            table[key.lower()] = lowered(item)
        return table

    try:
        return cast(dict[str, Any], lowered(tomllib.loads(text, parse_float=exact)))
    except tomllib.TOMLDecodeError as error:
        cause, _, where = str(error).rpartition(" (at ")
        lines = text.rstrip("\n").split("\n")
        found = re.match(r"line (\d+)", where)
        number = min(int(found[1]), len(lines)) if found else len(lines)
        raise DecsimError(
            f"{name}:{number}: not valid TOML: {cause[:1].lower()}{cause[1:]} "
            f"in {lines[number - 1].strip()[:60]!r}"
        ) from None
    except (RecursionError, ValueError):
        raise DecsimError(f"{name}: a value is too long or too deeply nested") from None


def check_format(given: object, known: int) -> None:
    """Refuse a file whose `format` is another version than this decsim reads."""
    if str(given).strip() != str(known):
        raise DecsimError(f"format {given} is not known; this decsim reads {known}")


def write_text(path: PathLike, text: str) -> None:
    """Write UTF-8 text, atomically."""
    write_bytes(path, text.encode(errors="replace"))


def write_bytes(path: PathLike, data: bytes) -> None:
    """Write a file atomically: after a failure it is as it was before."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            Path(path).write_bytes(data)  # a device or a pipe must not be replaced
        else:
            _replace(Path(os.path.realpath(path)), data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise DecsimError(f"cannot write {os.fspath(path)}: {_cause(error)}") from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".decsim-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _read(path: PathLike) -> Iterator[str]:
    name = display_name(path)
    try:
        if path == STANDARD_INPUT:
            yield from _decode(cast(io.BufferedReader, sys.stdin.buffer), name)
        else:
            with open(path, "rb") as stream:
                yield from _decode(stream, name)
    except OSError as error:
        raise DecsimError(f"cannot read {name}: {_cause(error)}") from None
    except UnicodeDecodeError:
        raise DecsimError(f"{name}: not a text file, or a damaged one") from None


def _decode(stream: io.BufferedReader, name: str) -> Iterator[str]:
    encoding = _encoding(stream.peek(4096))
    errors = "surrogateescape" if encoding == "utf-8" else "strict"
    reader = io.TextIOWrapper(stream, encoding, errors)
    try:
        for number, line in enumerate(iter(lambda: reader.readline(MAX_LINE_LENGTH + 1), ""), 1):
            if _BINARY.search(line):
                raise DecsimError(f"{name}:{number}: not text: the line holds binary data")
            if len(line) > MAX_LINE_LENGTH:
                raise DecsimError(f"{name}:{number}: line longer than {MAX_LINE_LENGTH >> 20} MiB")
            # Files that were joined have marks in the middle too.
            line = line.removeprefix("\ufeff")
            if _UNDECODED.search(line):
                line = line.encode(errors="surrogateescape").decode("cp1252", "replace")
            yield line
    finally:
        if not stream.closed:
            reader.detach()  # or the reader would close standard input with itself


def _encoding(head: bytes) -> str:
    """Tell the encoding by its mark, or else by where ASCII characters leave zero bytes."""
    for mark, encoding in _MARKS.items():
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


def _place(name: str, text: str, pattern: str) -> str:
    """The file and the first line on which `pattern` stands outside a comment."""
    for number, line in enumerate(text.split("\n"), 1):
        if re.search(pattern, line.partition("#")[0]):
            return f"{name}:{number}"
    return name


def _cause(error: OSError) -> str:
    return (error.strerror or str(error)).lower()

"""A table's lines, each parted from its comment."""

import re
from collections import deque
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from decsim.text.files import PathLike, read_lines
from decsim.text.tables.cells import SPREADSHEET_ERROR

_MAX_CELL_LINES = 20

# The # of a spreadsheet's error, or of a heading such as "Run #,", starts no comment.
_UNCOMMENTED = re.compile(
    rf'(?:"[^"]*"|{SPREADSHEET_ERROR.pattern}|[^\W\d]{{2}} ?#(?=[,;\t])|[^#])*+'
)
_COMMENT_SIGN = re.compile(r"\s*(%(?![,;\t]|$)|!|//)")  # of MATLAB, Fortran and C
_EMPTY = re.compile(r'[\s,;"|]*+|(?=.*[-=_]{3})[-=_+:|\s]*+|```\w*')  # or a rule, or a fence
_OPEN_CELL = re.compile(r'(?:^|[,;\t])"(?:[^"]|"")*+$')
_CLOSES_CELL = re.compile(r'(?:[^"]|"")*+"(?:[,;\t]|$)')


class TableLine(NamedTuple):
    number: int
    text: str  # empty if the line is all comment
    comment: str = ""  # kept only then, for NumPy and gnuplot write their headers so

    @property
    def excerpt(self) -> str:
        return repr(self.text.strip()[:50])


def table_lines(path: PathLike) -> Iterator[TableLine]:
    """Stream the lines that hold anything."""
    for number, written in _records(enumerate(read_lines(path), 1)):
        text = "" if _COMMENT_SIGN.match(written) else written
        if "#" in text and (match := _UNCOMMENTED.match(text)):
            text = match[0]
        if not _EMPTY.fullmatch(text):
            yield TableLine(number, text.rstrip())
        elif text != written:
            yield TableLine(number, "", written.lstrip("#%!/ ").rstrip())


def _records(lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Join the lines of a quoted cell in which a spreadsheet has kept line breaks."""
    ahead: deque[tuple[int, str]] = deque()
    while line := ahead.popleft() if ahead else next(lines, None):
        number, text = line
        while text.count('"') % 2 and _OPEN_CELL.search(text) and not text.startswith("#"):
            ahead.extend(islice(lines, _MAX_CELL_LINES - len(ahead)))
            last = next((at for at, (_, more) in enumerate(ahead) if '"' in more), None)
            if last is None or not _CLOSES_CELL.match(ahead[last][1]):
                break
            text = " ".join([text, *(ahead.popleft()[1] for _ in range(last + 1))])
        yield number, text

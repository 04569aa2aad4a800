"""Split a table into lines without their comments, and a line into cells; classify a cell."""

import csv
import re
from collections import deque
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from decsim.errors import DecsimError
from decsim.text.files import PathLike, read_lines
from decsim.text.numbers import join_exponents, parse_number

BLANKS = " "
SEPARATORS = {";": "semicolons", "\t": "tabs", "|": "bars", ",": "commas", BLANKS: "blanks"}
QUOTED = re.compile(r'"[^"]*"')
SPREADSHEET_ERROR = re.compile(r"#(?:N/A|NUM!|REF!|VALUE!|DIV/0!|NAME\?|NULL!)")

_NUMERIC = re.compile(
    r"[^\w\s]{0,2}\d|[-+]?([ol]\.\d|(s?nan|n/?a|null|inf|infinity|∞|(pi|π)([*/].*)?)$)", re.I
)
# Units and headings that open with a digit: 1/s, [1], (10^3 m), 10^-3 m, 2x, 2theta, 1st.
_HEADING = re.compile(
    r"[(\[]?1 ?/ ?\(?(?!pi)[^\W\dπ]|[(\[](1[)\]]|10(\^|\*\*))|10\^\S+ [^\W\d]"
    r"|\d\*?(x|y|theta|θ|st|nd|rd|th)\b",
    re.IGNORECASE,
)

_MAX_CELL_LINES = 20

# The # of a spreadsheet's error, or of a heading such as "Run #,", starts no comment.
_UNCOMMENTED = re.compile(
    rf'(?:"[^"]*"|{SPREADSHEET_ERROR.pattern}|[^\W\d]{{2}} ?#(?=[,;\t])|[^#])*+'
)
_COMMENT_SIGN = re.compile(r"\s*(%(?![,;\t]|$)|!|//)")  # of MATLAB, Fortran and C
_EMPTY = re.compile(r'[\s,;"|]*+|(?=.*[-=_]{3})[-=_+:|\s]*+|```\w*')  # or a rule, or a fence
_OPEN_CELL = re.compile(r'(?:^|[,;\t])"(?:[^"]|"")*+$')
_CLOSES_CELL = re.compile(r'(?:[^"]|"")*+"(?:[,;\t]|$)')


def split(text: str, separator: str) -> list[str]:
    """The cells of a line, without quotation marks, and without the empty ones at its end."""
    if separator == BLANKS:
        text = " ".join(text.split())
    try:
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        raise DecsimError("a cell is too long to be a number") from None
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return join_exponents(cells) if separator == BLANKS else cells


def is_number(cell: str) -> bool:
    try:
        parse_number(cell.replace(",", "."))
    except DecsimError:
        return False
    return True


def is_numeric(cell: str) -> bool:
    """Whether a cell is a number or a failed attempt at one, such as `1.2.3`, `5V` or `n/a`."""
    return bool(
        (_NUMERIC.match(cell) and not _HEADING.match(cell)) or SPREADSHEET_ERROR.match(cell)
    )


def is_word(cell: str) -> bool:
    return bool(cell) and not is_numeric(cell)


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

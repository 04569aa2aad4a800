"""The one reader of tables of numbers, as spreadsheets, programs and people write them.

Cells are parted by semicolons, tabs, commas or blanks, and may be quoted. The first row of numbers
fixes which; where it is not a comma, a comma is a decimal point. Lines of words above that row are
a title or a header. Columns count by position, unless the header is `y, x`. `#` starts a comment.
What could be read in two ways is refused.
"""

import csv
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from decsim.errors import DecsimError
from decsim.text.files import PathLike, display_name, read_lines
from decsim.text.numbers import join_exponents, parse_number

_BLANKS = " "
_SEPARATORS = {";": "semicolons", "\t": "tabs", ",": "commas", _BLANKS: "blanks"}
_QUOTED = re.compile(r'"[^"]*"')
_EMPTY = re.compile(r'[\s,;"]*')
# What starts as a number does is a number or a mistake, and never a heading.
_NUMERIC = re.compile(r"[^\w\s]{0,2}\d|[-+]?(s?nan|n/?a|null|inf|infinity|∞)$", re.IGNORECASE)
_ANNOTATED = re.compile(r"\s*\S+\s+\W?\d*[.,]?\d+([eE][-+]?\d+)?")  # such as "about 0.5"
_Y_FIRST = re.compile(r'[\s"]*(y|f|f\(x\))[\s,;"]+x[\s,;"]*', re.IGNORECASE)
_WORD = re.compile(r"[^\W\d_]{3}")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NUM!|REF!|VALUE!|DIV/0!|NAME\?|NULL!)")
_GROUPED = re.compile(r"\W?[1-9][0-9]{0,2},[0-9]{3}(\.[0-9]*)?")


class Row(NamedTuple):
    line: int
    values: tuple[Decimal, ...]


def read_table(path: PathLike, columns: int) -> Iterator[Row]:
    """Stream the rows of a table that has `columns` numbers in each. "-" is standard input."""
    name, separator, above, order = display_name(path), None, "", 1
    for line, written in enumerate(read_lines(path), 1):
        try:
            if failed := _SPREADSHEET_ERROR.search(written):
                raise DecsimError(f"{failed[0]} is a spreadsheet's error, not a number")
            text = written.partition("#")[0].rstrip()
            if _EMPTY.fullmatch(text):
                continue
            if separator is None:
                if _is_heading(text) and not (above and _ANNOTATED.fullmatch(text)):
                    above = text
                    continue
                separator = _separator(text, columns, above)
                order = -1 if _Y_FIRST.fullmatch(above) else 1
            yield Row(line, _numbers(text, separator, columns)[::order])
        except DecsimError as error:
            raise DecsimError(f"{name}:{line}: {error}") from None
    if separator is None:
        raise DecsimError(f"{name}: there is no row of numbers in it")


def _is_heading(text: str) -> bool:
    """A line that opens with a word, unless numbers fill its other cells; or else a title."""
    first, *others = [cell for cell in re.split(r'[\s,;"]+', text) if cell]
    if _NUMERIC.match(first):
        return len(others) > 1 and all(_WORD.search(word) for word in others[:2])
    parted = re.search("[,;\t]", text) is not None or not _WORD.search(first)
    return not (parted and others and all(_NUMERIC.match(cell) for cell in others))


def _separator(text: str, columns: int, header: str) -> str:
    bare = _QUOTED.sub("q", text).strip(" ")
    for separator in ";\t":
        if separator in bare:
            return separator
    if columns == 1:
        # 1,5 is one number, unless a header or a further comma says that commas part cells.
        parted = bare.endswith(",") or ("," in bare and len(_cells(header, ",")) > 1)
        return "," if parted else _BLANKS
    words = join_exponents(bare.split())
    if "," not in bare or (len(words) > 1 and not re.search(r",\s|\s,|,$", bare)):
        return _BLANKS
    if _GROUPED.fullmatch(bare) and len(_cells(header, ",")) != columns:
        raise DecsimError(
            f"{bare!r} is ambiguous: its comma may mark thousands or part two numbers; "
            "put a blank after it, or a header above it"
        )
    return ","


def _cells(text: str, separator: str) -> list[str]:
    if separator == _BLANKS:
        text = " ".join(text.split())
    try:
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        raise DecsimError("a cell is too long to be a number") from None
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return join_exponents(cells) if separator == _BLANKS else cells


def _numbers(text: str, separator: str, columns: int) -> tuple[Decimal, ...]:
    if text.count('"') % 2:
        raise DecsimError("a quotation mark is not closed")
    cells = _cells(text, separator)
    if len(cells) != columns:
        raise DecsimError(
            f"expected {columns} number{'s' * (columns > 1)}, but {text.strip()[:50]!r} has "
            f"{len(cells)} cell{'s' * (len(cells) > 1)} between {_SEPARATORS[separator]}"
        )
    if "" in cells:
        raise DecsimError(f"cell {cells.index('') + 1} is empty")
    return tuple(map(parse_number, cells))

"""Which columns of a table are wanted, by its header and its first rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from decsim.text.tables.cells import BLANKS, SEPARATORS, is_number, is_numeric, split
from decsim.text.tables.columns import Columns
from decsim.text.tables.headings import named_places, readings
from decsim.text.tables.lines import TableLine
from decsim.text.tables.separator import find_separator

_NAME = re.compile(r"\b[xy]\b", re.IGNORECASE)
_UNIT = re.compile(r"[(\[°%1].*|[^ ]{0,3}|\w{1,3}/\S+")
_GROUPED = re.compile(r"(?<![\d.,])[1-9]\d{0,2} \d{3}(?!\d)")
_INDEX = re.compile(r"|#|№|no\.?|nr\.?|id|idx|index|row|unnamed: 0", re.IGNORECASE)


@dataclass(frozen=True)
class _Header:
    line: TableLine
    headings: list[str]
    places: tuple[int, ...] | None  # of x and y, if it names them


def find_columns(above: Sequence[TableLine], sample: Sequence[TableLine], count: int) -> Columns:
    """Choose `count` columns, by the lines above a table and a sample of its first rows."""
    separator = find_separator(sample[0].text, above, count)
    rows = [split(line.text, separator) for line in sample]
    row_names = len(rows[0]) > count and _has_row_names(sample, rows, separator)
    header = _named_header(above, rows[0], separator, count, row_names)
    header = header or _unnamed_header(above, rows[0], separator, count, row_names)
    columns = Columns(separator, _first_places(rows[0], separator, count))
    if header is None:
        return columns
    headings, places = header.headings, header.places
    columns = replace(columns, header=header.line)
    if row_names and all(len(row) == len(headings) + 1 for row in rows) and headings[0]:
        headings = ["", *headings]  # R has no heading above the names of its rows
        places = named_places(headings, count)
    columns = replace(columns, headings=tuple(headings))
    aligned = (
        separator == "\t" and "" in rows[0] and len(headings) < len(split(header.line.text, "\t"))
    )
    leading = places is not None and max(places) < count
    if places and len(headings) > count and not (aligned and leading):
        return replace(columns, places=places, width=len(headings)).knowing(rows)
    if places:
        return replace(columns, places=tuple(columns.places[place] for place in places), named=True)
    if len(headings) == len(rows[0]) > count and _is_label_column(headings[0], rows):
        return replace(columns, places=tuple(range(1, count + 1)), labelled=True)
    return columns


def _first_places(row: list[str], separator: str, count: int) -> tuple[int, ...]:
    """The first cells after a margin of empty ones."""
    margin = next((place for place, cell in enumerate(row) if cell), 0)
    if separator == "\t" or margin + count > len(row):
        margin = 0
    return tuple(range(margin, margin + count))


def _named_header(
    above: Sequence[TableLine], row: list[str], separator: str, count: int, row_names: bool
) -> _Header | None:
    """The nearest line that names the columns of a row."""
    widths = (len(row), sum(map(bool, row)), len(row) - row_names)
    for line in reversed(above):
        text = line.text or line.comment
        # A program may be given a header with other separators than it puts between numbers.
        for parting in dict.fromkeys([separator, *SEPARATORS]):
            for reading in readings(text, parting):
                headings = _without_padding(reading, row, parting, count)
                places = named_places(headings, count)
                if places is None:
                    continue
                # Rows may end early, or in a remark. Blanks do not show it, and tabs also align.
                ragged = parting == separator != BLANKS and separator in text
                if separator == "\t":
                    ragged &= max(places) < len(row) <= len(headings)
                if ragged or len(headings) in widths:
                    return _Header(line, headings, places)
    return None


def _unnamed_header(
    above: Sequence[TableLine], row: list[str], separator: str, count: int, row_names: bool
) -> _Header | None:
    """The line just above a row, or above its units, if it has a heading for each cell."""
    found = None
    for line in [line for line in reversed(above) if line.text or _NAME.search(line.comment)][:2]:
        text = line.text or line.comment
        widths = {len(row), sum(map(bool, row))}
        if row_names and re.match(r'["\s]|.*[,;\t]', text):  # and so is no title
            widths.add(len(row) - 1)
        fitting = [
            headings
            for reading in readings(text, separator)
            if len(headings := _without_padding(reading, row, separator, count)) in widths
        ]
        if not fitting or (fitting[0][0] and any(map(is_number, fitting[0]))):
            break
        if found is None or (count > 1 and ", " not in text):
            found = _Header(line, fitting[0], None)
        if not all(map(_UNIT.fullmatch, fitting[0])):
            break
    return found


def _without_padding(headings: list[str], row: list[str], separator: str, count: int) -> list[str]:
    """Drop the empty headings that only align a header, or are its margin."""
    filled = [heading for heading in headings if heading]
    aligned = separator == "\t" and len(headings) != len(row) and "" in headings[1:]
    return filled if aligned or len(filled) == sum(map(bool, row)) == count else headings


def _has_row_names(sample: Sequence[TableLine], rows: list[list[str]], separator: str) -> bool:
    """Whether the first cell of each row could be a name that R or pandas gave it."""
    if not all(len(row) > 1 and is_number(row[1]) for row in rows):
        return False
    if all(re.match(r'\s*"[^"]*"\s*+[,;]?+\s*+[^"]', line.text) for line in sample):
        return True
    if len(rows) < 2 or not _is_label_column("", rows):
        return False
    if not is_number(rows[0][0]):
        return True
    # Bare numbers may as well be x, in rows that a decimal comma or a group of thousands widens.
    if separator == BLANKS and _GROUPED.search(" ".join(rows[0])):
        return False
    return separator in ("\t", BLANKS) and _counts(rows)


def _is_label_column(heading: str, rows: list[list[str]]) -> bool:
    """Whether the first column holds names, or an index, and so is not x."""
    if all(re.match(r"[^\W\d]", row[0]) and not is_numeric(row[0]) for row in rows):
        return True
    return all(row[0] for row in rows) and (not heading or bool(_INDEX.fullmatch(heading)))


def _counts(rows: list[list[str]]) -> bool:
    firsts = [row[0] for row in rows]
    return any(firsts == [str(start + at) for at in range(len(rows))] for start in (0, 1))

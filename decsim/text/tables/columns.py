"""Choose a table's separator and columns from its header and first rows; check each row."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from decsim.errors import DecsimError
from decsim.text.notation import counted
from decsim.text.numbers import join_exponents
from decsim.text.tables.cells import (
    BLANKS,
    QUOTED,
    SEPARATORS,
    SPREADSHEET_ERROR,
    TableLine,
    is_number,
    is_numeric,
    is_word,
    split,
)
from decsim.text.tables.header import NAMES, heading_splits, named_columns, named_places

# A group of thousands that cannot be a separate number, such as the 050 of 1,050.
_SPLIT_THOUSANDS = re.compile(r"(?<![\w.:/-])-?[1-9]\d{0,2}(?:[, ]0\d\d|[\xa0\u202f]\d{3})(?!\d)")
_THOUSANDS = re.compile(r"\W?[1-9]\d{0,2},\d{3}(\.\d*)?")

_NAME = re.compile(r"\b[xy]\b", re.IGNORECASE)
_UNIT = re.compile(r"[(\[°%1].*|[^ ]{0,3}|\w{1,3}/\S+")
_BLANK_THOUSANDS = re.compile(r"(?<![\d.,])[1-9]\d{0,2} \d{3}(?!\d)")
_INDEX = re.compile(r"|#|№|no\.?|nr\.?|id|idx|index|row|unnamed: 0", re.IGNORECASE)

_WITH_UNIT = re.compile(r"^x,(?! ?y\b)|, x$")  # "x, rad" and "angle, x" may be one heading
_COMMA_THOUSANDS = re.compile(r"\W?[1-9][0-9]{0,2},[0-9]{3}(\.[0-9]*)?")
_SEPARATING_COMMA = re.compile(r",\s|\s,|,$|,\S*,|:\d\S*,")  # one that is no decimal comma


@dataclass(frozen=True)
class Columns:
    separator: str
    places: tuple[int, ...]  # the indices of the wanted cells
    header: TableLine | None = None
    headings: tuple[str, ...] = ()
    width: int = 0  # the number of headings, if they picked the places from among more
    named: bool = False  # the header has just the wanted names, and gave their order
    labelled: bool = False  # a column of names comes before the numbers
    text_columns: frozenset[int] = frozenset()  # seen to hold words
    number_columns: frozenset[int] = frozenset()  # seen to hold only numbers

    def with_column_kinds(self, rows: list[list[str]]) -> Self:
        """A copy that records which columns of `rows` hold words, and which only numbers."""
        cells = [each for row in rows if len(row) <= self.width for each in enumerate(row)]
        words = frozenset(place for place, cell in cells if is_word(cell))
        numbers = frozenset(place for place, cell in cells if is_numeric(cell))
        return replace(self, text_columns=words, number_columns=numbers - words)

    def cells(self, text: str) -> list[str]:
        cells = split(text, self.separator)
        if self.separator == "\t" and not self.width:
            return [cell for cell in cells if cell]  # tabs also indent and align
        return cells

    def pick(self, line: TableLine, cells: list[str]) -> list[str]:
        """The wanted cells of a row. Raises an error if the row does not fit the columns."""
        if line.text.count('"') % 2 and not re.search(r'\d" ', line.text):  # 5" is inches
            raise DecsimError("a quotation mark is not closed")
        if self.separator in (",", BLANKS):
            self._check_thousands(line.text, cells)
        if not self._fits(cells):
            raise DecsimError(self._mismatch_message(line, len(cells)))
        if self.headings[-1:] == ("type",) and self.separator == BLANKS and cells[-1] == "u":
            raise DecsimError("gnuplot marks this point with u, as undefined; delete the row")
        for place in self.places:
            if not cells[place]:
                raise DecsimError(f"cell {place + 1} is empty")
            if SPREADSHEET_ERROR.match(cells[place]):
                raise DecsimError(f"{cells[place]} is a spreadsheet's error, not a number")
        return [cells[place] for place in self.places]

    @property
    def needs_notice(self) -> bool:
        """Whether to tell the user which columns were taken: the header was not just x, y."""
        if self.named:
            return list(self.places) != sorted(self.places)
        return bool(self.width or self.labelled or (len(self.places) > 1 and self.headings))

    def describe(self) -> str:
        """Such as "x from column 2 ('x / s') and y from column 1 ('y / mm')"."""
        margin = min(self.places) if self.named else 0
        parts = []
        for name, place in zip(NAMES, self.places, strict=False):
            heading = "".join(self.headings[place - margin : place - margin + 1])[:30]
            shown = f" ({heading!r})" if heading not in ("", name) else ""
            parts.append(f"{name} from column {place + 1}{shown}")
        return " and ".join(parts)

    def _fits(self, cells: list[str]) -> bool:
        last = max(self.places)
        if self.separator == BLANKS:  # nothing shows which cell is missing, or is two words
            return len(cells) == (self.width or last + 1)
        if len(cells) <= last or any(map(is_numeric, cells[self.width or last + 1 :])):
            return False
        if not self.width:
            return self.labelled or not any(cells[: min(self.places)])
        # A comma within a number pushes a part of it into a column that is not one of numbers.
        pushed = range(last + 1, self.width) if len(cells) > self.width else ()
        return self.separator != "," or all(
            place in self.number_columns or not is_numeric(cells[place]) for place in pushed
        )

    def _mismatch_message(self, line: TableLine, found: int) -> str:
        wanted = len(self.places)
        expected = f"{self.width} cells" if self.width else counted(wanted, "number")
        message = (
            f"expected {expected}, but {line.excerpt} has {counted(found, 'cell')} "
            f"between {SEPARATORS[self.separator]}"
        )
        if found <= (self.width or wanted):
            return message
        if self.width or self.named:
            advice = ", and write no comma within a number" * (self.separator == ",")
            return f"{message}; give every column a heading{advice}"
        return f"{message}; a header can pick columns, as {' and '.join(NAMES[:wanted])}"

    def _check_thousands(self, text: str, cells: list[str]) -> None:
        found = _SPLIT_THOUSANDS.search(QUOTED.sub("", text))
        doubt = found[0] if found and (self.separator == ",") == ("," in found[0]) else ""
        last = max(self.places)
        if last + 1 in self.text_columns and len(cells) == self.width:
            pair = ",".join(cells[last : last + 2])
            doubt = doubt or (pair if _THOUSANDS.fullmatch(pair) and pair in text else "")
        if doubt:
            raise DecsimError(
                f"{doubt!r} is ambiguous: it may be one number, with a mark between thousands, "
                "or two; part the cells by semicolons, and mark no thousands"
            )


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
        return replace(columns, places=places, width=len(headings)).with_column_kinds(rows)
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
        for header_separator in dict.fromkeys([separator, *SEPARATORS]):
            for reading in heading_splits(text, header_separator):
                headings = _without_padding(reading, row, header_separator, count)
                places = named_places(headings, count)
                if places is None:
                    continue
                # Rows may end early, or in a remark. Blanks do not show it, and tabs also align.
                ragged = header_separator == separator != BLANKS and separator in text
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
            for reading in heading_splits(text, separator)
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
    if separator == BLANKS and _BLANK_THOUSANDS.search(" ".join(rows[0])):
        return False
    return separator in ("\t", BLANKS) and _is_row_index(rows)


def _is_label_column(heading: str, rows: list[list[str]]) -> bool:
    """Whether the first column holds names, or an index, and so is not x."""
    if all(re.match(r"[^\W\d]", row[0]) and not is_numeric(row[0]) for row in rows):
        return True
    return all(row[0] for row in rows) and (not heading or bool(_INDEX.fullmatch(heading)))


def _is_row_index(rows: list[list[str]]) -> bool:
    firsts = [row[0] for row in rows]
    return any(firsts == [str(start + at) for at in range(len(rows))] for start in (0, 1))


def find_separator(row: str, above: Sequence[TableLine], count: int) -> str:
    """The separator of a table from which `count` numbers a row are wanted."""
    bare = QUOTED.sub("q", row).strip(" ")
    texts = [line.text or line.comment for line in above]
    header = next((text.lower() for text in reversed(texts) if named_columns(text, count)), "")
    headers = [
        line.text or line.comment for line in above if line.text or _is_comma_header(line.comment)
    ]
    nearest = header or "".join(headers[-1:])
    headed = len(split(nearest, ","))
    for separator in ";\t|":
        # Under a header with commas, and a heading for each cell, it is part of a remark.
        in_remark = separator not in nearest and len(split(bare, ",")) == headed > count
        if separator in bare and not (in_remark and re.search(r"[^\W\deEdD]", bare)):
            return separator
    words = join_exponents(bare.split())
    spaced = len(words) > 1 and all(word == "q" or is_numeric(word) for word in words)
    widths = map(len, heading_splits(header, BLANKS))
    spaced |= len(words) > 1 and "," not in header and len(words) in widths
    if "," not in bare or (spaced and not _SEPARATING_COMMA.search(bare)):
        return BLANKS
    if count == 1:
        if headed < 2 and re.fullmatch(r",\d+", bare):
            raise DecsimError(
                f"{bare!r} is ambiguous: its comma may be decimal, or end an empty cell; "
                f"write 0{bare} or {bare[1:]}"
            )
        # 1,5 is one number, unless a header or a further comma says that commas part cells.
        if headed < 2 and not re.search(r"^,.*,|^q,|,$|\..*,|,\D", bare):
            return BLANKS
        if re.fullmatch(r"\W?\d+,\d+", bare) and _WITH_UNIT.search(header):
            raise DecsimError(
                f"{bare!r} is ambiguous under {header[:30]!r}: it may be one number or "
                "two; write a decimal point, or a blank after the comma"
            )
    elif _COMMA_THOUSANDS.fullmatch(bare) and headed < count:
        raise DecsimError(
            f"{bare!r} is ambiguous: its comma may mark thousands or part two numbers; "
            "put a blank after it, or a header above it"
        )
    return ","


def _is_comma_header(comment: str) -> bool:
    """Whether a comment is headings between commas, as NumPy writes them, and not prose."""
    return "," in comment and " " not in comment

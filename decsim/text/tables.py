"""The one reader of tables of numbers, as spreadsheets, programs and people write them.

Cells are parted by semicolons, tabs, commas or blanks, and may be quoted. The first row of numbers
fixes which; where it is not a comma, a comma is a decimal point. Lines of words above that row are
a title or a header. A header that has `x` (and `y`) picks those columns; otherwise they count by
position, and only remarks may follow them. `#` starts a comment. What could be read in two ways
is refused.
"""

import csv
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from decsim.errors import DecsimError
from decsim.text.files import PathLike, display_name, read_lines
from decsim.text.numbers import join_exponents, may_mark_thousands, parse_number

_BLANKS = " "
_SEPARATORS = {";": "semicolons", "\t": "tabs", ",": "commas", _BLANKS: "blanks"}
_QUOTED = re.compile(r'"[^"]*"')
_UNCOMMENTED = re.compile(r'(?:"[^"]*"|[^#])*+')
_EMPTY = re.compile(r'[\s,;"]*')
# What starts as a number does is a number or a mistake, and never a heading.
_NUMERIC = re.compile(
    r"[^\w\s]{0,2}\d|[-+]?([ol]\.\d|(s?nan|n/?a|null|inf|infinity|∞|(pi|π)([*/].*)?)$)", re.I
)
_ANNOTATED = re.compile(r"\s*\S+\s+\W?\d*+[.,]?\d*+(?<=\d)([eE][-+]?\d+)?")  # such as "about 0.5"
_WORD = re.compile(r"[^\W\d_]{3}")
_NAMES = ("x", "y")
_FUNCTION = re.compile(r"\b(f|\w++\(x\))(?![\w(])")  # other names for y
_UNIT = re.compile(r" \([^()]*\)| ?\[[^][]*\]")
_WITH_UNIT = re.compile(r"^x,(?! ?y\b)|, x$")  # "x, rad" and "angle, x" may be one heading
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NUM!|REF!|VALUE!|DIV/0!|NAME\?|NULL!)")
_GROUPED = re.compile(r"\W?[1-9][0-9]{0,2},[0-9]{3}(\.[0-9]*)?")
# No number of its own opens as these groups of thousands do.
_SPLIT_THOUSANDS = re.compile(r"(?<![\w.])[1-9]\d{0,2}(?:[, ]0\d\d|[\xa0\u202f]\d{3})(?!\d)")


class Row(NamedTuple):
    line: int
    values: tuple[Decimal, ...]


def read_table(path: PathLike, columns: int) -> Iterator[Row]:
    """Stream the rows of a table that has `columns` numbers in each. "-" is standard input.

    A later row can show an earlier one to be ambiguous, so use none before the last has come.
    """
    name, head, marks = display_name(path), _Head(columns), _Marks()
    layout = None
    for line, written in enumerate(read_lines(path), 1):
        try:
            text = _uncommented(written)
            if _EMPTY.fullmatch(text):
                if layout is None:
                    head.note_names(written.lstrip("# "))  # NumPy writes its header as a comment
            elif layout := layout or head.layout(text):
                yield Row(line, tuple(marks.read(cell, line) for cell in layout.pick(text)))
        except DecsimError as error:
            raise DecsimError(f"{name}:{line}: {error}") from None
    if layout is None:
        raise DecsimError(f"{name}: there is no row of numbers in it")
    marks.check(name)


class _Layout(NamedTuple):
    separator: str
    places: tuple[int, ...]  # of the wanted cells
    named: int = 0  # the number of cells in the header, if it is that which gave the places

    def pick(self, text: str) -> list[str]:
        if text.count('"') % 2:
            raise DecsimError("a quotation mark is not closed")
        if self.separator in (",", _BLANKS):
            self._check_thousands(text)
        cells = _cells(text, self.separator)
        if self.separator == "\t" and not self.named:
            cells = [cell for cell in cells if cell]  # tabs also indent and align
        if not self._fits(cells):
            wanted, found = len(self.places), len(cells)
            expected = f"{self.named} cells" if self.named else _counted(wanted, "number")
            advice = f"; a header can pick columns, as {' and '.join(_NAMES[:wanted])}"
            raise DecsimError(
                f"expected {expected}, but {text.strip()[:50]!r} has {_counted(found, 'cell')} "
                f"between {_SEPARATORS[self.separator]}"
                + advice
                * (found > wanted and not self.named)
            )
        for place in self.places:
            if not cells[place]:
                raise DecsimError(f"cell {place + 1} is empty")
        return [cells[place] for place in self.places]

    def heads(self, cells: list[str]) -> bool:
        """Whether a first row lies under this header. Between blanks, "x and y" may be a title."""
        if self.separator == _BLANKS:
            return len(cells) == self.named
        return self.separator != "\t" or max(self.places) < len(cells) <= self.named

    def _fits(self, cells: list[str]) -> bool:
        if self.separator == _BLANKS:  # nothing shows which cell is missing, or is two words
            return len(cells) == (self.named or len(self.places))
        if len(cells) <= max(self.places):
            return False
        margin = [] if self.named else cells[: min(self.places)]
        beyond = cells[self.named or max(self.places) + 1 :]
        return not any(margin) and not any(map(_NUMERIC.match, beyond))

    def _check_thousands(self, text: str) -> None:
        found = _SPLIT_THOUSANDS.search(_QUOTED.sub("", text))
        if found and (self.separator == ",") == ("," in found[0]):
            raise DecsimError(
                f"{found[0]!r} is ambiguous: it may be one number, with a mark between thousands, "
                "or two; part the cells by semicolons, and mark no thousands"
            )


class _Head:
    """The lines above the first row of numbers."""

    def __init__(self, columns: int) -> None:
        self._columns = columns
        self._above = ""
        self._named: dict[str, _Layout] = {}  # by the separator that the rows may turn out to have
        self._header = ""

    def note_names(self, text: str) -> bool:
        """Whether the line is a header that has a column for each wanted number."""
        plain, wanted = _FUNCTION.sub("y", _UNIT.sub("", text.lower())), _NAMES[: self._columns]
        named = {}
        for separator in _SEPARATORS:
            cells = [cell.partition(", ")[0] for cell in _cells(plain[:10_000], separator)]
            aligned = separator == "\t" and "" in cells[1:]  # its cells are not the rows' cells
            if not aligned and all(cells.count(name) == 1 for name in wanted):
                named[separator] = _Layout(separator, tuple(map(cells.index, wanted)), len(cells))
        if named:
            self._named, self._header = named, plain
        return bool(named)

    def layout(self, text: str) -> _Layout | None:
        """How the table is laid out, if this is its first row of numbers."""
        if not self._is_row(text):
            self._above = text
            return None
        separator = self._separator(text)
        cells = _cells(text, separator)
        named = self._named.get(separator)
        if named and named.named > self._columns and named.heads(cells):
            return named
        margin = next((place for place, cell in enumerate(cells) if cell), 0)
        if separator == "\t" or margin + self._columns > len(cells):
            margin = 0
        y_first = any((each.places, each.named) == ((1, 0), 2) for each in self._named.values())
        places = tuple(range(margin, margin + self._columns))
        return _Layout(separator, places[:: -1 if y_first else 1])

    def _is_row(self, text: str) -> bool:
        for separator, places, _ in self._named.values():
            cells = _cells(text, separator) if separator in text.replace(_BLANKS, "") else []
            if max(places) < len(cells) and any(_NUMERIC.match(cells[at]) for at in places):
                return True
        first, *others = [cell for cell in re.split(r'[\s,;"]+', text) if cell]
        if _NUMERIC.match(first):  # a title may open with a count or a year
            title = re.match(r'[\s"]*\d+ ', text) and len(others) > 1
            return not (title and all(_WORD.search(word) for word in others[:2]))
        if self.note_names(text):
            return False
        if self._above and _ANNOTATED.fullmatch(text):
            return True
        parted = re.search("[,;\t]", text) is not None or not _WORD.search(first)
        return bool(parted and others and all(_NUMERIC.match(cell) for cell in others))

    def _separator(self, text: str) -> str:
        bare = _QUOTED.sub("q", text).strip(" ")
        for separator in ";\t":
            if separator in bare:
                return separator
        headed = len(_cells(self._header or self._above, ","))
        if self._columns == 1:
            # 1,5 is one number, unless a header or a further comma says that commas part cells.
            if "," not in bare or (headed < 2 and not re.search(r"^,.*,|,$|\..*,|,\D", bare)):
                return _BLANKS
            if re.fullmatch(r"\W?\d+,\d+", bare) and _WITH_UNIT.search(self._header):
                raise DecsimError(
                    f"{bare!r} is ambiguous under {self._header[:30]!r}: it may be one number or "
                    "two; write a decimal point, or a blank after the comma"
                )
            return ","
        words = join_exponents(bare.split())
        spaced = len(words) > 1 and all(map(_NUMERIC.match, words))
        if "," not in bare or (spaced and not re.search(r",\s|\s,|,$", bare)):
            return _BLANKS
        if _GROUPED.fullmatch(bare) and headed < self._columns:
            raise DecsimError(
                f"{bare!r} is ambiguous: its comma may mark thousands or part two numbers; "
                "put a blank after it, or a header above it"
            )
        return ","


class _Marks:
    """A table's decimal marks. Its other cells tell whether 1,250 or 1.250 is more than 1000."""

    def __init__(self) -> None:
        self._sure: set[str] = set()
        self._doubtful: dict[str, tuple[int, str]] = {}

    def read(self, cell: str, line: int) -> Decimal:
        mark = "," if "," in cell else "." if "." in cell else ""
        if may_mark_thousands(cell):
            self._doubtful.setdefault(mark, (line, cell))
            return parse_number(cell.replace(",", "."))
        if mark:
            self._sure.add(mark)
        return parse_number(cell)

    def check(self, name: str) -> None:
        for mark, (line, cell) in self._doubtful.items():
            if self._sure != {","} if mark == "," else "," in self._sure:
                decimal = cell.replace(mark, ",") + "0" if mark == "." else cell.replace(mark, ".")
                raise DecsimError(
                    f"{name}:{line}: {cell!r} is ambiguous: its "
                    f"{'comma' if mark == ',' else 'point, among decimal commas,'} may mark "
                    f"thousands or decimals; write {cell.replace(mark, '')} or {decimal}"
                )


def _uncommented(line: str) -> str:
    if "#" in line:
        if failed := _SPREADSHEET_ERROR.search(line):
            raise DecsimError(f"{failed[0]} is a spreadsheet's error, not a number")
        line = line[: match.end()] if (match := _UNCOMMENTED.match(line)) else line
    return line.rstrip()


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


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count > 1)}"

"""The columns that were chosen in a table, and the check of each row against them."""

import re
from dataclasses import dataclass, replace
from typing import Self

from decsim.errors import DecsimError
from decsim.text.tables.cells import (
    BLANKS,
    QUOTED,
    SEPARATORS,
    SPREADSHEET_ERROR,
    counted,
    is_numeric,
    is_word,
    split,
)
from decsim.text.tables.headings import NAMES
from decsim.text.tables.lines import TableLine

# No number of its own opens as these groups of thousands do.
_SPLIT_THOUSANDS = re.compile(r"(?<![\w.:/-])-?[1-9]\d{0,2}(?:[, ]0\d\d|[\xa0\u202f]\d{3})(?!\d)")
_THOUSANDS = re.compile(r"\W?[1-9]\d{0,2},\d{3}(\.\d*)?")


@dataclass(frozen=True)
class Columns:
    separator: str
    places: tuple[int, ...]  # of the wanted cells
    header: TableLine | None = None
    headings: tuple[str, ...] = ()
    width: int = 0  # the number of headings, if they picked the places from among more
    named: bool = False  # the header has just the wanted names, and gave their order
    labelled: bool = False  # a column of names comes before the numbers
    remarks: frozenset[int] = frozenset()  # columns that were seen to hold words
    figures: frozenset[int] = frozenset()  # and those that were seen to hold only numbers

    def knowing(self, rows: list[list[str]]) -> Self:
        """These columns, with what some rows show of the others."""
        cells = [each for row in rows if len(row) <= self.width for each in enumerate(row)]
        remarks = frozenset(place for place, cell in cells if is_word(cell))
        figures = frozenset(place for place, cell in cells if is_numeric(cell))
        return replace(self, remarks=remarks, figures=figures - remarks)

    def cells(self, text: str) -> list[str]:
        cells = split(text, self.separator)
        if self.separator == "\t" and not self.width:
            return [cell for cell in cells if cell]  # tabs also indent and align
        return cells

    def pick(self, line: TableLine, cells: list[str]) -> list[str]:
        """The wanted cells of a row, if it is sure which they are."""
        if line.text.count('"') % 2 and not re.search(r'\d" ', line.text):  # 5" is inches
            raise DecsimError("a quotation mark is not closed")
        if self.separator in (",", BLANKS):
            self._check_thousands(line.text, cells)
        if not self._fits(cells):
            raise DecsimError(self._misfit(line, len(cells)))
        if self.headings[-1:] == ("type",) and self.separator == BLANKS and cells[-1] == "u":
            raise DecsimError("gnuplot marks this point with u, as undefined; delete the row")
        for place in self.places:
            if not cells[place]:
                raise DecsimError(f"cell {place + 1} is empty")
            if SPREADSHEET_ERROR.match(cells[place]):
                raise DecsimError(f"{cells[place]} is a spreadsheet's error, not a number")
        return [cells[place] for place in self.places]

    @property
    def is_choice(self) -> bool:
        """Whether a header was other than the wanted names in their order."""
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
            place in self.figures or not is_numeric(cells[place]) for place in pushed
        )

    def _misfit(self, line: TableLine, found: int) -> str:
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
        if last + 1 in self.remarks and len(cells) == self.width:
            pair = ",".join(cells[last : last + 2])
            doubt = doubt or (pair if _THOUSANDS.fullmatch(pair) and pair in text else "")
        if doubt:
            raise DecsimError(
                f"{doubt!r} is ambiguous: it may be one number, with a mark between thousands, "
                "or two; part the cells by semicolons, and mark no thousands"
            )

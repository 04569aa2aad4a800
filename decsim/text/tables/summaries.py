"""Rows that sum a table up, such as its total, and are not rows of it."""

import re
from decimal import Decimal
from typing import Literal

from decsim.errors import DecsimError
from decsim.text.context import wide_context
from decsim.text.tables.cells import is_word
from decsim.text.tables.lines import TableLine

_Kind = Literal["word", "number", "empty"]

_SUMMING = wide_context(50)
_TOTAL = re.compile(
    r"(grand |sub-?)?(total[se]?|totaal|overall|sum|summe|somme|suma|gesamt\w*|"
    r"итого|всего|сумма|合计|合計|σ|∑)"
    r"( ?\(.*\)| \d+| général| general| of .*)?\W*"
)
_MEAN = re.compile(r"(mean|average|avg|median|mittelwert|moyenne|среднее)\W*")
# These name a test's arguments as often as they name a statistic.
_STATISTIC = re.compile(r"(min|max|minimum|maximum|count|all|sd|std\W?(dev)?|variance)\W*")


class Summaries:
    """Tells summaries by their labels, among the rows of one table in their order."""

    def __init__(self, has_labels: bool) -> None:
        self.first: TableLine | None = None
        self.count = 0
        self.rows = 0  # the others
        self._has_labels = has_labels
        self._kinds: set[_Kind] = set()  # of the rows' first cells
        self._statistics_are_names = False
        self._sum = Decimal(0)
        self._odd: TableLine | None = None

    def skips(self, line: TableLine, cells: list[str]) -> bool:
        """Whether a row is a summary."""
        label = next(filter(None, cells), "").lower()
        numbered = "word" not in self._kinds
        is_summary = _TOTAL.fullmatch(label) or (numbered and cells[-1:] in (["Total"], ["total"]))
        if mean_or_other := _MEAN.fullmatch(label) or _STATISTIC.fullmatch(label):
            is_sure = mean_or_other.re is _MEAN or numbered or self.count
            is_summary = bool(self.rows and is_sure) and not self._statistics_are_names
            self._statistics_are_names = not is_summary
        if not (is_summary and self.rows):
            return False
        self.first, self.count = self.first or line, self.count + 1
        return True

    def note_row(self, line: TableLine, cells: list[str], last_value: Decimal) -> None:
        """Count a row that was taken."""
        if self._has_labels:
            kind: _Kind = "word" if is_word(cells[0]) else "number" if cells[0] else "empty"
            alone = self.rows > 1 and len(self._kinds) == 1 and kind not in self._kinds
            sums_up = last_value == self._sum or (kind == "word" and "number" in self._kinds)
            self._odd = line if alone and sums_up else None
            self._kinds.add(kind)
            self._sum = _SUMMING.add(self._sum, last_value)
        self.rows += 1

    def check(self, name: str) -> None:
        """Refuse a last row that seems to be a summary, under a label that is not known."""
        if self._odd:
            raise DecsimError(
                f"{name}:{self._odd.number}: the last row, {self._odd.excerpt}, is labelled unlike "
                "the others, and may sum them up; delete it, or label it as they are"
            )

"""Read a table's rows as numbers, leave out its totals, and say what was taken."""

import re
import warnings
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import chain, islice
from typing import Literal, NamedTuple

from decsim.errors import DecsimError, Notice
from decsim.text.decimal_context import wide_context
from decsim.text.files import PathLike, display_name
from decsim.text.notation import counted
from decsim.text.numbers import may_mark_thousands, parse_number
from decsim.text.tables.cells import TableLine, is_word, table_lines
from decsim.text.tables.columns import Columns, find_columns
from decsim.text.tables.header import MAX_WIDTH, first_row, has_number, resembles_row

_WINDOW = 1000  # lines that are held while the first row is looked for
_SAMPLE = 100  # rows that show what each column holds
_TOO_WIDE = (
    f"the table is too wide: its columns are found in the first {MAX_WIDTH:,} characters of a "
    "line; save those that are needed in a file of their own"
)

_WHOLE = re.compile(r"\W?(\d{1,3})")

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


class Row(NamedTuple):
    line: int
    values: tuple[Decimal, ...]


def read_table(path: PathLike, columns: int) -> Iterator[Row]:
    """Stream the rows of a table that has `columns` numbers in each. "-" is standard input.

    A later row can show an earlier one to be ambiguous, so use none before the last has come.
    If columns or rows had to be chosen, a `Notice` then says which were taken.
    """
    name, lines = display_name(path), table_lines(path)
    above, below = _split_at_first_row(lines, columns, name)
    rows = (line for line in chain(below, lines) if line.text)
    sample = list(islice(rows, _SAMPLE))
    try:
        chosen = find_columns(above, [_shortened(line) for line in sample], columns)
    except DecsimError as error:
        raise DecsimError(f"{name}:{sample[0].number}: {error}") from None
    marks, summaries = (
        DecimalMarks(chosen.separator),
        SummaryRows(has_labels=0 not in chosen.places),
    )
    has_others = False
    for line in chain(sample, rows):
        if chosen.header and line.text == chosen.header.text:
            continue  # files that were joined repeat it
        try:
            cells = chosen.cells(line.text)
            if summaries.skips(line, cells):
                continue
            picked = enumerate(chosen.pick(line, cells))
            values = tuple(marks.read(cell, line.number, column) for column, cell in picked)
        except DecsimError as error:
            is_cut = max(len(each.text) for each in (*above[-1:], line)) >= MAX_WIDTH
            raise DecsimError(f"{name}:{line.number}: {_TOO_WIDE if is_cut else error}") from None
        has_others = has_others or sum(map(bool, cells)) > columns
        summaries.note_row(line, cells, values[-1])
        yield Row(line.number, values)
    summaries.check(name)
    marks.check(name)
    left_out = [*_doubtful_titles(above, chosen), *filter(None, [summaries.first])]
    if chosen.needs_notice or has_others or left_out:
        message = f"{name}: took {counted(summaries.rows, 'row')}, with {chosen.describe()}"
        warnings.warn(message + _describe_left_out(left_out, summaries.count), Notice, stacklevel=1)


def _split_at_first_row(
    lines: Iterator[TableLine], columns: int, name: str
) -> tuple[list[TableLine], list[TableLine]]:
    """The lines above the first row, and those from it on that were read to find it."""
    window: list[TableLine] = []
    while more := list(islice(lines, _WINDOW)):
        window = window[-_WINDOW:] + more
        short = [_shortened(line) for line in window]
        if (start := first_row(short, columns)) is not None:
            return short[:start], window[start:]
    raise DecsimError(f"{name}: there is no row of numbers in it")


def _shortened(line: TableLine) -> TableLine:
    return line._replace(text=line.text[:MAX_WIDTH])


def _doubtful_titles(above: Sequence[TableLine], chosen: Columns) -> list[TableLine]:
    """The lines above the rows that someone may have meant for rows."""
    header = chosen.header
    titles = [line for line in above if line.text]
    if header and (len(chosen.headings) > 1 or chosen.named):
        return [
            line
            for line in titles
            if line.number > header.number or (line != header and resembles_row(line.text))
        ]
    return [
        line
        for line in titles
        if resembles_row(line.text) or (line == titles[-1] and has_number(line.text))
    ]


def _describe_left_out(left_out: Sequence[TableLine], summaries: int) -> str:
    shown = [f"line {line.number} ({line.excerpt})" for line in left_out[-3:]]
    more = len(left_out) - len(shown) + max(summaries - 1, 0)
    return f"; left out {', '.join(shown)}{f' and {more:,} more' * bool(more)}" if shown else ""


class DecimalMarks:
    """Parses a table's numbers. Its other cells then show if 1,250 or 1.250 was ambiguous."""

    def __init__(self, separator: str) -> None:
        self._separator = separator
        self._sure: set[str] = set()
        self._doubtful: dict[str, tuple[int, str]] = {}
        self._grouped: dict[int, bool] = {}  # columns with a doubtful point; whether 0 ends one
        self._whole: dict[int, int] = {}  # the most digits of a column's whole numbers below 1000

    def read(self, cell: str, line: int, column: int) -> Decimal:
        mark = "," if "," in cell else "." if "." in cell else ""
        if may_mark_thousands(cell):
            self._doubtful.setdefault(mark, (line, cell))
            self._grouped[column] = self._grouped.get(column) or cell.endswith("0")
            return parse_number(cell.replace(",", "."))
        if mark:
            self._sure.add(mark)
        elif whole := _WHOLE.fullmatch(cell):
            self._whole[column] = max(self._whole.get(column, 0), len(whole[1]))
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
        if "." in self._doubtful and not self._sure and self._suggests_thousands():
            line, cell = self._doubtful["."]
            message = (
                f"{name}:{line}: the point in {cell!r} is read as a decimal point; "
                f"if it marks thousands, write {cell.replace('.', '')}"
            )
            warnings.warn(message, Notice, stacklevel=1)

    def _suggests_thousands(self) -> bool:
        """Semicolons do, as does a column with 950 and 1.125, or with 7 and 2.500."""
        return self._separator == ";" or any(
            self._whole.get(column, 0) >= (1 if padded else 3)
            for column, padded in self._grouped.items()
        )


class SummaryRows:
    """Recognises totals, means and the like by their labels, as a table's rows are read."""

    def __init__(self, has_labels: bool) -> None:
        self.first: TableLine | None = None
        self.count = 0
        self.rows = 0  # data rows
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

"""Read a table's rows, and say what was taken."""

import warnings
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import chain, islice
from typing import NamedTuple

from decsim.errors import DecsimError, Notice
from decsim.text.files import PathLike, display_name
from decsim.text.tables.cells import counted
from decsim.text.tables.columns import Columns
from decsim.text.tables.layout import find_columns
from decsim.text.tables.lines import TableLine, table_lines
from decsim.text.tables.marks import Marks
from decsim.text.tables.start import first_row, has_number, resembles_row
from decsim.text.tables.summaries import Summaries

_WINDOW = 1000  # lines that are held while the first row is looked for
_SAMPLE = 100  # rows that show what each column holds
_MAX_WIDTH = 100_000  # characters of a line that are looked at meanwhile


class Row(NamedTuple):
    line: int
    values: tuple[Decimal, ...]


def read_table(path: PathLike, columns: int) -> Iterator[Row]:
    """Stream the rows of a table that has `columns` numbers in each. "-" is standard input.

    A later row can show an earlier one to be ambiguous, so use none before the last has come.
    If columns or rows had to be chosen, a `Notice` then says which were taken.
    """
    name, lines = display_name(path), table_lines(path)
    above, below = _part(lines, columns, name)
    rows = (line for line in chain(below, lines) if line.text)
    sample = list(islice(rows, _SAMPLE))
    try:
        chosen = find_columns(above, [_shortened(line) for line in sample], columns)
    except DecsimError as error:
        raise DecsimError(f"{name}:{sample[0].number}: {error}") from None
    marks, summaries = Marks(chosen.separator), Summaries(has_labels=0 not in chosen.places)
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
            raise DecsimError(f"{name}:{line.number}: {error}") from None
        has_others = has_others or sum(map(bool, cells)) > columns
        summaries.note_row(line, cells, values[-1])
        yield Row(line.number, values)
    summaries.check(name)
    marks.check(name)
    left_out = [*_doubtful_titles(above, chosen), *filter(None, [summaries.first])]
    if chosen.is_choice or has_others or left_out:
        message = f"{name}: took {counted(summaries.rows, 'row')}, with {chosen.describe()}"
        warnings.warn(message + _listed(left_out, summaries.count), Notice, stacklevel=1)


def _part(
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
    return line._replace(text=line.text[:_MAX_WIDTH])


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


def _listed(left_out: Sequence[TableLine], summaries: int) -> str:
    shown = [f"line {line.number} ({line.excerpt})" for line in left_out[-3:]]
    more = len(left_out) - len(shown) + max(summaries - 1, 0)
    return f"; left out {', '.join(shown)}{f' and {more:,} more' * bool(more)}" if shown else ""

"""CSV that a spreadsheet opens without running any of it."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

Cell = str | int | float | Decimal | None

_FORMULA = re.compile(r"\s*[-+=@]|[\t\r\n]")


def to_csv(headings: Sequence[str], rows: Iterable[Sequence[Cell]]) -> str:
    """Numbers stay numbers and None is empty. Text that would be a formula gets an apostrophe."""
    page = io.StringIO()
    writer = csv.writer(page, lineterminator="\n")
    for row in (headings, *rows):
        writer.writerow(map(_inert, row))
    return page.getvalue().removesuffix("\n")


def _inert(cell: Cell) -> Cell:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell

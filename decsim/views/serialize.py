"""Reports as JSON and as CSV."""

import csv
import io
import json
import re
import sys
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

Cell = str | int | float | Decimal | None

_FORMULA = re.compile(r"\s*[-+=@]|[\t\r\n]")  # how text that a spreadsheet would run begins


def to_json(data: object) -> str:
    """One line of JSON, in which a Decimal is a number, even beyond the range of a float."""
    match data:
        case Decimal():
            return f"{data:e}" if data else "0.0"
        case dict():
            pairs = (f"{json.dumps(key)}: {to_json(value)}" for key, value in data.items())
            return f"{{{', '.join(pairs)}}}"
        case list() | tuple():
            return f"[{', '.join(map(to_json, data))}]"
    return json.dumps(data)


def from_json(text: str) -> Any:
    """As `json.loads`, but a number too large or too small for a float's 53 bits is a Decimal."""
    return json.loads(text, parse_float=_float_if_it_fits)


def _float_if_it_fits(text: str) -> float | Decimal:
    rounded, exact = float(text), Decimal(text)
    fits = not exact or sys.float_info.min <= abs(rounded) <= sys.float_info.max
    return rounded if fits else exact


def to_csv(rows: Sequence[Mapping[str, Cell]]) -> str:
    """A column for each key. None is empty, and text that would be a formula gets an apostrophe."""
    headings = list(dict.fromkeys(key for row in rows for key in row))
    page = io.StringIO()
    writer = csv.writer(page, lineterminator="\n")
    for cells in (headings, *(map(row.get, headings) for row in rows)):
        writer.writerow(map(_escaped, cells))
    return page.getvalue().removesuffix("\n")


def _escaped(cell: Cell) -> Cell:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell

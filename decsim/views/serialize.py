"""Reports as JSON and as CSV."""

import csv
import io
import json
import re
import sys
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from decsim.functions.record import VARIABLES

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


def plain(data: object) -> Any:
    """Data as `json.loads` gives it, but that a number beyond a float's range stays a Decimal."""
    match data:
        case Decimal():
            fits = not data or sys.float_info.min <= abs(float(data)) <= sys.float_info.max
            return float(data or 0) if fits else data
        case dict():
            return {str(key): plain(value) for key, value in data.items()}
        case list() | tuple():
            return [*map(plain, data)]
        case float():
            return float(data)
    return str(data) if isinstance(data, str) else data


def to_csv(rows: Sequence[Mapping[str, Cell]]) -> str:
    """A column for each key. None is empty, and text that would be a formula gets an apostrophe."""
    headings = list(dict.fromkeys(key for row in rows for key in row))
    page = io.StringIO()
    writer = csv.writer(page, lineterminator="\n")
    for cells in (headings, *(map(row.get, headings) for row in rows)):
        writer.writerow(map(_escaped, cells))
    return page.getvalue().removesuffix("\n")


def worst_cells(args: Sequence[Cell]) -> dict[str, Cell]:
    """A column for each argument of the worst call; `worst_x` and `worst_y` are always there."""
    cells = [*args, *[None] * (2 - len(args))]
    return {f"worst_{name}": cell for name, cell in zip(VARIABLES, cells, strict=False)}


def _escaped(cell: Cell) -> Cell:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell

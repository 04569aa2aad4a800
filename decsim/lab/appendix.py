"""The error figures of the paper's Appendix, and the intervals on which they hold.

`appendix.csv` has each figure twice: as printed in G. L. Litvinov, Russian J. Math. Phys. 1(3),
1994, and as recomputed from Tables 3 and 4 in exact arithmetic.
"""

import csv
from dataclasses import dataclass, fields
from decimal import Decimal
from functools import cache
from pathlib import Path

from decsim.text.files import read_lines

PAPER_FUNCTIONS = ("log10", "exp10", "sin", "tan", "atan", "asin")


@dataclass(frozen=True)
class ErrorFigures:
    """The largest and the mean of the paper's Δ (absolute) and δ (relative); None where unknown."""

    max_abs: Decimal | None
    mean_abs: Decimal | None
    max_rel: Decimal | None
    mean_rel: Decimal | None


@dataclass(frozen=True)
class Claim:
    """What the Appendix says of one function at one precision. Angles are in radians."""

    low: Decimal
    high: Decimal
    printed: ErrorFigures
    recomputed: ErrorFigures


@cache
def claims(precision: str) -> dict[str, Claim]:
    """The claims for `ordinary` or `enhanced` precision, by function."""
    rows = csv.DictReader(read_lines(Path(__file__).with_name("appendix.csv")))
    return {
        row["function"]: Claim(
            Decimal(row["lo"]),
            Decimal(row["hi"]),
            _figures(row, "printed"),
            _figures(row, "recomputed"),
        )
        for row in rows
        if row["precision"] == precision
    }


def _figures(row: dict[str, str], source: str) -> ErrorFigures:
    cells = (row[f"{source}_{field.name}"] for field in fields(ErrorFigures))
    return ErrorFigures(*(Decimal(cell) if cell else None for cell in cells))

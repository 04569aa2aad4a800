"""The figures of the paper's Appendix: the errors of its algorithms, and their costs.

`appendix.csv` has each error twice: as printed, and as recomputed from Tables 3 and 4 in exact
arithmetic.
"""

import csv
from dataclasses import dataclass, fields
from decimal import Decimal
from functools import cache
from pathlib import Path

from decsim.lab.accuracy.tally import ErrorFigures
from decsim.text.files import read_lines

WITHOUT_ANGLES = ("log10", "exp10")  # their figures hold in degrees too
BLOCKS = {"ordinary": "(1)", "enhanced": "(2)"}  # the formula for each precision
ACCURATE_DIGITS = {"ordinary": 8, "enhanced": 12}  # §3 says "8–9" and "12–13"
SLOWDOWNS = {"add": 10, "sub": 10, "mul": 2, "div": 2}  # of floating against fixed point (§2)
JACOBI_OPERATIONS = {  # as written in (1″) and (2″)
    "ordinary": {"multiplications": 2, "additions": 4, "divisions": 2},
    "enhanced": {"multiplications": 2, "additions": 6, "divisions": 3},
}
# The measure in which §4 calls each approximant the best possible. It does not say so of 10^x.
BEST_IN = {"log10": "absolute"} | dict.fromkeys(("sin", "tan", "atan", "asin"), "relative")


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

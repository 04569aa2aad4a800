"""The error figures of the paper's Appendix, and the intervals on which they hold.

`appendix.csv` has each figure twice: as printed in G. L. Litvinov, Russian J. Math. Phys. 1(3),
1994, and as recomputed from Tables 3 and 4 in exact arithmetic.
"""

import csv
from dataclasses import dataclass, fields
from decimal import Decimal
from functools import cache
from pathlib import Path

from decsim.asm.sources import SHIPPED_COEFFS
from decsim.coefficients.rom import read_rom
from decsim.computer import Computer
from decsim.text.files import read_lines

PAPER_FUNCTIONS = ("log10", "exp10", "sin", "tan", "atan", "asin")
_WITHOUT_ANGLES = ("log10", "exp10")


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


def claim_for(computer: Computer, function: str) -> Claim | None:
    """The claim about a computer's function; None unless that is the paper's own algorithm.

    It is not under another firmware, in degrees, with other coefficients, or where a loaded file
    has taken its place.
    """
    applies = (
        computer.firmware == "paper"
        and function in PAPER_FUNCTIONS
        and (computer.angle == "rad" or function in _WITHOUT_ANGLES)
        and _has_printed_coefficients(computer, function)
        and not _changed_by_load(computer, function)
    )
    return claims(computer.precision)[function] if applies else None


def _has_printed_coefficients(computer: Computer, function: str) -> bool:
    """Each of the six functions uses one approximant, which has its name."""

    def constants(*roms: Path) -> set[object]:
        found = (each for rom in roms for each in read_rom(rom) if each.name == function)
        return {(each.numerator, each.denominator, each.stored_jacobi) for each in found}

    printed = SHIPPED_COEFFS / f"paper-{computer.precision}.toml"
    return constants(*computer.options["coeffs"]) <= constants(printed)


def _changed_by_load(computer: Computer, function: str) -> bool:
    """Whether the loaded files do more than add words and constants after the firmware's."""
    if not computer.options["load"]:
        return False
    image, unloaded = computer.image, computer.replace(load=()).image
    return (
        image.entries[function] != unloaded.entries[function]
        or image.words[: len(unloaded.words)] != unloaded.words
        or image.constants[: len(unloaded.constants)] != unloaded.constants
    )


def _figures(row: dict[str, str], source: str) -> ErrorFigures:
    cells = (row[f"{source}_{field.name}"] for field in fields(ErrorFigures))
    return ErrorFigures(*(Decimal(cell) if cell else None for cell in cells))

"""The cells of a line, and what kind of thing a cell holds."""

import csv
import re

from decsim.errors import DecsimError
from decsim.text.numbers import join_exponents, parse_number

BLANKS = " "
SEPARATORS = {";": "semicolons", "\t": "tabs", "|": "bars", ",": "commas", BLANKS: "blanks"}
QUOTED = re.compile(r'"[^"]*"')
SPREADSHEET_ERROR = re.compile(r"#(?:N/A|NUM!|REF!|VALUE!|DIV/0!|NAME\?|NULL!)")

_NUMERIC = re.compile(
    r"[^\w\s]{0,2}\d|[-+]?([ol]\.\d|(s?nan|n/?a|null|inf|infinity|∞|(pi|π)([*/].*)?)$)", re.I
)
# Units and headings that open with a digit: 1/s, [1], (10^3 m), 10^-3 m, 2x, 2theta, 1st.
_HEADING = re.compile(
    r"[(\[]?1 ?/ ?\(?(?!pi)[^\W\dπ]|[(\[](1[)\]]|10(\^|\*\*))|10\^\S+ [^\W\d]"
    r"|\d\*?(x|y|theta|θ|st|nd|rd|th)\b",
    re.IGNORECASE,
)


def split(text: str, separator: str) -> list[str]:
    """The cells of a line, without quotation marks, and without the empty ones at its end."""
    if separator == BLANKS:
        text = " ".join(text.split())
    try:
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        raise DecsimError("a cell is too long to be a number") from None
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return join_exponents(cells) if separator == BLANKS else cells


def is_number(cell: str) -> bool:
    try:
        parse_number(cell.replace(",", "."))
    except DecsimError:
        return False
    return True


def is_numeric(cell: str) -> bool:
    """Whether a cell is a number or a failed attempt at one, such as `1.2.3`, `5V` or `n/a`."""
    return bool(
        (_NUMERIC.match(cell) and not _HEADING.match(cell)) or SPREADSHEET_ERROR.match(cell)
    )


def is_word(cell: str) -> bool:
    return bool(cell) and not is_numeric(cell)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"

"""What parts the cells of a table, told from its first row and the lines above it."""

import re
from collections.abc import Sequence

from decsim.errors import DecsimError
from decsim.text.numbers import join_exponents
from decsim.text.tables.cells import BLANKS, QUOTED, is_numeric, split
from decsim.text.tables.headings import namings, readings
from decsim.text.tables.lines import TableLine

_WITH_UNIT = re.compile(r"^x,(?! ?y\b)|, x$")  # "x, rad" and "angle, x" may be one heading
_GROUPED = re.compile(r"\W?[1-9][0-9]{0,2},[0-9]{3}(\.[0-9]*)?")
_PARTING_COMMA = re.compile(r",\s|\s,|,$|,\S*,|:\d\S*,")  # one that is no decimal comma


def find_separator(row: str, above: Sequence[TableLine], count: int) -> str:
    """The separator of a table from which `count` numbers a row are wanted."""
    bare = QUOTED.sub("q", row).strip(" ")
    texts = [line.text or line.comment for line in above]
    header = next((text.lower() for text in reversed(texts) if namings(text, count)), "")
    headers = [line.text or line.comment for line in above if line.text or _is_list(line.comment)]
    nearest = header or "".join(headers[-1:])
    headed = len(split(nearest, ","))
    for separator in ";\t|":
        # Under a header with commas, and a heading for each cell, it is part of a remark.
        in_remark = separator not in nearest and len(split(bare, ",")) == headed > count
        if separator in bare and not (in_remark and re.search(r"[^\W\deEdD]", bare)):
            return separator
    words = join_exponents(bare.split())
    spaced = len(words) > 1 and all(word == "q" or is_numeric(word) for word in words)
    spaced |= len(words) > 1 and "," not in header and len(words) in _widths(header)
    if "," not in bare or (spaced and not _PARTING_COMMA.search(bare)):
        return BLANKS
    if count == 1:
        if headed < 2 and re.fullmatch(r",\d+", bare):
            raise DecsimError(
                f"{bare!r} is ambiguous: its comma may be decimal, or end an empty cell; "
                f"write 0{bare} or {bare[1:]}"
            )
        # 1,5 is one number, unless a header or a further comma says that commas part cells.
        if headed < 2 and not re.search(r"^,.*,|^q,|,$|\..*,|,\D", bare):
            return BLANKS
        if re.fullmatch(r"\W?\d+,\d+", bare) and _WITH_UNIT.search(header):
            raise DecsimError(
                f"{bare!r} is ambiguous under {header[:30]!r}: it may be one number or "
                "two; write a decimal point, or a blank after the comma"
            )
    elif _GROUPED.fullmatch(bare) and headed < count:
        raise DecsimError(
            f"{bare!r} is ambiguous: its comma may mark thousands or part two numbers; "
            "put a blank after it, or a header above it"
        )
    return ","


def _widths(header: str) -> list[int]:
    return [len(headings) for headings in readings(header, BLANKS)]


def _is_list(comment: str) -> bool:
    """Whether a comment is headings between commas, as NumPy writes them, and not prose."""
    return "," in comment and " " not in comment

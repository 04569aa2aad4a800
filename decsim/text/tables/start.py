"""Where the rows of a table start, below its titles, an instrument's settings, and its header.

The first row that is beyond doubt is found first. Doubtful lines above it are titles if a line of
words lies between. Otherwise they are rows, so that a mistake in the first row is reported.
"""

import re
from collections.abc import Sequence

from decsim.text.tables.cells import BLANKS, SEPARATORS, is_number, is_numeric, split
from decsim.text.tables.headings import namings
from decsim.text.tables.lines import TableLine

_WORD = re.compile(r"[^\W\d_]{3}")
_ANNOTATED = re.compile(r"\s*\S+\s+\W?\d*+[.,]?\d*+(?<=\d)([eE][-+]?\d+)?")  # such as "about 0.5"
_DATE = re.compile(r"(?<![\d.])(19|20)\d\d(?![\d.])|\b\d\d?([./-])\d\d?\2(\d\d){1,2}\b|\d:\d\d")
_COUNT = re.compile(r'[\s"]*\d+ +[^\W\d_]{3,} +\w*[^\W\d_]{3}')  # such as "12 sample points"
_PANDAS_HEADER = re.compile(r"([,;\t])0(?:\1[1])?")  # of columns that have no names


def first_row(lines: Sequence[TableLine], columns: int) -> int | None:
    """The index of the line at which the rows start."""
    sure = _first_sure_row(lines, columns)
    if sure is None:
        return _first_doubtful_row(lines, 0, len(lines), columns, titled=False)
    header = max((at for at in range(sure) if _is_header(lines, at, columns)), default=0)
    doubtful = _first_doubtful_row(lines, header, sure, columns, titled=True)
    return sure if doubtful is None else doubtful


def resembles_row(text: str) -> bool:
    """Whether a line opens with a number, or is a name and then nothing but numbers."""
    first, *others = _words(text)
    parted = re.search("[,;\t]", text) is not None or not _WORD.search(first)
    return is_numeric(first) or bool(parted and others and all(map(is_numeric, others)))


def has_number(text: str) -> bool:
    return any(map(is_number, _words(text)))


def _first_sure_row(lines: Sequence[TableLine], columns: int) -> int | None:
    named: dict[str, tuple[int, ...]] = {}
    for at, line in enumerate(lines):
        if _opens_with_numbers(line.text, columns):
            is_title = not named and _is_dateline(lines, at, columns)
            if not is_title and not _is_header(lines, at, columns):
                return at
        elif any(all(map(is_number, cells)) for cells in _named_cells(line.text, named)):
            return at
        else:
            named = namings(line.text or line.comment, columns) or named
    return None


def _first_doubtful_row(
    lines: Sequence[TableLine], start: int, stop: int, columns: int, titled: bool
) -> int | None:
    """`titled` allows titles that open with a date or a count, as there are rows further down."""
    named: dict[str, tuple[int, ...]] = {}
    headed = False
    for at in range(start, stop):
        text = lines[at].text
        if not text:
            continue
        if _is_header(lines, at, columns):
            named, headed = namings(text, columns) or named, True
        elif any(any(map(is_numeric, cells)) for cells in _named_cells(text, named)):
            return at
        elif titled and not named and _is_title(text):
            continue
        elif resembles_row(text) or (headed and _ANNOTATED.fullmatch(text)):
            return at
        elif headed and not titled and all(map(is_number, _words(text)[-columns:])):
            return at  # a row that opens with its name
    return None


def _is_dateline(lines: Sequence[TableLine], at: int, columns: int) -> bool:
    """Whether a line of numbers is only a date, such as 2024, above a header with x in it."""
    below = next((line.text for line in lines[at + 1 :] if line.text), "")
    return bool(_DATE.search(lines[at].text) and namings(below, columns))


def _is_title(text: str) -> bool:
    """Whether a line has a date or opens with a count, and is not a row that has a year in it."""
    first, *others = _words(text)
    if is_number(first) and (is_numeric(others[0]) if others else text[-1] in ",;"):
        return False
    return bool(_DATE.search(text) or _COUNT.match(text))


def _is_header(lines: Sequence[TableLine], at: int, columns: int) -> bool:
    """Whether a line is all words, as a title may be too, or else names the columns."""
    text = lines[at].text
    if not text:
        return False
    if unnamed := _PANDAS_HEADER.fullmatch(text):
        return at + 1 < len(lines) and lines[at + 1].text.startswith(f"0{unnamed[1]}")
    separator = next((each for each in SEPARATORS if each in text.strip()), BLANKS)
    cells = split(text, separator)
    if separator == BLANKS or len(cells) < max(columns, 2):
        return not any(map(is_numeric, _words(text)))
    if not any(map(is_numeric, cells)):  # "Channel 1" is a heading
        return True
    return not (resembles_row(text) or any(map(is_number, cells))) and bool(namings(text, columns))


def _opens_with_numbers(text: str, columns: int) -> bool:
    for separator in SEPARATORS:
        cells = [cell for cell in split(text, separator) if cell]
        needed = cells if separator == BLANKS else cells[:columns]  # remarks may follow
        if len(cells) >= columns and all(map(is_number, needed)):
            return True
    return False


def _named_cells(text: str, named: dict[str, tuple[int, ...]]) -> list[list[str]]:
    """What a line has in the named columns, for each separator that it may have."""
    return [
        [cells[place] for place in places]
        for separator, places in named.items()
        if max(places) < len(cells := split(text, separator))
        and not (separator == BLANKS and _COUNT.match(text))
    ]


def _words(text: str) -> list[str]:
    return [word for word in re.split(r'[\s,;"|]+', text) if word] or [""]

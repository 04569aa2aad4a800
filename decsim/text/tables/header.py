"""Find where a table's rows start, and which columns its header calls x and y.

The first line that is certainly a row is found first. Doubtful lines above it are titles if a line
of words lies between. Otherwise they are rows, so that a mistake in the first row is reported.
"""

import re
from collections.abc import Iterator, Sequence

from decsim.text.tables.cells import (
    BLANKS,
    QUOTED,
    SEPARATORS,
    TableLine,
    is_number,
    is_numeric,
    split,
)

NAMES = ("x", "y")

MAX_WIDTH = 100_000  # characters of a line that are looked at to find the columns

_BRACKETED = re.compile(r" \([^()]*\)| ?\[[^][]*\]")
_UNIT_AFTER_BLANK = re.compile(rf"{_BRACKETED.pattern}| (/|in) \S+")
_SENTENCE = re.compile(r"\s(and|against|vs\.?|versus|of|for|over|by)\s", re.IGNORECASE)
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")  # of xSec or posX
_UNCERTAINTY = re.compile(r"err|sigma|(?<![a-z])(sd|std|stdev|unc|delta)|±|σ|δ")
# Spellings of a column's name. If two columns match, that with the earlier spelling is taken.
_SPELLINGS = (
    r"{name}",
    r"{name}([ _.-]?(s|data|val|values?|axis|coord\w*|i|\d+))?"  # xdata, x1
    r"( ?(=.*|\(.*\))|( ?[/,:] ?|[_. ])(?![xy]\b)[^*^+-].*)?",  # x(t), x / s, x_s, x in s
    r"(?!(sin|cos|tan|exp|log|ln|lg|sqrt|abs)\b)[^\W\d_]{{2,}}(, |[_. ]){name}(_\w+| ?/.*)?",
    r"{name}(-(?![xy]\b)[^\W\d]| ?[*×·] ?10).*",  # x-mm, x*1000
)
_FUNCTION = r"(f|fx|\w+ ?\(x\)|(sin|cos|tan|exp|log|ln|sqrt) x)( ?[/,_].*)?"
_PATTERNS = {
    "x": [re.compile(each.format(name="x")) for each in _SPELLINGS],
    "y": [*(re.compile(each.format(name="y")) for each in _SPELLINGS), re.compile(_FUNCTION)],
}

_WORD = re.compile(r"[^\W\d_]{3}")
_ANNOTATED = re.compile(r"\s*\S+\s+\W?\d*+[.,]?\d*+(?<=\d)([eE][-+]?\d+)?")  # such as "about 0.5"
_DATE = re.compile(r"(?<![\d.])(19|20)\d\d(?![\d.])|\b\d\d?([./-])\d\d?\2(\d\d){1,2}\b|\d:\d\d")
_COUNT = re.compile(r'[\s"]*\d+ +[^\W\d_]{3,} +\w*[^\W\d_]{3}')  # such as "12 sample points"
_PANDAS_HEADER = re.compile(r"([,;\t])0(?:\1[1])?")  # of columns that have no names


def heading_splits(text: str, separator: str) -> Iterator[list[str]]:
    """The ways to split a header into headings, the likeliest first."""
    text = text[:MAX_WIDTH]
    if separator != BLANKS:
        yield split(text, separator)
    elif not _SENTENCE.search(bare := _BRACKETED.sub("", QUOTED.sub("q", text))):
        if not re.search("[,;]", bare):
            yield split(_UNIT_AFTER_BLANK.sub("", " ".join(text.split())), BLANKS)
        yield re.split(r"\s{2,}|\t", text.strip())


def named_places(headings: list[str], columns: int) -> tuple[int, ...] | None:
    """The places of x, and of y if two columns are wanted. None unless each has just one."""
    plain = [_BRACKETED.sub("", _HUMP.sub("_", each)).lower().strip(" '$") for each in headings]
    places: list[int] = []
    for name in NAMES[:columns]:
        found: list[int] = []
        for pattern in _PATTERNS[name]:
            found = found or [
                place
                for place, heading in enumerate(plain)
                if pattern.fullmatch(heading) and not _UNCERTAINTY.search(heading)
            ]
        if len(found) != 1 or found[0] in places:
            return None
        places += found
    return tuple(places)


def named_columns(text: str, columns: int) -> dict[str, tuple[int, ...]]:
    """The places that a line would name as a header, by the separator of the rows below it."""
    if "x" not in text.lower():
        return {}
    return {
        separator: places
        for separator in SEPARATORS
        if separator in text or separator == BLANKS
        for headings in heading_splits(text, separator)
        if (places := named_places(headings, columns))
    }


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
            named = named_columns(line.text or line.comment, columns) or named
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
            named, headed = named_columns(text, columns) or named, True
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
    return bool(_DATE.search(lines[at].text) and named_columns(below, columns))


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
    return not (resembles_row(text) or any(map(is_number, cells))) and bool(
        named_columns(text, columns)
    )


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

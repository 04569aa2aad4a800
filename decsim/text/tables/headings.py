"""Which columns a header calls x and y."""

import re
from collections.abc import Iterator

from decsim.text.tables.cells import BLANKS, QUOTED, SEPARATORS, split

NAMES = ("x", "y")

_MAX_HEADER = 10_000  # characters that are looked at

_BRACKETED = re.compile(r" \([^()]*\)| ?\[[^][]*\]")
_UNIT_AFTER_BLANK = re.compile(rf"{_BRACKETED.pattern}| (/|in) \S+")
_SENTENCE = re.compile(r"\s(and|against|vs\.?|versus|of|for|over|by)\s", re.IGNORECASE)
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")  # of xSec or posX
_UNCERTAINTY = re.compile(r"err|sigma|(?<![a-z])(sd|std|stdev|unc|delta)|±|σ|δ")
# Ways to call a column by a name, the plainest first. Of two columns, the plainer is taken.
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


def readings(text: str, separator: str) -> Iterator[list[str]]:
    """The ways to part a header into headings, the likeliest first."""
    text = text[:_MAX_HEADER]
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


def namings(text: str, columns: int) -> dict[str, tuple[int, ...]]:
    """The places that a line would name as a header, by the separator of the rows below it."""
    if "x" not in text.lower():
        return {}
    return {
        separator: places
        for separator in SEPARATORS
        if separator in text or separator == BLANKS
        for headings in readings(text, separator)
        if (places := named_places(headings, columns))
    }

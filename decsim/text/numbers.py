"""Decimal numbers as people write them, read exactly: none passes through a binary float."""

import re
from decimal import Decimal

from decsim.errors import DecsimError
from decsim.text.typeset import plain_spelling

MAX_LENGTH = 10_000
MAX_EXPONENT = 99_999

# Typeset text has the minus sign, and word processors put dashes in its place.
DASHES = "\u2212\u2010\u2011\u2012\u2013\ufe63\uff0d"
MINUS_SIGNS = str.maketrans(dict.fromkeys(DASHES, "-"))

# Fortran prints a positive exponent with a blank for its sign: 0.31D 01.
_NUMBER = re.compile(
    r"""(?P<sign>[-+]?) (?=[.,]?[0-9])
        (?P<whole>[0-9]*) (?: (?P<point>[.,]) (?P<fraction>[0-9]*) )?
        (?: [de] \s* (?P<exponent_sign>[-+]?) (?P<exponent>[0-9]+) )?""",
    re.IGNORECASE | re.VERBOSE,
)
_DIGIT_SEPARATOR = re.compile("(?<=[0-9])_(?=[0-9])")
_AWAITS_EXPONENT = re.compile(r"\W?[0-9.,][0-9.,_]*[de]", re.IGNORECASE)
_ONE_GROUP = re.compile(r"[^\w.,]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_THOUSANDS = re.compile(r"[-+]?[0-9]{1,3}([,.'’\s])[0-9]{3}(\1[0-9]{3})*((?!\1)[.,][0-9]*)?")
_NOT_FINITE = re.compile(r"[-+]?(s?nan[0-9]*|inf|infinity|∞)", re.IGNORECASE)


def parse_number(text: str, special: bool = False) -> Decimal:
    """Read `-0.5`, `.5`, `5.`, `1E+3`, `0.31D 01`, `−2`, `1_000` or `0,5`.

    Every zero is `Decimal(0)`. With `special` a zero keeps its sign and its exponent, and there
    are infinities and NaNs.
    """
    text = text.strip()
    if len(text) > MAX_LENGTH:
        raise DecsimError(f"{_quoted(text)} is longer than {MAX_LENGTH:,} characters")
    plain = without_underscores(text.translate(MINUS_SIGNS))
    match = _NUMBER.fullmatch(plain)
    if match is None:
        if is_special(plain):
            if special:
                return Decimal(plain.replace("∞", "inf"))
            raise DecsimError(f"{_quoted(text)} is not a number: there is no infinity or NaN here")
        if grouped := _THOUSANDS.fullmatch(plain):
            bare = plain.replace(grouped[1], "").replace(",", ".")
            raise DecsimError(f"{_quoted(text)} has marks between thousands; write {bare[:50]}")
        typed = plain_spelling(text)
        example = "one like -0.5 or 1.25e-3" if typed == text else typed[:50]
        raise DecsimError(f"{_quoted(text)} is not a number; write {example}")

    part = match.groupdict("")
    sign, whole, fraction = part["sign"], part["whole"], part["fraction"]
    if part["point"] == "," and may_mark_thousands(text):
        raise DecsimError(
            f"{_quoted(text)} is ambiguous: its comma may mark thousands or decimals; "
            f"write {whole}{fraction} or {whole}.{fraction}"
        )
    if not (special or (whole + fraction).strip("0")):
        return Decimal(0)

    exponent = part["exponent"].lstrip("0") or "0"
    if len(exponent) > len(str(MAX_EXPONENT)):
        raise DecsimError(f"the exponent of {_quoted(text)} is beyond ±{MAX_EXPONENT}")
    return Decimal(f"{sign}{whole}.{fraction}E{part['exponent_sign']}{exponent}")


def looks_like_number(text: str) -> bool:
    """Whether a text has the form of a number, with or without thousands separators."""
    plain = without_underscores(text.strip().translate(MINUS_SIGNS))
    return bool(_NUMBER.fullmatch(plain) or _THOUSANDS.fullmatch(plain))


def is_special(text: str) -> bool:
    """Whether a text names an infinity or a NaN."""
    return bool(_NOT_FINITE.fullmatch(text.translate(MINUS_SIGNS)))


def without_underscores(text: str) -> str:
    """Drop the underscores that stand between two digits, as in 1_000."""
    return _DIGIT_SEPARATOR.sub("", text) if "_" in text else text


def may_mark_thousands(text: str) -> bool:
    """Whether a number's comma or point stands where a mark of thousands would: 1,250 or 1.250."""
    return _ONE_GROUP.fullmatch(text) is not None


def join_exponents(words: list[str]) -> list[str]:
    """Rejoin numbers that splitting at blanks cut in two: `0.31D`, `01` is `0.31D 01`."""
    joined: list[str] = []
    for word in words:
        if joined and _AWAITS_EXPONENT.fullmatch(joined[-1]):
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    return joined


def _quoted(text: str) -> str:
    return repr(text if len(text) <= 50 else f"{text[:47]}...")

"""Reads a test file: a batch with expectations. All its mistakes are reported before any call."""

import re
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from decsim.errors import DecsimError, unknown
from decsim.lab.testing import dectest
from decsim.lab.testing.options import computer_keywords, sweep_keywords, whole_number
from decsim.lab.testing.statements import (
    CallCase,
    CyclesCase,
    Expectation,
    Section,
    StateCase,
    Suite,
    SweepCase,
)
from decsim.machine.isa import Flag
from decsim.text.files import STANDARD_INPUT, PathLike, display_name, read_text
from decsim.text.numbers import DASHES, is_special, join_exponents, looks_like_number, parse_number

SUFFIXES = (".test", dectest.SUFFIX)
_MOST_ERRORS = 10

_ARROW = re.compile(f"[-{DASHES}]>|→")
_KEYWORD = re.compile(r"(computer|sweep|state)\b(?!\s*[=(])\s*(.*)", re.IGNORECASE)
_LIMIT = re.compile(r"(?<![^\s,])cycles\s*(<=|≤|<)\s*(.*)", re.IGNORECASE)
_WITHIN = re.compile(r"\bwithin\s+(\S+?)\s*ulps?\b", re.IGNORECASE)


def read_suites(path: PathLike, firmware: PathLike | None = None) -> Iterator[Suite]:
    """A test file, or those of a directory."""
    if Path(path).is_dir():
        files = sorted(each for each in Path(path).iterdir() if each.suffix.lower() in SUFFIXES)
        if not files:
            raise DecsimError(f"{path} has no .test or .decTest file")
        for file in files:
            yield from read_suites(file, firmware)
    elif Path(path).suffix.lower() == ".uasm":
        raise DecsimError(
            f"{path} is microassembly, not a test file; give it with --load, "
            "or put the pattern of --each in quotes"
        )
    else:
        folder = Path() if path == STANDARD_INPUT else Path(path).parent
        yield parse_suite(read_text(path), display_name(path), folder, firmware)


def parse_suite(text: str, name: str, folder: Path, firmware: PathLike | None = None) -> Suite:
    """`name` tells the format, and the paths in the text start from `folder`.

    A `firmware` that was chosen beside the file decides what its published cases can ask.
    """
    if name.lower().endswith(dectest.SUFFIX):
        return Suite(
            name, dectest.sections(text, name, folder, dectest.formats(firmware)), published=True
        )
    reader, errors = _SuiteReader(name, folder), []
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        try:
            for part in _statements(line):
                reader.read(number, part)
        except DecsimError as error:
            errors.append(f"{name}:{number}: error: {error}")
    if errors := errors or [
        f"{name}:{number}: error: no call comes before or after this limit"
        for number in reader.unused_limits
    ]:
        raise DecsimError("\n".join(errors[:_MOST_ERRORS]))
    return Suite(name, reader.sections)


def _statements(line: str) -> list[str]:
    """After a statement, `;` begins another one if that expects something; else a comment."""
    first, *others = (" ".join(part.split()) for part in line.partition("#")[0].split(";"))
    expecting = [part for part in others if _ARROW.search(part) or _LIMIT.match(part)]
    return [first, *expecting] if first else []


class _SuiteReader:
    def __init__(self, name: str, folder: Path) -> None:
        self.name, self.folder = name, folder
        self.sections = [Section()]
        self.unused_limits: list[int] = []  # the lines of those that no call has followed
        self._limit: int | None = None  # on every call of the section
        self._limit_line: int | None = None
        self._called = False

    def read(self, number: int, text: str) -> None:
        place, body, limit = (self.name, number, text), text, None
        if found := _LIMIT.search(text):
            body = text[: found.start()].rstrip(" ,")
            limit = whole_number(found[2]) - (found[1] == "<")
        elif re.match(r"cycles\s*(>|==|:|=<|[0-9])", text, re.IGNORECASE):
            raise DecsimError("a limit on clocks is written as 'cycles <= 25'")
        keyword = _KEYWORD.fullmatch(body)
        kind, rest = (keyword[1].lower(), keyword[2]) if keyword else ("", body)
        if re.match(r"mode\s+\w+\s*=", body, re.IGNORECASE):
            kind = "mode"
        if limit is not None and kind not in ("", "sweep"):
            raise DecsimError(f"a {kind} line takes no clocks, so it cannot have a limit on them")
        lines = self.sections[-1].lines
        if kind == "computer":
            options = computer_keywords(rest, self.folder)
            self.sections.append(Section(f"{self.name}:{number}", options))
            self._limit, self._limit_line, self._called = None, None, False
        elif kind == "state":
            name, due = _split(rest)
            if not name or not due or not due.values or due.flags is not None:
                raise DecsimError("state is checked as in 'state total -> 12', without flags")
            lines.append(StateCase(*place, name, due))
        elif kind == "sweep":
            function, _, words = rest.partition(" ")
            if not function.isidentifier():
                raise DecsimError("a sweep names its function first, as in 'sweep sin --count 50'")
            options = sweep_keywords(words, self.folder)
            lines.append(SweepCase(*place, function, options, self._limit_of_call(limit)))
        elif limit is not None and not body:
            if self._called:
                lines.append(CyclesCase(*place, limit))
            else:
                self._limit, self._limit_line = limit, number
                self.unused_limits.append(number)
        else:
            call, due = _split(body)
            if not call or (due and kind):
                raise DecsimError("a call or a formula must stand before '->'")
            lines.append(CallCase(*place, call, due, None if kind else self._limit_of_call(limit)))

    def _limit_of_call(self, own: int | None) -> int | None:
        if self._limit_line in self.unused_limits:
            self.unused_limits.remove(self._limit_line)
        self._called = True
        return self._limit if own is None else own


def _split(text: str) -> tuple[str, Expectation | None]:
    before, *after = (part.strip() for part in _ARROW.split(text))
    if len(after) > 1:
        raise DecsimError("a case has one '->'")
    if not after and ">" in text:
        raise DecsimError("what is due comes after '->', as in 'square 2 -> 4'")
    return before, _expectation(after[0]) if after else None


def _expectation(text: str) -> Expectation:
    rest, ulps = text, Decimal(0)
    if within := _WITHIN.search(text):
        rest, ulps = _WITHIN.sub(" ", text, count=1), parse_number(within[1])
    words = join_exponents(re.sub(r",(?![0-9])", " ", rest).split())
    values, names = [], []
    for word in words:
        if word[0].isalpha() and not (looks_like_number(word) or is_special(word)):
            names.append(word.lower().replace("_", "-"))
        elif names:
            hint = "a tolerance is written as 'within 2 ulp'"
            raise DecsimError(hint if "within" in names else f"{word} must come before {names[0]}")
        else:
            values.append(parse_number(word, special=True))
    named = [name for name in names if name not in ("none", "exact")]
    for name in named:
        if name not in [*Flag]:
            raise unknown("flag", name, [*Flag, "exact", "none"])
    if bool(values) == ("none" in names):
        raise DecsimError("after '->' come the results, or else 'none'; and then any flags")
    if named and "exact" in names:
        raise DecsimError(f"'exact' means no flags, so {named[0]} cannot go with it")
    if within and (ulps < 0 or not values):
        raise DecsimError("a tolerance needs a result, and cannot be negative")
    flags = frozenset(map(Flag, named)) if named or "exact" in names else None
    return Expectation(text, tuple(values), flags, ulps)

"""Reads TOML with case-insensitive keys, exact numbers, and line numbers in error messages.

`tomllib` keeps no positions. When one is needed, the text is walked again, known to be valid.
"""

import re
import tomllib
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Any, NamedTuple

from decsim.errors import DecsimError
from decsim.text.numbers import parse_number

Keys = tuple[str | int, ...]  # the path to a value: names in tables, and places in lists

_MAX_INTEGER = 10**1000
_MAX_DOTS = 4  # in a key; no file of ours has a use for more than one
_DOTTED = re.compile(rf"(?:\.[^.\n]*+){{{_MAX_DOTS + 1}}}")
# Text that was pasted from a page has these in place of blanks.
_SPACES = re.compile("[\xa0\u2000-\u200a\u202f\u205f\u3000]")
_TOKEN = re.compile(
    r'''\#.* | """(?:\\[\s\S]|[^\\])*?"{3,5} | \'\'\'[\s\S]*?\'{3,5} | "(?:\\.|[^\\"\n])*+"
      | '[^'\n]*' | [^\s\#"'=,\[\]{}]+ | [\n=,\[\]{}]''',
    re.VERBOSE,
)
_HINTS = {
    "[“”„«»‘’]": 'write straight quotation marks, "like these"',
    r"=.*[−–]": "write the minus sign as -",
    r"^\s*(;|//)": "a comment starts with #",
    r"=\s*[-+]?\d+,\d": "a number has a decimal point, and no comma",
    r"=\s*[^\W\d][\w-]*\s*$": "a word needs quotation marks",
    r"^\s*[\w-]+\s*:": "write KEY = VALUE",
}


class _Float(str):
    """A float as it was written."""


class TomlDocument(dict[str, Any]):
    """The top table of a file, with its keys in lower case and its floats as Decimals."""

    def __init__(self, text: str, name: str) -> None:
        self._name, self._text = name, _SPACES.sub(" ", text)
        if _DOTTED.search(self._text):
            self._check_depth()
        try:
            super().__init__(self._normalize(tomllib.loads(self._text, parse_float=_Float), ()))
        except tomllib.TOMLDecodeError as error:
            raise self._invalid(error) from None
        except (RecursionError, ValueError):
            found = re.search(r"\b[\d_]{1000}|(?:[\[{][^][{}]*+){99}", self._text)
            line = self._text.count("\n", 0, found.start()) + 1 if found else 1
            raise DecsimError(f"{name}:{line}: a value is too long or too deeply nested") from None
        if re.search(r"\d,\d", self._text):
            self._check_commas()

    @contextmanager
    def at(self, *keys: str | int) -> Iterator[None]:
        """Prefix errors with the file and line of a value, or of its table if it is missing."""
        try:
            yield
        except DecsimError as error:
            raise self._error(keys, str(error)) from None

    def _error(self, keys: Keys, message: str) -> DecsimError:
        """Keys that are spelled as in the file go before those that only match in lower case."""
        exact: dict[Keys, int] = {}
        for path, line in _LineFinder(self._text).places():
            for length in range(1, len(path) + 1):
                exact.setdefault(path[:length], line)
        lines = {_lowered(path): line for path, line in reversed(exact.items())} | exact
        while keys and keys not in lines:
            keys = keys[:-1]
        return DecsimError(f"{self._name}{f':{lines[keys]}' if keys else ''}: {message}")

    def _normalize(self, value: Any, keys: Keys) -> Any:
        if isinstance(value, list):
            return [self._normalize(item, (*keys, at)) for at, item in enumerate(value)]
        if isinstance(value, dict):
            table = {}
            for key, item in value.items():
                if key.lower() in table:
                    message = f"key {key!r} is given twice, in different letter case"
                    raise self._error((*keys, key), message)
                table[key.lower()] = self._normalize(item, (*keys, key))
            return table
        if isinstance(value, _Float):
            with self.at(*keys):
                return parse_number(value.replace("_", ""))
        if isinstance(value, int) and abs(value) >= _MAX_INTEGER:
            raise self._error(keys, "a value is too long")
        return value

    def _check_depth(self) -> None:
        """`tomllib` needs memory by the square of a dotted key's length."""
        dots = 0
        for token in _tokens(self._text):
            if token.text in "\n=,[]{}":
                dots = 0
            elif token.text[0] not in "\"'" and (dots := dots + token.text.count(".")) > _MAX_DOTS:
                raise DecsimError(f"{self._name}:{token.line}: a key is too deeply nested")

    def _check_commas(self) -> None:
        """To TOML, [60, 7,5] is three numbers. Its writer may have meant two."""
        spaced, doubt = False, None
        for before, token in pairwise(_tokens(self._text)):
            if before.text == "[":
                spaced, doubt = False, None
            elif before.text == ",":
                around = self._text[before.start - 1 : before.start + 2]
                spaced |= around[2].isspace()
                doubt = doubt or (token if around[::2].isdigit() else None)
            if spaced and doubt:
                raise DecsimError(
                    f"{self._name}:{doubt.line}: the comma before {doubt.text[:20]} is ambiguous; "
                    "write a decimal point, or put a blank after it if it parts two numbers"
                )

    def _invalid(self, error: tomllib.TOMLDecodeError) -> DecsimError:
        cause, _, where = str(error).rpartition(" (at ")
        lines = self._text.rstrip("\n").split("\n")
        found = re.match(r"line (\d+)", where)
        number = min(int(found[1]), len(lines)) if found else len(lines)
        line = lines[number - 1].strip()[:200]
        hints = [hint for sign, hint in _HINTS.items() if re.search(sign, line.partition("#")[0])]
        if cause.startswith("Cannot overwrite"):
            cause = "a key is given twice"
        message = f"not valid TOML: {cause[:1].lower()}{cause[1:]} in {line[:60]!r}"
        return DecsimError("; ".join([f"{self._name}:{number}: {message}", *hints[:1]]))


def _lowered(keys: Keys) -> Keys:
    return tuple(key.lower() if isinstance(key, str) else key for key in keys)


class _Lexeme(NamedTuple):
    text: str
    start: int
    line: int


def _tokens(text: str) -> Iterator[_Lexeme]:
    line = 1
    for match in _TOKEN.finditer(text):
        if not match[0].startswith("#"):
            yield _Lexeme(match[0], match.start(), line)
        line += match[0].count("\n")


class _LineFinder:
    """Finds the line of every table, key and item of a list in valid TOML."""

    def __init__(self, text: str) -> None:
        self._ahead = list(_tokens(text + "\n"))[::-1]

    def places(self) -> Iterator[tuple[Keys, int]]:
        table: Keys = ()
        listed: Counter[Keys] = Counter()
        while self._ahead:
            if self._take("["):
                line, repeated = self._ahead[-1].line, self._take("[")
                table = self._key("]")
                if repeated:
                    listed[table] += 1
                    table = (*table, listed[table] - 1)
                yield table, line
            elif not self._take("\n", "]"):
                yield from self._pair(table)

    def _take(self, *texts: str) -> bool:
        return self._ahead[-1].text in texts and bool(self._ahead.pop())

    def _key(self, end: str) -> Keys:
        written = ""
        while not self._take(end):
            written += self._ahead.pop().text
        keys, table = [], tomllib.loads(f"{written} = 0")
        while table:
            ((key, table),) = table.items()
            keys.append(key)
        return tuple(keys)

    def _pair(self, table: Keys) -> Iterator[tuple[Keys, int]]:
        yield from self._value((*table, *self._key("=")))

    def _value(self, keys: Keys) -> Iterator[tuple[Keys, int]]:
        yield keys, self._ahead[-1].line
        if self._take("["):
            count = 0
            while not self._take("]"):
                if not self._take("\n", ","):
                    yield from self._value((*keys, count))
                    count += 1
        elif self._take("{"):
            while not self._take("}"):
                if not self._take("\n", ","):
                    yield from self._pair(keys)
        else:
            while self._ahead[-1].text not in ("\n", ",", "]", "}"):
                self._ahead.pop()

"""Calls written as words, such as `sin 0.5`: one at a time, or a batch with one a line."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from decsim.computer import Computer, Result
from decsim.errors import DecsimError
from decsim.text.numbers import join_exponents, parse_number

_COMMENT = re.compile("[#;].*")


@dataclass(frozen=True)
class FinishedCall:
    """A finished call, with each argument that had to be rounded: as written, and as used."""

    result: Result
    rounded: tuple[tuple[str, Decimal], ...]


def call(computer: Computer, words: Sequence[str]) -> FinishedCall:
    """Run a function's name followed by its arguments."""
    written = join_exponents([word.strip() for word in words[1:]])
    result = computer.call(words[0], *written)
    pairs = zip(written, result.args, strict=True)
    return FinishedCall(
        result, tuple((text, used) for text, used in pairs if parse_number(text) != used)
    )


def batch(
    computer: Computer, lines: Iterable[str]
) -> Iterator[tuple[int, FinishedCall | DecsimError]]:
    """Stream each line's number with its call or its error. Comments and blank lines give none."""
    for number, line in enumerate(lines, 1):
        if words := _COMMENT.sub("", line).split():
            try:
                yield number, call(computer, words)
            except DecsimError as error:
                yield number, error

"""Runs single calls given as text, such as `sin 0.5`, and compares them with true values."""

import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Annotated, Any

from decsim.computer import Computer, Result
from decsim.errors import DecsimError, Notice
from decsim.host.typecheck import checked
from decsim.numbers.operands import Argument
from decsim.text.numbers import join_exponents, parse_number

if TYPE_CHECKING:
    from decsim.lab.accuracy.single_result import Verdict

Reference = Annotated[str | Callable[..., Any] | None, "a formula such as 'erf(x)', or a function"]

_COMMENT = re.compile("[#;].*")


@dataclass(frozen=True)
class FinishedCall:
    """A call's result, and a notice for each argument that had to be rounded."""

    result: Result
    notices: list[str]


@checked
def judge(computer: Computer, result: Result, reference: Reference = None) -> "Verdict":
    """Gives `true`, `error`, `relative`, `ulp`, and whether the result is `correct`.

    `reference` gives the true value, in place of the function's own.
    """
    from decsim.lab.accuracy import single_result

    return single_result.judge(computer, result, reference)


def call(computer: Computer, words: Sequence[str]) -> FinishedCall:
    """Run a function's name followed by its arguments."""
    written = join_exponents([word.strip() for word in words[1:]])
    return FinishedCall(computer.call(words[0], *written), rounding_notices(computer, written))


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


def rounding_notices(computer: Computer, args: Iterable[Argument]) -> list[str]:
    """Name each argument that the machine does not hold as it was written."""
    notices = []
    for arg in args:
        used = computer.operand(arg)
        if used != (parse_number(arg) if isinstance(arg, str) else arg):
            written = arg if isinstance(arg, str) else Decimal(arg)
            notices.append(f"{written} was rounded to {computer.description.digits} digits: {used}")
    return notices


def warn(notices: Iterable[str]) -> None:
    """Issue `Notice` warnings from a public function, at its caller's line."""
    for text in notices:
        warnings.warn(Notice(text), stacklevel=5)  # past the two wrappers of `checked`

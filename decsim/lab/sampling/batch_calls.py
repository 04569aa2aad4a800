"""`--args` with a batch file: the calls that its lines make, in one session."""

import re
from collections import defaultdict
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from decsim.computer import Computer, Result
from decsim.engines.session_memory import SessionMemory
from decsim.errors import DecsimError
from decsim.lab.calculator import COMMENT, Calculator
from decsim.text.files import PathLike, display_name, first_lines, read_text
from decsim.text.numbers import looks_like_number

_SEPARATORS = re.compile(r"[\s,|]+")
_STATEMENT = re.compile(r"(mode\s+)?[^\W\d][\w, ]*=", re.IGNORECASE)


class BatchCall(NamedTuple):
    args: tuple[Decimal, ...]
    before: SessionMemory | None  # what it found, if the machine keeps anything


class BatchFile:
    def __init__(self, path: PathLike) -> None:
        self.name, self._lines = display_name(path), read_text(path).split("\n")
        self._made: dict[str, dict[str, list[BatchCall]]] = {}

    def calls(self, computer: Computer) -> dict[str, list[BatchCall]]:
        """The calls of each function, in order. A line that cannot be run is an error."""
        if computer.identity not in self._made:
            pocket, made = Calculator(computer), defaultdict[str, list[BatchCall]](list)
            for number, line in enumerate(self._lines, 1):
                try:
                    _run(pocket, COMMENT.sub("", line).strip(), made)
                except DecsimError as error:
                    raise DecsimError(f"{self.name}:{number}: {error}") from None
            self._made[computer.identity] = dict(made)
        return self._made[computer.identity]

    def calls_of(self, computer: Computer, function: str) -> list[BatchCall]:
        if function not in (made := self.calls(computer)):
            raise DecsimError(f"{self.name} never calls {function}; it calls {', '.join(made)}")
        return made[function]


def is_batch(computer: Computer, path: PathLike) -> bool:
    """Whether more of a file's first lines are calls than rows of numbers."""
    pocket, balance = Calculator(computer), 0
    for line in filter(None, (COMMENT.sub("", line).strip() for line in first_lines(path))):
        if all(map(looks_like_number, filter(None, _SEPARATORS.split(line)))):
            balance -= 1
        elif line[0].isalpha():
            with suppress(DecsimError):
                balance += bool(_STATEMENT.match(line) or pocket.read(line).steps)
    return balance > 0


def _run(pocket: Calculator, text: str, made: dict[str, list[BatchCall]]) -> None:
    if not text or pocket.mode_line(text):
        return
    line, session = pocket.read(text), pocket.session
    results: list[Result] = []
    while call := line.next_call(results):
        before = session.memory.copy() if pocket.computer.image.keeps else None
        made[call[0]].append(BatchCall(call[1], before))
        results.append(session.call(call[0], *call[1]))
    pocket.finish(line, results)

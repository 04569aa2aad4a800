"""The debugger, for programs. Places and expressions are written as at its prompt."""

from __future__ import annotations

from decimal import Decimal
from typing import TYPE_CHECKING

from decsim.computer import Computer, Result
from decsim.errors import unknown
from decsim.numbers.operands import Argument
from decsim.text.context import in_own_context

if TYPE_CHECKING:
    from decsim.lab.debug.session import Stop

_MOVES = {
    "clock": "CLOCK",
    "word": "WORD",
    "step": "LINE",
    "next": "OVER",
    "finish": "OUT",
    "continue": "CONTINUE",
}


class Debugger:
    """One call, stopped before its first word.

    Each move returns why it stopped: "step", "breakpoint", "watchpoint", "finished", "fault" or
    "beginning".
    """

    @in_own_context
    def __init__(self, computer: Computer, function: str, *args: Argument) -> None:
        from decsim.lab.debug.session import Session

        self._session = Session(computer)
        self._session.start(function, args)

    @property
    @in_own_context
    def result(self) -> Result | None:
        """The call's result, while the debugger stands at its end."""
        return self._session.result

    @in_own_context
    def move(self, by: str = "word", count: int = 1, *, back: bool = False) -> str:
        """`by` is clock, word, step, next, finish or continue."""
        from decsim.lab.debug.session import Step

        if by not in _MOVES:
            raise unknown("move", by, _MOVES)
        return _why(self._session.move(Step[_MOVES[by]], back, count))

    @in_own_context
    def until(self, place: str, *, back: bool = False) -> str:
        return _why(self._session.until(place, back))

    @in_own_context
    def goto(self, cycle: int) -> str:
        return _why(self._session.goto(cycle))

    @in_own_context
    def break_at(self, place: str, condition: str | None = None) -> None:
        self._session.add_break(place, condition)

    @in_own_context
    def watch(self, what: str, condition: str | None = None) -> None:
        self._session.add_watch(what, condition)

    @in_own_context
    def evaluate(self, expression: str) -> Decimal | int | bool | None:
        return self._session.evaluate(expression)

    @in_own_context
    def set(self, what: str, value: Argument) -> None:
        self._session.assign(what, str(value))


def _why(stop: Stop) -> str:
    return stop.reason.name.lower()

"""The debugger, for programs. Places and expressions are written as at its prompt."""

from __future__ import annotations

from decimal import Decimal
from typing import TYPE_CHECKING

from decsim.computer import Computer, Result
from decsim.errors import unknown
from decsim.host.typecheck import checked
from decsim.lab.calculator import LineResult
from decsim.library.calls import warn
from decsim.machine.numbers.operands import Argument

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
    """One call, or a formula given in place of `function`, stopped before its first word.

    Each move returns why it stopped: "step", "breakpoint", "watchpoint", "finished", "fault",
    "bound" or "beginning".
    """

    @checked
    def __init__(self, computer: Computer, function: str, *args: Argument) -> None:
        from decsim.lab.debug.session import DebugSession

        self._session = DebugSession(computer)
        self._session.start(function, args)
        warn(list(self._session.calls.line.notices))

    @property
    @checked
    def result(self) -> Result | LineResult | None:
        """The result, while the debugger stands at its end."""
        return self._session.result

    @checked
    def move(self, by: str = "word", count: int = 1, *, back: bool = False) -> str:
        """`by` is clock, word, step, next, finish or continue."""
        from decsim.lab.debug.session import Move

        if by not in _MOVES:
            raise unknown("move", by, _MOVES)
        return _why(self._session.move(Move[_MOVES[by]], back, count))

    @checked
    def until(self, place: str, *, back: bool = False) -> str:
        return _why(self._session.until(place, back))

    @checked
    def goto(self, cycle: int) -> str:
        return _why(self._session.goto(cycle))

    @checked
    def break_at(self, place: str, condition: str | None = None) -> None:
        self._session.add_break(place, condition)

    @checked
    def watch(self, what: str, condition: str | None = None) -> None:
        self._session.add_watch(what, condition)

    @checked
    def evaluate(self, expression: str) -> Decimal | int | bool | tuple[Decimal, ...] | None:
        return self._session.evaluate(expression)

    @checked
    def set(self, what: str, value: Argument | float) -> None:
        self._session.assign(what, str(value))


def _why(stop: Stop) -> str:
    return stop.reason.name.lower()

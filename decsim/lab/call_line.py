"""Reads what the debugger and the tracer are given: a function and its arguments, or a formula."""

from collections.abc import Sequence
from dataclasses import replace

from decsim.errors import DecsimError
from decsim.lab.calculator import Calculator, Line, rounding_notices
from decsim.machine.numbers.operands import Argument


def read_calls(calculator: Calculator, function: str, args: Sequence[Argument]) -> Line:
    """The line that these words make. It has at least one step."""
    computer, mode = calculator.computer, calculator.session.current_mode
    words = [arg if isinstance(arg, str) else str(computer.operand(arg, mode)) for arg in args]
    line = calculator.read([function, *words])
    if not line.steps:
        raise DecsimError(f"{line.text!r} has no operation for the machine to run")
    notices = rounding_notices(computer, [arg for arg in args if not isinstance(arg, str)], mode)
    return replace(line, notices=(*line.notices, *notices))

"""How machines and JSON are written in every report."""

import json
import sys
from decimal import Decimal
from typing import Any

from decsim.computer import Computer


def design(computer: Computer) -> str:
    """The computer that a report is about, but for its scheme."""
    machine = computer.description
    return (
        f"{computer.firmware} firmware, {computer.precision} precision, "
        f"{machine.digits} + {machine.guard} digits"
    ) + (", degrees" if computer.angle == "deg" else "")


def to_json(data: object) -> str:
    """One line of JSON, in which a Decimal is a number, even beyond the range of a float."""
    match data:
        case Decimal():
            return f"{data:e}" if data else "0.0"
        case dict():
            pairs = (f"{json.dumps(key)}: {to_json(value)}" for key, value in data.items())
            return f"{{{', '.join(pairs)}}}"
        case list() | tuple():
            return f"[{', '.join(map(to_json, data))}]"
    return json.dumps(data)


def from_json(text: str) -> Any:
    """As `json.loads`, but a number too large or too small for a float's 53 bits is a Decimal."""
    return json.loads(text, parse_float=_float_if_it_fits)


def _float_if_it_fits(text: str) -> float | Decimal:
    rounded, exact = float(text), Decimal(text)
    fits = not exact or sys.float_info.min <= abs(rounded) <= sys.float_info.max
    return rounded if fits else exact

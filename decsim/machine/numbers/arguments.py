"""Arguments as people type them: a number, a constant such as pi/4, or an angle such as 30deg."""

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from decsim.errors import DecsimError
from decsim.machine.description import Description
from decsim.machine.numbers import encodings, ieee
from decsim.machine.numbers.operands import Argument, input_context, operand, unrounded
from decsim.text.expressions import (
    ANGLE_UNITS,
    UNIT_NAMES,
    Angle,
    looks_like_formula,
    parse_expression,
)
from decsim.text.numbers import MAX_LENGTH, join_exponents, looks_like_number, parse_number
from decsim.text.walk import subexpressions

_WITH_UNIT = re.compile(rf"(?P<number>.*?)(?P<unit>{'|'.join(ANGLE_UNITS)})", re.IGNORECASE)


class RoundedArgument(NamedTuple):
    """A machine number, and what to tell the user if it is not what was written."""

    value: Decimal
    notice: str | None = None


def read_argument(argument: Argument, machine: Description, angle: str = "rad") -> RoundedArgument:
    """The machine number for an argument, rounded once. An angle is taken to the unit `angle`."""
    text = argument.strip() if isinstance(argument, str) else ""
    if (decoded := encodings.read_spelled(text, machine)) is not None:
        return RoundedArgument(decoded)
    try:
        exact = unrounded(argument, machine.ieee)
    except DecsimError:
        if len(text) > MAX_LENGTH or not looks_like_formula(text):
            raise
        return _read_constant(text, machine, angle)
    value = operand(exact, machine)
    written = argument if isinstance(argument, Fraction) else text or exact
    is_kept = exact.is_nan() or value == exact
    return RoundedArgument(value, None if is_kept else _rounded(written, value, machine))


def join_words(words: Iterable[str]) -> list[str]:
    """Rejoin the arguments that splitting at blanks cut in two: `0.31D 01` and `30 deg`."""
    joined: list[str] = []
    for word in join_exponents([word.strip() for word in words]):
        if joined and word.lower() in ANGLE_UNITS:
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    return joined


@lru_cache(maxsize=256)
def _read_constant(text: str, machine: Description, angle: str) -> RoundedArgument:
    from decsim.functions.constants import round_constant

    formula = text
    if (parts := _WITH_UNIT.fullmatch(text)) and "," in text and looks_like_number(parts["number"]):
        formula = f"{parse_number(parts['number'])}{parts['unit']}"  # a decimal comma
    rounded, exact = round_constant(formula, input_context(machine), angle)
    value = operand(rounded, machine)
    nodes = subexpressions(parse_expression(formula))
    if not (units := {node.unit for node in nodes if isinstance(node, Angle)} - {angle}):
        return RoundedArgument(value, None if exact else _rounded(text, value, machine))
    notice = f"{text} was converted to {UNIT_NAMES[angle]}"
    notice += f": {value}" if exact else f" and rounded to {machine.digits} digits: {value}"
    if units == {"deg"} and not exact:
        notice += "; with --deg, degrees stay exact"
    return RoundedArgument(value, notice)


def _rounded(written: object, value: Decimal, machine: Description) -> str:
    beyond = machine.ieee and not value.is_normal(ieee.context(machine))
    to = "the format's range" if beyond else f"{machine.digits} digits"
    return f"{written} was rounded to {to}: {value}"

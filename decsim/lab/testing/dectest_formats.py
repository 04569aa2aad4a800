"""A `.decTest` case on an IEEE machine, whose result must be the very text or word due."""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from decsim.errors import DecsimError
from decsim.lab.testing.statements import FileLine, FormatCase, SkippedCase
from decsim.machine.description import Description, Rounding
from decsim.machine.isa import Flag
from decsim.machine.numbers import encodings, ieee
from decsim.machine.numbers.operands import EXACT

# Any other operation runs on the entry of its own name, if there is one.
OPERATIONS = {
    "subtract": "sub",
    "multiply": "mul",
    "divide": "div",
    "compare": "cmp",
    "squareroot": "sqrt",
    "power": "pow",
    "remainder": "fmod",
    "remaindernear": "remainder",
}
_ENTRIES = OPERATIONS | {
    "remainder": "rem",
    "remaindernear": "remnear",
    **{name: f"logical_{name}" for name in ("and", "or", "xor", "invert")},
}
_CONVERSIONS = ("apply", "tosci", "toeng")
_INVALID = ("conversion_syntax", "division_impossible")
_ALWAYS_NEAREST = ("exp", "ln", "log10", "squareroot")
_WORD = re.compile("#[0-9a-f]+", re.IGNORECASE)
_IN_FORMAT = re.compile("(32|64|128)#")


class WrittenCase(NamedTuple):
    place: tuple[str, int, str]
    operation: str
    operands: list[str]
    result: str
    conditions: list[str]
    flags: frozenset[Flag]


def format_case(written: WrittenCase, machine: Description, clamped: bool) -> FileLine:
    place, operation, operands, result, conditions, flags = written
    if reason := _skip_reason(written, machine, clamped):
        return SkippedCase(*place, reason)
    function, args = _ENTRIES.get(operation, operation), []
    for text in operands:
        if _WORD.fullmatch(text):
            args.append(encodings.decode(int(text[1:], 16), machine, "dpd"))
        elif operation in _CONVERSIONS:
            function, exact = ieee.conversion(text, machine)
            args.append(exact)
        else:
            entry, exact = ieee.conversion(text, machine)
            if entry != "canonical":
                raise DecsimError(f"{text!r} is not a number of this format")
            args.append(ieee.operand(exact, machine))
    function = "canonical" if function in _CONVERSIONS else function
    spell: Callable[[Decimal], str] = EXACT.to_sci_string
    if _WORD.fullmatch(result):
        spell, result = partial(_word, machine), result.lower()
        if operation.startswith("copy"):  # §5.5.1 lets a copy make its operand canonical
            result = spell(encodings.decode(int(result[1:], 16), machine, "dpd"))
    elif operation in ("toeng", "class"):
        spell = EXACT.to_eng_string if operation == "toeng" else _class_name
    flags |= {Flag.INVALID for each in conditions if each in _INVALID}
    return FormatCase(*place, function, tuple(args), result, flags, spell)


def _skip_reason(written: WrittenCase, machine: Description, clamped: bool) -> str | None:
    texts, digits = [*written.operands, written.result], encodings.word_fields(machine).bits // 4
    if any(_IN_FORMAT.match(t) or (_WORD.fullmatch(t) and len(t) != digits + 1) for t in texts):
        return "a number of another format"
    if written.operation in _ALWAYS_NEAREST and machine.rounding is not Rounding.HALF_EVEN:
        return "a function that the suite rounds to the nearest in every mode"
    for condition in {"insufficient_storage", "invalid_context"}.intersection(written.conditions):
        return f"the condition {condition.capitalize()}"
    if clamped and written.operation != "power":
        return None
    numbers = [ieee.conversion(text, machine)[1] for text in texts]
    if written.operation == "power" and not (
        all(each.is_finite() for each in numbers) and numbers[0] and Flag.INEXACT in written.flags
    ):
        return "a power that is special or exact, where the suite is not the standard"
    held = (ieee.context(machine).create_decimal(each) for each in numbers if each.is_finite())
    finite = (each for each in numbers if each.is_finite())
    if written.operation not in _CONVERSIONS and any(map(Decimal.compare_total, held, finite)):
        return "a number that the format does not hold as it is written"
    return None


def _word(machine: Description, value: Decimal) -> str:
    return encodings.spelled(value, machine, "dpd").replace("dpd:", "#")


def _class_name(number: Decimal) -> str:
    return ieee.CLASSES[int(number)] if number in range(len(ieee.CLASSES)) else str(number)

"""Reads Cowlishaw's General Decimal Arithmetic testcases, as they are published.

A case in the context of an IEEE format goes to `dectest_formats`. Any other is compared by value.
"""

import re
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any, NamedTuple

from decsim.asm.assembler import find_firmware
from decsim.asm.sources import shipped_firmwares
from decsim.errors import DecsimError, unknown
from decsim.lab.testing.dectest_formats import OPERATIONS, WrittenCase, format_case
from decsim.lab.testing.statements import CallCase, Expectation, FileLine, Section, SkippedCase
from decsim.machine.description import RANGES, ROUNDINGS, Description, Rounding
from decsim.machine.isa import NO_RESULT, Flag
from decsim.text.files import PathLike, read_text

SUFFIX = ".dectest"

CONDITIONS = {
    "inexact": Flag.INEXACT,
    "overflow": Flag.OVERFLOW,
    "underflow": Flag.UNDERFLOW,
    "division_by_zero": Flag.DIVIDE_BY_ZERO,
    "invalid_operation": Flag.INVALID,
    "division_undefined": Flag.INVALID,
    **dict.fromkeys(("rounded", "clamped", "subnormal", "lost_digits"), None),
}
_LIMITS_OF_THE_SUITE = (
    "conversion_syntax",
    "division_impossible",
    "insufficient_storage",
    "invalid_context",
)
NO_OPERATION = "the firmware has no such operation"
OTHER_MACHINE = "the context is not that of the machine that was asked for"

_NUMBERS = ("precision", "maxexponent", "minexponent", "clamp", "extended")
_DIRECTIVES = (*_NUMBERS, "rounding", "version", "dectest")
_ROUNDINGS = (*(mode.replace("-", "_") for mode in ROUNDINGS), "05up")
_DIRECTIVE = re.compile(r"\s*(\w+)\s*:\s*(\S*?)\s*(--.*)?")
_TOKEN = re.compile(r"""'((?:[^']|'')*)'|"((?:[^"]|"")*)"|(--.*)|(\S+)""")


class _DecContext(NamedTuple):
    precision: int | None = None
    rounding: str | None = None
    maxexponent: int = 999
    minexponent: int = -999
    clamp: int = 0
    extended: int = 1

    @property
    def emax(self) -> int:
        """The nearest that a machine can have."""
        low, high = RANGES["emax"]
        return min(max(self.maxexponent, low), high)

    @property
    def settings(self) -> dict[str, str]:
        rounding = str(self.rounding).replace("_", "-")
        return {"digits": str(self.precision), "rounding": rounding, "emax": str(self.emax)}


def formats(firmware: PathLike | None) -> dict[PathLike, Description]:
    """The IEEE firmwares on which cases may run: the chosen one if it is such, or else all."""
    names = shipped_firmwares() if firmware is None else [firmware]
    found = {name: find_firmware(name if isinstance(name, str) else Path(name)) for name in names}
    return {
        name: Description(each.ieee["digits"], each.guard, each.ieee["emax"], ieee=True)
        for name, each in found.items()
        if each.ieee
    }


def sections(
    text: str,
    name: str,
    folder: Path,
    formats: Mapping[PathLike, Description],
    within: tuple[Path, ...] = (),
) -> list[Section]:
    """A section for each run of cases in one context. `within` are the files that include it."""
    context, found = _DecContext(), [Section()]
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        directive, included = _DIRECTIVE.fullmatch(line), None
        try:
            if directive and directive[1].lower() == "dectest":
                included = folder / f"{directive[2]}.decTest"
                if included.resolve() in within:
                    raise DecsimError(f"{included} includes itself")
                text = read_text(included)
            elif directive:
                context = _obey(context, directive[1].lower(), directive[2].lower())
            elif written := _written(name, number, line, context):
                case, options = _on_machine(written, context, formats)
                if not isinstance(case, SkippedCase) and found[-1].options != options:
                    found.append(Section(f"{name}:{number}", options))
                found[-1].lines.append(case)
        except DecsimError as error:
            raise DecsimError(f"{name}:{number}: error: {error}") from None
        if included:
            outer = (*within, included.resolve())
            found += sections(text, str(included), included.parent, formats, outer)
    return found


def _obey(context: _DecContext, key: str, value: str) -> _DecContext:
    if key not in _DIRECTIVES:
        raise unknown("directive", key, _DIRECTIVES)
    if key == "rounding" and value not in _ROUNDINGS:
        raise unknown("rounding", value, _ROUNDINGS)
    if key in _NUMBERS and not re.fullmatch("[-+]?[0-9]{1,30}", value):
        raise DecsimError(f"{key} takes a whole number, not {value!r}")
    change: dict[str, Any] = {key: int(value) if key in _NUMBERS else value}
    return context if key == "version" else context._replace(**change)


def _written(name: str, number: int, line: str, context: _DecContext) -> WrittenCase | None:
    found = [token for token in _TOKEN.finditer(line) if token[3] is None]
    if not found:
        return None
    tokens = [token[1] or token[2] or token[4] or "" for token in found]
    arrow = next((k for k, token in enumerate(found) if token[4] == "->"), 0)
    if not 3 <= arrow < len(tokens) - 1:
        raise DecsimError("expected 'id operation operand... -> result condition...'")
    if context.precision is None or context.rounding is None:
        raise DecsimError("'precision:' and 'rounding:' must come before the first case")
    operation, operands, result = tokens[1].lower(), tokens[2:arrow], tokens[arrow + 1]
    conditions = [token.lower() for token in tokens[arrow + 2 :]]
    for condition in conditions:
        if condition not in (known := (*CONDITIONS, *_LIMITS_OF_THE_SUITE)):
            raise unknown("condition", condition, known)
    place = name, number, " ".join(token[0] for token in found)
    flags = frozenset(flag for each in conditions if (flag := CONDITIONS.get(each)))
    return WrittenCase(place, operation, operands, result, conditions, flags)


def _on_machine(
    written: WrittenCase, context: _DecContext, formats: Mapping[PathLike, Description]
) -> tuple[FileLine, dict[str, Any]]:
    """The case, and the options of its computer."""
    options: dict[str, Any] = {"settings": context.settings}
    if reason := _beyond_the_standard(written, context):
        return SkippedCase(*written.place, reason), options
    is_chosen = len(formats) == 1
    for firmware, machine in formats.items():
        limits = context.precision, context.maxexponent, 1 - context.minexponent
        if limits == (machine.digits, machine.emax, machine.emax) and (context.clamp or is_chosen):
            machine = replace(machine, rounding=Rounding(context.settings["rounding"]))
            return format_case(written, machine, bool(context.clamp)), options | {
                "firmware": firmware
            }
    if reason := OTHER_MACHINE if is_chosen else _skip_reason(context, *written[2:]):
        return SkippedCase(*written.place, reason), options
    return _plain_case(written), options


def _plain_case(written: WrittenCase) -> CallCase:
    place, operation, operands, result, _, flags = written
    args, has_result = [_number(each) or Decimal(0) for each in operands], not flags & NO_RESULT
    # The suite calls every power with a fractional exponent inexact, even 0.04^0.5.
    loose = not has_result or (operation == "power" and args[-1] != args[-1].to_integral_value())
    text = " ".join([result if has_result else "none", *(sorted(map(str, flags)) or ["exact"])])
    values = (Decimal(result),) if has_result else ()
    due = Expectation(text, values, flags, ignored=frozenset({Flag.INEXACT} if loose else ()))
    entry = OPERATIONS.get(operation, operation)
    return CallCase(*place, " ".join([entry, *map(str, args)]), due, needs=entry)


def _beyond_the_standard(written: WrittenCase, context: _DecContext) -> str | None:
    if "#" in written.operands:
        return "a null operand"
    if context.rounding == "05up":
        return "the rounding 05up"
    return None if context.extended else "the subset arithmetic"


def _skip_reason(
    context: _DecContext,
    operands: list[str],
    result: str,
    conditions: list[str],
    flags: frozenset[Flag],
) -> str | None:
    """Why a machine without infinities and NaNs cannot be asked a case."""
    (fewest, most), precision = RANGES["digits"], context.precision or 0
    if any("#" in each for each in (*operands, result)):
        return "an encoding"
    if not fewest <= precision <= most:
        return f"a precision outside {fewest} to {most}"
    for condition in _LIMITS_OF_THE_SUITE:
        if condition in conditions:
            return f"the condition {condition.capitalize()}"
    numbers = [_number(each) for each in (operands if flags & NO_RESULT else (*operands, result))]
    if None in numbers:
        return "an operand or a result that is not a number"
    if not all(each.is_finite() for each in numbers if each is not None):
        return "an infinity or a NaN"
    if any(
        len("".join(map(str, n.as_tuple().digits)).rstrip("0")) > precision for n in numbers if n
    ):
        return "an operand longer than the precision"
    least, greatest = (
        max(context.minexponent, -context.emax),
        min(context.maxexponent, context.emax),
    )
    if (
        not {"subnormal", "underflow"}.isdisjoint(conditions)
        or any(not least <= each.adjusted() <= greatest for each in numbers if each)
        or (Flag.OVERFLOW in flags and context.emax != context.maxexponent)
    ):
        return "a subnormal, or an exponent beyond the machine's range"
    return None


def _number(text: str) -> Decimal | None:
    try:
        return Decimal(text)
    except InvalidOperation:
        return None

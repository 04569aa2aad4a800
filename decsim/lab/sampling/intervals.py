"""Intervals of machine numbers: a user's, a function's usual one, and its whole domain."""

import re
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

import mpmath

from decsim.computer import Computer
from decsim.errors import DecsimError
from decsim.functions.formula import Formula
from decsim.lab.appendix import claims
from decsim.lab.sampling.ordinals import last_ordinal, ordinal, value_at
from decsim.machine.description import Description
from decsim.text.context import wide_context
from decsim.text.numbers import DASHES, looks_like_number, parse_number

Bound = str | int | Decimal | None

_FORMULA = re.compile(rf"[*/^(π]|\b(pi|e)\b|[0-9.]\s*[-+{DASHES}]", re.IGNORECASE)
_IN_DEGREES = {"sin": ("-90", "90"), "cos": ("-90", "90"), "tan": ("-45", "45")}
_BEYOND_THE_PAPER = {
    **dict.fromkeys(("add", "sub", "mul", "div", "cmp"), ("-10", "10")),
    **dict.fromkeys(("sqrt", "ln", "pow"), ("0.1", "10")),
    **dict.fromkeys(("exp", "sinh", "cosh", "tanh", "asinh"), ("-2", "2")),
    "cos": ("-1.5", "1.5"),
    "acos": ("-1", "1"),
    "acosh": ("1", "10"),
    "atanh": ("-0.9", "0.9"),
}
_OTHERWISE = ("0.1", "1")


@dataclass(frozen=True)
class Interval:
    """A closed interval whose ends are machine numbers."""

    low: Decimal
    high: Decimal


def interval_for(computer: Computer, function: str, low: Bound, high: Bound) -> Interval:
    """The machine numbers from `low` to `high`; a missing end is the function's usual one."""
    usual = _usual_ends(computer, function)
    machine = computer.description
    start = _read(usual[0] if low is None else low, machine.digits)
    end = _read(usual[1] if high is None else high, machine.digits)
    if start > end:
        raise DecsimError(f"the interval of {function} runs backwards, from {start} to {end}")
    first = wide_context(machine.digits, ROUND_CEILING).plus(start)
    last = wide_context(machine.digits, ROUND_FLOOR).plus(end)
    if first > last:
        raise DecsimError(f"no number of {machine.digits} digits lies between {start} and {end}")
    return Interval(
        *(value_at(ordinal(computer.operand(x), machine), machine) for x in (first, last))
    )


def whole_range(machine: Description) -> Interval:
    largest = value_at(last_ordinal(machine), machine)
    return Interval(largest.copy_negate(), largest)


def domain(function: str, machine: Description) -> Interval:
    """Where a function is defined, and its value within the machine's range."""
    last, one = last_ordinal(machine), ordinal(Decimal(1), machine)
    work = wide_context(machine.digits + 10)
    ceiling, floor = (work.scaleb(1, power) for power in (machine.emax + 1, -machine.emax))
    match function:
        case "sqrt":
            ends = 0, last
        case "log10" | "ln":
            ends = 1, last
        case "asin" | "acos":
            ends = -one, one
        case "atanh":
            ends = 1 - one, one - 1
        case "acosh":
            ends = one, last
        case "exp10":
            ends = ordinal(work.log10(floor), machine), ordinal(work.log10(ceiling), machine) - 1
        case "exp":
            ends = ordinal(work.ln(floor), machine), ordinal(work.ln(ceiling), machine)
        case "sinh" | "cosh":
            reach = ordinal(work.ln(work.multiply(ceiling, 2)), machine)
            ends = -reach, reach
        case _:
            ends = -last, last
    return Interval(*(value_at(end, machine) for end in ends))


def _read(bound: Bound, digits: int) -> Decimal:
    """A number, or a constant formula such as -pi/2."""
    text = str(bound)
    if looks_like_number(text) or not _FORMULA.search(text):
        return parse_number(text)
    context = mpmath.MPContext()
    context.dps = 3 * digits + 20
    value = Formula(text, ())(context=context)
    if not context.isfinite(value):
        raise DecsimError(f"{text!r} has no real value, so it cannot end an interval")
    # Fewer digits than were computed, so that 1/10 is 0.1 and not its binary neighbour.
    return Decimal(context.nstr(value, 2 * digits))


def _usual_ends(computer: Computer, function: str) -> tuple[Bound, Bound]:
    if computer.angle == "deg" and function in _IN_DEGREES:
        return _IN_DEGREES[function]
    if claim := claims(computer.precision).get(function):
        return claim.low, claim.high
    return _BEYOND_THE_PAPER.get(function, _OTHERWISE)

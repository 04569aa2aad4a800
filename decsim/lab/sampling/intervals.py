"""Intervals of machine numbers: a user's, a function's usual one, and its whole domain."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from decsim.computer import Computer
from decsim.errors import DecsimError
from decsim.functions.endpoints import read_decimal_end
from decsim.functions.record import Function
from decsim.lab.sampling.ordinals import last_ordinal, least_decade, ordinal, value_at
from decsim.machine.description import Description
from decsim.machine.numbers import ieee
from decsim.machine.numbers.operands import Argument
from decsim.text.decimal_context import wide_context

Bound = Argument | float | None


@dataclass(frozen=True)
class Interval:
    """A closed interval whose ends are machine numbers."""

    low: Decimal
    high: Decimal


def record_of(computer: Computer, function: str) -> Function:
    """An entry's record, or the default one if nothing is known of it."""
    name = computer.resolve(function)
    return computer.record(name) or Function(name, arity=computer.functions[name])


def own_interval(computer: Computer, function: str, operand: int) -> tuple[str, str] | None:
    """The usual interval of one operand, if its `.range` or its record gives it one."""
    declared = computer.image.parameters[computer.resolve(function)][operand].interval
    return declared or record_of(computer, function).intervals.get(operand)


def interval_for(
    computer: Computer, function: str, low: Bound, high: Bound, operand: int = 0
) -> Interval:
    """The machine numbers from `low` to `high`; a missing end is the operand's usual one."""
    record, machine, angle = (
        record_of(computer, function),
        computer.description,
        computer.mode.angle,
    )
    usual = own_interval(computer, function, operand) or record.interval
    start = read_decimal_end(usual[0] if low is None else low, machine.digits, angle)
    end = read_decimal_end(usual[1] if high is None else high, machine.digits, angle)
    if start > end:
        raise DecsimError(f"the interval of {function} runs backwards, from {start} to {end}")
    first, last = _rounded(start, ROUND_CEILING, machine), _rounded(end, ROUND_FLOOR, machine)
    if first > last:
        raise DecsimError(f"no number of {machine.digits} digits lies between {start} and {end}")
    return Interval(
        *(value_at(ordinal(computer.operand(x), machine), machine) for x in (first, last))
    )


def _rounded(end: Decimal, rounding: str, machine: Description) -> Decimal:
    context = (ieee.context(machine) if machine.ieee else wide_context(machine.digits)).copy()
    context.rounding = rounding
    return context.plus(end)


def whole_range(machine: Description) -> Interval:
    largest = value_at(last_ordinal(machine), machine)
    return Interval(largest.copy_negate(), largest)


def domain(record: Function, machine: Description) -> Interval:
    """Where a function is defined, and its value within the machine's range."""
    ends = []
    for end, inwards in zip(record.domain, (1, -1), strict=True):
        value = Decimal(str(end))
        if value.is_infinite():
            ends.append(-inwards * last_ordinal(machine))
        else:
            is_pole = record.arity == 1 and record.pole(value)
            ends.append(ordinal(value, machine) + (inwards if is_pole else 0))
    low, high = ends
    if record.in_range:
        work = wide_context(machine.digits + 10)
        least, over = work.scaleb(1, least_decade(machine)), work.scaleb(1, machine.emax + 1)
        first, last = (ordinal(end, machine) for end in record.in_range(work, least, over))
        low, high = max(low, first), min(high, last)
    return Interval(value_at(low, machine), value_at(high, machine))

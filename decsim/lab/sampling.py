"""The arguments on which a function is measured."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from random import Random

from decsim.computer import Computer
from decsim.errors import DecsimError
from decsim.lab.appendix import claims
from decsim.lab.truth import wide_context
from decsim.text.numbers import parse_number

Bound = str | int | Decimal | None
Progress = Callable[[], None]  # called after each call of the machine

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
    start = parse_number(str(usual[0] if low is None else low))
    end = parse_number(str(usual[1] if high is None else high))
    if start > end:
        raise DecsimError(f"the interval of {function} runs backwards, from {start} to {end}")
    digits = computer.description.digits
    first = wide_context(digits, ROUND_CEILING).plus(start)
    last = wide_context(digits, ROUND_FLOOR).plus(end)
    if first > last:
        raise DecsimError(f"no number of {digits} digits lies between {start} and {end}")
    return Interval(computer.operand(first), computer.operand(last))


def sample(
    computer: Computer, function: str, interval: Interval, count: int, seed: int
) -> Iterator[tuple[Decimal, ...]]:
    """`count` seeded argument lists: both ends, and a random point in each of the cells between.

    An even grid would have short mantissas, which multiply faster and round better than most.
    Arguments after the first are drawn from the whole interval.
    """
    if count < 1:
        raise DecsimError(f"the count must be at least 1, not {count}")
    machine = computer.description
    work = wide_context(2 * machine.digits + 20)
    width = work.subtract(interval.high, interval.low)
    random = Random(seed)

    def point(cell: int, cells: int) -> Decimal:
        grain = 10**work.prec
        share = work.divide(cell * grain + random.randrange(grain), cells * grain)
        x = work.fma(share, width, interval.low)
        return computer.operand(x if x.adjusted() >= -machine.emax else 0)

    ends = {0: interval.low, count - 1: interval.high} if count > 2 else {}
    for index in range(count):
        if index in ends:
            first = ends[index]
        else:
            first = point(index - 1, count - 2) if ends else point(index, count)
        yield tuple(point(0, 1) if n else first for n in range(computer.functions[function]))


def _usual_ends(computer: Computer, function: str) -> tuple[Bound, Bound]:
    if computer.angle == "deg" and function in _IN_DEGREES:
        return _IN_DEGREES[function]
    if claim := claims(computer.precision).get(function):
        return claim.low, claim.high
    return _BEYOND_THE_PAPER.get(function, _OTHERWISE)

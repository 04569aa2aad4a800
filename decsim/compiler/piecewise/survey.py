"""What a formula is like as a whole: its domain, its symmetry and its value at 0."""

from dataclasses import dataclass
from decimal import Decimal

from decsim.compiler.task import NotApplicable, Task
from decsim.functions.analysis.side import Side, grid
from decsim.functions.analysis.signs import has_parity
from decsim.functions.analysis.values import Pole, Values, power_of_ten
from decsim.functions.reference import TINY
from decsim.lab.sampling.ordinals import ordinal, value_at


@dataclass(frozen=True)
class Survey:
    low: Decimal | None  # None where the interval reaches the end of the machine's range
    high: Decimal | None
    sides: tuple[Side, ...]  # the negative one first; one serves both signs if f is symmetric
    symmetry: str  # odd, even, or empty
    at_zero: Decimal | str | None  # a value, or the routine that fails; None outside the interval


def survey(task: Task, values: Values, most_swings: int) -> Survey:
    """Raises `NotApplicable` where no pieces could serve, and `Pole` for a pole."""
    low, high = _domain(task, values)
    start = -values.greatest if low is None else low
    end = values.greatest if high is None else high
    ranges = _ranges(values, start, end)
    suspects = _around(values, task.suspects)
    symmetry = _symmetry(values, min(-start, end), suspects) if start < 0 < end else ""
    if symmetry:
        ranges = [max(reversed(ranges), key=lambda each: each[2])]
    sides = tuple(Side(values, *each) for each in ranges)
    at_zero = _at_zero(task, values) if start <= 0 <= end else None
    if (swings := sum(side.swings(side.grid) for side in sides)) > most_swings:
        advice = "a shorter interval" if None not in (low, high) else "an interval"
        raise NotApplicable(
            f"the formula swings too often: it turns at least {swings:,} times, and the ROM has "
            f"room for about {most_swings}; give {advice} with --from and --to"
        )
    for side in sides:
        side.inspect_grid()
        side.suspects = suspects
    return Survey(low, high, sides, symmetry, at_zero)


def _around(values: Values, points: tuple[Decimal, ...]) -> list[Decimal]:
    """The sizes of some points, and of others at each power of 2 from them."""
    steps = [power_of_ten(-values.machine.digits) * 2**k for k in range(3 * values.machine.digits)]
    shares = (1, *(1 + sign * step for step in steps for sign in (-1, 1)))
    return sorted({values.numbers.plus(abs(x) * share) for x in points if x for share in shares})


def _ranges(values: Values, start: Decimal, end: Decimal) -> list[tuple[int, Decimal, Decimal]]:
    """The sign, and the least and greatest size, of each side of 0 that an interval has."""
    ends = (-1, -end, -start), (1, start, end)
    return [(sign, max(near, values.least), far) for sign, near, far in ends if far > 0]


def _domain(task: Task, values: Values) -> tuple[Decimal | None, Decimal | None]:
    """The task's ends; an open one is moved to where the formula's real values begin."""
    start = -values.greatest if task.low is None else task.low
    end = values.greatest if task.high is None else task.high
    ranges = _ranges(values, start, end)
    points = sorted(sign * m for sign, *ends in ranges for m in grid(values, *ends))
    low, high = task.low, task.high
    if low is None:
        low = _edge(values, points)
    if high is None:
        high = _edge(values, points[::-1])
    return low, high


def _edge(values: Values, points: list[Decimal]) -> Decimal | None:
    """The machine number at which real values begin, going along the points; None if at once."""
    first = next((k for k, x in enumerate(points) if values.written(x) is not None), None)
    if first is None:
        raise NotApplicable(
            "the formula has no real value at any argument that was tried; give --from and --to"
        )
    if first == 0:
        return None
    machine = values.machine
    outside, inside = (ordinal(x, machine) for x in points[first - 1 : first + 1])
    while abs(inside - outside) > 1:
        middle = (inside + outside) // 2
        if values.written(value_at(middle, machine)) is None:
            outside = middle
        else:
            inside = middle
    return value_at(inside, machine)


def _symmetry(values: Values, reach: Decimal, suspects: list[Decimal]) -> str:
    """Compare f(x) with f(−x) on the grid, to more digits than a register holds."""
    unit, points = power_of_ten(-values.machine.width - 4), grid(values, values.least, reach)
    points += (m for m in suspects if m <= reach)
    for name, sign in ("even", 1), ("odd", -1):
        if has_parity(values.written, points, sign, lambda y: max(unit * abs(y), 2 * TINY)):
            return name
    return ""


def _at_zero(task: Task, values: Values) -> Decimal | str:
    try:
        value = values.continued(Decimal(0))
    except Pole:
        if task.low is not None or task.high is not None:
            raise
        return "fail_pole"
    return "fail_invalid" if value is None else value

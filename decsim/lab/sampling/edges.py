"""Edges: the arguments at which a microprogram takes another branch, and their neighbours."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import islice, product

from decsim.computer import Computer
from decsim.functions.endpoints import read_decimal_end
from decsim.functions.fraction_operators import real
from decsim.functions.record import Function
from decsim.lab.sampling.argument_sources import Explicit, ExplicitOperands, Part, WithCohorts
from decsim.lab.sampling.interval_map import Scale
from decsim.lab.sampling.intervals import Interval, domain, whole_range
from decsim.lab.sampling.ordinals import integers, last_ordinal, least_decade, ordinal
from decsim.lab.sampling.rng import Rng
from decsim.machine.description import Description
from decsim.machine.numbers.operands import to_decimal
from decsim.text.decimal_context import wide_context

NEIGHBOURS = 4  # on each side
_MOST_SPECIAL = 14**3  # every combination of three arguments


def edges(computer: Computer, record: Function, limits: Sequence[Interval], ends: Interval) -> Part:
    """The edges within `limits`, which has an interval for each argument, and those of `ends`."""
    machine = computer.description
    spans = [Scale(machine, interval).ends for interval in limits]
    with localcontext(wide_context(machine.digits + 20)):
        points = [ends.low, ends.high, *_common_edges(record, machine)]
        if len(limits) == 1:
            points += _boundaries(computer, record)
            rows = [(x,) for x in _around(points, NEIGHBOURS, spans[0], machine)]
        else:
            columns = [
                _around([*points, span.low, span.high], 1, within, machine)
                for span, within in zip(limits, spans, strict=True)
            ]
            pairs = set(product(columns[0], columns[1]))
            for x, y in _pow_thresholds(machine) if record.is_power else ():
                pairs.update(
                    product(
                        _around([x], 0, spans[0], machine),
                        _around([y], NEIGHBOURS, spans[1], machine),
                    )
                )
            rows = [
                (*pair, *(column[k % len(column)] for column in columns[2:]))  # type: ignore[misc]
                for k, pair in enumerate(sorted(pairs))
            ]
    found = Explicit(machine, integers(rows, machine).reshape(-1, len(limits)), len(limits) == 1)
    return _with_special_values(found, limits) if machine.ieee else found


def _with_special_values(found: Explicit, limits: Sequence[Interval]) -> ExplicitOperands:
    """Add zeros of both signs, and for an argument without limits the infinities and NaNs."""
    machine, columns = found.machine, []
    for limit in limits:
        simple = map(Decimal, ("-0", "-0E+9", "0E-9", "-3", "-2", "-1", "-0.5", "0.5", "1", "2"))
        special = map(Decimal, ("-Inf", "Inf", "NaN", "sNaN") * (limit == whole_range(machine)))
        columns.append([*(x for x in simple if limit.low <= x <= limit.high), *special])
    finite = WithCohorts(found, Rng("cohort")).rows(0, found.count)
    calls = [*zip(*(column.decimals() for column in finite), strict=True)]
    calls += islice(product(*columns), _MOST_SPECIAL)
    if found.ordered:
        calls.sort(key=lambda call: (call[0].is_nan(), 0 if call[0].is_nan() else call[0]))
    return ExplicitOperands(machine, calls, found.ordered)


def _around(
    points: Iterable[Decimal], reach: int, span: tuple[int, int], machine: Description
) -> list[int]:
    """The ordinals near ±points that lie within a span, ascending."""
    centres = {sign * ordinal(mark, machine) for mark in points for sign in (-1, 1)}
    near = {centre + step for centre in centres for step in range(-reach, reach + 1)}
    last = last_ordinal(machine)
    return sorted(x for x in near if max(span[0], -last) <= x <= min(span[1], last))


def _common_edges(record: Function, machine: Description) -> list[Decimal]:
    """Simple numbers, the record's edges, and the ends of the domain, the range and its root."""
    whole, ten = domain(record, machine), Decimal(10)
    powers = (-machine.emax, machine.emax + 1, -machine.digits, machine.digits)
    underflows = (least_decade(machine), 1 - machine.emax) * machine.ieee
    return [
        *(ten**power for power in underflows),
        *map(Decimal, ("0", "0.1", "0.5", "1", "2", "3", "10")),
        *(read_decimal_end(edge, machine.digits) for edge in record.edges),
        whole.low,
        whole.high,
        *(ten**power for power in powers),
        *((ten**power).sqrt() for power in powers[:2]),
    ]


def _boundaries(computer: Computer, record: Function) -> Iterator[Decimal]:
    """The arguments at which a range reduction may change."""
    machine = computer.description
    root2, root3, root10 = (Decimal(n).sqrt() for n in (2, 3, 10))
    yield from (root2 - 1, root2 + 1, root2, root2 / 2, 2 - root3, root3, root3 / 2, root3 / 3)
    for power in _decades(machine):
        yield from (Decimal(1).scaleb(power), root10.scaleb(power))
    # Whatever a firmware compares its argument with is in its ROM.
    constants = (to_decimal(constant, machine) for constant in computer.image.constants)
    yield from filter(Decimal.is_finite, constants)
    if base := record.exponential_base:
        unit = Decimal(10).ln() / (1 if base == "e" else Decimal(base).ln())
        yield from (unit * (k + half) for k in _decades(machine) for half in (0, Decimal("0.5")))
        yield from (unit * machine.emax + Decimal(2).ln(), unit * (machine.emax + 1))
        if machine.ieee:  # the least number, and the tie between it and zero
            yield from (unit * (least_decade(machine) - Decimal(n).log10()) for n in (1, 2))
    if record.half_turn and record.angle == "argument":
        step = 15 if record.half_turn % 3 == 0 else 25
        yield from (Decimal(step * k) for k in range(49))
        far = (p for p in _decades(machine) if p > 0)
        yield from (Decimal(step * k).scaleb(p) for p in far for k in (1, 2, 3, 6, 12))
    else:
        yield from _quarter_turns(machine, huge=record.angle == "argument")


def _quarter_turns(machine: Description, *, huge: bool) -> Iterator[Decimal]:
    """Multiples of π/4, and in each decade a number exceptionally near to a multiple of π/2.

    That is q·10ᵖ, where q is the denominator of a best rational approximation to 10ᵖ/(π/2).
    """
    pi = real("pi", machine.emax + 3 * machine.digits + 10)
    assert pi is not None
    quarter = Decimal(round(pi * 10**60)).scaleb(-60) / 4
    yield from (k * quarter for k in range(1, 65))
    for decade in _decades(machine) if huge else ():
        if decade >= 0:
            power = decade + 1 - machine.digits
            turns = Fraction(10) ** power * 2 / pi % 1
            yield Decimal(turns.limit_denominator(10**machine.digits - 1).denominator).scaleb(power)
            yield 2 * quarter.scaleb(decade)


def _pow_thresholds(machine: Description) -> Iterator[tuple[Decimal, Decimal]]:
    for base in map(Decimal, ("0.1", "0.5", "2", "3", "10")):
        for decade in (
            machine.emax,
            machine.emax + 1,
            *(machine.emax - 1, -least_decade(machine)) * machine.ieee,
        ):
            yield base, decade / base.log10()


def _decades(machine: Description) -> list[int]:
    """Every power up to ±99, and beyond that about a hundred more on each side."""
    near = range(min(machine.emax, 99) + 1)
    far = range(machine.emax, 99, -(machine.emax // 100 + 1))
    return sorted({sign * power for power in (*near, *far) for sign in (-1, 1)})

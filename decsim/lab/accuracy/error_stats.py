"""A chunk's mean and worst errors, and the shares of the approximant and of rounding in them.

A rank is the logarithm of an error, in steps of 10^−10; equal ranks go by their arguments. That is
a total order, in which a million equal errors need no more of mpmath than five do.

The approximant's share is the error that is left when the same firmware runs on longer registers.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from math import log10
from typing import Any, NamedTuple

import numpy as np

from decsim.computer import Computer
from decsim.lab.accuracy.chunk import JudgedChunk
from decsim.lab.accuracy.error_columns import (
    Floats,
    Integers,
    Mask,
    Measure,
    RowErrors,
    difference,
    powers_of_ten,
    results_of,
    scaled,
    selection,
)
from decsim.lab.accuracy.single_result import FIGURES, ulp_decade
from decsim.lab.accuracy.tally import (
    EXACT,
    WORST_KEPT,
    Band,
    Case,
    Errors,
    ErrorShare,
    ErrorStats,
    Extreme,
    MapCell,
    Split,
    args_key,
    ranked,
)
from decsim.machine.description import Description
from decsim.machine.numbers.columns import NO_RESULT_MASK, Numbers, Outcomes, head_type

MEASURES = ("absolute", "relative", "ulps")
_STEPS = 10**10
_FLOOR = 1e-12  # smaller errors, in ulps, rank as this
_NO_ERROR = -(2**62)
_SUMMED_DIGITS = 11
_HASH_FACTOR = np.uint64(0x9E3779B97F4A7C15)


def error_stats(
    chunk: JudgedChunk, name: str, counted: Mask, known: Sequence[Extreme], ordered: bool
) -> ErrorStats:
    """One measure's statistics. The extremes leave out rows that cannot displace a `known` one."""
    measure: Measure = getattr(chunk.errors, name)
    counted = measure.counts & counted
    if not counted.any():
        return ErrorStats()
    rows = selection(counted)
    total = exact_sum(abs(measure.size[rows]), measure.power[rows])
    bar = _NO_ERROR
    if len(known) == WORST_KEPT:  # an equal rank displaces it only at a lesser argument
        bar = known[-1].rank + (ordered and args_key(chunk.args_of(0)) >= known[-1].case.key)
    extremes = _extremes(chunk, name, counted, bar)
    return ErrorStats(int(np.count_nonzero(counted)), total, extremes)


def exact_sum(sizes: Floats, powers: Integers) -> Decimal:
    """The sum of each size·10^power, rounded by itself to 11 digits, so order cannot matter."""
    rows = selection(sizes > 1e-280)
    sizes, powers = sizes[rows], powers[rows]
    if not len(sizes):
        return Decimal(0)
    shift = _SUMMED_DIGITS - 1 - np.floor(np.log10(sizes)).astype(np.int64)
    powers = powers - shift
    least, total = int(powers.min()), Decimal(0)
    sums = np.zeros(powers.max() - least + 1, np.int64)
    np.add.at(sums, powers - least, np.rint(sizes * powers_of_ten(shift)).astype(np.int64))
    for place in np.flatnonzero(sums).tolist():
        total = EXACT.add(total, EXACT.scaleb(int(sums[place]), least + place))
    return EXACT.normalize(total)


def envelope(comparison: RowErrors, bins: Integers, counted: Mask) -> dict[int, Band]:
    """The least and the greatest errors in each column of the plot."""
    counted = comparison.ulps.counts & counted
    if not counted.any():
        return {}
    rows = selection(counted)
    if (np.diff(bins[rows]) < 0).any():
        rows = np.flatnonzero(counted)[np.argsort(bins[rows], kind="stable")]
    bins = bins[rows]
    starts = np.append(0, np.flatnonzero(bins[1:] != bins[:-1]) + 1)
    columns = bins[starts]
    pairs = []
    for measure in (getattr(comparison, name) for name in MEASURES):
        values = scaled(measure.size[rows], measure.power[rows])
        ends = (
            (pick.reduceat(values, starts) + 0.0).tolist() for pick in (np.minimum, np.maximum)
        )  # no −0
        pairs.append(zip(*ends, strict=True))
    return dict(zip(columns.tolist(), map(Band, *pairs), strict=True))


def map_cells(comparison: RowErrors, cells: Integers, counted: Mask) -> dict[int, MapCell]:
    """The largest errors in each cell of the map."""
    rows = np.flatnonzero(comparison.ulps.counts & counted)
    counts = np.bincount(cells[rows])
    used, peaks = np.flatnonzero(counts), []
    for measure in (comparison.relative, comparison.ulps):
        largest = np.zeros(len(counts))
        np.maximum.at(largest, cells[rows], abs(scaled(measure.size[rows], measure.power[rows])))
        peaks.append(largest[used].tolist())
    return dict(zip(used.tolist(), map(MapCell, counts[used].tolist(), *peaks), strict=True))


def _extremes(chunk: JudgedChunk, name: str, counted: Mask, bar: int) -> tuple[Extreme, ...]:
    """The worst rows that may reach the rank `bar`.

    Floats, then balls, rule out most, and mpmath ranks those that are left.
    """
    if _highest_rank(chunk.errors, name, selection(counted)) < bar:
        return ()
    high = _ranks(chunk.errors, name, slice(None), 1)
    rows = np.flatnonzero(counted & (high >= bar))
    if not len(rows):
        return ()
    low = _ranks(chunk.errors, name, rows, -1)
    least, fifth = low.min(), low.max()
    for _ in range(WORST_KEPT - 1):  # down by distinct ranks, as arguments may repeat
        fifth = low[low < fifth].max(initial=least)
    rows = chunk.without_repeats(rows[high[rows] >= fifth])
    high = high[rows]
    if (unsure := _ranks(chunk.errors, name, rows, -1) < high).any():
        high[unsure] = _ranks(chunk.refined(rows[unsure]), name, slice(None), 1)
    rows, high = rows[high >= bar], high[high >= bar]
    worst: tuple[Extreme, ...] = ()
    for place in chunk.order(rows, -high):
        row = int(rows[place])
        if len(worst) == WORST_KEPT:
            last = worst[-1]
            if (-high[place], args_key(chunk.args_of(row))) > (-last.rank, last.case.key):
                break
        worst = ranked((*worst, _extreme(chunk.case(row), name, chunk.machine)))
    return worst


def _ranks(comparison: RowErrors, name: str, rows: Any, side: int) -> Integers:
    """The least ranks that the rows may have if `side` is −1, and the greatest if it is 1."""
    measure: Measure = getattr(comparison, name)[rows]
    floor = _FLOOR / comparison.lead[rows] if name == "relative" else _FLOOR
    steps = _steps(np.maximum(abs(measure.size) + side * measure.error_bound, floor), side)
    return np.where(comparison.exact[rows], _NO_ERROR, steps + measure.power * _STEPS)


def _highest_rank(comparison: RowErrors, name: str, rows: Any) -> int:
    """A quick bound on the ranks of all the rows."""
    measure: Measure = getattr(comparison, name)[rows]
    floor = _FLOOR / comparison.lead[rows].min() if name == "relative" else _FLOOR
    size = max((abs(measure.size) + measure.error_bound).max(), floor)
    return int(_steps(size, 1)) + int(measure.power.max()) * _STEPS


def _steps(size: Any, side: int) -> Any:
    return np.rint((np.log10(np.minimum(size, 1e300)) + side * 3e-14) * _STEPS).astype(np.int64)


def _extreme(case: Case, name: str, machine: Description) -> Extreme:
    digits = machine.digits
    assert case.true is not None and case.error is not None
    error, true = case.error.copy_abs(), case.true.copy_abs()
    if not error:
        return Extreme(_NO_ERROR, error, case)
    floor = FIGURES.scaleb(Decimal(str(_FLOOR)), true.adjusted() + 1 - digits) if true else error
    if name == "absolute":
        size = error
    elif name == "relative":
        size, floor = FIGURES.divide(error, true), FIGURES.divide(floor, true)
    else:
        lacking = ulp_decade(true, machine) - true.adjusted()  # the digits that a subnormal lacks
        size, floor = case.ulp or error, FIGURES.scaleb(Decimal(str(_FLOOR)), -lacking)
    decade = max(size, floor).adjusted()
    steps = round(log10(FIGURES.scaleb(max(size, floor), -decade)) * _STEPS)
    return Extreme(decade * _STEPS + steps, size, case)


class Lengthened(NamedTuple):
    """One result of a function, on registers so long that rounding errors no longer count."""

    computer: Computer
    function: str
    result: int

    def call_many(self, args: Iterable[Numbers]) -> Outcomes:
        return self.computer.call_many(self.function, *args).of_result(self.result)


def sampled_split(chunk: JudgedChunk, longer: Lengthened, one_in: int, counted: Mask) -> Split:
    """The two shares of the error, over one row in `one_in`."""
    errors = chunk.errors
    usable = (
        counted & errors.ulps.counts & errors.due & ~errors.underflow & (errors.true.whole != 0)
    )
    rows = np.flatnonzero(usable & _chosen(chunk.args, one_in))
    if not len(rows):
        return Split()
    ideal = results_of(_call(longer, chunk.args_at(rows)), chunk.machine)
    rows, ideal = rows[ideal.whole != 0], ideal[ideal.whole != 0]
    errors = chunk.refined(rows)
    approximant = difference(ideal, errors.true)[:2]
    size, scale, _ = difference(errors.results, ideal)
    rounding = size, scale + ideal.exponent - errors.true.exponent
    places = errors.true.exponent - chunk.machine.digits
    parts = approximant, rounding
    return Split(*(_part(ulps, powers, errors.lead, places) for ulps, powers in parts))


def with_approximants(errors: Errors, longer: Lengthened) -> Errors:
    """The same errors, with the approximant's share of each extreme."""
    measures = vars(errors).values()
    cases = {each.case.args: each.case for stats in measures for each in stats.extremes}
    if not cases:
        return errors
    machine = longer.computer.description
    outcomes = longer.call_many(Numbers.of(column, machine) for column in zip(*cases, strict=True))
    for row, case in enumerate(list(cases.values())):
        if case.true is not None and not outcomes.flags[row] & NO_RESULT_MASK:
            share = FIGURES.subtract(outcomes.values.decimal(row), case.true)
            cases[case.args] = replace(case, approximant=share)

    def shared(extremes: Sequence[Extreme]) -> tuple[Extreme, ...]:
        return tuple(replace(each, case=cases[each.case.args]) for each in extremes)

    return Errors(*(replace(stats, extremes=shared(stats.extremes)) for stats in measures))


def _chosen(args: Sequence[Numbers], one_in: int) -> Mask:
    """A subsample that depends on each row's own digits, and so not on how rows are chunked."""
    mixed = np.zeros(len(args[0]), np.uint64)
    for arg in args:
        for part in (
            arg.head % (2**61 - 1) if arg.head.dtype == object else arg.head,
            arg.exponent,
        ):
            mixed = (mixed + part.astype(np.uint64)) * _HASH_FACTOR
            mixed ^= mixed >> np.uint64(32)
    chosen: Mask = mixed // np.uint64(one_in) * np.uint64(one_in) == mixed  # quicker than %
    return chosen


def _call(longer: Lengthened, args: Sequence[Numbers]) -> Outcomes:
    machine = longer.computer.description
    factor = 10 ** (machine.digits - args[0].machine.digits)
    heads = (arg.head.astype(head_type(machine)) * factor for arg in args)
    columns = (replace(arg, machine=machine, head=h) for arg, h in zip(args, heads, strict=True))
    return longer.call_many(columns)


def _part(errors: Floats, powers: Integers, lead: Floats, places: Integers) -> ErrorShare:
    """From errors·10^powers ulps, in true values of `lead` ulps, each ulp being 10^places."""
    if not len(sizes := abs(errors)):
        return ErrorShare()
    max_abs, max_rel = _largest(sizes, powers + places), _largest(sizes / lead, powers)
    return ErrorShare(
        len(sizes), max_abs, max_rel, _largest(sizes, powers), exact_sum(sizes, powers)
    )


def _largest(sizes: Floats, powers: Integers) -> Decimal:
    """The greatest size·10^power, which may lie beyond the range of floats."""
    by_power = np.lexsort((sizes, powers))
    peaks = by_power[np.append(np.diff(powers[by_power]) != 0, True)]
    found = (FIGURES.scaleb(Decimal.from_float(sizes[row]), int(powers[row])) for row in peaks)
    return FIGURES.normalize(max(found))

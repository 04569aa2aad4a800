"""The mean, the worst cases and the envelope of the errors in a hearing.

A rank is the logarithm of an error, in steps of 10^−10; equal ranks go by their arguments. That is
a total order, in which a million equal errors need no more of mpmath than five do.
"""

from decimal import Decimal
from math import log10

import numpy as np

from decsim.lab.accuracy.comparison import Measure, RowErrors, scaled
from decsim.lab.accuracy.hearing import Hearing
from decsim.lab.accuracy.tally import EXACT, WORST_KEPT, Band, Case, ErrorStats, Extreme, ranked
from decsim.lab.accuracy.truths import Floats, Integers, Mask
from decsim.lab.accuracy.verdict import FIGURES

MEASURES = ("absolute", "relative", "ulps")
_STEPS = 10**10
_FLOOR = 1e-12  # smaller errors, in ulps, rank as this
_NO_ERROR = -(2**62)
_SUMMED_DIGITS = 11


def spread(hearing: Hearing, name: str, counted: Mask) -> ErrorStats:
    measure: Measure = getattr(hearing.comparison, name)
    rows = np.flatnonzero(measure.counts & counted)
    if not len(rows):
        return ErrorStats()
    total = exact_sum(abs(measure.size[rows]), measure.power[rows])
    return ErrorStats(len(rows), total, _extremes(hearing, name, rows))


def exact_sum(sizes: Floats, powers: Integers) -> Decimal:
    """The sum of each size·10^power, rounded by itself to 11 digits, so order cannot matter."""
    sizes, powers = sizes[sizes > 1e-280], powers[sizes > 1e-280]
    if not len(sizes):
        return Decimal(0)
    shift = _SUMMED_DIGITS - 1 - np.floor(np.log10(sizes)).astype(np.int64)
    powers = powers - shift
    least, total = int(powers.min()), Decimal(0)
    sums = np.zeros(powers.max() - least + 1, np.int64)
    np.add.at(sums, powers - least, np.rint(sizes * 10.0**shift).astype(np.int64))
    for place in np.flatnonzero(sums).tolist():
        total = EXACT.add(total, EXACT.scaleb(int(sums[place]), least + place))
    return EXACT.normalize(total)


def envelope(comparison: RowErrors, bins: Integers, counted: Mask) -> dict[int, Band]:
    rows = np.flatnonzero(comparison.ulps.counts & counted)
    if not len(rows):
        return {}
    rows = rows[np.argsort(bins[rows], kind="stable")]
    columns, starts = np.unique(bins[rows], return_index=True)
    pairs = []
    for measure in (getattr(comparison, name) for name in MEASURES):
        values = scaled(measure.size[rows], measure.power[rows]) + 0.0  # there is no −0 then
        ends = (pick.reduceat(values, starts).tolist() for pick in (np.minimum, np.maximum))
        pairs.append(zip(*ends, strict=True))
    return dict(zip(columns.tolist(), map(Band, *pairs), strict=True))


def _extremes(hearing: Hearing, name: str, rows: Integers) -> tuple[Extreme, ...]:
    """Floats, then balls, rule out rows; mpmath takes the rest until none can be of the worst."""
    low, high = (ranks[rows] for ranks in _rank_bounds(hearing.comparison, name))
    least, bar = low.min(), low.max()
    for _ in range(WORST_KEPT - 1):  # down by distinct ranks, as arguments may repeat
        bar = low[low < bar].max(initial=least)
    rows = rows[high >= bar]
    _, high = _rank_bounds(hearing.refined(rows), name)
    worst: tuple[Extreme, ...] = ()
    for place in hearing.order(rows, -high):
        row = int(rows[place])
        if len(worst) == WORST_KEPT:
            last = worst[-1]
            if (-high[place], hearing.args_of(row)) > (-last.rank, last.case.args):
                break
        worst = ranked((*worst, _extreme(hearing.case(row), name, hearing.machine.digits)))
    return worst


def _rank_bounds(comparison: RowErrors, name: str) -> tuple[Integers, Integers]:
    measure: Measure = getattr(comparison, name)
    floor = _FLOOR / comparison.lead if name == "relative" else _FLOOR

    def rank(side: int) -> Integers:
        size = np.clip(abs(measure.size) + side * measure.doubt, floor, 1e300)
        steps = np.rint((np.log10(size) + side * 3e-14) * _STEPS).astype(np.int64)
        return np.where(comparison.exact, _NO_ERROR, steps + measure.power * _STEPS)

    return rank(-1), rank(1)


def _extreme(case: Case, name: str, digits: int) -> Extreme:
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
        size, floor = case.ulp or error, Decimal(str(_FLOOR))
    decade = max(size, floor).adjusted()
    steps = round(log10(FIGURES.scaleb(max(size, floor), -decade)) * _STEPS)
    return Extreme(decade * _STEPS + steps, size, case)

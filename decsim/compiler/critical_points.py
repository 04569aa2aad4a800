"""Finds the machine numbers next to a formula's zeros, its poles and the edges of its domain.

Terms cancel in narrow places around them, which a sample would miss. A scan along a line brackets
each, and the bracket is then cut into parts until it is a few numbers wide. A formula in several
variables is scanned along some lines in the direction of each.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import TypeVar

import numpy as np

from decsim.compiler.batches import Batch, BatchMaker
from decsim.lab.accuracy.error_columns import Floats, TrueKind

_PARTS = 6
_MOST_BRACKETS = 24  # of each kind
_LINES = 4  # along each of several variables
_LINE_POINTS = 200
_SCAN_POINTS = 4000  # of the one line of a formula in x
_FLAT = 1e-9  # decades; a smaller change of |f| may be the floats' own

_Item = TypeVar("_Item")


class _Feature(Enum):
    MINIMUM = auto()  # of |f|, as at a zero
    MAXIMUM = auto()  # as at a pole
    EDGE = auto()  # of the arguments whose values exist and are within the machine's range


@dataclass(frozen=True)
class _Bracket:
    """From `low` to `high` in one variable, with any other as it is in `row`. All are ordinals."""

    kind: _Feature
    row: tuple[int, ...]
    variable: int
    low: int
    high: int

    def at(self, place: int) -> tuple[int, ...]:
        return (*self.row[: self.variable], place, *self.row[self.variable + 1 :])

    def cuts(self) -> list[int]:
        return [self.low + (self.high - self.low) * k // _PARTS for k in range(_PARTS + 1)]


def critical_points(maker: BatchMaker, samples: Sequence[Batch]) -> list[tuple[int, ...]]:
    """Rows of ordinals, each within a few numbers of a critical point."""
    rows = sorted({tuple(row) for sample in samples for row in sample.ordinals.tolist()})
    if maker.arity == 1:
        found = _scan(maker, (0,), 0, spread([x for (x,) in rows], _SCAN_POINTS))
    else:
        through = spread(samples[0].ordinals.tolist(), _LINES + 2)[1:-1]
        found = [
            bracket
            for variable, column in enumerate(zip(*rows, strict=True))
            for row in through
            for bracket in _scan(
                maker, tuple(row), variable, spread(sorted({*column}), _LINE_POINTS)
            )
        ]
    brackets = [
        bracket
        for kind in _Feature
        for bracket in spread([each for each in found if each.kind is kind], _MOST_BRACKETS)
    ]
    points = []
    while brackets:
        batch = maker.batch([each.at(cut) for each in brackets for cut in each.cuts()])
        sizes = _log_sizes(batch).reshape(-1, _PARTS + 1)
        valued = batch.in_range.reshape(sizes.shape)
        narrower = []
        for bracket, size, has_value in zip(brackets, sizes, valued, strict=True):
            cuts = bracket.cuts()
            if bracket.kind is _Feature.EDGE:
                best = int(np.argmax(has_value != has_value[0]))
            else:
                signed = size if bracket.kind is _Feature.MAXIMUM else -size
                best = int(np.argmax(np.where(np.isnan(size), np.inf, signed)))
            is_flat = bracket.kind is not _Feature.EDGE and size.max() < size.min() + _FLAT
            if is_flat or bracket.high - bracket.low <= _PARTS:
                points.append(bracket.at(cuts[best]))
            else:
                low, high = cuts[max(best - 1, 0)], cuts[min(best + 1, _PARTS)]
                narrower.append(replace(bracket, low=low, high=high))
        brackets = narrower
    return points


def spread(items: Sequence[_Item], most: int) -> list[_Item]:
    """At most so many items, evenly spaced from the first to the last."""
    if len(items) <= most:
        return list(items)
    return [items[k * (len(items) - 1) // (most - 1)] for k in range(most)]


def _scan(
    maker: BatchMaker, row: tuple[int, ...], variable: int, places: list[int]
) -> list[_Bracket]:
    """The brackets along one line, whose `places` ascend."""
    line = _Bracket(_Feature.EDGE, row, variable, 0, 0)
    batch = maker.batch([line.at(place) for place in places])
    size, valued = _log_sizes(batch), batch.in_range
    before, here, after = size[:-2], size[1:-1], size[2:]
    lowest = valued[1:-1] & (here <= before) & (here + _FLAT < after)
    highest = valued[1:-1] & (here >= before) & (here > after + _FLAT)
    crossing = valued[:-1] & valued[1:] & (batch.true.negative[:-1] != batch.true.negative[1:])
    crossing[1:] &= ~lowest
    crossing[:-1] &= ~lowest
    return [
        replace(line, kind=kind, low=places[k], high=places[k + reach])
        for kind, marked, reach in (
            (_Feature.MINIMUM, lowest, 2),
            (_Feature.MINIMUM, crossing, 1),
            (_Feature.MAXIMUM, highest, 2),
            (_Feature.EDGE, valued[:-1] != valued[1:], 1),
        )
        for k in np.flatnonzero(marked)
    ]


def _log_sizes(batch: Batch) -> Floats:
    """lg |f|, plus a constant; −inf at a zero, and NaN where there is no value."""
    true = batch.true
    with np.errstate(divide="ignore"):
        size = np.log10(true.whole.astype(float) + true.fraction) + true.exponent
    return np.where(true.kind <= TrueKind.HIGH, size, np.nan)

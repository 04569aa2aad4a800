"""Guesses at a reference, and points at which to sample the error around one."""

import math
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import Any

from flint import arb

from decsim.approx.analysis.extrema import short
from decsim.approx.remez.barycentric import log_size

Points = list[Any]


def subdivided(points: Points, parts: int) -> Points:
    """The points, with others between. Beside a much shorter gap, these crowd geometrically."""
    gaps = [(b - a).mid() for a, b in pairwise(points)]
    found = list(points)
    for i, gap in enumerate(gaps):
        step = short(gap / parts)
        found += [(points[i] + step * k).mid() for k in range(1, parts)]
        for j, end, sign in (i - 1, points[i], 1), (i + 1, points[i + 1], -1):
            if 0 <= j < len(gaps) and 0 < 2 * gaps[j] < step:
                depth = log_size(step) - log_size(gaps[j])
                count = min(int(depth) + 1, 3 * parts)
                shares = (arb(-depth * k / count).exp() for k in range(1, count + 1))
                found += [(end + sign * short(step * share)).mid() for share in shares]
    return found


def continued(last: Points, before: Points | None, count: int) -> Iterator[Points]:
    """References of `count` points in the manner of those of lower degrees, the likeliest first.

    A point inside at which they crowd stays in place, and each side of it is stretched alone.
    """
    sides, added = _sides(last), count - len(last)
    earlier = _sides(before) if before else []
    if len(sides) == 2:
        for left in added // 2, added // 2 + 1, added // 2 - 1:
            counts = len(sides[0]) + left, len(sides[1]) + added - left
            if min(counts) < 2:
                continue
            if len(earlier) == 2 and left == added // 2:
                yield _joined(*map(_extrapolated, sides, earlier, counts))
            yield _joined(*map(_extrapolated, sides, sides, counts))
    elif before:
        yield _extrapolated(last, before, count)
    yield _stretched(last, count)


def widened(path: list[tuple[Any, Points]], low: Any, end: Any) -> Points:
    """A reference from `low` to `end`, after one or two on shorter spans, each with its end.

    One is stretched. Of two, the gaps go on changing by the factors between them.
    """
    (first, before), (last, points) = path[0], path[-1]
    stretch = (end - low) / (last - low)
    if len(path) > 1:
        pace = float((end - last) / (last - first))
        old, new = ([log_size(b - a) for a, b in pairwise(each)] for each in (before, points))
        gaps = [arb(b + (b - a) * pace).exp() for a, b in zip(old, new, strict=True)]
        unit = (points[-1] - points[0]) / sum(gaps)
        points = list(accumulate((gap * unit for gap in gaps), initial=points[0]))
    return [min((low + short((x - low) * stretch)).mid(), end) for x in points]


def with_spikes(points: Points, span: tuple[Any, Any], count: int) -> Iterator[Points]:
    """References of `count` points: these extrema, and those of narrow spikes in the error.

    A nearly degenerate best approximant is one of lower degrees, with poles close to the span.
    One beside an end adds an extremum there, and a pair of them adds two anywhere.
    """
    low, high = span
    for lefts in _end_variants(points, low):
        for backward in _end_variants(lefts[::-1], high):
            base = backward[::-1]
            if len(base) == count:
                yield base
            elif len(base) == count - 2:
                for i, (a, b) in enumerate(pairwise(base), 1):
                    for shares in (1 / 16, 1 / 8), (1 / 3, 2 / 3), (7 / 8, 15 / 16):
                        pair = [(a + short((b - a) * share)).mid() for share in shares]
                        yield base[:i] + pair + base[i:]


def _end_variants(points: Points, end: Any) -> Iterator[Points]:
    """The points as they are, without the first, and with one more at the end before it."""
    yield points
    if len(points) < 2:
        return
    yield points[1:]
    gap = points[1] - points[0]
    if abs(points[0] - end) > abs(gap) / 64:
        yield [end, *points]
    else:
        for share in 1 / 8, 1 / 64:
            yield [end, (end + short(gap * share)).mid(), *points[1:]]


def _sides(reference: Points) -> list[Points]:
    spans = [(b - a).mid() for a, b in zip(reference, reference[2:], strict=False)]
    dips = [i for i in range(1, len(spans) - 1) if spans[i - 1] > spans[i] < spans[i + 1]]
    if not dips:
        return [reference]
    centre = min(dips, key=spans.__getitem__) + 1
    return [reference[: centre + 1], reference[centre:]]


def _joined(left: Points, right: Points) -> Points:
    return left + right[1:]


def _extrapolated(last: Points, before: Points, count: int) -> Points:
    """Points between the ends of `last`, whose gaps go on shrinking as they did from `before`."""
    new, old = _log_gaps(last, count - 1), _log_gaps(before, count - 1)
    grown = len(last) - len(before)
    pace = (count - len(last)) / grown * (len(before) / count) ** 0.25 if grown > 0 else 0
    gaps = [short(arb(a + (a - b) * pace).exp()) for a, b in zip(new, old, strict=True)]
    unit = (last[-1] - last[0]) / sum(gaps)
    ahead, behind = list(accumulate(gaps)), list(accumulate(gaps[::-1]))[::-1]
    inner = [
        last[0] + short(a * unit) if a < b else last[-1] - short(b * unit)
        for a, b in zip(ahead, behind[1:], strict=False)
    ]
    return [last[0], *(x.mid() for x in inner), last[-1]]


def _log_gaps(points: Points, count: int) -> list[float]:
    """The logarithms of the gaps, resampled to `count` of them."""
    logs = [log_size(b - a) for a, b in pairwise(points)]
    if len(logs) == 1:
        return logs * count
    places = [(k + 0.5) * len(logs) / count - 0.5 for k in range(count)]
    cells = [min(max(math.floor(place), 0), len(logs) - 2) for place in places]
    return [logs[i] + (logs[i + 1] - logs[i]) * (t - i) for t, i in zip(places, cells, strict=True)]


def _stretched(reference: Points, count: int) -> Points:
    """A reference resampled to `count` points."""
    last = len(reference) - 1
    places = [divmod(k * last, count - 1) for k in range(count - 1)]
    inner = [
        (reference[i] + short((reference[i + 1] - reference[i]) * rest / (count - 1))).mid()
        for i, rest in places
    ]
    return [*inner, reference[last]]

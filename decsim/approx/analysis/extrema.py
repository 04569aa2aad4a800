"""The extrema of a curve, which need not be smooth. Points and values are exact balls."""

from collections.abc import Callable, Iterable, Sequence
from itertools import groupby, pairwise
from operator import itemgetter
from typing import Any, NamedTuple

from flint import arb, ctx

FLAT = 1e-13  # a peak is reached when both its neighbours lie within this part of its height
DIP_FLAT = 1e-3  # the same for a dip, of which only the sign matters
MAX_SAMPLES = 20_000
GOLDEN = 0.381966
MAX_STEPS = 2000  # towards one peak; a cusp such as that of |x|^0.1 takes hundreds

Curve = Callable[[Any], Any]


class Peak(NamedTuple):
    x: Any
    value: Any
    unbounded: bool = False


def find_peaks(
    curve: Curve,
    points: Iterable[Any],
    noise: Any,
    rounds: int = 0,
    most: int | None = None,
    flat: float = FLAT,
) -> list[Peak]:
    """The positive maxima and negative minima, from left to right.

    Of more than `most` peaks, only so many large ones that alternate are followed up.
    """
    xs, ys, turns = sample(curve, points, noise, rounds)
    if rounds and (hidden := _hidden_in_dips(curve, xs, ys, noise)):
        xs, ys, turns = sample(curve, [*xs, *hidden], noise, 0)
    if most and len(turns) > most:
        turns = [peak.x for peak in alternating((Peak(i, ys[i]) for i in turns), most)]
    return [
        _refine(curve, xs[i - 1 : i + 2], ys[i - 1 : i + 2], noise, flat)
        if 0 < i < len(xs) - 1
        else Peak(xs[i], ys[i])
        for i in turns
    ]


def sample(
    curve: Curve, points: Iterable[Any], noise: Any, rounds: int
) -> tuple[Sequence[Any], Sequence[Any], list[int]]:
    """Points in order, the curve's values there, and the indices at which it peaks.

    Up to `rounds` times, points are added wherever the curve turns nearly as often as it is seen.
    """
    samples = [(x, curve(x)) for x in points]
    for left in range(rounds, -1, -1):
        samples.sort(key=itemgetter(0))
        xs, ys = zip(*(next(same) for _, same in groupby(samples, itemgetter(0))), strict=True)
        turns = _turns(ys)
        crowded = [
            range(max(i - 1, 0), min(j + 1, len(xs) - 1))
            for i, j in pairwise(turns)
            if j - i < 5 and abs(ys[i] - ys[j]) > 4 * noise
        ]
        if not left or not crowded or len(samples) > MAX_SAMPLES:
            break
        middles = [((xs[k] + xs[k + 1]) / 2).mid() for k in set().union(*crowded)]
        samples += [(x, curve(x)) for x in middles]
    return xs, ys, turns


def alternating(peaks: Iterable[Peak], count: int) -> list[Peak]:
    """At most `count` large peaks that alternate in sign, with the largest among them."""
    chosen: list[Peak] = []
    for peak in peaks:
        if not chosen or (peak.value > 0) != (chosen[-1].value > 0):
            chosen.append(peak)
        elif abs(peak.value) > abs(chosen[-1].value):
            chosen[-1] = peak
    sizes = [abs(peak.value) for peak in chosen]
    while len(chosen) > count:
        last = len(chosen) - 1
        i = min((0, last) if last == count else range(last + 1), key=sizes.__getitem__)
        if i in (0, last):
            dropped = slice(i, i + 1)
        else:  # its neighbours now have one sign, so the lesser goes too
            dropped = slice(i - 1, i + 1) if sizes[i - 1] < sizes[i + 1] else slice(i, i + 2)
        del chosen[dropped], sizes[dropped]
    return chosen


def short(value: Any) -> Any:
    """The value to about 53 bits. Points that are sums of such steps are quick to multiply by."""
    rounded = float(value)
    return arb(rounded) if 1e-300 < abs(rounded) < 1e300 else value.mid()


def _turns(ys: Sequence[Any]) -> list[int]:
    rises = [a < b for a, b in pairwise(ys)]
    return [
        i
        for i, y in enumerate(ys)
        if y != 0
        and (i == 0 or rises[i - 1] == (y > 0))
        and (i == len(rises) or rises[i] != (y > 0))
    ]


def _hidden_in_dips(curve: Curve, xs: Sequence[Any], ys: Sequence[Any], noise: Any) -> list[Any]:
    """Points of the other sign, where the samples only dip towards 0: a cusp can be that narrow."""
    found, sizes = [], [abs(y) for y in ys]
    for i in range(1, len(ys) - 1):
        if not sizes[i - 1] > sizes[i] < sizes[i + 1]:
            continue
        if ys[i - 1] * ys[i] > 0 and ys[i] * ys[i + 1] > 0:
            shift = ys[i - 1] + ys[i + 1]  # less this, the dip is a peak

            def lowered(x: Any, shift: Any = shift) -> Any:
                return (curve(x) - shift).mid()

            around = [(y - shift).mid() for y in ys[i - 1 : i + 2]]
            bottom = _refine(lowered, xs[i - 1 : i + 2], around, noise, DIP_FLAT)
            found += [bottom.x] * bool((bottom.value + shift) * shift < 0)
    return found


def _refine(curve: Curve, xs: Sequence[Any], ys: Sequence[Any], noise: Any, part: float) -> Peak:
    """Close in on a bracketed extremum: by parabolas while they serve, and by golden section."""
    sign = 1 if ys[1] > 0 else -1
    (a, b, c), (fa, fb, fc) = xs, [sign * y for y in ys]
    while fb - fa > fb * part + noise or fb - fc > fb * part + noise:
        # A corner that is already among the points, such as a spline's knot, is confirmed quickly.
        tiny = short(min((b - a).mid(), (c - b).mid()) / 2**26)
        if not fb - (before := sign * curve((b - tiny).mid())) > noise:
            break
        if not fb - (after := sign * curve((b + tiny).mid())) > noise:
            break
        a, fa, c, fc = (b - tiny).mid(), before, (b + tiny).mid(), after
        if tiny < (xs[2] - xs[0]) / 2**ctx.prec:
            return Peak(b, ys[1])
    heights = []
    for step in range(min(ctx.prec, MAX_STEPS)):
        flat = fb * part + noise
        if fb - fa <= flat and fb - fc <= flat:
            return Peak(b, sign * fb)
        left, right = (b - a).mid(), (c - b).mid()
        wider = right if right > left else -left
        move = wider * GOLDEN
        if step < 24 and step % 4 != 3:
            rise, fall = (fb - fa) / left, (fb - fc) / right
            bend = (rise + fall) / (left + right)
            shift = (rise / bend - left) / 2
            least = arb(flat / bend).sqrt() / 2
            if not abs(shift) > least:  # on the peak: bring in the farther side
                shift = least if wider > 0 else -least
            if -left < shift < right:
                move = shift
        if (x := (b + short(move)).mid()) in (a, b, c):  # the precision is spent
            break
        fx = sign * curve(x)
        if fx > fb:
            a, fa, c, fc = (b, fb, c, fc) if x > b else (a, fa, b, fb)
            b, fb = x, fx
        else:
            a, fa, c, fc = (a, fa, x, fx) if x > b else (x, fx, c, fc)
        heights.append(fb)
    # At a jump or a cusp the height has settled by now; at a pole, even a logarithm's, it has not.
    return Peak(b, sign * fb, bool(heights) and fb > heights[len(heights) // 2] * 1.05)

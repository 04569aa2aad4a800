"""Results set against true values, row by row."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from decsim.lab.accuracy.truths import FINE, Floats, Integers, Mask, TrueKind, Truths, signs
from decsim.machine.description import Description
from decsim.numbers.columns import NO_RESULT_MASK, Outcomes, head_type

_LIMIT = 1e300


def results_of(outcomes: Outcomes, machine: Description) -> Truths:
    """Results in the form of true values on `machine`, which may be shorter than their own."""
    values = outcomes.values
    own, guard = values.machine.digits, values.machine.guard
    head, tail, exponent = values.head.copy(), values.tail.copy(), values.exponent.copy()
    present = outcomes.flags & NO_RESULT_MASK == 0
    zero = ~present | ((head == 0) & (tail == 0))
    for row in np.flatnonzero(~zero & ((head < 10 ** (own - 1)) | (head >= 10**own))):
        mantissa = int(head[row]) * 10**guard + int(tail[row])  # a routine left it unnormalised
        length = len(str(mantissa))
        head[row], tail[row] = divmod(mantissa * 10 ** (own + guard) // 10**length, 10**guard)
        exponent[row] += length - own - guard
    head[zero] = tail[zero] = exponent[zero] = 0
    fraction = tail / 10.0**guard
    if own > machine.digits:
        cut = 10 ** (own - machine.digits)
        head, fraction = head // cut, ((head % cut).astype(float) + fraction) / cut
    kind = np.where(
        present, np.where(fraction == 0, TrueKind.EXACT, TrueKind.LOW), TrueKind.UNDEFINED
    )
    whole = head.astype(head_type(machine))
    doubt, near = np.zeros(len(head)), np.zeros(len(head), np.bool_)
    return Truths(kind, values.negative & ~zero, exponent, whole, fraction, doubt, near)


def difference(a: Truths, b: Truths) -> tuple[Floats, Integers, Floats]:
    """a − b in ulps of b, as a float and a power of ten to scale it by, and the float's doubt."""
    shift = np.where(a.whole == 0, 0, a.exponent - b.exponent)
    scale = np.zeros_like(shift)
    size = (a.whole - b.whole).astype(float) + (a.fraction - b.fraction)
    if len(rows := np.flatnonzero((shift != 0) | (a.negative != b.negative))):
        p, q, apart = a[rows], b[rows], shift[rows]
        alike = signs(p.negative != q.negative)
        scale[rows] = np.where(apart > 1, apart, 0)
        up, down = (
            10.0 ** np.clip(apart - scale[rows], -300, 1),
            10.0 ** -np.minimum(scale[rows], 300),
        )
        wholes = alike * p.whole.astype(float) * up - q.whole.astype(float) * down
        # Across a power of ten the two may still be neighbours, so those subtract as integers.
        wholes = np.where(apart == 1, (alike * p.whole * 10 - q.whole).astype(float), wholes)
        wholes = np.where(apart == -1, (alike * p.whole - q.whole * 10).astype(float) / 10, wholes)
        size[rows] = wholes + alike * p.fraction * up - q.fraction * down
    return size * signs(b.negative), scale, b.doubt + 2 * FINE * abs(size)


def scaled(size: Floats, power: Integers) -> Floats:
    """size·10^power, held within the range of floats."""
    with np.errstate(over="ignore", under="ignore"):
        half = np.clip(power, -600, 600) / 2
        value = size if not power.any() else size * 10.0 ** np.floor(half) * 10.0 ** np.ceil(half)
    return np.clip(value, -_LIMIT, _LIMIT)


@dataclass(frozen=True)
class Measure:
    """One measure of error for each row: (size ± doubt)·10^power, where `counts` says so."""

    counts: Mask
    size: Floats
    doubt: Floats
    power: Integers


class RowErrors:
    """The verdict on each row, and its errors.

    A row is `undecided` if its verdict or its flags hang on what is not known of the true value.
    It is `unmeasured` if even its error does.
    """

    def __init__(self, results: Truths, truths: Truths, machine: Description) -> None:
        self.results, self.truths = results, truths
        self.present = results.kind != TrueKind.UNDEFINED
        defined, zero = truths.kind <= TrueKind.HIGH, truths.whole == 0

        self.correct, self.overflow, self.underflow = _verdicts(results, truths, machine)
        self.due = defined & ~self.overflow
        self.unmeasured: Mask = truths.kind == TrueKind.UNDECIDED
        self.undecided = self.unmeasured.copy()
        if len(rows := np.flatnonzero(truths.near)):
            self.undecided[rows], self.unmeasured[rows] = _undecided(
                results[rows], truths[rows], machine
            )

        # A rightful underflow is wholly wrong in relative terms, and would hide every other error.
        counts = self.present & defined & ~(self.underflow & self.correct) & ~self.unmeasured
        in_ulps = counts & (~zero | self.correct)  # a true zero that was missed has no ulp
        size, scale, doubt = difference(results, truths)
        self.exact: Mask = counts & (size == 0) & (truths.kind == TrueKind.EXACT)
        self.lead = np.where(zero, 1, truths.whole.astype(float) + truths.fraction)
        self.ulps = Measure(in_ulps, size, doubt, scale)
        self.absolute = Measure(counts, size, doubt, scale + truths.exponent - machine.digits)
        relative = size / self.lead
        self.relative = Measure(in_ulps, relative, doubt * (1 + abs(relative)) / self.lead, scale)


def _verdicts(results: Truths, truths: Truths, machine: Description) -> tuple[Mask, Mask, Mask]:
    """Which results are correct, which true values overflow, and which underflow."""
    present, defined = results.kind != TrueKind.UNDEFINED, truths.kind <= TrueKind.HIGH
    whole = truths.whole + _rounds_away(truths, machine.rounding).astype(np.int64)
    carry = whole == 10**machine.digits
    whole[carry] //= 10
    exponent, nonzero = truths.exponent + carry, defined & (truths.whole != 0)
    overflow = nonzero & (exponent - 1 > machine.emax)
    underflow = nonzero & (exponent - 1 < -machine.emax)
    same = (results.whole == whole) & (results.exponent == exponent)
    same &= (results.negative == truths.negative) & (results.kind == TrueKind.EXACT)
    same = np.where(underflow, results.whole == 0, same)
    return np.where(defined & ~overflow, present & same, ~present), overflow, underflow


def _undecided(results: Truths, near: Truths, machine: Description) -> tuple[Mask, Mask]:
    """Judge against a value just below, at and just above each of `near`.

    Returns the rows that are undecided, and those of them that are unmeasured.
    """
    tie, zero = near.kind == TrueKind.TIE, near.whole == 0
    power_of_ten = ~tie & (near.whole == 10 ** (machine.digits - 1))
    whole = near.whole - (~tie & ~zero).astype(np.int64)
    whole[power_of_ten] = 10**machine.digits - 1
    below = replace(
        near,
        kind=np.where(zero, TrueKind.EXACT, np.where(tie, TrueKind.LOW, TrueKind.HIGH)),
        exponent=near.exponent - power_of_ten,
        whole=whole,
    )
    above = replace(
        near, kind=np.where(zero, TrueKind.EXACT, np.where(tie, TrueKind.HIGH, TrueKind.LOW))
    )
    low, at, high = (_verdicts(results, side, machine)[0] for side in (below, near, above))
    # Beside a machine number `inexact` stays open, even if every side rounds to the result.
    undecided = (low | at | high) & ~(tie & low & high)
    return undecided, undecided & power_of_ten & ~at  # the size of an ulp changes there


def _rounds_away(truths: Truths, rounding: str) -> Mask:
    cut, tie, high = (
        truths.kind != TrueKind.EXACT,
        truths.kind == TrueKind.TIE,
        truths.kind == TrueKind.HIGH,
    )
    if rounding == "half-even":
        high[tie] = truths.whole[tie] % 2 == 1
    away: dict[str, Mask] = {"half-up": high | tie, "down": cut & False, "up": cut}
    away |= {"floor": cut & truths.negative, "ceiling": cut & ~truths.negative}
    return away.get(rounding, high)

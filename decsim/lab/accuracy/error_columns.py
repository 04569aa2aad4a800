"""Arrays of true values, each bracketed by two machine numbers, and each result's error."""

from __future__ import annotations

from dataclasses import dataclass, replace
from decimal import Decimal
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from decsim.lab.accuracy.tally import EXACT
from decsim.lab.sampling.ordinals import tens
from decsim.machine.description import Description
from decsim.machine.numbers import ieee
from decsim.machine.numbers.columns import NO_RESULT_MASK, Outcomes, head_type

Mask = NDArray[np.bool_]
Integers = NDArray[np.int64]
Floats = NDArray[np.float64]

FLOAT_ERROR = 1e-15  # in ulps: what is lost by holding a fraction of an ulp in a float
_LIMIT = 1e300
_TENS = np.array([float(f"1e{power}") for power in range(-300, 301)])


class TrueKind(IntEnum):
    """What is known of a true value. The first four say where it lies in its ulp."""

    EXACT = 0
    LOW = 1
    TIE = 2
    HIGH = 3
    POLE = 4
    INVALID = 5
    UNDEFINED = 6  # one of the two before; a formula does not say which
    UNDECIDED = 7  # balls cannot tell what a formula's value is, nor whether it has one
    UNKNOWN = 8  # left to a later screen
    # On an IEEE machine alone:
    INFINITE = 9  # with no flag
    QUIET = 10  # a NaN, with no flag
    UNSPECIFIED = 11  # a formula's value at an infinity


@dataclass(frozen=True)
class TrueValues:
    """Values ±(whole + fraction ± error_bound)·10^(exponent − digits), filled in row by row.

    `whole` has exactly `digits` digits, or is 0 for zero. All but `fraction` is certain, except
    that an infinite `error_bound` stands for a value far outside the machine's range, and that a
    `near` value may lie on either side of the machine number or tie that it is given as.
    """

    kind: Integers
    negative: Mask
    exponent: Integers
    whole: NDArray[Any]
    fraction: Floats
    error_bound: Floats
    near: Mask

    @staticmethod
    def unknown(count: int, machine: Description) -> TrueValues:
        types = np.bool_, np.int64, head_type(machine), np.float64, np.float64, np.bool_
        return TrueValues(
            np.full(count, TrueKind.UNKNOWN, np.int64), *(np.zeros(count, t) for t in types)
        )

    def __getitem__(self, which: Any) -> TrueValues:
        return TrueValues(*(column[which] for column in vars(self).values()))

    def __setitem__(self, which: Any, other: TrueValues) -> None:
        *values, near = vars(other).values()
        self.put(which, *values, near=near)

    def put(self, which: Any, *values: Any, near: Mask | bool = False) -> None:
        """Set the rows' columns, in the order of the fields."""
        for column, value in zip(vars(self).values(), (*values, near), strict=True):
            column[which] = value

    def put_decimal(self, row: int, value: Decimal, digits: int) -> None:
        if not value:
            self.put(row, TrueKind.EXACT, False, 0, 0, 0, 0)
            return
        exponent = value.adjusted() + 1
        whole, rest = EXACT.divmod(EXACT.scaleb(value.copy_abs(), digits - exponent), 1)
        kind = TrueKind.TIE + int(rest.compare(Decimal("0.5"))) if rest else TrueKind.EXACT
        self.put(
            row, kind, value < 0, exponent, int(whole), float(rest), FLOAT_ERROR if rest else 0
        )


def selection(rows: Mask) -> Any:
    """An index of the marked rows: a slice if they are consecutive, which copies nothing."""
    count = np.count_nonzero(rows)
    first = int(rows.argmax()) if count else 0
    return (
        slice(first, first + count) if rows[first : first + count].all() else np.flatnonzero(rows)
    )


def powers_of_ten(powers: Integers) -> Floats:
    """10^power, held within 10^±300."""
    return _TENS.take(powers + 300, mode="clip")


def signs(negative: Mask) -> Integers:
    return 1 - 2 * negative.astype(np.int64)


def results_of(outcomes: Outcomes, machine: Description) -> TrueValues:
    """Results in the form of true values on `machine`, which may be shorter than their own."""
    values = outcomes.values
    own, guard = values.machine.digits, values.machine.guard
    head, tail, exponent = values.head.copy(), values.tail.copy(), values.exponent.copy()
    present = outcomes.flags & NO_RESULT_MASK == 0
    if machine.ieee:
        present = exponent < ieee.INFINITE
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
    kind = np.where(present, (fraction != 0) * TrueKind.LOW.value, TrueKind.UNDEFINED.value)
    whole = head.astype(head_type(machine))
    error_bound, near = np.zeros(len(head)), np.zeros(len(head), np.bool_)
    if machine.ieee:
        kind[values.exponent == ieee.INFINITE] = TrueKind.INFINITE
        kind[values.exponent == ieee.QUIET] = TrueKind.QUIET
    negative = values.negative & (~zero | machine.ieee)
    return TrueValues(kind, negative, exponent, whole, fraction, error_bound, near)


def difference(a: TrueValues, b: TrueValues) -> tuple[Floats, Integers, Floats]:
    """a − b in ulps of b, as a float, a power of ten that scales it, and the float's bound."""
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
    return size * signs(b.negative), scale, b.error_bound + 2 * FLOAT_ERROR * abs(size)


def scaled(size: Floats, power: Integers) -> Floats:
    """size·10^power, held within the range of floats."""
    with np.errstate(over="ignore", under="ignore"):
        value = size
        if power.any():
            half = power >> 1
            value = size * powers_of_ten(half) * powers_of_ten(power - half)
    return np.clip(value, -_LIMIT, _LIMIT)


@dataclass(frozen=True)
class Measure:
    """One measure of error for each row: (size ± error_bound)·10^power, where `counts` says so."""

    counts: Mask
    size: Floats
    error_bound: Floats
    power: Integers

    def __getitem__(self, which: Any) -> Measure:
        return Measure(*(column[which] for column in vars(self).values()))


class RowErrors:
    """The verdict on each row, and its errors.

    A row is `undecided` if its verdict or its flags depend on what is not known of the true value.
    It is `unmeasured` if even its error does. An infinity or a NaN is not `present`.
    """

    def __init__(self, results: TrueValues, true: TrueValues, machine: Description) -> None:
        self.results, self.true = results, true
        self.present: Mask = results.kind <= TrueKind.HIGH
        defined, zero = true.kind <= TrueKind.HIGH, true.whole == 0

        self.correct, self.overflow, self.underflow = _verdicts(results, true, machine)
        self.due = defined & ~self.overflow
        self.unmeasured: Mask = true.kind == TrueKind.UNDECIDED
        self.undecided = self.unmeasured.copy()
        if len(rows := np.flatnonzero(true.near)):
            self.undecided[rows], self.unmeasured[rows] = _undecided(
                results[rows], true[rows], machine
            )

        # A rightful underflow is wholly wrong in relative terms, and would hide every other error.
        counts = self.present & defined & ~(self.underflow & self.correct) & ~self.unmeasured
        in_ulps = in_ratio = counts & (~zero | self.correct)  # a missed true zero has no ulp
        size, scale, error_bound = difference(results, true)
        ulp_scale = scale
        if machine.ieee:
            self.undecided |= true.kind == TrueKind.UNSPECIFIED
            self.undecided |= (true.kind == TrueKind.UNDEFINED) & ~self.present
            lacking = np.maximum(2 - machine.emax - true.exponent, 0)  # a subnormal's lost digits
            beyond = self.correct & (self.overflow | (lacking >= machine.digits))
            counts = self.present & defined & ~beyond & ~self.unmeasured
            in_ulps, ulp_scale = counts & (~zero | (results.whole == 0)), scale - lacking
            in_ratio = in_ulps & ~(self.underflow & self.correct)
        self.exact: Mask = counts & (size == 0) & (true.kind == TrueKind.EXACT)
        self.lead = np.where(zero, 1, true.whole.astype(float) + true.fraction)
        self.ulps = Measure(in_ulps, size, error_bound, ulp_scale)
        self.absolute = Measure(counts, size, error_bound, scale + true.exponent - machine.digits)
        relative = size / self.lead
        if machine.ieee:
            relative *= in_ratio  # a plot draws every row that has an error in ulps
        self.relative = Measure(
            in_ratio, relative, error_bound * (1 + abs(relative)) / self.lead, scale
        )


def _verdicts(
    results: TrueValues, true: TrueValues, machine: Description
) -> tuple[Mask, Mask, Mask]:
    """Which results are correct, which true values overflow, and which underflow."""
    if machine.ieee:
        return _ieee_verdicts(results, true, machine)
    present, defined = results.kind != TrueKind.UNDEFINED, true.kind <= TrueKind.HIGH
    whole = true.whole + _rounds_away(true, machine.first_rounding).astype(np.int64)
    carry = whole == 10**machine.digits
    whole[carry] //= 10
    exponent, nonzero = true.exponent + carry, defined & (true.whole != 0)
    overflow = nonzero & (exponent - 1 > machine.emax)
    underflow = nonzero & (exponent - 1 < -machine.emax)
    same = (results.whole == whole) & (results.exponent == exponent)
    same &= (results.negative == true.negative) & (results.kind == TrueKind.EXACT)
    same = (same & ~underflow) | (underflow & (results.whole == 0))
    due = defined & ~overflow
    return (due & present & same) | ~(due | present), overflow, underflow


def _ieee_verdicts(
    results: TrueValues, true: TrueValues, machine: Description
) -> tuple[Mask, Mask, Mask]:
    """A value underflows if it is inexact, and below the least normal number before rounding."""
    defined, least = true.kind <= TrueKind.HIGH, 10 ** (machine.digits - 1)
    tiny = defined & (true.whole != 0) & (true.exponent < 2 - machine.emax)
    results, true = _denormalised(results, machine), _denormalised(true, machine)
    whole = true.whole + _rounds_away(true, machine.first_rounding).astype(np.int64)
    carry = whole == 10 * least
    whole[carry] = least
    exponent = true.exponent + carry
    overflow = defined & (exponent - 1 > machine.emax)
    far = replace(true, kind=np.full_like(true.kind, TrueKind.HIGH))
    infinite = overflow & _rounds_away(far, machine.first_rounding)
    infinite |= (true.kind == TrueKind.POLE) | (true.kind == TrueKind.INFINITE)
    whole[overflow], exponent[overflow] = 10 * least - 1, machine.emax + 1
    same = (results.whole == whole) & ((results.exponent == exponent) | (whole == 0))
    same &= defined & (results.kind == TrueKind.EXACT)
    same = np.where(infinite, results.kind == TrueKind.INFINITE, same)
    nan = (true.kind == TrueKind.INVALID) | (true.kind == TrueKind.QUIET)
    same &= results.negative == true.negative
    correct = same | (nan & (results.kind == TrueKind.QUIET))
    return correct, overflow, tiny & (true.kind != TrueKind.EXACT)


def _denormalised(values: TrueValues, machine: Description) -> TrueValues:
    """Tiny values in ulps of the subnormals. Their `fraction` is left as it was."""
    least = 2 - machine.emax
    rows = np.flatnonzero((values.kind <= TrueKind.HIGH) & (values.exponent < least))
    kind, exponent, whole = values.kind.copy(), values.exponent.copy(), values.whole.copy()
    lacking, cut = least - exponent[rows], kind[rows] != TrueKind.EXACT
    unit = tens(machine)[np.minimum(lacking, machine.digits)]
    rest = whole[rows] % unit
    side = np.sign(2 * rest + cut - unit).astype(np.int64)  # `cut` stands for the fraction
    side[lacking > machine.digits] = -1
    kind[rows] = np.where(cut | (rest != 0), TrueKind.TIE + side, TrueKind.EXACT)
    exponent[rows], whole[rows] = least, whole[rows] // unit
    return replace(values, kind=kind, exponent=exponent, whole=whole)


def _undecided(results: TrueValues, near: TrueValues, machine: Description) -> tuple[Mask, Mask]:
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


def _rounds_away(true: TrueValues, rounding: str) -> Mask:
    cut, tie, high = (
        true.kind != TrueKind.EXACT,
        true.kind == TrueKind.TIE,
        true.kind == TrueKind.HIGH,
    )
    if rounding == "half-even":
        high[tie] = true.whole[tie] % 2 == 1
    away: dict[str, Mask] = {"half-up": high | tie, "down": cut & False, "up": cut}
    away |= {"floor": cut & true.negative, "ceiling": cut & ~true.negative}
    return away.get(rounding, high)

"""Fast ways to compute true values in bulk. Rows they cannot decide are marked unknown.

docs/sweeps.md gives the order in which they are tried, and the floats' error bound.
"""

from collections.abc import Sequence
from functools import cache
from math import floor, inf, isfinite, log, log10
from typing import Any

import numpy as np
from flint import arb

from decsim.functions.formula import NoBall
from decsim.functions.precision_lock import workprec
from decsim.functions.record import Function, Limit, Region
from decsim.lab.accuracy import angle_reduction
from decsim.lab.accuracy.error_columns import (
    FLOAT_ERROR,
    Floats,
    Mask,
    TrueKind,
    TrueValues,
    selection,
    signs,
)
from decsim.machine.numbers.columns import Numbers

_APART = 40  # an addend this many digits below the last place need only be there, not be right

_NEGLIGIBLE_DIGITS = 14  # a value counts as at its limit within 10^−14 ulp
_FAR = 10**6  # an exponent beyond every machine's

_QUOTIENT, _ARGUMENT, _LIBRARY = 1, 4, 8  # allowances for floats, in ε; see `by_floats`
_EPSILON = 2.0**-52
_EXACT_TENS = 22  # 10^22 is the last power of ten that a float64 holds exactly
_RANGE = 280  # decades either way, well clear of overflow and of subnormal floats
_MAX_ERROR_BOUND = 0.02  # in ulps; a float with a greater one is refused
_SERIES_EXPONENT = -4  # a series serves below 10^−4
_DECADE = {"10": 1, "2": 3.33}  # what raises a power of this base tenfold; of e, 2.31

_SPARE_BITS = 90, 400  # for balls; a second try serves arguments beside a zero or a pole
_MAX_DECADE = 20_000


def by_integers(record: Function, args: Sequence[Numbers]) -> TrueValues:
    """The four operations and comparison, exactly."""
    (x, y), operator = args, record.operator
    digits = x.machine.digits
    tens = np.array([10**power for power in range(3 * digits + _APART + 2)], object)
    a, b = (n.head.astype(object) * signs(n.negative) for n in (x, y))
    divisor = np.ones(len(x), object)
    if operator == "*":
        top, power = a * b, x.exponent + y.exponent - 2 * digits
    elif operator == "/":
        top, power = a * signs(y.negative) * tens[digits], x.exponent - y.exponent - digits
        divisor = np.where(y.head == 0, 1, abs(b))
    else:
        left = np.where(x.head == 0, y.exponent, x.exponent)
        right = np.where(y.head == 0, left, y.exponent)
        low = np.maximum(np.minimum(left, right), np.maximum(left, right) - digits - _APART)
        a, b = a * tens[np.maximum(left - low, 0)], b * tens[np.maximum(right - low, 0)]
        top, power = a + b if operator == "+" else a - b, low - digits
        if operator == "<=>":
            top, power = np.sign(top), np.zeros_like(power)

    size = abs(top)
    length = np.searchsorted(tens, size // divisor, side="right")
    size = size * tens[np.maximum(digits - length, 0)]
    divisor = divisor * tens[np.maximum(length - digits, 0)]
    whole, rest = size // divisor, size % divisor
    exact = rest == 0
    kind = np.where(exact, TrueKind.EXACT, TrueKind.TIE + np.sign(2 * rest - divisor))
    exponent = np.where(length == 0, 0, power + length)

    true = TrueValues.unknown(len(x), x.machine)
    true.put(..., kind, top < 0, exponent, whole, rest / divisor, FLOAT_ERROR * ~exact)
    if operator == "/":
        true.kind[y.head == 0] = TrueKind.UNKNOWN
    return true


def by_limits(record: Function, args: Sequence[Numbers]) -> TrueValues:
    """Values that need no evaluation: outside the domain, beyond the range, or at a limit.

    Most of a machine's numbers are very small or very large. There sin x is just below x, and
    tanh x just below 1, by so little that balls would need thousands of bits to show it.
    """
    x = args[0]
    true = TrueValues.unknown(len(x), x.machine)
    for limit in record.limits:
        rows = (x.head != 0) & _in_region(record, limit.region, *args)
        if limit.sign:
            rows &= x.negative == (limit.sign < 0)
        _put_limit(true, rows, limit, _greater(*args) if limit.region is Region.LOPSIDED else x)
    if record.is_power:
        _put_power_limits(true, *args)
    low, high = record.domain
    if (low, high) == (0, inf):
        true.kind[x.negative & (x.head != 0)] = TrueKind.INVALID
    elif isfinite(low) or isfinite(high):
        # A float may round to an end of the domain; such a row is left to the later screens.
        power = np.clip(x.exponent - x.machine.digits, -_RANGE, _RANGE - x.machine.digits)
        rough = (x.head * signs(x.negative)).astype(float) * _tens(np.float64)[power]
        outside = (rough < low - 1e-14 * abs(low)) | (rough > high + 1e-14 * abs(high))
        true.kind[outside] = TrueKind.INVALID
    return true


def _greater(x: Numbers, y: Numbers) -> Numbers:
    """The magnitude of whichever has the greater exponent."""
    head, exponent = (
        np.where(x.exponent > y.exponent, x.head, y.head),
        np.maximum(x.exponent, y.exponent),
    )
    return Numbers(x.machine, np.zeros_like(x.negative), exponent, head, x.tail)


def _in_region(record: Function, region: Region, x: Numbers, *others: Numbers) -> Mask:
    digits = x.machine.digits + _NEGLIGIBLE_DIGITS
    match region:
        case Region.TINY:
            return x.exponent < -digits
        case Region.SMALL:
            return 2 * x.exponent <= -digits
        case Region.SATURATED:
            return _exceeds(x, 1.2 * (digits + 2))
        case Region.DECAYED:
            return _exceeds(x, 2.4 * (digits + 2))
        case Region.LOPSIDED:
            (y,) = others
            apart: Mask = (2 * (abs(x.exponent - y.exponent) - 1) >= digits) & (y.head != 0)
            return apart
        case Region.HUGE:
            return x.exponent > digits + 1
        case Region.OUT_OF_RANGE:
            return _exceeds(
                x, _DECADE.get(record.exponential_base or "e", 2.31) * (x.machine.emax + 3)
            )


def _exceeds(x: Numbers, bound: float) -> Mask:
    """Where |x| is above a bound of at least 1, rounded up to a whole number."""
    whole = floor(bound) + 1
    length = len(str(whole))
    head = whole * 10 ** (x.machine.digits - length)
    above: Mask = (x.exponent > length) | ((x.exponent == length) & (x.head > head))
    return above


def _put_limit(true: TrueValues, rows: Mask, limit: Limit, x: Numbers) -> None:
    """Place the rows' values just above or below the limit's magnitude."""
    if not rows.any():
        return
    rows, value, digits = selection(rows), limit.value, x.machine.digits
    least = 10 ** (digits - 1)
    if value is not None and abs(value) in (0, inf):
        true.put(rows, TrueKind.LOW, value < 0, _FAR if value else -_FAR, least, 0, inf)
        return
    negative, head, exponent = (each[rows].copy() for each in (x.negative, x.head, x.exponent))
    if value is not None:
        length = len(str(abs(value)))
        negative[:], head[:], exponent[:] = value < 0, abs(value) * 10 ** (digits - length), length
    bound = 10.0**-_NEGLIGIBLE_DIGITS
    if limit.above:
        true.put(rows, TrueKind.LOW, negative, exponent, head, 0, bound)
    else:
        borrow = head == least
        head[borrow] *= 10
        true.put(rows, TrueKind.HIGH, negative, exponent - borrow, head - 1, 1, bound)


def _put_power_limits(true: TrueValues, x: Numbers, y: Numbers) -> None:
    """x^y is e^(y·ln x), and has the exponential's limits."""
    log_x, (whole, odd) = _logarithm(x), _parity(y)
    regular = (x.head != 0) & (y.head != 0) & (log_x != 0)
    size = _logarithm(y) + np.log(np.where(regular, abs(log_x), 1))  # ln |y ln x|
    tiny = regular & (size < -2.31 * (x.machine.digits + _NEGLIGIBLE_DIGITS))
    large, shrinks = regular & (size > 10), y.negative ^ (log_x < 0)
    _put_limit(true, tiny & shrinks, Limit(Region.TINY, 1), x)
    _put_limit(true, tiny & ~shrinks, Limit(Region.TINY, 1, above=True), x)
    _put_limit(true, large & shrinks, Limit(Region.OUT_OF_RANGE, 0), x)
    _put_limit(true, large & ~shrinks, Limit(Region.OUT_OF_RANGE, inf), x)
    true.negative[large & x.negative & odd] = True
    true.kind[(x.head != 0) & x.negative & ~whole] = TrueKind.INVALID


def _logarithm(x: Numbers) -> Floats:
    """ln |x|, good to many digits even beside 1. It means nothing for zero."""
    scale = 10.0**x.machine.digits
    result: Floats = np.log(np.maximum(x.head.astype(float), 1) / scale) + x.exponent * np.log(10)
    for exponent in (0, 1):
        rows, one = (x.exponent == exponent) & (x.head != 0), 10 ** (x.machine.digits - exponent)
        result[rows] = np.log1p((x.head[rows] - one).astype(float) / float(one))
    return result


def _parity(y: Numbers) -> tuple[Mask, Mask]:
    """Which are whole numbers, and which of those are odd."""
    digits = y.machine.digits
    tens = np.array([10**power for power in range(digits + 1)], y.head.dtype)
    one = tens[np.clip(digits - y.exponent, 0, digits)]
    return y.head % one == 0, (y.exponent <= digits) & (y.head // one % 2 == 1)


def by_series(record: Function, args: Sequence[Numbers]) -> TrueValues:
    """Values at small arguments, as the leading term, which is x or 1, and a float for the rest.

    The rest is good to 8ε of itself, so it tells the side of x on which sin x lies at any length.
    """
    machine = args[0].machine
    true, digits = TrueValues.unknown(len(args[0]), machine), machine.digits
    small = (args[0].exponent <= _SERIES_EXPONENT) & (args[0].exponent > -100)
    if not (record.series and small.any()):
        return true
    x, least = args[0][rows := selection(small)], 10 ** (digits - 1)
    rough = (x.head * signs(x.negative)).astype(float) * _tens(np.float64)[x.exponent - digits]
    rest = np.zeros(len(x))
    for coefficient in reversed(record.series[record.series.index(1) + 1 :]):
        rest += coefficient
        rest *= rough
    negative, head, exponent = x.negative, x.head, x.exponent
    if record.series[0]:  # 1 is the least head of its decade, and ends the decade below
        negative, exponent = np.zeros_like(negative), (rest > 0).astype(np.int64)
        head = (10 - 9 * exponent).astype(head.dtype) * least
    ulps = np.clip(rest * head.astype(float), -1e17, 1e17)
    steps = np.floor(ulps)
    whole, fraction = head + steps.astype(np.int64).astype(head.dtype), ulps - steps
    error_bound = 8 * _EPSILON * abs(ulps) + _EPSILON / 4
    within = abs(ulps) < 0.25  # then the sign alone places it, however near
    sure = (within | _is_clear(fraction, error_bound)) & (whole >= least) & (whole < 10 * least)
    true.put(rows, _kinds(sure, fraction), negative, exponent, whole, fraction, error_bound)
    return true


def _is_clear(fraction: Floats, error_bound: Floats) -> Mask:
    """Where a fraction of an ulp is surely neither a machine number nor a tie."""
    from_tie = abs(fraction - 0.5)
    return (
        (from_tie > error_bound) & (0.5 - from_tie > error_bound) & (error_bound < _MAX_ERROR_BOUND)
    )


def _kinds(sure: Mask, fraction: Floats) -> Any:
    side = (fraction > 0.5) * (TrueKind.HIGH - TrueKind.LOW) + TrueKind.LOW.value
    return np.where(sure, side, TrueKind.UNKNOWN.value)


def by_floats(record: Function, args: Sequence[Numbers]) -> TrueValues:
    """Those values that floats can place for certain, clear of machine numbers and of ties.

    With ε the spacing of floats at 1, an argument is converted to within 1.5ε, and an angle in
    degrees to within 3ε. That moves f by at most about 3ε·|x·f′(x)|, and we allow 4ε. Most
    arguments are the quotient of two exact floats, and so good to ε/2; for those we allow ε. The
    library and the scaling of its result are allowed 8ε·|f|. A large angle is reduced first.
    """
    machine = args[0].machine
    true, digits = TrueValues.unknown(len(args[0]), machine), machine.digits
    if (real := float_type(digits)) is None or not (record.numpy and record.slope):
        return true
    tens, epsilon = _tens(real), float(np.finfo(real).eps)
    degree = angle_reduction.pi(real) / (record.half_turn or 180)  # or a grad

    usable = np.logical_and.reduce([abs(arg.exponent) <= _RANGE for arg in args])
    if record.angle == "argument":
        usable |= args[0].exponent > 0
    rows = selection(usable)
    args = [arg[rows] for arg in args]
    places = [np.maximum(digits - arg.exponent, -_RANGE) for arg in args]
    xs = [
        (arg.head * signs(arg.negative)).astype(real) / tens[each]
        for arg, each in zip(args, places, strict=True)
    ]
    quotient = np.logical_and.reduce([(each >= 0) & (each <= _EXACT_TENS) for each in places])
    allowance, sizes = np.where(quotient, float(_QUOTIENT), _ARGUMENT), xs
    with np.errstate(all="ignore"):
        if record.angle == "argument":
            if record.half_turn:
                xs[0], allowance[:] = xs[0] * degree, _ARGUMENT
            large = selection(args[0].exponent >= angle_reduction.LEAST_EXPONENT)
            angles, sizes = (
                angle_reduction.reduced(args[0][large], record.half_turn, real),
                [xs[0].copy()],
            )
            xs[0][large], sizes[0][large] = angles, abs(angles) + angle_reduction.SLACK
            allowance[large] = _ARGUMENT
        value = record.numpy(np, *xs)
        condition = np.asarray(abs(record.slope(np, *sizes, value) / value), float)
        if record.half_turn and record.angle == "result":
            value = value / degree
        size = abs(value)
        decade = np.floor(np.log10(np.asarray(size, float)))
        sure = abs(decade) < _RANGE
        exponent = np.where(sure, decade, 0).astype(np.int64) + 1
        scaled = size * tens[digits - exponent]
        whole = scaled.astype(np.int64)
        fraction = np.asarray(scaled - whole, float)
        error_bound = (whole + 1) * epsilon * (_LIBRARY + allowance * condition)
        sure &= (
            (whole >= 10 ** (digits - 1)) & (whole < 10**digits) & _is_clear(fraction, error_bound)
        )
    true.put(rows, _kinds(sure, fraction), value < 0, exponent, whole, fraction, error_bound)
    return true


def float_type(digits: int) -> Any:
    """The float that has digits enough to spare, if there is one."""
    if digits <= 12:
        return np.float64
    one = np.longdouble(1)
    extended = np.finfo(np.longdouble).nmant == 63 and one + np.longdouble(2.0**-63) > one
    return np.longdouble if extended and digits <= 16 else None


@cache
def _tens(real: Any) -> Any:
    """Correctly rounded powers of ten; a negative index gives a negative power."""
    reach = _RANGE + 20
    return np.array([real(f"1e{power}") for power in (*range(reach + 1), *range(-reach, 0))])


def by_balls(record: Function, args: Sequence[Numbers]) -> TrueValues:
    """By flint's balls, every value that is not at or very near a machine number or a tie."""
    machine = args[0].machine
    true = TrueValues.unknown(len(args[0]), machine)
    if not (evaluate := record.formula.ball if record.formula else record.flint):
        return true
    rows = np.arange(len(args[0]))
    for spare in _SPARE_BITS:
        with workprec(machine.digits * 10 // 3 + spare):
            values = map(evaluate, *(_balls(arg[rows]) for arg in args))
            try:
                placed = [_place(value, machine.digits) for value in values]
            except NoBall:
                break
        known = np.array([each is not None for each in placed], np.bool_)
        if known.any():
            negative, exponent, whole, fraction = zip(*filter(None, placed), strict=True)
            kind = np.where(np.array(fraction) < 0.5, TrueKind.LOW, TrueKind.HIGH)
            true.put(rows[known], kind, negative, exponent, whole, fraction, FLOAT_ERROR)
        rows = rows[~known]
    return true


def _balls(numbers: Numbers) -> list[Any]:
    """Whole numbers are exact, so that flint reduces a huge angle at no loss."""
    heads = (numbers.head * signs(numbers.negative)).tolist()
    powers = (numbers.exponent - numbers.machine.digits).tolist()
    return [
        arb(head) / _ten(-power) if power < 0 else arb(head * 10**power)
        for head, power in zip(heads, powers, strict=True)
    ]


def _place(value: Any, digits: int) -> tuple[bool, int, int, float] | None:
    """The sign, exponent, whole ulps and fraction of an ulp, if the ball decides them."""
    rough = float(value)
    if 1e-300 < abs(rough) < inf:
        negative, decades = rough < 0, log10(abs(rough))
    else:
        negative, decades = value < 0, float(abs(value).log()) / log(10)
        if not (isfinite(decades) and abs(decades) < _MAX_DECADE):
            return None
    if negative:
        value = -value
    exponent = floor(decades + 1e-11) + 1  # right, or beside a power of ten one too many
    for _ in range(2):
        shift = digits - exponent
        scaled = value * _ten(shift) if shift >= 0 else value / _ten(-shift)
        whole = scaled.floor().unique_fmpz()
        if whole is None:
            return None
        rest, whole = scaled - whole, int(whole)
        if whole >= 10 ** (digits - 1):
            fraction = float(rest)
            sure = rest.rel_accuracy_bits() > 54 or (
                rest > 0 and float(rest.rad()) < FLOAT_ERROR / 2
            )
            if sure and fraction > 0 and abs(fraction - 0.5) > FLOAT_ERROR:
                return negative, exponent, whole, fraction
            return None
        exponent -= 1
    return None


@cache
def _ten(power: int) -> Any:
    """An exact ball: it is made without rounding, whatever the precision."""
    return arb(10**power)

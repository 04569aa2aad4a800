"""True values that need no evaluation: outside the domain, beyond the range, or at a limit.

Most of a machine's numbers are very small or very large. There sin x is a hair below x and tanh x
a hair below 1, on a side that the series gives, and that balls would need thousands of bits to see.
"""

from collections.abc import Sequence

import numpy as np

from decsim.lab.accuracy.truths import Floats, Mask, TrueKind, Truths, signs
from decsim.numbers.columns import Numbers

HAIR_DIGITS = 14  # a hair is less than 10^−14 ulp
_FAR = 10**6  # an exponent beyond every machine's

# Whether the second term of the series adds to the magnitude of the first.
_NEAR_X = dict.fromkeys(("sin", "atan", "tanh", "asinh"), False)
_NEAR_X |= dict.fromkeys(("tan", "asin", "sinh", "atanh"), True)
_NEAR_ONE = {"cos": False, "cosh": True}


def at_limits(function: str, args: Sequence[Numbers], degrees: bool) -> Truths:
    x, machine = args[0], args[0].machine
    truths = Truths.unknown(len(x), machine)
    digits, unit = machine.digits, 10 ** (machine.digits - 1)
    never = np.zeros(len(x), np.bool_)

    def hair(rows: Mask, negative: Mask, above: Mask | bool, of: int | None = None) -> None:
        """A hair above or below the magnitude of x, or of a small whole number."""
        head, exponent = x.head[rows], x.exponent[rows]
        if of is not None:
            exponent[:] = length = len(str(of))
            head[:] = of * 10 ** (digits - length)
        below = ~(never | above)[rows]
        borrow = below & (head == unit)
        head[borrow] *= 10
        head[below] -= 1
        kind = np.where(below, TrueKind.HIGH, TrueKind.LOW)
        truths.put(rows, kind, negative[rows], exponent - borrow, head, below, 10.0**-HAIR_DIGITS)

    def beyond(rows: Mask, negative: Mask, small: Mask) -> None:
        truths.put(rows, TrueKind.LOW, negative[rows], _FAR * signs(small[rows]), unit, 0, np.inf)

    nonzero = x.head != 0
    small = nonzero & (2 * x.exponent <= -digits - HAIR_DIGITS)
    tiny = nonzero & (x.exponent < -digits - HAIR_DIGITS)
    large = nonzero & (x.exponent > 5)
    over_one = nonzero & ((x.exponent > 1) | ((x.exponent == 1) & (x.head > unit)))

    if function in _NEAR_X and not degrees:
        hair(small, x.negative, _NEAR_X[function])
    if function in _NEAR_ONE:
        hair(small, never, _NEAR_ONE[function], of=1)
    match function:
        case "exp" | "exp10":
            hair(tiny, never, ~x.negative, of=1)
            beyond(large, never, x.negative)
        case "sinh" | "cosh":
            beyond(large, x.negative if function == "sinh" else never, never)
        case "tanh":
            hair(nonzero & (_logarithm(x) > np.log(1.2 * (digits + 16))), x.negative, False, of=1)
        case "atan" if degrees:
            hair(nonzero & (x.exponent > digits + HAIR_DIGITS + 1), x.negative, False, of=90)
        case "acos" if degrees:
            hair(tiny, never, x.negative, of=90)
        case "pow":
            y, log_x = args[1], _logarithm(x)
            whole, odd = _parity(y)
            plain = nonzero & (y.head != 0) & (log_x != 0)
            size = _logarithm(y) + np.log(np.where(plain, abs(log_x), 1))  # ln |y ln x|
            shrinks = y.negative ^ (log_x < 0)
            hair(plain & (size < -2.31 * (digits + HAIR_DIGITS)), never, ~shrinks, of=1)
            beyond(plain & (size > 10), x.negative & odd, shrinks)
            truths.kind[nonzero & x.negative & ~whole] = TrueKind.INVALID

    if function in ("sqrt", "ln", "log10", "acosh"):
        truths.kind[nonzero & x.negative] = TrueKind.INVALID
    if function == "acosh":
        truths.kind[x.exponent < 1] = TrueKind.INVALID
    if function in ("asin", "acos", "atanh"):
        truths.kind[over_one] = TrueKind.INVALID
    return truths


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

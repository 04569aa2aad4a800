"""The first screen: numpy's functions, with a bound on how far they can be out.

With ε the spacing of floats at 1, an argument is converted to within 1.5ε, and an angle in degrees
to within 3ε. That moves f by at most about 3ε·|x·f′(x)|, and we allow 4ε. Most arguments are the
quotient of two exact floats, and so good to ε/2; for those we allow ε. The library and the scaling
of its result are allowed 8ε·|f|.
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np

from decsim.lab.accuracy.truths import TrueKind, Truths, signs
from decsim.numbers.columns import Numbers

_QUOTIENT, _ARGUMENT, _LIBRARY = 1, 4, 8
_EXACT_TENS = 22  # 10^22 is the last power of ten that a float64 holds exactly
_RANGE = 280  # decades either way, well clear of overflow and of subnormal floats
_USEFUL = 0.02  # the greatest doubt, in ulps, that is accepted
_PI = "3.14159265358979323846264338327950288"

# Each function, and a bound on |x·f′(x)| from x and f(x).
_FUNCTIONS: dict[str, tuple[Callable[..., Any], Callable[..., Any]]] = {
    "sqrt": (np.sqrt, lambda x, f: f / 2),
    "ln": (np.log, lambda x, f: 1),
    "log10": (np.log10, lambda x, f: 0.44),
    "exp": (np.exp, lambda x, f: x * f),
    "exp10": (lambda x: np.power(10, x), lambda x, f: 2.31 * x * f),
    "pow": (
        lambda x, y: np.power(np.where(x > 0, x, np.nan), y),
        lambda x, y, f: f * y * (1 + abs(np.log(x))),
    ),
    "sin": (np.sin, lambda x, f: x),
    "cos": (np.cos, lambda x, f: x),
    "tan": (np.tan, lambda x, f: x * (1 + f * f)),
    "asin": (np.arcsin, lambda x, f: x / np.sqrt(1 - x * x)),
    "acos": (np.arccos, lambda x, f: x / np.sqrt(1 - x * x)),
    "atan": (np.arctan, lambda x, f: 1 / (x + 1 / x)),
    "sinh": (np.sinh, lambda x, f: x * (1 + abs(f))),
    "cosh": (np.cosh, lambda x, f: x * f),
    "tanh": (np.tanh, lambda x, f: f),
    "asinh": (np.arcsinh, lambda x, f: np.minimum(abs(x), 1)),
    "acosh": (np.arccosh, lambda x, f: 1 / np.sqrt(1 - 1 / x / x)),
    "atanh": (np.arctanh, lambda x, f: x / (1 - x * x)),
}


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


def screen(function: str, args: Sequence[Numbers], degrees: bool) -> Truths:
    """Those values that floats can place for certain, clear of machine numbers and of ties."""
    machine = args[0].machine
    truths, digits = Truths.unknown(len(args[0]), machine), machine.digits
    if (real := float_type(digits)) is None:
        return truths
    tens, epsilon, degree = _tens(real), float(np.finfo(real).eps), real(_PI) / 180
    evaluate, slope = _FUNCTIONS[function]
    inverse = function.startswith("a")

    usable = np.logical_and.reduce([abs(arg.exponent) <= _RANGE for arg in args])
    if function in ("sin", "cos", "tan"):
        usable &= args[0].exponent < 12  # hopeless beyond, and slow to reduce
    rows = np.flatnonzero(usable)
    places = [digits - arg.exponent[rows] for arg in args]
    xs = [
        (arg.head * signs(arg.negative))[rows].astype(real) / tens[each]
        for arg, each in zip(args, places, strict=True)
    ]
    quotient = np.logical_and.reduce([(each >= 0) & (each <= _EXACT_TENS) for each in places])
    allowance = np.where(quotient, _QUOTIENT, _ARGUMENT)
    with np.errstate(all="ignore"):
        if degrees and not inverse:
            xs, allowance[:] = [xs[0] * degree], _ARGUMENT
        value = evaluate(*xs)
        condition = abs(slope(*xs, value) / value).astype(float)
        if degrees and inverse:
            value = value / degree
        decade = np.floor(np.log10(abs(value).astype(float)))
        sure = abs(decade) < _RANGE
        exponent = np.where(sure, decade, 0).astype(np.int64) + 1
        scaled = abs(value) * tens[digits - exponent]
        whole = scaled.astype(np.int64)
        fraction = (scaled - whole).astype(float)
        doubt = (whole + 1) * epsilon * (_LIBRARY + allowance * condition)
        sure &= (whole >= 10 ** (digits - 1)) & (whole < 10**digits) & (doubt < _USEFUL)
        sure &= (fraction > doubt) & (fraction < 1 - doubt) & (abs(fraction - 0.5) > doubt)
    kind = np.where(sure, np.where(fraction < 0.5, TrueKind.LOW, TrueKind.HIGH), TrueKind.UNKNOWN)
    truths.put(rows, kind, value < 0, exponent, whole, fraction, doubt)
    return truths

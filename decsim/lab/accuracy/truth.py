"""True values, by which the machine is judged: mpmath's, and `decimal`'s for the four operations.

A true value is exact where the mathematics is (sin 30°, log10 1000, 4^0.5). Otherwise it is cut
by ROUND_05UP, which keeps a trace of what was cut, so that rounding it again to the machine's
digits, in any mode, gives the correctly rounded result.
"""

from collections.abc import Sequence
from decimal import ROUND_05UP, Context, Decimal
from fractions import Fraction
from typing import Any

import mpmath

from decsim.errors import DecsimError
from decsim.functions.catalogue import CIRCULAR
from decsim.functions.precision import FLINT_LOCK
from decsim.text.context import wide_context

SPARE_DIGITS = 25

# These stand in for magnitudes far outside every machine's range, such as that of exp 1e99.
HUGE = Decimal("1e999999")
TINY = Decimal("1e-999999")

_INVERSE_CIRCULAR = ("asin", "acos", "atan")
_HYPERBOLIC = ("sinh", "cosh", "tanh", "asinh", "acosh", "atanh")
_OPERATIONS = {
    "add": Context.add,
    "sub": Context.subtract,
    "mul": Context.multiply,
    "div": Context.divide,
    "cmp": Context.compare,
}
ARITY = dict.fromkeys((*_OPERATIONS, "pow"), 2) | dict.fromkeys(
    ("sqrt", "log10", "ln", "exp10", "exp", *CIRCULAR, *_INVERSE_CIRCULAR, *_HYPERBOLIC), 1
)

# Lindemann's theorem leaves each of these one rational point, and Niven's leaves a few in degrees.
_RATIONAL = {
    **{name: {0: 0} for name in ("sin", "tan", "asin", "atan", "sinh", "tanh", "asinh", "atanh")},
    **{name: {0: 1} for name in ("exp", "cos", "cosh")},
    **{name: {1: 0} for name in ("ln", "acos", "acosh")},
}
_HALF = Decimal("0.5")
RATIONAL_IN_DEGREES: dict[str, dict[Any, Decimal | int]] = {
    "sin": {0: 0, 30: _HALF, 90: 1, 150: _HALF, 180: 0, 210: -_HALF, 270: -1, 330: -_HALF},
    "cos": {0: 1, 60: _HALF, 90: 0, 120: -_HALF, 180: -1, 240: -_HALF, 270: 0, 300: _HALF},
    "tan": {0: 0, 45: 1, 135: -1, 180: 0, 225: 1, 315: -1},
    "asin": {-1: -90, -_HALF: -30, 0: 0, _HALF: 30, 1: 90},
    "acos": {-1: 180, -_HALF: 120, 0: 90, _HALF: 60, 1: 0},
    "atan": {-1: -45, 0: 0, 1: 45},
}

_mp = mpmath.MPContext()  # used only in TURN; the global context is the calling program's


def true_value(
    function: str, args: Sequence[Decimal], digits: int, angle: str = "rad"
) -> Decimal | None:
    """The value to `digits + SPARE_DIGITS` digits; None at a pole or outside the real domain."""
    if ARITY.get(function) != len(args):
        raise DecsimError(f"the true value of {function!r} is not known")
    degrees = angle == "deg" and function in RATIONAL_IN_DEGREES
    if not _defined(function, args, degrees):
        return None
    cut = wide_context(digits + SPARE_DIGITS, ROUND_05UP)
    if function in _OPERATIONS:
        return _OPERATIONS[function](cut, *args)
    if (exact := _exact(function, args, degrees)) is not None:
        return exact

    with FLINT_LOCK:
        value = _approximate(function, args, degrees, cut.prec)
    if function == "tanh" and value.copy_abs() >= 1:
        return cut.next_minus(Decimal(1)).copy_sign(value)  # closer to 1 than any precision shows
    if function in ("sqrt", "pow"):
        short = wide_context(cut.prec).normalize(value)
        if _is_power(short, args[0], args[1] if function == "pow" else _HALF):
            return short
    return cut.plus(value)


def is_pole(function: str, args: Sequence[Decimal]) -> bool:
    """Of a point with no true value: whether it calls for `divide-by-zero`, and not `invalid`."""
    x, y = args[0], args[-1]
    poles = {"div": x != 0, "ln": x == 0, "log10": x == 0, "pow": x == 0 and y < 0, "tan": True}
    return x.copy_abs() == 1 if function == "atanh" else poles.get(function, False)


def _defined(function: str, args: Sequence[Decimal], degrees: bool) -> bool:
    x, y = args[0], args[-1]
    match function:
        case "div":
            return y != 0
        case "sqrt":
            return x >= 0
        case "log10" | "ln":
            return x > 0
        case "asin" | "acos":
            return -1 <= x <= 1
        case "acosh":
            return x >= 1
        case "atanh":
            return -1 < x < 1
        case "pow":
            return x > 0 or (y > 0 if x == 0 else y == int(y))
        case "tan" if degrees:
            return Fraction(x) % 180 != 90
    return True


def _exact(function: str, args: Sequence[Decimal], degrees: bool) -> Decimal | None:
    x, y = args[0], args[-1]
    value: Decimal | int | None = None
    if degrees:
        point = Fraction(x) % 360 if function in CIRCULAR else x
        value = RATIONAL_IN_DEGREES[function].get(point)
    elif function in _RATIONAL:
        value = _RATIONAL[function].get(int(x)) if x in (0, 1) else None
    elif function == "log10" and x == Decimal(f"1e{x.adjusted()}"):
        value = x.adjusted()
    elif function == "exp10" and x.copy_abs() < HUGE.adjusted() and x == int(x):
        value = Decimal(f"1e{int(x)}")
    elif function in ("sqrt", "pow") and x in (0, 1):
        value = x
    elif function == "pow" and (y == 0 or x == -1):
        value = -1 if int(y) % 2 else 1
    return None if value is None else Decimal(value)


def _approximate(function: str, args: Sequence[Decimal], degrees: bool, digits: int) -> Decimal:
    mp = _mp
    mp.dps = digits + 10 + sum(digits_lost(arg) for arg in args)
    x, *rest = (mp.fdiv(*arg.as_integer_ratio()) for arg in args)
    if function == "exp10":
        value = mp.exp(x * mp.ln10)
    elif function == "pow":
        sign = -1 if x < 0 and int(args[1]) % 2 else 1
        value = sign * mp.exp(rest[0] * mp.ln(abs(x)))
    elif degrees and function in CIRCULAR:
        value = getattr(mp, function)(mp.radians(x))
    elif degrees:
        value = mp.degrees(getattr(mp, function)(x))
    else:
        value = getattr(mp, function)(x)
    return _to_decimal(value)


def _to_decimal(value: Any) -> Decimal:
    mp = _mp
    if abs(mp.mag(value)) > 4 * HUGE.adjusted():
        size = HUGE if abs(value) > 1 else TINY
    else:
        work = wide_context(mp.dps)
        size = work.multiply(abs(int(value.man)), work.power(2, int(value.exp)))
    size = min(max(size, TINY), HUGE)
    return size.copy_negate() if value < 0 else size


def digits_lost(x: Decimal) -> int:
    """The extra precision that an argument calls for.

    It may lie as near to a zero of the function as its length allows. A large one loses a digit
    a decade in reduction. For a small one, sin x differs from x only by a part in x².
    """
    return 2 * len(x.as_tuple().digits) + max(x.adjusted(), -2 * x.adjusted())


def _is_power(value: Decimal, base: Decimal, exponent: Decimal) -> bool:
    """Whether value = base^(p/q) exactly, that is, value^q = base^p."""
    p, q = exponent.as_integer_ratio()
    work = q * _length(value) + abs(p) * _length(base)
    return work < 200_000 and Fraction(value) ** q == Fraction(base) ** p


def _length(x: Decimal) -> int:
    return len(x.as_tuple().digits) + abs(x.adjusted())

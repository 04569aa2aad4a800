"""The correctly rounded result of a call, from mpmath and exact fractions.

It shares no code with decsim's own judge, so that each is a check on the other.
"""

import decimal
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import isqrt, log10
from typing import Any, NamedTuple

import mpmath

from decsim import Computer

mp = mpmath.MPContext()

CIRCULAR = ("sin", "cos", "tan")
ANGULAR = (*CIRCULAR, "asin", "acos", "atan", "atan2")
HYPERBOLIC = ("sinh", "cosh", "tanh", "asinh", "acosh", "atanh")
LOGARITHMS = ("log10", "ln", "log2", "log1p")
EXPONENTIALS = ("exp10", "exp", "exp2", "expm1")
ALGEBRAIC = ("pow", "cbrt", "hypot", "fmod", "remainder")
FUNCTIONS = (*LOGARITHMS, *EXPONENTIALS, *ANGULAR, *HYPERBOLIC, *ALGEBRAIC)
BINARY = ("pow", "atan2", "hypot", "fmod", "remainder")

# Rounding to 40 digits by ROUND_05UP keeps all that a later rounding to 34 or fewer depends on.
_STICKY = decimal.Context(40, decimal.ROUND_05UP)
_BEYOND = 7000  # decades, more than any machine has
_HUGE, _TINY = Fraction(10) ** _BEYOND, Fraction(10) ** -_BEYOND
_SPARE_DIGITS = 90  # for what the rounding of an argument to binary is magnified by
_HALF = Fraction(1, 2)
_HALF_TURNS = {"deg": 180, "grad": 200}

_FORMULAS = {
    "log2": lambda x: mp.log(x, 2),
    "exp2": lambda x: mp.power(2, x),
    "exp10": lambda x: mp.power(10, x),
    "cbrt": lambda x: mp.sign(x) * mp.cbrt(abs(x)),
    "pow": mp.power,
}
_RATIONAL_POINTS = {
    **dict.fromkeys(("sin", "tan", "asin", "atan", "log1p", "expm1"), (0, 0)),
    **dict.fromkeys(("sinh", "tanh", "asinh", "atanh"), (0, 0)),
    **dict.fromkeys(("cos", "cosh", "exp"), (0, 1)),
    **dict.fromkeys(("ln", "acos", "acosh"), (1, 0)),
}
_SINES = {0: 0, 30: _HALF, 90: 1, 150: _HALF, 180: 0, 210: -_HALF, 270: -1, 330: -_HALF}
_ARCSINES = {-1: -90, -_HALF: -30, 0: 0, _HALF: 30, 1: 90}


class Answer(NamedTuple):
    value: Decimal | None
    flags: frozenset[str]


def correct(computer: Computer, name: str, args: Sequence[Decimal]) -> Answer:
    """The value and the flags that a call must give."""
    machine = computer.description
    true = true_value(name, tuple(args), computer.angle if name in ANGULAR else "rad")
    if isinstance(true, str):
        return Answer(None, frozenset({true}))
    mode = "ROUND_" + machine.first_rounding.upper().replace("-", "_")
    rounded = decimal.Context(machine.digits, mode).plus(true)
    if rounded and rounded.adjusted() > machine.emax:
        return Answer(None, frozenset({"overflow"}))
    if rounded and rounded.adjusted() < -machine.emax:
        return Answer(Decimal(0), frozenset({"underflow", "inexact"}))
    return Answer(rounded, frozenset({"inexact"} if rounded != true else ()))


def approximate(name: str, args: Sequence[Any], angle: str = "rad") -> Any:
    """mpmath's value at `mp`'s precision, for arguments that are Decimals or mpmath's own."""
    half_turn = _HALF_TURNS.get(angle) if name in ANGULAR else None
    unit = mp.pi / half_turn if half_turn else 1
    if name in CIRCULAR and half_turn and abs(args[0]) > 2 * half_turn:
        args = [Fraction(args[0]) % (2 * half_turn)]
    values = [real(x) for x in args]
    formula = _FORMULAS.get(name) or getattr(mp, name)
    return formula(values[0] * unit) if name in CIRCULAR else formula(*values) / unit


def real(x: Any) -> Any:
    if isinstance(x, Decimal | Fraction):
        numerator, denominator = x.as_integer_ratio()
        return mp.mpf(numerator) / denominator
    return mp.mpf(x)


def fraction(x: Any) -> Fraction:
    return Fraction(*map(int, mpmath.libmp.to_rational(x._mpf_)))


@lru_cache(maxsize=200_000)
def true_value(name: str, args: tuple[Decimal, ...], angle: str) -> Decimal | str:
    """A number that rounds as the true value does, or the flag of a call that has no value."""
    exact = [Fraction(x) for x in args]
    degrees = Fraction(180, _HALF_TURNS.get(angle, 180))  # in the unit, if that is no radian
    if name in CIRCULAR:
        exact[0] *= degrees
    if flag := _no_value(name, angle, *exact):
        return flag
    for rule in _far_out, _rational if angle == "rad" else _rational_in_degrees:
        if (value := rule(name, *exact)) is not None:
            return _sticky(*(value if name in CIRCULAR else value / degrees).as_integer_ratio())
    whole_digits = max(args[0].adjusted(), 0) * (name in CIRCULAR and angle == "rad")
    for digits in 60, 200, 1000, 6400, 13_000, 26_000:
        with mp.workdps(digits + _SPARE_DIGITS + whole_digits):
            near = approximate(name, args, angle)
            ends = [near + side * near / mp.mpf(10) ** digits for side in (-1, 1)]
        low, high = (_sticky(*map(int, mpmath.libmp.to_rational(end._mpf_))) for end in ends)
        if low == high:
            return low
    raise ArithmeticError(f"{name} {args} seems to be an exact case that no rule here knows")


def _sticky(numerator: int, denominator: int) -> Decimal:
    """The quotient is cut to some 50 digits first, as `decimal` is slow to read long integers."""
    shift = 50 - int((numerator.bit_length() - denominator.bit_length()) * log10(2))
    cut, rest = divmod(abs(numerator) * 10 ** max(shift, 0), denominator * 10 ** max(-shift, 0))
    size = 10 * cut + (rest != 0)
    return _STICKY.scaleb(-size if numerator < 0 else size, -shift - 1).normalize(_STICKY)


def _no_value(name: str, angle: str, x: Fraction, y: Fraction = Fraction(0)) -> str | None:
    invalid = pole = False
    if name in LOGARITHMS:
        x += name == "log1p"
        invalid, pole = x < 0, x == 0
    elif name in ("asin", "acos", "atanh"):
        invalid, pole = abs(x) > 1, abs(x) == 1 and name == "atanh"
    elif name == "acosh":
        invalid = x < 1
    elif name == "tan":
        pole = angle != "rad" and x % 180 == 90
    elif name == "pow":
        invalid, pole = x == y == 0 or (x < 0 and y.denominator > 1), x == 0 and y < 0
    elif name in ("fmod", "remainder"):
        invalid = y == 0
    return "invalid" if invalid else "divide-by-zero" if pole else None


def _far_out(name: str, x: Fraction, y: Fraction = Fraction(0)) -> Fraction | None:
    """A stand-in for a value beyond every range, or too near ±1 for mpmath to show its side."""
    sign = 1 if x > 0 else -1
    if name == "pow" and x:
        with mp.workdps(60):
            decades = real(y) * mp.log10(real(abs(x)))
        if abs(decades) > _BEYOND:
            return _HUGE if decades > 0 else _TINY
    if (name == "tanh" and abs(x) > 200) or (name == "expm1" and x < -200):
        return sign * (1 - Fraction(1, 10**60))
    if name in (*EXPONENTIALS, "sinh", "cosh") and abs(x) > 4 * _BEYOND:
        return _TINY if x < 0 and name in EXPONENTIALS else _HUGE
    return None


def _rational(name: str, x: Fraction, y: Fraction = Fraction(0)) -> Fraction | int | None:
    """The value, if it is rational and could be a machine number or a tie."""
    match name:
        case "pow":
            return _power(x, y)
        case "exp2" | "exp10":
            return _power(Fraction(int(name[3:])), x)
        case "log2" | "log10":
            with mp.workdps(20):
                nearest = int(mp.nint(approximate(name, [x])))
            return nearest if Fraction(int(name[3:])) ** nearest == x else None
        case "cbrt":
            root = _root(abs(x), 3)
            return root and (root if x > 0 else -root)
        case "hypot":
            return _root(x * x + y * y, 2)
        case "fmod":
            return x - y * int(x / y)
        case "remainder":
            return x - y * round(x / y)
        case "atan2":
            return 0 if x == 0 and y >= 0 else None
    point, value = _RATIONAL_POINTS[name]
    return value if x == point else None


def _rational_in_degrees(
    name: str, x: Fraction, y: Fraction = Fraction(1)
) -> Fraction | int | None:
    """By Niven's theorem there are no others."""
    match name:
        case "sin" | "cos":
            return _SINES.get((x + 90 * (name == "cos")) % 360)
        case "tan":
            return {0: 0, 45: 1, 135: -1}.get(x % 180)
        case "asin":
            return _ARCSINES.get(x)
        case "acos":
            return 90 - _ARCSINES[x] if x in _ARCSINES else None
    if x == 0:
        return 180 * (y < 0)
    size = {0: 90, abs(x): 45, -abs(x): 135}.get(y)
    return size and (size if x > 0 else -size)


def _power(x: Fraction, y: Fraction) -> Fraction | None:
    root = x if y.denominator == 1 else _root(x, y.denominator)
    if root is None or root == 0:
        return root
    if abs(root) == 1:
        return root ** (y.numerator % 2)
    # Beyond this, only a power of ten has a power of fewer than 40 digits.
    if abs(y.numerator) > 200 and _rational("log10", abs(root)) is None:
        return None
    return root**y.numerator


def _root(x: Fraction, degree: int) -> Fraction | None:
    numerator, denominator = (_integer_root(n, degree) for n in x.as_integer_ratio())
    return None if numerator is None or denominator is None else Fraction(numerator, denominator)


def _integer_root(n: int, degree: int) -> int | None:
    if degree >= n.bit_length():
        return n if n < 2 else None
    root = isqrt(n) if degree == 2 else 1 << -(-n.bit_length() // degree)
    while root**degree > n:
        root = ((degree - 1) * root + n // root ** (degree - 1)) // degree
    return root if root**degree == n else None

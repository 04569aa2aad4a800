"""A formula's value at one point: exact as far as that can be shown, and a ball from there on.

Rational numbers, and their multiples of a power of π, stay exact through arithmetic, through roots
and logarithms that come out even, and through the circular functions' rational points.
"""

from __future__ import annotations

import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import log
from typing import Any

import mpmath
from flint import acb, arb, ctx, fmpz

from decsim.functions.catalogue import canonical
from decsim.functions.formula import CONSTANTS
from decsim.functions.special import FUNCTIONS
from decsim.lab.accuracy.truth import RATIONAL_IN_DEGREES
from decsim.text.expressions import Binary, Call, Expression, Literal, Name, Unary

_MAX_BITS = 1 << 17  # of an exact power; a longer one is left to balls
_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_RECIPROCALS = {"sec": "cos", "csc": "sin"}
_BASES = {"exp2": 2, "exp10": 10, "log2": 2, "log10": 10}
_ELLIPTIC = {"ellipk": acb.elliptic_k, "ellipe": acb.elliptic_e}  # flint has no real form
_ROOTS = {"sqrt": 2, "cbrt": 3}

_mp = mpmath.MPContext()  # used only under flint's lock


class Undefined(Exception):
    """The point is a pole, or lies outside the real domain."""


class NoFiniteBall(Exception):
    """At this precision there is no finite ball, and the value may or may not exist."""


@dataclass(frozen=True)
class Exact:
    """The number ratio·π^pi."""

    ratio: Fraction
    pi: int = 0

    @property
    def rational(self) -> bool:
        return not (self.pi and self.ratio)


Value = Exact | arb
_ZERO, _ONE = Exact(Fraction(0)), Exact(Fraction(1))


def evaluate(node: Expression, variables: Mapping[str, Fraction]) -> Value:
    """The value of a checked formula, at flint's precision. Raises `Undefined` or `NoFiniteBall`."""
    match node:
        case Literal(value=Fraction() as ratio):
            return Exact(ratio)
        case Name(name=name) if name in variables:
            return Exact(variables[name])
        case Name(name=name):
            return Exact(Fraction(1), 1) if CONSTANTS[name] == "pi" else arb.const_e()
        case Unary():
            return _arithmetic("-", _ZERO, evaluate(node.operand, variables))
        case Binary():
            a, b = evaluate(node.left, variables), evaluate(node.right, variables)
            return _power(a, b) if node.operator == "^" else _arithmetic(node.operator, a, b)
    assert isinstance(node, Call)
    return _call(canonical(node.function.name), [evaluate(a, variables) for a in node.arguments])


def ball(value: Value) -> arb:
    if not isinstance(value, Exact):
        return value
    ratio = arb(value.ratio.numerator) / value.ratio.denominator
    return ratio if value.rational else ratio * arb.pi() ** value.pi


def _ratio(value: Value) -> Fraction | None:
    return value.ratio if isinstance(value, Exact) and value.rational else None


def _checked(value: arb) -> Value:
    """flint gives a ball of no width where it knows a value exactly, as exp 0 or Γ(5)."""
    if not value.is_finite():
        raise NoFiniteBall
    if value.is_exact():
        mantissa, exponent = map(int, value.man_exp())
        if abs(exponent) < _MAX_BITS:
            return Exact(mantissa * Fraction(2) ** exponent)
    return value


def _arithmetic(sign: str, a: Value, b: Value) -> Value:
    apply = _ARITHMETIC[sign]
    if sign == "/" and _ratio(b) == 0:
        raise Undefined
    if isinstance(a, Exact) and isinstance(b, Exact):
        if sign in "*/":
            return Exact(apply(a.ratio, b.ratio), a.pi + b.pi if sign == "*" else a.pi - b.pi)
        if a.pi == b.pi or not (a.ratio and b.ratio):
            return Exact(apply(a.ratio, b.ratio), a.pi if a.ratio else b.pi)
    return _checked(apply(ball(a), ball(b)))


def _power(base: Value, exponent: Value) -> Value:
    x, y = ball(base), ball(exponent)
    power = _ratio(exponent)
    if x < 0 and (not y.contains_integer() if power is None else power.denominator > 1):
        raise Undefined
    if x.is_zero() and not y.contains(0):
        if y < 0:
            raise Undefined
        return _ZERO
    if power is not None and isinstance(base, Exact) and (root := _root(base, power.denominator)):
        bits = max(map(abs, root.ratio.as_integer_ratio())).bit_length() - 1
        if (bits + abs(root.pi)) * abs(power.numerator) < _MAX_BITS:
            return Exact(root.ratio**power.numerator, root.pi * power.numerator)
    return _checked(FUNCTIONS["pow"].on_balls(x, y))


def _root(x: Exact, degree: int) -> Exact | None:
    """The root with the sign of x, if it is exact."""
    if x.pi % degree or degree > _MAX_BITS:
        return None
    parts = abs(x.ratio).as_integer_ratio()
    top, bottom = (int(fmpz(part).root(degree)) for part in parts)
    if (top**degree, bottom**degree) != parts:
        return None
    return Exact(Fraction(-top if x.ratio < 0 else top, bottom), x.pi // degree)


def _call(name: str, args: Sequence[Value]) -> Value:
    x = args[0]
    if name == "pow":
        return _power(*args)
    if name in ("exp2", "exp10"):
        return _power(Exact(Fraction(_BASES[name])), x)
    if name == "hypot" and all(isinstance(arg, Exact) for arg in args):
        return _call("sqrt", [_arithmetic("+", *(_arithmetic("*", arg, arg) for arg in args))])
    if len(args) == 1 and isinstance(x, Exact) and (exact := _exactly(name, x)):
        return exact
    balls = [ball(arg) for arg in args]
    try:
        value = _on_balls(name, balls)
    except ValueError:  # the argument or the order is too large
        raise NoFiniteBall from None
    if not value.is_finite() and _outside_domain(name, balls):
        raise Undefined
    return _checked(value)


def _on_balls(name: str, balls: Sequence[arb]) -> arb:
    if name in _ELLIPTIC:
        return _ELLIPTIC[name](acb(*balls)).real if balls[0] <= 1 else arb.nan()
    value: arb = FUNCTIONS[name].on_balls(*balls)
    return value


def _exactly(name: str, x: Exact) -> Value | None:
    """A function's value where it is exact, and balls might not show that."""
    if name == "abs":
        return Exact(abs(x.ratio), x.pi)
    if name in _ROOTS and (x.ratio >= 0 or name == "cbrt"):
        return _root(x, _ROOTS[name])
    if x.pi == 1 and x.ratio:
        return _circular(name, x.ratio)
    if not x.rational:
        return None
    if name in ("sinpi", "cospi"):
        return _circular(name.removesuffix("pi"), x.ratio)
    if name in ("log2", "log10") and x.ratio > 0:
        base = _BASES[name]
        power = round(log(x.ratio.numerator, base) - log(x.ratio.denominator, base))
        return Exact(Fraction(power)) if Fraction(base) ** power == x.ratio else None
    if name in ("asin", "acos", "atan") and x.ratio in RATIONAL_IN_DEGREES[name]:
        return Exact(Fraction(RATIONAL_IN_DEGREES[name][x.ratio]) / 180, 1)
    return None


def _circular(name: str, half_turns: Fraction) -> Value | None:
    """A circular function of half_turns·π, if it is rational."""
    if name in _RECIPROCALS:
        inverse = _circular(_RECIPROCALS[name], half_turns)
        return None if inverse is None else _arithmetic("/", _ONE, inverse)
    if name in ("cot", "ctg"):
        return _circular("tan", Fraction(1, 2) - half_turns)
    if name == "sinc" and half_turns.denominator == 1:
        return _ZERO
    if name == "tan" and half_turns.denominator == 2:
        raise Undefined
    if name not in ("sin", "cos", "tan"):
        return None
    value = RATIONAL_IN_DEGREES[name].get(half_turns * 180 % 360)
    return None if value is None else Exact(Fraction(value))


def _outside_domain(name: str, balls: Sequence[arb]) -> bool:
    """Whether mpmath finds no real value at either end of a narrow last argument.

    flint answers alike where there is no value and where it cannot find one. What lies outside a
    domain is single points and long intervals, so a narrow ball with both ends there lies there.
    """
    function, (*orders, x) = FUNCTIONS[name], balls
    if x.rel_accuracy_bits() < 64:
        return False
    if name in ("gamma", "digamma") and not x.is_exact():  # both ends may be poles
        return False
    if any(order.contains_integer() and not order.is_exact() for order in orders):
        return False
    _mp.prec = ctx.prec + 10
    for end in (x.lower(), x.upper()):
        args = [_mp.mpf(tuple(map(int, each.mid().man_exp()))) for each in (*orders, end)]
        if any(_mp.mag(arg) > bits for arg, bits in zip(args, function.bits, strict=True)):
            return False
        try:
            value: Any = function.on_floats(_mp, *args)
        except (ZeroDivisionError, ValueError):
            continue
        except (_mp.NoConvergence, OverflowError):
            return False
        if _mp.isfinite(value) and not _mp.im(value):
            return False
    return True

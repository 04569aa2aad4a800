"""Evaluates a formula at one point: exactly where possible, otherwise with an error bound."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import inf
from typing import Any

import mpmath
from flint import arb, ctx

from decsim.functions import exact
from decsim.functions.catalogue import FORMULA_FUNCTIONS, POWER, canonical
from decsim.functions.exact import Exact, Undefined
from decsim.functions.flint_functions import fraction
from decsim.functions.formula import CONSTANTS, Formula
from decsim.functions.precision_lock import NoFiniteBall
from decsim.functions.record import Function, Region
from decsim.text.expressions import IF, Binary, Call, Literal, Name, Unary
from decsim.text.walk import COMPARISONS, Walk, choice

_FAR_BITS = 64  # an exponential of an argument longer than this is `Huge`
_MODEST = arb(2) ** (1 << 30)  # no formula has enough such factors to bring a `Huge` back in range


@dataclass(frozen=True)
class Huge:
    """A number beyond every machine's range, too large for a ball to hold: exp(exp(1e5))."""

    sign: int


Value = Exact | arb | Huge

_mp = mpmath.MPContext()  # used only under FLINT_LOCK


class NoFlintForm(Exception):
    """The formula calls a function whose record has only an mpmath form."""


def evaluate(formula: Formula, args: Sequence[Value]) -> Value:
    """The value at flint's precision. Raises `Undefined`, `NoFiniteBall` or `NoFlintForm`."""
    return _Enclosure().value(formula.tree, dict(zip(formula.variables, args, strict=True)))


class _Enclosure(Walk[Value, Mapping[str, Value]]):
    def literal(self, node: Literal) -> Value:
        return Exact(Fraction(node.value))

    def name(self, node: Name, variables: Mapping[str, Value]) -> Value:
        if node.name in variables:
            return variables[node.name]
        return exact.PI if CONSTANTS[node.name] == "pi" else arb.const_e()

    def negate(self, node: Unary, operand: Value) -> Value:
        return _arithmetic("-", exact.ZERO, operand)

    def binary(self, node: Binary, left: Value, right: Value) -> Value:
        if node.operator == "^":
            return _call(POWER, [left, right])
        return _arithmetic(node.operator, left, right)

    def call(self, node: Call, variables: Mapping[str, Value]) -> Value:
        if node.function.name == IF:
            operator, left, right, first, second = choice(node)
            gap = _arithmetic("-", self.value(left, variables), self.value(right, variables))
            if isinstance(gap, arb) and gap.contains(0):
                raise NoFiniteBall
            sign = 0 if _ratio(gap) == 0 else _sign(gap)
            return self.value(first if COMPARISONS[operator](sign, 0) else second, variables)
        function = FORMULA_FUNCTIONS[canonical(node.function.name)]
        return _call(function, [self.value(argument, variables) for argument in node.arguments])


def ball(value: Value) -> arb:
    if isinstance(value, Huge):
        raise NoFiniteBall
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
    if value.is_exact() and abs(value.man_exp()[1]) < exact.MAX_BITS:
        return Exact(fraction(value))
    return value


def _arithmetic(sign: str, a: Value, b: Value) -> Value:
    if sign == "/" and _ratio(b) == 0:
        raise Undefined
    if isinstance(a, Huge) or isinstance(b, Huge):
        return _beside_huge(sign, a, b)
    if isinstance(a, Exact) and isinstance(b, Exact) and (found := exact.arithmetic(sign, a, b)):
        return found
    return _checked(exact.ARITHMETIC[sign](ball(a), ball(b)))


def _beside_huge(sign: str, a: Value, b: Value) -> Value:
    """Arithmetic with a `Huge` operand, where the other cannot cancel it."""
    others = [abs(ball(each)) for each in (a, b) if not isinstance(each, Huge)]
    if all(size < _MODEST for size in others):
        left, right = (_sign(each) if isinstance(each, Huge) else 0 for each in (a, b))
        if sign in "+-" and (total := left + right * (1 if sign == "+" else -1)):
            return Huge(1 if total > 0 else -1)
        if sign == "/" and not left:
            return arb(0, 1) / _MODEST
        if (sign == "*" or (sign == "/" and not right)) and all(x * _MODEST > 1 for x in others):
            return Huge(_sign(a) * _sign(b))
    raise NoFiniteBall


def _sign(value: Value) -> int:
    return value.sign if isinstance(value, Huge) else 1 if ball(value) > 0 else -1


def _far_limit(function: Function, args: Sequence[Value]) -> Value | None:
    """What an exponential or a power is known to be at a very large argument, if anything."""
    x = args[0]
    if function.is_power:
        if isinstance(x, Huge) or not ball(x) > 0:
            return None
        function, x = FORMULA_FUNCTIONS["exp"], _arithmetic("*", args[1], ball(x).log())
    if isinstance(x, Huge) or abs(ball(x)) > 1 << _FAR_BITS:
        for region, value, _, side in function.limits:
            if region is Region.OUT_OF_RANGE and side in (0, _sign(x)):
                return Huge(1 if value == inf else -1) if value else arb(0, 1) / _MODEST
    return None


def _call(function: Function, args: Sequence[Value]) -> Value:
    try:
        value = _enclosed(function, args)
    except NoFiniteBall:
        if (limit := _far_limit(function, args)) is None:
            raise
        return limit
    too_wide = isinstance(value, arb) and value.contains(0) and not abs(value) < 1
    return (too_wide and _far_limit(function, args)) or value


def _enclosed(function: Function, args: Sequence[Value]) -> Value:
    if function.is_power and (found := _singular_power(*args)):
        return found
    all_exact = all(isinstance(arg, Exact) for arg in args)
    if all_exact and function.symbolic and isinstance(value := function.symbolic(*args), Exact):
        return value
    if not (enclose := function.at_point or function.flint):
        raise NoFlintForm
    balls = [ball(arg) for arg in args]
    try:
        value = enclose(*balls)
    except ValueError:  # the argument or the order is too large
        raise NoFiniteBall from None
    if not (value.is_finite() or function.is_power) and _outside_domain(function, balls):
        raise Undefined
    return _checked(value)


def _singular_power(base: Value, exponent: Value) -> Exact | None:
    """A positive power of zero. Raises `Undefined` where a power is shown to have no value."""
    x, y, power = ball(base), ball(exponent), _ratio(exponent)
    if x < 0 and (not y.contains_integer() if power is None else power.denominator > 1):
        raise Undefined
    if x.is_zero() and y < 0:
        raise Undefined
    return exact.ZERO if x.is_zero() and y > 0 else None


def _outside_domain(function: Function, balls: Sequence[arb]) -> bool:
    """Whether mpmath finds no real value at either end of a narrow last argument.

    flint answers alike where there is no value and where it cannot find one. What lies outside a
    domain is single points and long intervals, so a narrow ball with both ends there lies there.
    """
    assert function.mpmath
    *orders, x = balls
    if x.rel_accuracy_bits() < 64:
        return False
    if any(order.contains_integer() and not order.is_exact() for order in orders):
        return False
    for end in (x.lower(), x.upper()):
        _mp.prec = ctx.prec + 10
        args = [_mp.mpf(tuple(map(int, each.mid().man_exp()))) for each in (*orders, end)]
        if any(_mp.mag(arg) > bits for arg, bits in zip(args, function.bits, strict=True)):
            return False
        if function.pole(*args) and not x.is_exact():  # there may be values between two poles
            return False
        if _mp.mag(args[-1]) > _FAR_BITS:  # no domain ends out here, and mpmath would take seconds
            _mp.prec = _FAR_BITS
        try:
            value: Any = function.mpmath(_mp, *args)
        except (ZeroDivisionError, ValueError):
            continue
        except (_mp.NoConvergence, OverflowError):
            return False
        if _mp.isfinite(value) and not _mp.im(value):
            return False
    return True

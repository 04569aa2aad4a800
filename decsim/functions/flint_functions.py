"""Functions that accept both flint's balls and its power series, where flint has none."""

from fractions import Fraction
from functools import partial
from math import comb, factorial
from operator import methodcaller
from typing import Any

from decsim.functions.record import ELEMENTARY_BITS, ORDER_BITS, Form


def method_or(name: str, identity: Form) -> Form:
    """flint's own function for a ball, and an identity for a series, which has fewer."""
    return lambda x: getattr(x, name)() if hasattr(x, name) else identity(x)


def ball(number: float) -> Any:
    from flint import arb

    return arb(number)


def _sign(x: Any) -> Any:
    """±1, or NaN where the sign may change and so a series does not exist."""
    value = x[0] if hasattr(x, "coeffs") else x
    return 1 if value > 0 else -1 if value < 0 else value.nan()


def absolute(x: Any) -> Any:
    return x * _sign(x) if hasattr(x, "coeffs") else abs(x)


def power(base: Any, exponent: Any) -> Any:
    """A whole power is a product, which holds for a base that is negative or may be zero."""
    if not hasattr(exponent, "coeffs") and exponent.is_integer() and abs(exponent) < 1 << 16:
        count = int(exponent.unique_fmpz())
        product = base * 0 + 1 if count == 0 else base
        for bit in f"{abs(count):b}"[1:]:
            product = product * product * base if bit == "1" else product * product
        return 1 / product if count < 0 else product
    if hasattr(base, "coeffs") or hasattr(exponent, "coeffs"):
        return (exponent * base.log()).exp()
    return base**exponent


def clipped_power(base: Any, exponent: Any) -> Any:
    value = power(base, exponent)
    if value.is_finite() or not (exponent > 0 and base.contains(0)):
        return value
    reach = base.abs_upper() ** exponent
    return reach.union(-reach)


def monotonic(apply: Form, low: float, high: float) -> Form:
    """Enclose a monotonic function on the part of a ball that lies in its domain."""

    def clipped(x: Any) -> Any:
        if not x.is_finite() or x < low or x > high:
            return x.nan()
        return apply(max(x.lower(), ball(low))).union(apply(min(x.upper(), ball(high))))

    return clipped


def cbrt(x: Any) -> Any:
    if not hasattr(x, "coeffs") and x.is_zero():
        return x
    return (absolute(x).log() / 3).exp() * _sign(x)


def _expanded(x: Any, value: Form, expand: Form) -> Any:
    """A function whose series flint lacks. `expand` gives it for a series of the form x₀ + t."""
    if not hasattr(x, "coeffs"):
        return value(x)
    if hasattr(x, "apply"):  # a Taylor model, which holds two series
        return x.apply(lambda series: _expanded(series, value, expand))
    return expand(type(x)([x[0], 1], prec=x.prec))(_tail(x))


def _tail(series: Any) -> Any:
    return type(series)([0, *series.coeffs()[1:]], prec=series.prec)


def digamma(x: Any) -> Any:
    def expand(t: Any) -> Any:
        reciprocal = type(t)(t.coeffs(), prec=t.prec + 1).rgamma()
        return -reciprocal.derivative() / reciprocal

    return _expanded(x, methodcaller("digamma"), expand)


def zeta(x: Any) -> Any:
    if not abs(x[0] if hasattr(x, "coeffs") else x) < 1 << ORDER_BITS:
        raise ValueError("the argument is too large")
    return x.zeta()


def erfinv(x: Any) -> Any:
    def expand(t: Any) -> Any:
        value = t[0].erfinv()
        return value + _tail((value + _tail(t)).erf()).reversion()

    return _expanded(x, methodcaller("erfinv"), expand)


def atan2(y: Any, x: Any) -> Any:
    if not (hasattr(y, "coeffs") or hasattr(x, "coeffs")):
        return type(y).atan2(y, x)
    if _sign(x) == 1:
        return (y / x).atan()
    return _sign(y) * ball(0).acos() - (x / y).atan()


def fraction(point: Any) -> Fraction:
    """The midpoint of a finite ball."""
    mantissa, exponent = map(int, point.mid().man_exp())
    return mantissa * Fraction(2) ** exponent


def step(function: Form, x: Any) -> Any:
    """A monotonic function of fractions on a narrow ball, if it is the same throughout."""
    if not x.is_finite() or x.rad() > 1 or abs(x.mid().man_exp()[1]) > 2 * ELEMENTARY_BITS:
        return x.nan()
    low, high = (function(fraction(end)) for end in (x.lower(), x.upper()))
    return type(x)(low.numerator) / low.denominator if low == high else x.nan()


def staircase(function: Form, x: Any) -> Any:
    """A rising function of fractions that is constant between its steps."""

    def on_ball(x: Any) -> Any:
        return step(function, x.lower()).union(step(function, x.upper()))

    return _expanded(x, on_ball, lambda t: type(t)([step(function, t[0])], prec=t.prec))


def remainder(quotient: Form, x: Any, y: Any) -> Any:
    """x − n·y on balls, if `quotient` makes the same whole n of every value of x/y."""
    return x - step(quotient, x / y) * y


def bessel(kind: str) -> Form:
    """The Bessel function J, Y, I or K, of an order and an argument."""

    def value(n: Any, x: Any) -> Any:
        if hasattr(n, "coeffs"):
            raise TypeError("there is no series in the order")
        n = abs(n) if kind == "k" or (kind == "i" and n.is_integer()) else n
        apply = methodcaller(f"bessel_{kind}", n)
        if kind in "ik" and n >= 0 and x > 0:  # monotonic here, and flint is slow on a wide ball
            return apply(x) if x.is_exact() else apply(x.lower()).union(apply(x.upper()))
        return apply(x)

    def expand(n: Any, t: Any) -> Any:
        """The kth derivative is a binomial sum of the orders n − k, n − k + 2, …, n + k."""
        around = {k: value(n + k, t[0]) for k in range(1 - t.prec, t.prec)}
        sign, base = -1 if kind in "jy" else 1, -2 if kind == "k" else 2
        sums = (
            sum(sign**j * comb(k, j) * around[2 * j - k] for j in range(k + 1))
            for k in range(t.prec)
        )
        return type(t)([s / (base**k * factorial(k)) for k, s in enumerate(sums)], prec=t.prec)

    def on_balls(n: Any, x: Any) -> Any:
        if not hasattr(n, "coeffs") and not abs(n) < 1 << ORDER_BITS:
            raise ValueError("the order is too high")
        return _expanded(x, partial(value, n), partial(expand, n))

    return on_balls


def elliptic(name: str) -> Form:
    """A complete elliptic integral on a ball. flint has it only for complex numbers."""

    def on_balls(x: Any) -> Any:
        from flint import acb

        return getattr(acb(x), name)().real if x <= 1 else x.nan()

    return on_balls

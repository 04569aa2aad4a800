"""The functions that a formula may call, each as mpmath and as flint compute it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from math import comb, factorial, inf
from operator import methodcaller
from typing import Any

# The bits that an argument may have before its point. Beyond them, mpmath takes minutes.
ELEMENTARY, SPECIAL, ORDER = 1 << 16, 1024, 9


@dataclass(frozen=True)
class FormulaFunction:
    on_floats: Callable[..., Any]  # takes an mpmath context first
    on_balls: Callable[..., Any]
    bits: tuple[float, ...] = (SPECIAL,)  # for each argument
    clipped: Callable[..., Any] | None = None  # for a ball that may reach beyond the domain

    @property
    def arity(self) -> int:
        return len(self.bits)


def _named(name: str) -> Callable[..., Any]:
    return lambda mp, *args: getattr(mp, name)(*args)


def _method(name: str, identity: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """flint's own function for a ball, and an identity for a series, which has fewer."""
    return lambda x: getattr(x, name)() if hasattr(x, name) else identity(x)


def _ball(number: float) -> Any:
    from flint import arb

    return arb(number)


def _sign(x: Any) -> Any:
    """±1, or NaN where the sign may change and so a series does not exist."""
    value = x[0] if hasattr(x, "coeffs") else x
    return 1 if value > 0 else -1 if value < 0 else value.nan()


def _abs(x: Any) -> Any:
    return x * _sign(x) if hasattr(x, "coeffs") else abs(x)


def _power(base: Any, exponent: Any) -> Any:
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


def _clipped_power(base: Any, exponent: Any) -> Any:
    value = _power(base, exponent)
    if value.is_finite() or not (exponent > 0 and base.contains(0)):
        return value
    reach = base.abs_upper() ** exponent
    return reach.union(-reach)


def _monotonic(apply: Callable[[Any], Any], low: float, high: float) -> Callable[[Any], Any]:
    """Enclose a monotonic function on the part of a ball that lies in its domain."""

    def clipped(x: Any) -> Any:
        if not x.is_finite() or x < low or x > high:
            return x.nan()
        return apply(max(x.lower(), _ball(low))).union(apply(min(x.upper(), _ball(high))))

    return clipped


def _cbrt(x: Any) -> Any:
    if not hasattr(x, "coeffs") and x.is_zero():
        return x
    return (_abs(x).log() / 3).exp() * _sign(x)


def _expanded(x: Any, value: Callable[[Any], Any], expand: Callable[[Any], Any]) -> Any:
    """A function whose series flint lacks. `expand` gives it for a series of the form x₀ + t."""
    if not hasattr(x, "coeffs"):
        return value(x)
    if hasattr(x, "apply"):  # a Taylor model, which holds two series
        return x.apply(lambda series: _expanded(series, value, expand))
    return expand(type(x)([x[0], 1], prec=x.prec))(_tail(x))


def _tail(series: Any) -> Any:
    return type(series)([0, *series.coeffs()[1:]], prec=series.prec)


def _digamma(x: Any) -> Any:
    def expand(t: Any) -> Any:
        reciprocal = type(t)(t.coeffs(), prec=t.prec + 1).rgamma()
        return -reciprocal.derivative() / reciprocal

    return _expanded(x, methodcaller("digamma"), expand)


def _zeta(x: Any) -> Any:
    if not abs(x[0] if hasattr(x, "coeffs") else x) < 1 << ORDER:
        raise ValueError("the argument is too large")
    return x.zeta()


def _erfinv(x: Any) -> Any:
    def expand(t: Any) -> Any:
        value = t[0].erfinv()
        return value + _tail((value + _tail(t)).erf()).reversion()

    return _expanded(x, methodcaller("erfinv"), expand)


def _atan2(y: Any, x: Any) -> Any:
    if not (hasattr(y, "coeffs") or hasattr(x, "coeffs")):
        return type(y).atan2(y, x)
    if _sign(x) == 1:
        return (y / x).atan()
    return _sign(y) * _ball(0).acos() - (x / y).atan()


def _bessel(kind: str) -> FormulaFunction:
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
        if not hasattr(n, "coeffs") and not abs(n) < 1 << ORDER:
            raise ValueError("the order is too high")
        return _expanded(x, partial(value, n), partial(expand, n))

    return FormulaFunction(_named(f"bessel{kind}"), on_balls, (ORDER, SPECIAL))


_IDENTITIES: dict[str, Callable[[Any], Any]] = {
    "cot": lambda x: x.cos() / x.sin(),
    "sec": lambda x: 1 / x.cos(),
    "csc": lambda x: 1 / x.sin(),
    "sinh": lambda x: (x.exp() - (-x).exp()) / 2,
    "cosh": lambda x: (x.exp() + (-x).exp()) / 2,
    "tanh": lambda x: 1 - 2 / ((2 * x).exp() + 1),
    "coth": lambda x: 1 + 2 / ((2 * x).exp() - 1),
    "sech": lambda x: 2 / (x.exp() + (-x).exp()),
    "csch": lambda x: 2 / (x.exp() - (-x).exp()),
    "asinh": lambda x: (x + (x * x + 1).sqrt()).log(),
    "acosh": lambda x: (x + (x * x - 1).sqrt()).log(),
    "atanh": lambda x: ((1 + x) / (1 - x)).log() / 2,
    "expm1": lambda x: x.exp() - 1,
    "log1p": lambda x: (1 + x).log(),
    "sinc": lambda x: x.sin() / x,
}
_ELEMENTARY = ("sin", "cos", "tan", "asin", "acos", "exp")
_ALIKE = "erf erfc erfi gamma rgamma ei si ci li"
_SAME = (*_ALIKE.split(), "lambertw", "ellipk", "ellipe")
_RENAMED = {
    "loggamma": "lgamma",
    "sinpi": "sin_pi",
    "cospi": "cos_pi",
    "airyai": "airy_ai",
    "airybi": "airy_bi",
    "fresnels": "fresnel_s",
    "fresnelc": "fresnel_c",
}
_TAME = {"sqrt": "sqrt", "atan": "atan", "ln": "log", "log": "log"}

FUNCTIONS = {
    **{
        name: FormulaFunction(_named(name), methodcaller(name), (ELEMENTARY,))
        for name in _ELEMENTARY
    },
    **{name: FormulaFunction(_named(name), methodcaller(name)) for name in _SAME},
    **{
        name: FormulaFunction(_named(name), methodcaller(other)) for name, other in _RENAMED.items()
    },
    **{name: FormulaFunction(_named(name), methodcaller(to), (inf,)) for name, to in _TAME.items()},
    **{
        name: FormulaFunction(_named(name), _method(name, same), (ELEMENTARY,))
        for name, same in _IDENTITIES.items()
    },
    **{f"bessel{kind}": _bessel(kind) for kind in "jyik"},
    "digamma": FormulaFunction(_named("digamma"), _digamma),
    "erfinv": FormulaFunction(_named("erfinv"), _erfinv),
    "zeta": FormulaFunction(_named("zeta"), _zeta, (ORDER,)),
    "abs": FormulaFunction(_named("fabs"), _abs, (inf,)),
    "log10": FormulaFunction(_named("log10"), lambda x: x.log() / _ball(10).log(), (inf,)),
    "log2": FormulaFunction(lambda mp, x: mp.log(x, 2), lambda x: x.log() / _ball(2).log(), (inf,)),
    "exp10": FormulaFunction(lambda mp, x: mp.power(10, x), lambda x: _power(_ball(10), x)),
    "exp2": FormulaFunction(lambda mp, x: mp.power(2, x), lambda x: _power(_ball(2), x)),
    "cbrt": FormulaFunction(
        lambda mp, x: mp.sign(x) * mp.cbrt(abs(x)),
        _cbrt,
        (inf,),
        clipped=_monotonic(_cbrt, -inf, inf),
    ),
    "pow": FormulaFunction(_named("power"), _power, (inf, SPECIAL), clipped=_clipped_power),
    "hypot": FormulaFunction(_named("hypot"), lambda x, y: (x * x + y * y).sqrt(), (inf, inf)),
    "atan2": FormulaFunction(_named("atan2"), _atan2, (inf, inf)),
}
_DOMAINS = {"sqrt": (0, inf), "asin": (-1, 1), "acos": (-1, 1), "acosh": (1, inf)}
FUNCTIONS |= {
    name: replace(FUNCTIONS[name], clipped=_monotonic(FUNCTIONS[name].on_balls, *domain))
    for name, domain in _DOMAINS.items()
}
FUNCTIONS |= {"ctg": FUNCTIONS["cot"], "arctan": FUNCTIONS["atan"]}

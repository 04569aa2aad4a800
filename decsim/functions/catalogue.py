"""The catalogue: a record for each function that decsim can judge, sample or call in a formula."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Context, Decimal
from fractions import Fraction
from functools import partial
from math import inf
from operator import methodcaller
from typing import Any

from decsim.functions import exact, flint_functions
from decsim.functions.record import (
    ELEMENTARY_BITS,
    ORDER_BITS,
    SPECIAL_BITS,
    Form,
    Function,
    Limit,
    Region,
)

CATALOGUE: dict[str, Function] = {}  # the functions by which entries of the same name are judged
FORMULA_FUNCTIONS: dict[str, Function] = {}  # those that a formula may call
ALIASES: dict[str, str] = {}


def register(record: Function) -> None:
    """Add a record to the catalogue."""
    if not record.formula_only:
        CATALOGUE[record.name] = record
    if record.mpmath:
        FORMULA_FUNCTIONS[record.name] = record
    ALIASES.update(dict.fromkeys(record.aliases, record.name))


def canonical(name: str) -> str:
    """A function's own name, from an alias or any letter case."""
    name = name.strip().lower()
    return ALIASES.get(name, name)


def _library(name: str) -> Form:
    """The form that calls mpmath's or numpy's function of this name."""
    return lambda library, *args: getattr(library, name)(*args)


def _add(name: str, **fields: Any) -> None:
    """Register a function. By default its mpmath and flint forms are those of the same name."""
    register(Function(name, **{"mpmath": _library(name), "flint": methodcaller(name), **fields}))


# The four operations, and comparison.


def _operation(name: str, operator: str, decimal: Form, **fields: Any) -> None:
    fields |= {"operator": operator, "decimal": decimal, "interval": ("-10", "10")}
    register(Function(name, arity=2, **fields))


_operation("add", "+", Context.add)
_operation("sub", "-", Context.subtract)
_operation("mul", "*", Context.multiply)
_operation(
    "div", "/", Context.divide, pole=lambda x, y: y == 0 != x, invalid=lambda x, y: x == y == 0
)
_operation("cmp", "<=>", Context.compare)

# Roots, logarithms and powers. Lindemann's theorem leaves ln, exp and the functions that are made
# of them one rational point each.

_EXPONENTIAL_LIMITS = (
    Limit(Region.TINY, 1, above=True, sign=1),
    Limit(Region.TINY, 1, sign=-1),
    Limit(Region.OUT_OF_RANGE, inf, sign=1),
    Limit(Region.OUT_OF_RANGE, 0, sign=-1),
)


def _only_at(point: int, value: int) -> Callable[[Decimal], int | None]:
    return lambda x: value if x == point else None


def _power(mp: Any, x: Any, y: Any) -> Any:
    if abs(y) <= 1 << SPECIAL_BITS:
        return mp.power(x, y)
    return mp.exp(y * mp.ln(abs(x)))  # so long a power is even, and too slow to multiply out


def _trivial_power(x: Decimal, y: Decimal) -> Decimal | int | None:
    if x in (0, 1):
        return x
    if y == 0 or x == -1:
        return -1 if int(y) % 2 else 1
    return None


_add(
    "sqrt",
    clipped=flint_functions.monotonic(methodcaller("sqrt"), 0, inf),
    numpy=_library("sqrt"),
    slope=lambda np, x, f: f / 2,
    max_bits=(inf,),
    domain=(0, inf),
    exact=lambda x: x if x in (0, 1) else None,
    is_value=lambda value, x: exact.is_power(value, x, exact.HALF),
    symbolic=partial(exact.root, 2),
    monotonic=1,
    interval=("0.1", "10"),
)
_add(
    "log10",
    aliases=("lg",),
    flint=lambda x: x.log() / flint_functions.ball(10).log(),
    numpy=_library("log10"),
    slope=lambda np, x, f: 0.44,
    max_bits=(inf,),
    domain=(0, inf),
    pole=lambda x: x == 0,
    exact=lambda x: x.adjusted() if x == Decimal(f"1e{x.adjusted()}") else None,
    symbolic=partial(exact.logarithm, 10),
    monotonic=1,
    interval=("0.1", "1.0"),
)
_add(
    "ln",
    flint=methodcaller("log"),
    numpy=_library("log"),
    slope=lambda np, x, f: 1,
    max_bits=(inf,),
    domain=(0, inf),
    pole=lambda x: x == 0,
    exact=_only_at(1, 0),
    monotonic=1,
    interval=("0.1", "10"),
)
_add(
    "exp10",
    aliases=("10^x",),
    mpmath=lambda mp, x: _power(mp, 10, x),
    flint=lambda x: flint_functions.power(flint_functions.ball(10), x),
    numpy=lambda np, x: np.power(10, x),
    slope=lambda np, x, f: 2.31 * x * f,
    exact=lambda x: Decimal(f"1e{int(x)}") if x.copy_abs() < 999_999 and x == int(x) else None,
    symbolic=partial(exact.power, exact.Exact(Fraction(10))),
    limits=_EXPONENTIAL_LIMITS,
    monotonic=1,
    interval=("-1.0", "1.0"),
    exponential_base="10",
    in_range=lambda work, least, over: (work.log10(least), work.next_minus(work.log10(over))),
)
_add(
    "exp",
    numpy=_library("exp"),
    slope=lambda np, x, f: x * f,
    max_bits=(ELEMENTARY_BITS,),
    exact=_only_at(0, 1),
    limits=_EXPONENTIAL_LIMITS,
    monotonic=1,
    interval=("-2", "2"),
    special_at_one=False,
    exponential_base="e",
    in_range=lambda work, least, over: (work.ln(least), work.ln(over)),
)
_add(
    "pow",
    arity=2,
    mpmath=_power,
    flint=flint_functions.power,
    clipped=flint_functions.clipped_power,
    numpy=lambda np, x, y: np.power(np.where(x > 0, x, np.nan), y),
    slope=lambda np, x, y, f: f * y * (1 + abs(np.log(x))),
    max_bits=(inf, SPECIAL_BITS),
    pole=lambda x, y: x == 0 and y < 0,
    invalid=lambda x, y: x == y == 0 or (x < 0 and y != int(y)),
    exact=_trivial_power,
    is_value=exact.is_power,
    symbolic=exact.power,
    is_power=True,
    interval=("0.1", "10"),
)

# The circular functions and their inverses.

_BELOW_X, _ABOVE_X = Limit(Region.SMALL, None), Limit(Region.SMALL, None, above=True)
_BELOW_ONE = Limit(Region.SMALL, 1)


def _circular(name: str, points: exact.Points, in_degrees: dict[str, Any], **fields: Any) -> None:
    of_half_turns = methodcaller(f"{name}_pi")
    in_degrees["flint"] = lambda x: of_half_turns(x / 180)
    in_degrees["exact"] = lambda x: points.get(Fraction(x) % 360)
    _add(
        name,
        numpy=_library(name),
        max_bits=(ELEMENTARY_BITS,),
        exact={0: points[0]}.get,
        special_at_one=False,
        angle="argument",
        in_degrees=in_degrees,
        **{"symbolic": partial(exact.circular, points), **fields},
    )


def _inverse_circular(
    name: str, points: exact.Points, degree_limits: tuple[Limit, ...] = (), **fields: Any
) -> None:
    _add(
        name,
        numpy=_library(f"arc{name[1:]}"),
        exact={x: 0 for x, angle in points.items() if angle == 0}.get,
        symbolic=partial(exact.inverse_circular, points),
        angle="result",
        in_degrees={"exact": points.get, "limits": degree_limits},
        **fields,
    )


_circular(
    "sin",
    exact.SINES,
    in_degrees={"interval": ("-90", "90")},
    slope=lambda np, x, f: x,
    limits=(_BELOW_X,),
    interval=("-1.5707963267948966", "1.5707963267948966"),
)
_circular(
    "cos",
    exact.COSINES,
    in_degrees={"interval": ("-90", "90"), "limits": (_BELOW_ONE,)},
    slope=lambda np, x, f: x,
    limits=(_BELOW_ONE,),
    interval=("-1.5", "1.5"),
)
_circular(
    "tan",
    exact.TANGENTS,
    in_degrees={"interval": ("-45", "45"), "pole": lambda x: Fraction(x) % 180 == 90},
    aliases=("tg",),
    slope=lambda np, x, f: x * (1 + f * f),
    symbolic=exact.tangent,
    limits=(_ABOVE_X,),
    interval=("-0.78539816339744831", "0.78539816339744831"),
)
_inverse_circular(
    "asin",
    exact.ARCSINES,
    aliases=("arcsin",),
    clipped=flint_functions.monotonic(methodcaller("asin"), -1, 1),
    slope=lambda np, x, f: x / np.sqrt(1 - x * x),
    max_bits=(ELEMENTARY_BITS,),
    domain=(-1, 1),
    limits=(_ABOVE_X,),
    monotonic=1,
    interval=("-0.5", "0.5"),
)
_inverse_circular(
    "acos",
    exact.ARCCOSINES,
    degree_limits=(Limit(Region.TINY, 90, sign=1), Limit(Region.TINY, 90, above=True, sign=-1)),
    aliases=("arccos",),
    clipped=flint_functions.monotonic(methodcaller("acos"), -1, 1),
    slope=lambda np, x, f: x / np.sqrt(1 - x * x),
    max_bits=(ELEMENTARY_BITS,),
    domain=(-1, 1),
    monotonic=-1,
    interval=("-1", "1"),
)
_inverse_circular(
    "atan",
    exact.ARCTANGENTS,
    degree_limits=(Limit(Region.HUGE, 90, sign=1), Limit(Region.HUGE, -90, sign=-1)),
    aliases=("arctg",),
    slope=lambda np, x, f: 1 / (x + 1 / x),
    max_bits=(inf,),
    limits=(_BELOW_X,),
    monotonic=1,
    interval=("-0.41421356237309505", "0.41421356237309505"),
)

# The hyperbolic functions and their inverses.


def _by_identity(name: str, identity: Form, **fields: Any) -> None:
    """Register a function that flint has for balls, while a series needs the identity."""
    _add(
        name, flint=flint_functions.method_or(name, identity), max_bits=(ELEMENTARY_BITS,), **fields
    )


def _half_exponential(work: Context, least: Decimal, over: Decimal) -> tuple[Decimal, Decimal]:
    reach = work.ln(work.multiply(over, 2))
    return reach.copy_negate(), reach


_by_identity(
    "sinh",
    lambda x: (x.exp() - (-x).exp()) / 2,
    numpy=_library("sinh"),
    slope=lambda np, x, f: x * (1 + abs(f)),
    exact=_only_at(0, 0),
    limits=(
        _ABOVE_X,
        Limit(Region.OUT_OF_RANGE, inf, sign=1),
        Limit(Region.OUT_OF_RANGE, -inf, sign=-1),
    ),
    monotonic=1,
    interval=("-2", "2"),
    special_at_one=False,
    exponential_base="e",
    in_range=_half_exponential,
)
_by_identity(
    "cosh",
    lambda x: (x.exp() + (-x).exp()) / 2,
    numpy=_library("cosh"),
    slope=lambda np, x, f: x * f,
    exact=_only_at(0, 1),
    limits=(Limit(Region.SMALL, 1, above=True), Limit(Region.OUT_OF_RANGE, inf)),
    interval=("-2", "2"),
    special_at_one=False,
    exponential_base="e",
    in_range=_half_exponential,
)
_by_identity(
    "tanh",
    lambda x: 1 - 2 / ((2 * x).exp() + 1),
    numpy=_library("tanh"),
    slope=lambda np, x, f: f,
    exact=_only_at(0, 0),
    limits=(_BELOW_X, Limit(Region.SATURATED, 1, sign=1), Limit(Region.SATURATED, -1, sign=-1)),
    asymptotes=(-1, 1),
    monotonic=1,
    interval=("-2", "2"),
    special_at_one=False,
    exponential_base="e",
)
_by_identity(
    "asinh",
    lambda x: (x + (x * x + 1).sqrt()).log(),
    numpy=_library("arcsinh"),
    slope=lambda np, x, f: np.minimum(abs(x), 1),
    exact=_only_at(0, 0),
    limits=(_BELOW_X,),
    monotonic=1,
    interval=("-2", "2"),
    special_at_one=False,
)
_by_identity(
    "acosh",
    lambda x: (x + (x * x - 1).sqrt()).log(),
    clipped=flint_functions.monotonic(methodcaller("acosh"), 1, inf),
    numpy=_library("arccosh"),
    slope=lambda np, x, f: 1 / np.sqrt(1 - 1 / x / x),
    domain=(1, inf),
    exact=_only_at(1, 0),
    monotonic=1,
    interval=("1", "10"),
)
_by_identity(
    "atanh",
    lambda x: ((1 + x) / (1 - x)).log() / 2,
    numpy=_library("arctanh"),
    slope=lambda np, x, f: x / (1 - x * x),
    domain=(-1, 1),
    pole=lambda x: x in (-1, 1),
    exact=_only_at(0, 0),
    limits=(_ABOVE_X,),
    monotonic=1,
    interval=("-0.9", "0.9"),
)

# Functions that no shipped firmware has. Only formulas call them.

_special = partial(_add, formula_only=True)
_derived = partial(_by_identity, formula_only=True)

_derived("cot", lambda x: x.cos() / x.sin(), symbolic=exact.cotangent)
_derived("sec", lambda x: 1 / x.cos(), symbolic=partial(exact.reciprocal_circular, exact.COSINES))
_derived("csc", lambda x: 1 / x.sin(), symbolic=partial(exact.reciprocal_circular, exact.SINES))
_derived("sinc", lambda x: x.sin() / x, symbolic=exact.sinc)
_derived("coth", lambda x: 1 + 2 / ((2 * x).exp() - 1))
_derived("sech", lambda x: 2 / (x.exp() + (-x).exp()))
_derived("csch", lambda x: 2 / (x.exp() - (-x).exp()))
_derived("expm1", lambda x: x.exp() - 1)
_derived("log1p", lambda x: (1 + x).log())
for _name in ("erf", "erfc", "erfi", "rgamma", "ei", "si", "ci", "li", "lambertw"):
    _special(_name)
_special("sinpi", flint=methodcaller("sin_pi"), symbolic=partial(exact.half_turns, exact.SINES))
_special("cospi", flint=methodcaller("cos_pi"), symbolic=partial(exact.half_turns, exact.COSINES))
for _kind in "jyik":
    _form = flint_functions.bessel(_kind)
    _special(f"bessel{_kind}", arity=2, flint=_form, max_bits=(ORDER_BITS, SPECIAL_BITS))
_special("gamma", pole=lambda x: x <= 0 and x == int(x))
_special("digamma", flint=flint_functions.digamma, pole=lambda x: x <= 0 and x == int(x))
_special("loggamma", flint=methodcaller("lgamma"))
_special("erfinv", flint=flint_functions.erfinv)
_special("zeta", flint=flint_functions.zeta, max_bits=(ORDER_BITS,))
_special("airyai", flint=methodcaller("airy_ai"))
_special("airybi", flint=methodcaller("airy_bi"))
_special("fresnels", flint=methodcaller("fresnel_s"))
_special("fresnelc", flint=methodcaller("fresnel_c"))
_special("ellipk", at_point=flint_functions.elliptic("elliptic_k"))
_special("ellipe", at_point=flint_functions.elliptic("elliptic_e"))
_special("atan2", arity=2, flint=flint_functions.atan2, max_bits=(inf, inf))
_special(
    "abs",
    mpmath=_library("fabs"),
    flint=flint_functions.absolute,
    max_bits=(inf,),
    symbolic=lambda x: exact.Exact(abs(x.ratio), x.pi),
)
_special(
    "log2",
    mpmath=lambda mp, x: mp.log(x, 2),
    flint=lambda x: x.log() / flint_functions.ball(2).log(),
    max_bits=(inf,),
    symbolic=partial(exact.logarithm, 2),
)
_special(
    "exp2",
    mpmath=lambda mp, x: mp.power(2, x),
    flint=lambda x: flint_functions.power(flint_functions.ball(2), x),
    symbolic=partial(exact.power, exact.Exact(Fraction(2))),
)
_special(
    "cbrt",
    mpmath=lambda mp, x: mp.sign(x) * mp.cbrt(abs(x)),
    flint=flint_functions.cbrt,
    clipped=flint_functions.monotonic(flint_functions.cbrt, -inf, inf),
    max_bits=(inf,),
    symbolic=partial(exact.root, 3),
)
_special(
    "hypot",
    arity=2,
    flint=lambda x, y: (x * x + y * y).sqrt(),
    max_bits=(inf, inf),
    symbolic=exact.hypot,
)

# Spellings for formulas alone: they are not aliases, as an entry or a label may have such a name.
for _name, _same in (("log", "ln"), ("ctg", "cot"), ("arctan", "atan")):
    register(replace(FORMULA_FUNCTIONS[_same], name=_name, aliases=(), formula_only=True))

POWER = CATALOGUE["pow"]  # the operator ^ of formulas

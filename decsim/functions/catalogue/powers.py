"""Roots, logarithms and powers.

Lindemann's theorem leaves ln, exp and the functions that are made of them one rational point each.
"""

from decimal import Decimal
from fractions import Fraction
from functools import partial
from math import factorial, inf, log
from operator import methodcaller
from typing import Any

from decsim.functions import exact, flint_functions
from decsim.functions.catalogue.builders import by_identity, library, named, only_at
from decsim.functions.record import ELEMENTARY_BITS, SPECIAL_BITS, Limit, Region

_EXPONENTIAL_LIMITS = (
    Limit(Region.TINY, 1, above=True, sign=1),
    Limit(Region.TINY, 1, sign=-1),
    Limit(Region.OUT_OF_RANGE, inf, sign=1),
    Limit(Region.OUT_OF_RANGE, 0, sign=-1),
)


def _exponential_series(rate: float) -> tuple[float, ...]:
    return tuple(rate**k / factorial(k) for k in range(6))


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


def _binary_logarithm(x: Decimal) -> int | None:
    found = exact.logarithm(2, exact.Exact(Fraction(x)))
    return None if found is None else int(found.ratio)


def _power_of_two(x: Decimal) -> Decimal | None:
    """A power beyond the 400th is far longer than any register, and so as good as irrational."""
    if x.copy_abs() > 400 or x != (n := int(x)):
        return None
    return Decimal(2**n if n >= 0 else f"{5**-n}e{n}")


def _is_hypot(value: Decimal, x: Decimal, y: Decimal) -> bool:
    return Fraction(value) ** 2 == Fraction(x) ** 2 + Fraction(y) ** 2


RECORDS = (
    named(
        "sqrt",
        clipped=flint_functions.monotonic(methodcaller("sqrt"), 0, inf),
        numpy=library("sqrt"),
        slope=lambda np, x, f: f / 2,
        max_bits=(inf,),
        domain=(0, inf),
        exact=lambda x: x if x in (0, 1) else None,
        is_value=lambda value, x: exact.is_power(value, x, exact.HALF),
        symbolic=partial(exact.root, 2),
        monotonic=1,
        interval=("0.1", "10"),
    ),
    named(
        "log10",
        aliases=("lg",),
        flint=lambda x: x.log() / flint_functions.ball(10).log(),
        numpy=library("log10"),
        slope=lambda np, x, f: 0.44,
        max_bits=(inf,),
        domain=(0, inf),
        pole=lambda x: x == 0,
        exact=lambda x: x.adjusted() if x == Decimal(f"1e{x.adjusted()}") else None,
        symbolic=partial(exact.logarithm, 10),
        monotonic=1,
        interval=("0.1", "1.0"),
    ),
    named(
        "ln",
        flint=methodcaller("log"),
        numpy=library("log"),
        slope=lambda np, x, f: 1,
        max_bits=(inf,),
        domain=(0, inf),
        pole=lambda x: x == 0,
        exact=only_at(1, 0),
        monotonic=1,
        interval=("0.1", "10"),
    ),
    named(
        "exp10",
        aliases=("10^x",),
        mpmath=lambda mp, x: _power(mp, 10, x),
        flint=lambda x: flint_functions.power(flint_functions.ball(10), x),
        numpy=lambda np, x: np.power(10, x),
        slope=lambda np, x, f: 2.31 * x * f,
        exact=lambda x: Decimal(f"1e{int(x)}") if x.copy_abs() < 999_999 and x == int(x) else None,
        symbolic=partial(exact.power, exact.Exact(Fraction(10))),
        series=_exponential_series(log(10)),
        limits=_EXPONENTIAL_LIMITS,
        monotonic=1,
        interval=("-1.0", "1.0"),
        exponential_base="10",
        in_range=lambda work, least, over: (work.log10(least), work.next_minus(work.log10(over))),
    ),
    named(
        "exp",
        numpy=library("exp"),
        slope=lambda np, x, f: x * f,
        max_bits=(ELEMENTARY_BITS,),
        exact=only_at(0, 1),
        series=_exponential_series(1),
        limits=_EXPONENTIAL_LIMITS,
        monotonic=1,
        interval=("-2", "2"),
        special_at_one=False,
        exponential_base="e",
        in_range=lambda work, least, over: (work.ln(least), work.ln(over)),
    ),
    named(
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
    ),
    named(
        "log2",
        shipped_only=True,
        mpmath=lambda mp, x: mp.log(x, 2),
        flint=lambda x: x.log() / flint_functions.ball(2).log(),
        numpy=library("log2"),
        slope=lambda np, x, f: 1.45,
        max_bits=(inf,),
        domain=(0, inf),
        pole=lambda x: x == 0,
        exact=_binary_logarithm,
        symbolic=partial(exact.logarithm, 2),
        monotonic=1,
        interval=("0.1", "10"),
        edges=tuple(f"2^{n}" for n in (-48, -23, -10, -3, -2, 2, 3, 10, 23, 33, 53, 112)),
    ),
    named(
        "exp2",
        shipped_only=True,
        mpmath=lambda mp, x: _power(mp, 2, x),
        flint=lambda x: flint_functions.power(flint_functions.ball(2), x),
        numpy=library("exp2"),
        slope=lambda np, x, f: 0.7 * x * f,
        exact=_power_of_two,
        symbolic=partial(exact.power, exact.Exact(Fraction(2))),
        series=_exponential_series(log(2)),
        limits=_EXPONENTIAL_LIMITS,
        monotonic=1,
        interval=("-2", "2"),
        edges=tuple(map(str, range(4, 115))),  # the exact powers and ties of every length
        exponential_base="2",
        in_range=lambda work, *ends: tuple(work.divide(work.ln(end), work.ln(2)) for end in ends),
    ),
    by_identity(
        "log1p",
        lambda x: (1 + x).log(),
        shipped_only=True,
        numpy=library("log1p"),
        slope=lambda np, x, f: x / (1 + x),
        domain=(-1, inf),
        pole=lambda x: x == -1,
        exact=only_at(0, 0),
        series=(0, 1, -1 / 2, 1 / 3, -1 / 4, 1 / 5, -1 / 6),
        limits=(Limit(Region.TINY, None, sign=1), Limit(Region.TINY, None, above=True, sign=-1)),
        monotonic=1,
        interval=("-0.5", "1"),
        edges=("0.9", "9", "99"),
    ),
    by_identity(
        "expm1",
        lambda x: x.exp() - 1,
        # Further out it is −1 to every bit, and mpmath would take minutes to find that.
        mpmath=lambda mp, x: mp.expm1(max(x, -2 * mp.prec)),
        shipped_only=True,
        numpy=library("expm1"),
        slope=lambda np, x, f: x * (1 + f),
        exact=only_at(0, 0),
        series=(0, 1, 1 / 2, 1 / 6, 1 / 24, 1 / 120, 1 / 720),
        limits=(
            Limit(Region.TINY, None, above=True, sign=1),
            Limit(Region.TINY, None, sign=-1),
            Limit(Region.DECAYED, -1, sign=-1),
            Limit(Region.OUT_OF_RANGE, inf, sign=1),
        ),
        asymptotes=(-1,),
        monotonic=1,
        interval=("-1", "1"),
        special_at_one=False,
        exponential_base="e",
        in_range=lambda work, least, over: (over.copy_negate(), work.ln(over)),
    ),
    named(
        "cbrt",
        shipped_only=True,
        mpmath=lambda mp, x: mp.sign(x) * mp.cbrt(abs(x)),
        flint=flint_functions.cbrt,
        clipped=flint_functions.monotonic(flint_functions.cbrt, -inf, inf),
        numpy=library("cbrt"),
        slope=lambda np, x, f: f / 3,
        max_bits=(inf,),
        is_value=lambda value, x: Fraction(value) ** 3 == Fraction(x),
        symbolic=partial(exact.root, 3),
        monotonic=1,
        interval=("0.1", "100"),
        edges=("0.125", "3.375", "8", "27", "9938375"),
    ),
    named(
        "hypot",
        arity=2,
        shipped_only=True,
        flint=lambda x, y: (x * x + y * y).sqrt(),
        numpy=library("hypot"),
        slope=lambda np, x, y, f: f,
        max_bits=(inf, inf),
        is_value=_is_hypot,
        symbolic=exact.hypot,
        limits=(Limit(Region.LOPSIDED, None, above=True),),
        interval=("-10", "10"),
        edges=("4", "5", "12"),
    ),
)

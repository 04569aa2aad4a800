"""The circular functions and their inverses."""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import partial
from math import inf
from operator import methodcaller
from typing import Any

from decsim.functions import exact, flint_functions
from decsim.functions.catalogue.builders import ABOVE_X, BELOW_X, library, named
from decsim.functions.record import ELEMENTARY_BITS, Function, Limit, Region

_BELOW_ONE = Limit(Region.SMALL, 1)


def _degrees(x: Decimal, half_turn: int) -> Fraction:
    return Fraction(x) * 180 / half_turn


def _from_degrees(angle: Decimal | int | None, half_turn: int) -> int | None:
    """An exact angle in a unit of which it is a whole number, as 30° is not in grads."""
    whole, rest = divmod(int(angle or 0) * half_turn, 180)
    return None if angle is None or rest else whole


def _circular(name: str, points: exact.Points, **fields: Any) -> Function:
    of_half_turns, is_tangent = methodcaller(f"{name}_pi"), points is exact.TANGENTS

    def in_unit(half: int) -> dict[str, Any]:
        reach = half // (4 if is_tangent else 2)
        return {
            "flint": lambda x: of_half_turns(x / half),
            "exact": lambda x: points.get(_degrees(x, half) % 360),
            "pole": lambda x: is_tangent and _degrees(x, half) % 180 == 90,
            "limits": (_BELOW_ONE,) if points[0] else (),
            "interval": (f"-{reach}", f"{reach}"),
        }

    return named(
        name,
        numpy=library(name),
        max_bits=(ELEMENTARY_BITS,),
        exact={0: points[0]}.get,
        special_at_one=False,
        angle="argument",
        in_unit=in_unit,
        **{"symbolic": partial(exact.circular, points), **fields},
    )


def _inverse_circular(
    name: str,
    points: exact.Points,
    near_right_angle: Callable[[int], tuple[Limit, ...]] = lambda right: (),
    **fields: Any,
) -> Function:
    return named(
        name,
        numpy=library(f"arc{name[1:]}"),
        exact={x: 0 for x, angle in points.items() if angle == 0}.get,
        symbolic=partial(exact.inverse_circular, points),
        angle="result",
        in_unit=lambda half: {
            "exact": lambda x: _from_degrees(points.get(x), half),
            "limits": near_right_angle(half // 2),
        },
        **fields,
    )


RECORDS = (
    _circular(
        "sin",
        exact.SINES,
        slope=lambda np, x, f: x,
        series=(0, 1, 0, -1 / 6, 0, 1 / 120, 0, -1 / 5040),
        limits=(BELOW_X,),
        interval=("-1.5707963267948966", "1.5707963267948966"),
    ),
    _circular(
        "cos",
        exact.COSINES,
        slope=lambda np, x, f: x,
        series=(1, 0, -1 / 2, 0, 1 / 24, 0, -1 / 720),
        limits=(_BELOW_ONE,),
        interval=("-1.5", "1.5"),
    ),
    _circular(
        "tan",
        exact.TANGENTS,
        aliases=("tg",),
        slope=lambda np, x, f: x * (1 + f * f),
        symbolic=exact.tangent,
        series=(0, 1, 0, 1 / 3, 0, 2 / 15, 0, 17 / 315),
        limits=(ABOVE_X,),
        interval=("-0.78539816339744831", "0.78539816339744831"),
    ),
    _inverse_circular(
        "asin",
        exact.ARCSINES,
        aliases=("arcsin",),
        clipped=flint_functions.monotonic(methodcaller("asin"), -1, 1),
        slope=lambda np, x, f: x / np.sqrt(1 - x * x),
        max_bits=(ELEMENTARY_BITS,),
        domain=(-1, 1),
        series=(0, 1, 0, 1 / 6, 0, 3 / 40, 0, 5 / 112),
        limits=(ABOVE_X,),
        monotonic=1,
        interval=("-0.5", "0.5"),
    ),
    _inverse_circular(
        "acos",
        exact.ARCCOSINES,
        lambda right: (
            Limit(Region.TINY, right, sign=1),
            Limit(Region.TINY, right, above=True, sign=-1),
        ),
        aliases=("arccos",),
        clipped=flint_functions.monotonic(methodcaller("acos"), -1, 1),
        slope=lambda np, x, f: x / np.sqrt(1 - x * x),
        max_bits=(ELEMENTARY_BITS,),
        domain=(-1, 1),
        monotonic=-1,
        interval=("-1", "1"),
    ),
    _inverse_circular(
        "atan",
        exact.ARCTANGENTS,
        lambda right: (Limit(Region.HUGE, right, sign=1), Limit(Region.HUGE, -right, sign=-1)),
        aliases=("arctg",),
        levels_off=True,
        slope=lambda np, x, f: 1 / (x + 1 / x),
        max_bits=(inf,),
        series=(0, 1, 0, -1 / 3, 0, 1 / 5, 0, -1 / 7),
        limits=(BELOW_X,),
        monotonic=1,
        interval=("-0.41421356237309505", "0.41421356237309505"),
    ),
    named(
        "atan2",
        arity=2,
        shipped_only=True,
        flint=flint_functions.atan2,
        numpy=library("arctan2"),
        slope=lambda np, y, x, f: 2 / (abs(y / x) + abs(x / y)),
        max_bits=(inf, inf),
        exact=lambda y, x: 0 if y == 0 <= x else None,
        symbolic=exact.atan2,
        interval=("-10", "10"),
        angle="result",
        in_unit=lambda half: {
            "exact": lambda y, x: _from_degrees(exact.direction(Fraction(y), Fraction(x)), half)
        },
    ),
)

"""The circular functions and their inverses."""

from fractions import Fraction
from functools import partial
from math import inf
from operator import methodcaller
from typing import Any

from decsim.functions import exact, flint_functions
from decsim.functions.catalogue.builders import ABOVE_X, BELOW_X, library, named
from decsim.functions.record import ELEMENTARY_BITS, Function, Limit, Region

_BELOW_ONE = Limit(Region.SMALL, 1)


def _circular(
    name: str, points: exact.Points, in_degrees: dict[str, Any], **fields: Any
) -> Function:
    of_half_turns = methodcaller(f"{name}_pi")
    in_degrees["flint"] = lambda x: of_half_turns(x / 180)
    in_degrees["exact"] = lambda x: points.get(Fraction(x) % 360)
    return named(
        name,
        numpy=library(name),
        max_bits=(ELEMENTARY_BITS,),
        exact={0: points[0]}.get,
        special_at_one=False,
        angle="argument",
        in_degrees=in_degrees,
        **{"symbolic": partial(exact.circular, points), **fields},
    )


def _inverse_circular(
    name: str, points: exact.Points, degree_limits: tuple[Limit, ...] = (), **fields: Any
) -> Function:
    return named(
        name,
        numpy=library(f"arc{name[1:]}"),
        exact={x: 0 for x, angle in points.items() if angle == 0}.get,
        symbolic=partial(exact.inverse_circular, points),
        angle="result",
        in_degrees={"exact": points.get, "limits": degree_limits},
        **fields,
    )


RECORDS = (
    _circular(
        "sin",
        exact.SINES,
        in_degrees={"interval": ("-90", "90")},
        slope=lambda np, x, f: x,
        series=(0, 1, 0, -1 / 6, 0, 1 / 120, 0, -1 / 5040),
        limits=(BELOW_X,),
        interval=("-1.5707963267948966", "1.5707963267948966"),
    ),
    _circular(
        "cos",
        exact.COSINES,
        in_degrees={"interval": ("-90", "90"), "limits": (_BELOW_ONE,)},
        slope=lambda np, x, f: x,
        series=(1, 0, -1 / 2, 0, 1 / 24, 0, -1 / 720),
        limits=(_BELOW_ONE,),
        interval=("-1.5", "1.5"),
    ),
    _circular(
        "tan",
        exact.TANGENTS,
        in_degrees={"interval": ("-45", "45"), "pole": lambda x: Fraction(x) % 180 == 90},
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
        degree_limits=(Limit(Region.TINY, 90, sign=1), Limit(Region.TINY, 90, above=True, sign=-1)),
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
        degree_limits=(Limit(Region.HUGE, 90, sign=1), Limit(Region.HUGE, -90, sign=-1)),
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
        in_degrees={"exact": lambda y, x: exact.direction(Fraction(y), Fraction(x))},
    ),
)

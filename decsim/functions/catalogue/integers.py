"""The functions that are rational everywhere: whole parts, `roundto`, `min`, `max` and `fma`."""

import math
from collections.abc import Callable
from decimal import Context, Decimal
from fractions import Fraction
from functools import partial
from math import inf
from typing import Any

from decsim.functions import exact, flint_functions
from decsim.functions.record import ELEMENTARY_BITS, Form, Function

_FAR_PLACES = 20_000  # to round at more places than this, either way, gives the same on any machine


def _rational(name: str, arity: int, on_fractions: Form, **fields: Any) -> Function:
    """A record whose mpmath and symbolic forms compute on fractions."""

    def on_floats(mp: Any, *args: Any) -> Any:
        ratios = (int(mp.sign(x)) * abs(int(x.man)) * Fraction(2) ** x.exp for x in args)
        return mp.fdiv(*Fraction(on_fractions(*ratios)).as_integer_ratio())

    def symbolic(*args: exact.Exact) -> exact.Exact | None:
        if not all(each.rational for each in args):
            return None
        try:
            return exact.Exact(Fraction(on_fractions(*(each.ratio for each in args))))
        except ValueError:
            raise exact.Undefined from None

    usual: dict[str, Any] = {"interval": ("-10", "10"), "max_bits": (ELEMENTARY_BITS,) * arity}
    return Function(name, on_floats, arity, shipped_only=True, symbolic=symbolic, **usual | fields)


def _whole_part(name: str, whole: Callable[[Any], int], rounding: str) -> Function:
    return _rational(
        name,
        1,
        whole,
        flint=partial(flint_functions.staircase, whole),
        decimal=lambda context, x: x.to_integral_value(rounding, context),
        edges=("1.5", "2.5", "9.5", "99.5"),
    )


def _choice(name: str, choose: Form, sign: int) -> Function:
    def on_balls(x: Any, y: Any) -> Any:
        return (x + y + sign * flint_functions.absolute(x - y)) / 2

    return _rational(
        name,
        2,
        choose,
        flint=on_balls,
        at_point=lambda x, y: getattr(x, name)(y),
        decimal=lambda context, x, y: choose(x, y),
    )


def _roundto(rounding: str, context: Context, x: Decimal, places: Decimal) -> Decimal:
    power = -max(-_FAR_PLACES, min(int(places), _FAR_PLACES))
    if power <= int(x.as_tuple().exponent):
        return x
    return x.quantize(Decimal((0, (1,), power)), rounding, context)


def _roundto_fraction(x: Fraction, places: Fraction) -> Fraction:
    """A formula has no mode, and takes a tie to the even digit."""
    if places.denominator > 1 or abs(places) > _FAR_PLACES:
        raise ValueError("no such number of places")
    return round(x, int(places))


def _roundto_ball(x: Any, places: Any) -> Any:
    if not (places.is_integer() and abs(places) <= _FAR_PLACES):
        return x.nan()
    count = flint_functions.fraction(places)
    return flint_functions.staircase(lambda end: _roundto_fraction(end, count), x)


RECORDS = (
    _whole_part("floor", math.floor, "ROUND_FLOOR"),
    _whole_part("ceil", math.ceil, "ROUND_CEILING"),
    _whole_part("trunc", math.trunc, "ROUND_DOWN"),
    _choice("min", min, -1),
    _choice("max", max, 1),
    _rational(
        "roundto",
        2,
        _roundto_fraction,
        flint=_roundto_ball,
        decimal=partial(_roundto, "ROUND_HALF_EVEN"),
        in_rounding=lambda mode: {
            "decimal": partial(_roundto, f"ROUND_{mode.upper().replace('-', '_')}")
        },
        invalid=lambda x, places: places != places.to_integral_value(),
        whole_operand=1,
        intervals={1: ("-2", "8")},
        edges=("1.5", "2.5", "4", "0.125"),
    ),
    _rational(
        "fma",
        3,
        lambda x, y, z: x * y + z,
        flint=lambda x, y, z: x * y + z,
        decimal=Context.fma,
        max_bits=(inf,) * 3,
    ),
)

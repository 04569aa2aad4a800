"""The hyperbolic functions and their inverses."""

from decimal import Context, Decimal
from math import inf
from operator import methodcaller

from decsim.functions import flint_functions
from decsim.functions.catalogue.builders import ABOVE_X, BELOW_X, by_identity, library, only_at
from decsim.functions.record import Limit, Region


def _half_exponential(work: Context, least: Decimal, over: Decimal) -> tuple[Decimal, Decimal]:
    reach = work.ln(work.multiply(over, 2))
    return reach.copy_negate(), reach


RECORDS = (
    by_identity(
        "sinh",
        lambda x: (x.exp() - (-x).exp()) / 2,
        numpy=library("sinh"),
        slope=lambda np, x, f: x * (1 + abs(f)),
        exact=only_at(0, 0),
        series=(0, 1, 0, 1 / 6, 0, 1 / 120, 0, 1 / 5040),
        limits=(
            ABOVE_X,
            Limit(Region.OUT_OF_RANGE, inf, sign=1),
            Limit(Region.OUT_OF_RANGE, -inf, sign=-1),
        ),
        monotonic=1,
        interval=("-2", "2"),
        special_at_one=False,
        exponential_base="e",
        in_range=_half_exponential,
    ),
    by_identity(
        "cosh",
        lambda x: (x.exp() + (-x).exp()) / 2,
        numpy=library("cosh"),
        slope=lambda np, x, f: x * f,
        exact=only_at(0, 1),
        series=(1, 0, 1 / 2, 0, 1 / 24, 0, 1 / 720),
        limits=(Limit(Region.SMALL, 1, above=True), Limit(Region.OUT_OF_RANGE, inf)),
        interval=("-2", "2"),
        special_at_one=False,
        exponential_base="e",
        in_range=_half_exponential,
    ),
    by_identity(
        "tanh",
        lambda x: 1 - 2 / ((2 * x).exp() + 1),
        numpy=library("tanh"),
        slope=lambda np, x, f: f,
        exact=only_at(0, 0),
        series=(0, 1, 0, -1 / 3, 0, 2 / 15, 0, -17 / 315),
        limits=(BELOW_X, Limit(Region.SATURATED, 1, sign=1), Limit(Region.SATURATED, -1, sign=-1)),
        asymptotes=(-1, 1),
        monotonic=1,
        interval=("-2", "2"),
        special_at_one=False,
        exponential_base="e",
    ),
    by_identity(
        "asinh",
        lambda x: (x + (x * x + 1).sqrt()).log(),
        numpy=library("arcsinh"),
        slope=lambda np, x, f: np.minimum(abs(x), 1),
        exact=only_at(0, 0),
        series=(0, 1, 0, -1 / 6, 0, 3 / 40, 0, -5 / 112),
        limits=(BELOW_X,),
        monotonic=1,
        interval=("-2", "2"),
        special_at_one=False,
    ),
    by_identity(
        "acosh",
        lambda x: (x + (x * x - 1).sqrt()).log(),
        clipped=flint_functions.monotonic(methodcaller("acosh"), 1, inf),
        numpy=library("arccosh"),
        slope=lambda np, x, f: 1 / np.sqrt(1 - 1 / x / x),
        domain=(1, inf),
        exact=only_at(1, 0),
        monotonic=1,
        interval=("1", "10"),
    ),
    by_identity(
        "atanh",
        lambda x: ((1 + x) / (1 - x)).log() / 2,
        numpy=library("arctanh"),
        slope=lambda np, x, f: x / (1 - x * x),
        domain=(-1, 1),
        pole=lambda x: x in (-1, 1),
        exact=only_at(0, 0),
        series=(0, 1, 0, 1 / 3, 0, 1 / 5, 0, 1 / 7),
        limits=(ABOVE_X,),
        monotonic=1,
        interval=("-0.9", "0.9"),
    ),
)

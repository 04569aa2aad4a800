"""`Function`: all that decsim knows of one function. The built-in records are in `catalogue`."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Context, Decimal
from enum import Enum, auto
from math import inf
from typing import Any, Literal, NamedTuple

from decsim.text.expressions import HALF_TURNS

Form = Callable[..., Any]
Reference = str | Form  # a formula in x, y and z, or a Python function of mpmath numbers

VARIABLES = ("x", "y", "z", "x4", "x5", "x6", "x7")

# The bits that an argument may have before its point. Beyond them, mpmath takes minutes.
ELEMENTARY_BITS, SPECIAL_BITS, ORDER_BITS = 1 << 16, 1024, 9


class Region(Enum):
    """Arguments at which a function may be too near its limit for a machine to tell them apart."""

    TINY = auto()  # x is negligible beside 1
    SMALL = auto()  # x² is
    SATURATED = auto()  # e^(−2|x|) is
    DECAYED = auto()  # e^(−|x|) is
    HUGE = auto()  # 1/x is
    OUT_OF_RANGE = auto()  # e^|x| is well beyond the machine's range; or 2^|x| or 10^|x|
    LOPSIDED = auto()  # one of two squares is negligible; "x" is then the greater magnitude


class Limit(NamedTuple):
    """What a function approaches in a region of its argument."""

    region: Region
    value: float | None  # a whole number; ±inf for overflow, 0 for underflow; None for x itself
    above: bool = False  # whether the function's magnitude exceeds the limit's
    sign: int = 0  # of the arguments that it holds for; 0 for both


def operand_places(names: Sequence[str]) -> dict[str, int]:
    """Which operand each name means, given their own names. x and y stay the first two."""
    usual = {name: place for place, name in enumerate(VARIABLES[: len(names)])}
    own = {name: place for place, name in enumerate(names) if name not in VARIABLES[:2]}
    return own | {name: place for name, place in usual.items() if name not in own}


def _never(*args: Decimal) -> bool:
    return False


@dataclass(frozen=True, eq=False)
class Function:
    """A function's record. A name, an mpmath form and the arity are enough.

    The other forms make a sweep faster. Each form is given its library or that library's numbers,
    so a record imports none. No form is written in terms of another, so each checks the others.
    """

    name: str
    mpmath: Form | None = None  # (context, *args)
    arity: int = 1
    aliases: tuple[str, ...] = ()
    formula_only: bool = False  # an entry of this name is not assumed to compute it
    # Only a shipped entry is: users' entries had the name first, with any meaning.
    shipped_only: bool = field(default=False, kw_only=True)

    flint: Form | None = None  # (*args), each a ball or a power series
    clipped: Form | None = None  # as `flint`, for a ball that may reach beyond the domain
    at_point: Form | None = None  # as `flint`, if only a narrow ball can be enclosed
    numpy: Form | None = None  # (numpy, *args); used only with `slope`
    slope: Form | None = None  # (numpy, *args, f): a bound on the sum of |x·∂f/∂x|
    decimal: Form | None = None  # (context, *args), correctly rounded; it replaces `mpmath`
    operator: str | None = None  # + - * / or <=>, which a sweep computes in integers
    levels_off: bool = False  # within 1/|x| of an irrational limit, on either side
    max_bits: tuple[float, ...] = ()  # see `bits`

    # Where it is defined. The tests take `Decimal`s, and `pole` also mpmath's numbers.
    domain: tuple[float, float] = (-inf, inf)  # of the first argument; an end may be a pole
    pole: Callable[..., bool] = _never  # where `divide-by-zero` is due
    invalid: Callable[..., bool] = _never  # where else, within `domain`, there is no value

    # Exact cases. With neither of the first two, a value that seems exact is left undecided.
    exact: Callable[..., Decimal | int | None] | None = None  # (*args): the value, if rational
    is_value: Callable[..., bool] | None = None  # (value, *args): proves a candidate exact
    symbolic: Form | None = None  # in a formula, on `exact.Exact`s; None where it is not exact

    limits: tuple[Limit, ...] = ()
    # Taylor coefficients at 0, beginning (1, …) or (0, 1, …); enough for |x| < 10^−4 in floats.
    series: tuple[float, ...] = field(default=(), kw_only=True)
    asymptotes: tuple[int, ...] = ()  # bounds of its values that it never reaches
    monotonic: int = 0  # 1 if it rises throughout, −1 if it falls; else true values decide
    # For a rounding mode, the fields that then differ, if its true value depends on the mode.
    in_rounding: Callable[[str], Mapping[str, Any]] | None = field(default=None, kw_only=True)
    is_power: bool = False  # x^y, whose limits, edges and samples follow from y·ln x

    # How it is sampled.
    interval: tuple[str, str] = ("0.1", "1")  # the usual one; numbers or constant formulas
    # Those of single operands, by their places, which go before it.
    intervals: Mapping[int, tuple[str, str]] = field(default_factory=dict, kw_only=True)
    whole_operand: int | None = field(default=None, kw_only=True)  # is drawn from the integers
    edges: tuple[str, ...] = ()  # arguments to try, besides those that every function gets
    special_at_one: bool = True  # whether the whole domain's sample crowds around ±1
    exponential_base: Literal["e", "2", "10"] | None = None  # it has edges where it is 10^k
    # From the least magnitude and the first that overflows: the arguments with values between.
    in_range: Callable[[Context, Decimal, Decimal], tuple[Decimal, Decimal]] | None = None

    angle: Literal["argument", "result"] | None = None  # which is an angle
    # For the half turn of degrees or of grads, the fields that then differ.
    in_unit: Callable[[int], Mapping[str, Any]] | None = None
    half_turn: int = 0  # 180 or 200, as `for_angle` sets it; 0 in radians

    # A user's reference, which is then the only source of true values.
    formula: Any = None  # a `Formula`, which is made of such records
    python: Form | None = None  # (*args), in mpmath's global context

    @property
    def bits(self) -> tuple[float, ...]:
        """For each argument, the bits that it may have before its point in a formula."""
        return self.max_bits or (SPECIAL_BITS,) * self.arity

    def for_angle(self, unit: str) -> Function:
        """The record for a computer whose angles are in `rad`, `deg` or `grad`."""
        if not (half := HALF_TURNS.get(unit)) or not self.angle or not (form := self.mpmath):
            return self
        fields: dict[str, Any] = {"flint": None, "exact": None, "is_value": None, "limits": ()}
        fields["series"] = ()
        if self.angle == "argument":
            fields["mpmath"] = lambda mp, x: form(mp, x * mp.pi / half)
        else:
            fields["mpmath"] = lambda mp, *args: form(mp, *args) * half / mp.pi
            if ball := self.flint:
                fields["flint"] = lambda *args: ball(*args) * half / args[0].pi()
        return replace(
            self, half_turn=half, **{**fields, **(self.in_unit(half) if self.in_unit else {})}
        )

    def for_rounding(self, mode: str) -> Function:
        return replace(self, **self.in_rounding(mode)) if self.in_rounding else self

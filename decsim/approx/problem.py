"""What is to be approximated, where, by what kind of fraction, and how the error is measured."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import mpmath

from decsim.approx.conversions import MAX_DIGITS, to_ball, to_mpf
from decsim.approx.rational import FORMS
from decsim.approx.sampled_function import SampledFunction
from decsim.approx.target_function import Target
from decsim.errors import DecsimError, unknown
from decsim.functions.endpoints import read_end
from decsim.functions.formula import Formula
from decsim.text.numbers import looks_like_number, parse_number

ERRORS = ("absolute", "relative", "weighted")
MAX_DEGREE = 200  # of numerator and denominator together
MAX_END = 1e300


@dataclass(frozen=True)
class Problem:
    """An approximation problem. `dataclasses.replace` makes a variant of it.

    The ends of `interval` are kept as given, numbers or formulas, so that they follow `digits`.
    `num` and `den` are degrees in x, or in x² for the even and odd forms.
    The weighted error is (f − R)/ρ, as in §2, where ρ is `weight`.
    """

    function: Callable[[Any], Any]
    interval: tuple[Any, Any]
    num: int
    den: int
    form: str = "general"
    error: str = "absolute"
    weight: Callable[[Any], Any] | None = None
    digits: int = 50

    def __post_init__(self) -> None:
        if self.form not in FORMS:
            raise unknown("form", self.form, FORMS)
        if self.error not in ERRORS:
            raise unknown("kind of error", self.error, ERRORS)
        if (self.error == "weighted") != (self.weight is not None):
            raise DecsimError(
                f"a weight cannot be combined with {self.error} error"
                if self.weight
                else "weighted error needs a weight"
            )
        if not callable(self.function) or not (self.weight is None or callable(self.weight)):
            raise DecsimError("a function or a weight must be a formula or a callable")
        check_degrees(self.num, self.den)
        if not isinstance(self.digits, int) or not 3 <= self.digits <= MAX_DIGITS:
            raise DecsimError(f"the working digits must be 3 to {MAX_DIGITS}, not {self.digits}")
        # A decimal comma would be misread where the ends are shown side by side.
        object.__setattr__(self, "interval", tuple(map(_with_point, self.interval)))
        if not self.low < self.high:
            ends = f"{self.mp.nstr(self.low, 10)} is not below {self.mp.nstr(self.high, 10)}"
            raise DecsimError(f"the interval is empty: {ends}")

    @cached_property
    def mp(self) -> Any:
        """The problem's own mpmath context, at `digits`."""
        mp = mpmath.MPContext()
        mp.dps = self.digits
        return mp

    @cached_property
    def low(self) -> Any:
        return self._end(self.interval[0])

    @cached_property
    def high(self) -> Any:
        return self._end(self.interval[1])

    @property
    def span(self) -> tuple[Any, Any]:
        """The interval; in the even and odd forms, which are symmetric, its longer side of 0."""
        if self.form == "general" or self.low * self.high >= 0:
            return self.low, self.high
        return (self.mp.zero, self.high) if self.high >= -self.low else (self.low, self.mp.zero)

    @property
    def name(self) -> str:
        """What messages call the function."""
        return self.function.text if isinstance(self.function, Formula) else "the function"

    @cached_property
    def target(self) -> Target:
        """The function on flint's balls."""
        return Target(self.function, self.name, self.low, self.high, self.mp.prec)

    @cached_property
    def rho(self) -> Target | None:
        """The weight on flint's balls."""
        if self.weight is None:
            return None
        return Target(self.weight, "the weight", self.low, self.high, self.mp.prec)

    @cached_property
    def sampled(self) -> SampledFunction:
        """The function on a grid. Raises an error for a pole, or a form that it lacks."""
        return SampledFunction(self.target, self.rho, self.span, self.form, self.num + self.den)

    def chebyshev_points(self, ends: tuple[Any, Any], cells: int) -> list[Any]:
        """The ends and the points that part them into `cells`, which shrink towards the ends."""
        mp, (low, high) = self.mp, ends
        shares = (mp.sinpi(mp.mpf(k) / cells / 2) ** 2 for k in range(cells))
        return [*(low + (high - low) * share for share in shares), high]

    def f(self, x: Any) -> Any:
        """The function's value, or its limit at a removable singularity."""
        return to_mpf(self.mp, self.target(to_ball(self.mp.convert(x))))

    def reduced(self, x: Any) -> Any:
        """What P/Q itself approximates: f(x), or in odd form φ(x) = f(x)/x (§2)."""
        if self.form != "odd":
            return self.f(x)
        if x:
            return self.f(x) / x
        if (slope := self.target.slope_at_zero()) is None:
            raise DecsimError(f"the odd form needs {self.name} to have a finite slope at 0")
        return to_mpf(self.mp, slope)

    def constant(self, given: Any, what: str) -> Any:
        """A method's option, a number or a constant formula, at the working digits."""
        is_text = isinstance(given, str | float)
        value = Formula(str(given), ())(context=self.mp) if is_text else given
        try:
            value = +self.mp.convert(value)
        except (TypeError, ValueError):
            value = self.mp.nan
        if not self.mp.isfinite(value) or self.mp.im(value):
            raise DecsimError(f"{what} must be a finite real number, not {given}")
        return _within_range(value, given, what)

    def _end(self, given: Any) -> Any:
        return _within_range(read_end(given, self.mp), given, "an end of the interval")


def _within_range(value: Any, given: Any, what: str) -> Any:
    if abs(value) > MAX_END:
        raise DecsimError(f"{what} must lie within ±{MAX_END}, not {given}")
    return value


def _with_point(end: Any) -> Any:
    has_comma = isinstance(end, str) and "," in end and looks_like_number(end)
    return str(parse_number(end)) if has_comma else end


def check_degrees(num: int, den: int) -> None:
    for part, degree in (("numerator", num), ("denominator", den)):
        if not isinstance(degree, int) or degree < 0:
            raise DecsimError(f"the {part}'s degree must be a whole number from 0, not {degree}")
    if num + den > MAX_DEGREE:
        raise DecsimError(
            f"the degrees may add up to {MAX_DEGREE} at most, not {num + den}; "
            "a shorter interval needs lower ones"
        )


def check_count(given: Any, least: int, most: int, what: str) -> None:
    if not isinstance(given, int) or not least <= given <= most:
        raise DecsimError(f"{what} must be a whole number from {least} to {most}, not {given}")

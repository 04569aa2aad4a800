"""What is to be approximated, where, by what kind of fraction, and how the error is measured."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

import mpmath
from flint import arb

from decsim.approx.analysis.conversions import MAX_DIGITS, to_ball, to_mpf
from decsim.approx.analysis.degree_search import DegreeChoice
from decsim.approx.analysis.interval_map import FAR_BITS, Grading, find_grading
from decsim.approx.analysis.rational import FORMS
from decsim.approx.analysis.sampled_function import SampledFunction
from decsim.approx.analysis.spline import Spline
from decsim.approx.analysis.target_function import Derived, Target
from decsim.errors import DecsimError, unknown
from decsim.functions.endpoints import INFINITY, read_end
from decsim.functions.formula import Formula
from decsim.functions.precision_lock import workprec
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
    `ends` may be infinite; `low` and `high` are then far numbers that stand for them in the work.
    """

    function: Callable[[Any], Any]
    interval: tuple[Any, Any]
    num: int
    den: int
    form: str = "general"
    error: str = "absolute"
    weight: Callable[[Any], Any] | None = None
    digits: int = 50
    choice: DegreeChoice | None = field(default=None, compare=False)  # if degrees were searched for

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
        if not self.ends[0] < self.ends[1]:
            low, high = (self.mp.nstr(end, 10) for end in self.ends)
            raise DecsimError(f"the interval is empty: {low} is not below {high}")
        if any(self.infinite) and isinstance(self.function, Spline):
            raise DecsimError("data cannot be fitted on an infinite interval")

    @cached_property
    def mp(self) -> Any:
        """The problem's own mpmath context, at `digits`."""
        mp = mpmath.MPContext()
        mp.dps = self.digits
        return mp

    @cached_property
    def ends(self) -> tuple[Any, Any]:
        return self._end(self.interval[0]), self._end(self.interval[1])

    @cached_property
    def infinite(self) -> tuple[bool, bool]:
        """Whether each end is infinite."""
        return self.mp.isinf(self.ends[0]), self.mp.isinf(self.ends[1])

    @cached_property
    def low(self) -> Any:
        return -self._far() if self.infinite[0] else self.ends[0]

    @cached_property
    def high(self) -> Any:
        return self._far() if self.infinite[1] else self.ends[1]

    @property
    def span(self) -> tuple[Any, Any]:
        """The interval; in the even and odd forms, which are symmetric, its longer side of 0."""
        if self.form == "general" or self.low * self.high >= 0:
            return self.low, self.high
        return (self.mp.zero, self.high) if self.high >= -self.low else (self.low, self.mp.zero)

    @property
    def name(self) -> str:
        """What messages call the function."""
        if isinstance(self.function, Derived):
            return self.function.name
        return self.function.text if isinstance(self.function, Formula) else "the function"

    @cached_property
    def target(self) -> Target:
        """The function on flint's balls."""
        return self._target(self.function, self.name)

    @cached_property
    def rho(self) -> Target | None:
        """The weight on flint's balls."""
        if self.weight is None:
            return None
        return self._target(self.weight, "the weight")

    @cached_property
    def sampled(self) -> SampledFunction:
        """The function on a grid. Raises an error for a pole, or a form that it lacks."""
        degree = self.num + self.den
        return SampledFunction(self.target, self.rho, self.span, self.form, degree, self.grading)

    @cached_property
    def grading(self) -> Grading | None:
        """Where the function varies, if that is a small part of the span."""
        if isinstance(self.function, Spline):
            return None
        f, (low, high) = self.target, map(to_ball, self.span)
        is_far = any(self.infinite)
        far = (
            self.infinite[0] and self.span[0] == self.low,
            self.infinite[1] and self.span[1] == self.high,
        )
        power = (self.num - self.den) * (1 if self.form == "general" else 2) + (self.form == "odd")

        def shape(x: Any) -> Any:
            if self.error == "relative" and is_far:
                return f(x) / (1 + abs(x)) ** power
            if self.error == "relative":
                return abs(f(x)).log() if f(x) != 0 else arb(0)
            return f(x) / self.rho(x) if is_far and self.rho and self.rho(x) != 0 else f(x)

        with workprec(2 * f.bits):
            grading = find_grading(shape, low, high, far)
        for function in filter(None, (f, self.rho)) if grading else ():
            function.scale = grading and grading.scale
        return grading

    def chebyshev_points(self, ends: tuple[Any, Any], cells: int) -> list[Any]:
        """The ends and the points that part them into `cells`, which shrink towards the ends.

        On a long interval they are those of the `graded` variable.
        """
        mp, (low, high) = self.mp, ends
        if self.grading:
            (centre, scale), (a, b) = self._compression, map(self.graded, ends)
            ts = (a + (b - a) * mp.sinpi(mp.mpf(k) / cells / 2) ** 2 for k in range(1, cells))
            return [low, *(centre + scale * t / (1 - abs(t)) for t in ts), high]
        shares = (mp.sinpi(mp.mpf(k) / cells / 2) ** 2 for k in range(cells))
        return [*(low + (high - low) * share for share in shares), high]

    def graded(self, x: Any) -> Any:
        """x on a long interval as a t within ±1, where x = c + s·t/(1 − |t|)."""
        centre, scale = self._compression
        return (x - centre) / (scale + abs(x - centre))

    @cached_property
    def _compression(self) -> tuple[Any, Any]:
        assert self.grading is not None
        spread = max(self.num + self.den, 2) // (1 if self.form == "general" else 2)
        return to_mpf(self.mp, self.grading.centre), to_mpf(self.mp, self.grading.scale) * spread

    def grows_at_infinity(self, curve: Callable[[Any], Any]) -> bool:
        """Whether an error curve, on balls, is still growing at an infinite end."""
        ends = (
            to_ball(end)
            for end, far in zip((self.low, self.high), self.infinite, strict=True)
            if far
        )
        return any(
            abs(curve(x)) > abs(curve(x / 2**32)) * 1.001 + self.sampled.epsilon for x in ends
        )

    def with_choice(self, choice: DegreeChoice) -> Problem:
        """The same problem, with the samples taken so far, and how its degrees were chosen."""
        chosen = copy(self)
        object.__setattr__(chosen, "choice", choice)
        return chosen

    def check_max_error(self, error: Any, holder: str, advice: str) -> None:
        """If a largest error was asked for, refuse constants whose `error` is above it."""
        if self.choice:
            self.choice.check(error, holder, advice)

    def checkpoints(self, count: int) -> list[Any]:
        """So many points of the span: evenly spaced, or graded if it is long."""
        if self.grading:
            return self.chebyshev_points(self.span, count - 1)
        return list(self.mp.linspace(*self.span, count))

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

    def _target(self, function: Callable[[Any], Any], name: str) -> Target:
        target = Target(function, name, self.low, self.high, self.mp.prec)
        if any(self.infinite):
            target.scale = arb(1)  # until the grading is known
        return target

    def _far(self) -> Any:
        sizes = [self.mp.mag(end) for end in self.ends if end and self.mp.isfinite(end)]
        return self.mp.ldexp(1, FAR_BITS + max([0, *sizes]))

    def _end(self, given: Any) -> Any:
        if not isinstance(given, int | Fraction) and (word := INFINITY.fullmatch(str(given))):
            return self.mp.inf if word[1] in ("", "+") else -self.mp.inf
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

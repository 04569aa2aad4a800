"""The function to be approximated, evaluated to a known accuracy, with removable singularities."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from math import inf
from typing import Any

import mpmath
from flint import arb

from decsim.approx.analysis.conversions import to_ball, to_mpf
from decsim.errors import DecsimError
from decsim.functions.analysis.limits import DEPTHS, limit
from decsim.functions.formula import Formula, NoBall
from decsim.functions.global_mpmath import global_precision
from decsim.functions.precision_lock import settled, workprec
from decsim.host.time_limit import check_time

GUARD = 32  # bits beyond the working precision
LEAST_BITS = 160  # a fit made with few digits is still judged with many


@dataclass(frozen=True)
class Derived:
    """A function that is made from a `Target`, and so takes and returns exact balls."""

    on_balls: Callable[[Any], Any]
    name: str
    in_floats: bool

    def __call__(self, x: Any) -> Any:
        return to_mpf(x.context, self.on_balls(to_ball(x)))


class Target:
    """A function on an interval, from exact balls to exact balls."""

    def __init__(
        self, function: Callable[[Any], Any], name: str, low: Any, high: Any, bits: int
    ) -> None:
        self.function, self.name = function, name
        self.low, self.high = to_ball(low), to_ball(high)
        self.bits = max(bits, LEAST_BITS)
        self._ulp = arb((1, 2 - bits))
        self._known: dict[Any, tuple[Any, Any]] = {}  # points and their values
        # Whether it has been seen to compute in binary64.
        self.in_floats = isinstance(function, Derived) and function.in_floats
        self.scale: Any = None  # on a long interval, the distance within which it varies
        self._has_balls = isinstance(function, Formula | Derived)

    @cached_property
    def _mp(self) -> Any:
        """A context takes milliseconds to make, and a formula on balls needs none."""
        return mpmath.MPContext()

    def __call__(self, x: Any) -> Any:
        # A float is a far quicker key than the exact point, which serves where floats collide.
        known = self._known.get(key := float(x))
        if known and known[0] != x:
            known = self._known.get(key := x.man_exp())
        if known is None:
            check_time()
            known = self._known[key] = x, self._value_or_limit(x)
        return known[1]

    def cost(self, x: Any) -> int:
        """The rough cost of evaluating at x, relative to that of a cached value."""
        return 1 if self._has_balls or float(x) in self._known else 8

    def width_at(self, x: Any) -> Any:
        """The length of which small steps from x are shares: the interval's, unless it is long."""
        width = self.high - self.low
        return width if self.scale is None else min(width, self.scale + abs(x)).mid()

    def _value_or_limit(self, x: Any) -> Any:
        value = self._value(x, self.bits + GUARD)
        if value is None:
            value = self.limit(x, self._value)
        if value is None and x in (self.low, self.high):
            value = self._just_inside(x)
        if value is None:
            raise DecsimError(
                f"{self.name} has no finite real value at x = {float(x):.10g}; "
                "choose an interval on which it is continuous"
            )
        return value

    def slope_at_zero(self) -> Any:
        """The limit of f(x)/x at 0, or None."""

        def quotient(x: Any, bits: int) -> Any:
            value = self._value(x, bits)
            return None if value is None else (value / x).mid()

        return self.limit(arb(0), quotient)

    def limit(self, x: Any, function: Callable[[Any, int], Any]) -> Any:
        """What a function of a point and a precision tends to at x, from within the interval."""
        sides = [side for side, end in ((1, self.high), (-1, self.low)) if x != end] or [1]
        bits = 10 if self.in_floats else self.bits // 2  # binary64 has too few to go deep

        def beside(side: int, depth: int) -> Any:
            with workprec(precision := 2 * depth * bits + 2 * self.bits):
                point = (x + side * self.width_at(x) / 2 ** (depth * bits)).mid()
                return function(point, precision)

        with workprec(2 * self.bits):
            if any(beside(side, 1) is None for side in sides):
                return None
            depths = (1, 2) if self.in_floats else DEPTHS[1:]
            found = limit(beside, sides, depths, arb(2) ** (4 * self.in_floats - bits))
            return None if found is None or found is inf else found.mid()

    def _just_inside(self, end: Any) -> Any:
        """The value beside an end, such as π/2 for √cos x, that rounding put out of the domain."""
        with workprec(2 * self.bits):
            step = abs(end) * self._ulp * (1 if end == self.low else -1)
            near, far = (self._value((end + k * step).mid(), 2 * self.bits) for k in (1, 16))
            if near is None or far is None or abs(near) > abs(far) * 1.001:
                return None
            return near

    def _value(self, x: Any, bits: int) -> Any:
        """The value, or None. The precision is raised while the ball shows cancellation."""
        if isinstance(self.function, Derived):
            value = self.function.on_balls(x)
            return value if value.is_finite() else None
        if self._has_balls:
            assert isinstance(self.function, Formula)
            try:
                ball = settled(
                    partial(self.function.ball, x),
                    lambda ball: ball.is_finite() and ball.rel_accuracy_bits() >= self.bits,
                    (bits, 2 * bits, 4 * bits, 8 * bits),
                )
                if ball is not None and ball.is_finite():
                    return arb(0) if ball.contains(0) else ball.mid()
            except NoBall:
                self._has_balls = False
        return self._by_mpmath(x, 2 * bits)

    def _by_mpmath(self, x: Any, bits: int) -> Any:
        mp = self._mp
        mp.prec = bits
        try:
            # A callable such as mpmath.exp takes its precision from the global context.
            with global_precision(bits):
                value = self._call(to_mpf(mp, x))
        except (ArithmeticError, ValueError):
            return None
        self.in_floats |= isinstance(value, float) and not value.is_integer()
        try:
            value = mp.convert(value)
        except (TypeError, ValueError):
            raise DecsimError(f"{self.name} returned {value!r}, which is not a number") from None
        return to_ball(mp.re(value)) if mp.isfinite(value) and not mp.im(value) else None

    def _call(self, x: Any) -> Any:
        try:
            return self.function(x)
        except (TypeError, AttributeError):  # numpy's and scipy's functions take no mpf
            return self.function(float(x))

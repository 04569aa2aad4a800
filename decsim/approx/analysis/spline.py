"""A continuous function through measured points, for a rational model to be fitted to (§17)."""

from __future__ import annotations

import warnings
from bisect import bisect_right
from collections.abc import Iterable
from decimal import Decimal
from itertools import pairwise
from typing import Any

import mpmath

from decsim.errors import DecsimError, Notice, unknown
from decsim.host.typecheck import checked
from decsim.text.files import PathLike, display_name
from decsim.text.numbers import parse_number
from decsim.text.tables import read_table

SPLINES = ("linear", "cubic")
DIGITS = 100
MAX_POINTS = 100_000  # in a file
MOST_NOISE = 0.25  # the share of the largest value beyond which an asymmetry is no noise
ROUND_OFF = 1e-14  # an asymmetry that comes of writing the data as floats


class Spline:
    """The linear or cubic spline through points (x, y), given in any order.

    Measured data are never exactly symmetric, so for the even or odd `form` it is that part of the
    spline, and a notice says how much is left out.

    >>> float(Spline([(2, 4), (0, 0), (1, 1), (3, 9)])(1.5))
    2.25
    """

    @checked
    def __init__(self, points: Iterable[Any], kind: str = "cubic", form: str = "general") -> None:
        if kind not in SPLINES:
            raise unknown("spline", kind, SPLINES)
        self.kind, self.form = kind, form
        self.points = tuple(sorted(set(map(_point, points))))
        if len(self.points) < 2:
            raise DecsimError("a spline needs at least two different points")
        for (x, y), (following, other) in pairwise(self.points):
            if x == following:
                raise DecsimError(
                    f"x = {x} has two values, {y} and {other}; keep one, or their mean"
                )
        self.low, self.high = self.points[0][0], self.points[-1][0]
        self._mp = mp = mpmath.MPContext()
        mp.dps = DIGITS
        self._xs, self._ys = ([mp.mpf(str(point[i])) for point in self.points] for i in (0, 1))
        curved = kind == "cubic" and len(self.points) > 2
        self._moments = _moments(self._xs, self._ys) if curved else [mp.zero] * len(self.points)
        lost = max(abs(y - self(x)) for x, y in zip(self._xs, self._ys, strict=True))
        if lost > ROUND_OFF * max(map(abs, self._ys)):
            warnings.warn(
                f"the data are not quite {form}: the spline's {form} part, which is what is "
                f"fitted, misses them by up to {float(lost):.2g}",
                Notice,
                stacklevel=4,
            )

    @classmethod
    @checked
    def read(cls, path: PathLike, kind: str = "cubic", form: str = "general") -> Spline:
        """The spline through a table with the columns x and y."""
        if kind not in SPLINES:
            raise unknown("spline", kind, SPLINES)
        seen: dict[Decimal, tuple[Decimal, int]] = {}
        for line, (x, y) in read_table(path, 2):
            earlier, above = seen.setdefault(x, (y, line))
            if len(seen) > MAX_POINTS:
                raise DecsimError(
                    f"{display_name(path)}:{line}: more than {MAX_POINTS:,} points; "
                    "thin them out, or average neighbours"
                )
            if earlier != y:
                raise DecsimError(
                    f"{display_name(path)}:{line}: x = {x} has the value {y} here and {earlier} "
                    f"on line {above}; keep one, or their mean"
                )
        try:
            return cls(((x, y) for x, (y, _) in seen.items()), kind, form)
        except DecsimError as error:
            raise DecsimError(f"{display_name(path)}: {error}") from None

    def in_form(self, form: str) -> Spline:
        """The even or odd part, where the data have that form but for noise; else this spline."""
        if self.form != "general" or form not in ("even", "odd"):
            return self
        sign, reach = 1 if form == "even" else -1, min(-self._xs[0], self._xs[-1])
        gaps = [abs(self(x) - sign * self(-x)) / 2 for x in self._xs if abs(x) <= reach]
        if not 0 < max(gaps, default=0) <= MOST_NOISE * max(map(abs, self._ys)):
            return self
        return Spline(self.points, self.kind, form)

    @property
    def knots(self) -> list[Decimal]:
        """Where the pieces join, and so where an error is likely to peak."""
        xs = {x for x, _ in self.points}
        return sorted(xs if self.form == "general" else xs | {x.copy_negate() for x in xs})

    def __call__(self, x: Any) -> Any:
        x, reach = self._mp.convert(x), min(-self._xs[0], self._xs[-1])
        value = self._value(x)
        if self.form not in ("even", "odd") or reach < 0:
            return value
        # Beyond the reach of the shorter side, the correction stays as it is at its end.
        inner = min(max(x, -reach), reach)
        here, mirrored = self._value(inner), self._value(-inner)
        return (here + (mirrored if self.form == "even" else -mirrored)) / 2 + (value - here)

    def _value(self, x: Any) -> Any:
        """The value at x. It may lie just beyond the data, as the ends may have been rounded."""
        xs, ys, moments = self._xs, self._ys, self._moments
        i = min(max(bisect_right(xs, x), 1), len(xs) - 1) - 1
        width = xs[i + 1] - xs[i]
        w = (x - xs[i]) / width
        if not -0.01 < w < 1.01:
            raise DecsimError(
                f"x = {float(x):.10g} lies outside the data, from {self.low} to {self.high}"
            )
        v = 1 - w
        curve = (w**3 - w) * moments[i + 1] + (v**3 - v) * moments[i]
        return w * ys[i + 1] + v * ys[i] + width**2 * curve


def _point(pair: Any) -> tuple[Decimal, Decimal]:
    try:
        x, y = pair
    except (TypeError, ValueError):
        raise DecsimError(f"a spline's points are pairs (x, y), not {pair!r}") from None
    return parse_number(str(x)), parse_number(str(y))


def _moments(xs: list[Any], ys: list[Any]) -> list[Any]:
    """A sixth of the cubic spline's second derivative at each point.

    The ends are those of Forsythe, Malcolm and Moler, whom §17 cites: the third derivative there
    is that of the cubic through the four nearest points.
    """
    widths = [b - a for a, b in pairwise(xs)]
    slopes = [(b - a) / width for (a, b), width in zip(pairwise(ys), widths, strict=True)]
    diagonal = [-widths[0], *(2 * (a + b) for a, b in pairwise(widths)), -widths[-1]]
    right = [
        widths[0] ** 2 * _third_difference(xs[:4], ys[:4]),
        *(b - a for a, b in pairwise(slopes)),
        -(widths[-1] ** 2) * _third_difference(xs[-4:], ys[-4:]),
    ]
    for i, width in enumerate(widths):
        factor = width / diagonal[i]
        diagonal[i + 1] -= factor * width
        right[i + 1] -= factor * right[i]
    moments = [right[-1] / diagonal[-1]]
    for i in reversed(range(len(widths))):
        moments.append((right[i] - widths[i] * moments[-1]) / diagonal[i])
    return moments[::-1]


def _third_difference(xs: list[Any], ys: list[Any]) -> Any:
    """The divided difference of four points; zero if there are only three."""
    for order in (1, 2, 3):
        ys = [(b - a) / (xs[i + order] - xs[i]) for i, (a, b) in enumerate(pairwise(ys))]
    return sum(ys)

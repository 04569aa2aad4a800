"""The formula on one side of 0, as a function of |x|: its samples, zeros and poles."""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import pairwise

from decsim.functions.analysis.signs import bisected
from decsim.functions.analysis.values import NoValue, Values, power_of_ten
from decsim.text.decimal_context import wide_context

GRID_CELLS = 600
MODERATE = Decimal("1e-12"), Decimal("1e12")  # sizes that get a logarithmic grid of their own
NEAR = Decimal(50)  # and up to here there is a uniform one
MAX_UNBOUNDED_CELLS = 3
SHARP = Decimal("1.5")  # an extremum is sharp if |f| changes by this factor to a neighbour


def grid(values: Values, first: Decimal, last: Decimal) -> list[Decimal]:
    """Machine numbers from `first` to `last`, both positive: uniform, and uniform in decades."""
    quick, steps = wide_context(12), [Decimal(k) / GRID_CELLS for k in range(GRID_CELLS)]
    points = {first, last}
    for end in last, min(last, NEAR):
        points.update(first + (end - first) * step for step in steps)
    for low, high in (first, last), (max(first, MODERATE[0]), min(last, MODERATE[1])):
        if high > 10 * low:
            span = quick.ln(quick.divide(high, low))
            points.update(low * quick.exp(span * step) for step in steps)
    return sorted({values.numbers.plus(x) for x in points if first <= x <= last})


class Side:
    """f(sign·m) for the machine numbers m from `first` to `last`, which are positive."""

    def __init__(self, values: Values, sign: int, first: Decimal, last: Decimal) -> None:
        self.values, self.sign, self.first, self.last = values, sign, first, last
        self.grid = grid(values, first, last)
        self.suspects: list[Decimal] = []  # which every fit must be checked at
        self.zeros: list[Decimal] = []  # ascending, to more digits than two registers hold
        self._inspected: list[Decimal] = []  # those, and the jumps
        machine = values.machine
        self._resolution = power_of_ten(-machine.digits - machine.width - 2)

    def __call__(self, m: Decimal) -> Decimal:
        if (value := self.values.continued(self.sign * m)) is None:
            raise NoValue(
                f"the formula has no real value at x = {self.values.shown(self.sign * m)}; "
                "give --from and --to that leave it out"
            )
        return value

    def samples(self, first: Decimal, last: Decimal) -> list[Decimal]:
        return self.grid[bisect_left(self.grid, first) : bisect_right(self.grid, last)]

    def swings(self, points: Sequence[Decimal]) -> int:
        """How often f turns at some ascending points, by more than the machine's last digit."""
        unit, turns, rising = power_of_ten(-self.values.machine.digits), 0, None
        for before, after in pairwise(filter(self.values.is_in_range, map(self, points))):
            if abs(after - before) > unit * abs(before):
                turns += rising is not None and rising != (after > before)
                rising = after > before
        return turns

    def inspect_grid(self) -> None:
        """Find the zeros, also those just beyond an end, as that of cos x beyond a rounded π/2."""
        self.inspect(self.grid)
        for cell in pairwise(self.grid):
            self._seek_faint_pole(*cell)
        for end in self.first, self.last:
            step = min(end, self.last - self.first) / 64
            if step and self.values.least < end < self.values.greatest:
                with suppress(NoValue):
                    self.inspect([end - step, end, end + step])

    def _seek_faint_pole(self, a: Decimal, b: Decimal) -> None:
        """Close in on a place that balls cannot bound, such as that of 1 + 1e-20/(x − 0.3).

        Where they fail in many cells at once, they are just too coarse for this formula.
        """
        cells = [(a, b)]
        while cells := [
            c for c in cells if not self.values.is_bounded(*(self.sign * m for m in c))
        ]:
            if len(cells) > MAX_UNBOUNDED_CELLS:
                return
            low, high = cells[0][0], cells[-1][1]
            if cells[0][1] - low <= low * self._resolution:
                middle = (low + high) / 2
                near, far = self._sizes_around(middle)
                if near > 10 * far:
                    raise self.values.pole(self.sign * middle)
                return
            cells = [half for u, v in cells for half in pairwise((u, (u + v) / 2, v))]

    def inspect(self, points: Sequence[Decimal]) -> None:
        """Add the zeros that f's values at some ascending points reveal. Raises `Pole`."""
        found, in_range = [self(m) for m in points], self.values.is_in_range
        for k, (m, value) in enumerate(zip(points, found, strict=True)):
            if not value and any(found[max(k - 1, 0) : k + 2]) and self._is_new(m, m):
                self._add_zero(m)
        for (a, at_a), (b, at_b) in pairwise(zip(points, found, strict=True)):
            if at_a * at_b < 0 and (in_range(at_a) or in_range(at_b)) and self._is_new(a, b):
                self._follow_sign_change(a, b)
        for k in range(1, len(points) - 1):
            before, value, after = map(abs, found[k - 1 : k + 2])
            is_extreme = value <= min(before, after) or value >= max(before, after)
            if is_extreme and in_range(value) and self._is_new(points[k - 1], points[k + 1]):
                a, m, b = points[k - 1 : k + 2]
                self._follow_extremum(a, m, b, is_least=value <= min(before, after))

    def _is_new(self, a: Decimal, b: Decimal) -> bool:
        slack = b * self._resolution
        return bisect_left(self._inspected, a - slack) == bisect_right(self._inspected, b + slack)

    def _add_zero(self, m: Decimal) -> None:
        nearest = self.values.numbers.plus(m)
        m = nearest if abs(m - nearest) <= 2 * m * self._resolution else m
        insort(self.zeros, m)
        insort(self._inspected, m)

    def _follow_sign_change(self, a: Decimal, b: Decimal) -> None:
        """Bisect down to a zero, a pole or a jump."""
        sizes = abs(self(a)), abs(self(b))
        a, b = bisected(
            lambda m: self.values.continued(self.sign * m),
            a,
            b,
            lambda a, b: b - a <= b * self._resolution,
        )
        size = max(abs(self(a)), abs(self(b)))
        if size > 1000 * max(sizes):
            raise self.values.pole(self.sign * a)
        if 1000 * size < max(sizes):
            return self._add_zero(a)
        return insort(self._inspected, a)

    def _follow_extremum(self, a: Decimal, m: Decimal, b: Decimal, is_least: bool) -> None:
        """Close in on an extremum of |f| for as long as it stays sharp: a zero or a pole."""
        while b - a > b * self._resolution:
            sizes = [abs(self(x)) for x in (a, m, b)]
            if max(sizes) <= SHARP * min(sizes):
                return None
            if not sizes[1]:
                break
            points = [a, (a + m) / 2, m, (m + b) / 2, b]
            best = (min if is_least else max)(2, 1, 3, key=lambda k: abs(self(points[k])))
            a, m, b = points[best - 1 : best + 2]
        near, far = self._sizes_around(m)
        if is_least and 10 * near < far:
            return self._add_zero(m)
        if not is_least and near > 10 * far:
            raise self.values.pole(self.sign * m)
        return insort(self._inspected, m)

    def _sizes_around(self, m: Decimal) -> tuple[Decimal, Decimal]:
        """|f| very near m, and a last place away. They differ much at a zero or a pole."""

        def size(step: Decimal) -> Decimal:
            found = (self.values.written(self.sign * m * (1 + each)) for each in (-step, step))
            return max((abs(value) for value in found if value is not None), default=Decimal(0))

        return size(100 * self._resolution), size(power_of_ten(-self.values.machine.digits))

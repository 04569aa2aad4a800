"""A problem moved to the segment −1 ≤ t ≤ 1, where it has a Fourier–Chebyshev series (§5)."""

from collections.abc import Callable, Sequence
from typing import Any

from decsim.approx.analysis.problem import Problem
from decsim.approx.pade.linear_system import noise

MAX_NODES = 2048  # where the doubling stops, for a function that is not smooth


class Segment:
    """The variable z of P and Q is origin + unit·t^stride: it is x, or x² with a stride of 2."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        low, high = problem.span
        if problem.form == "general":
            self.stride, self.origin, self.unit = 1, (low + high) / 2, (high - low) / 2
        else:
            inner, outer = sorted((low**2, high**2))
            self.stride, self.origin, self.unit = 2, inner, outer - inner

    def x(self, t: Any) -> Any:
        """The x that corresponds to t, reflected about 0 if it would lie outside the interval."""
        problem = self.problem
        x = self.origin + self.unit * t**self.stride
        if self.stride == 2:
            x = problem.mp.sqrt(x) * (-1 if t < 0 else 1)
            if not problem.low <= x <= problem.high:
                x = abs(x) * problem.mp.sign(sum(problem.span))
        return min(max(x, problem.low), problem.high)

    def series(self, function: Callable[[Any], Any], count: int, nodes: int | None) -> list[Any]:
        """c₀, c₁, … of (51) for a function of t, by the quadrature (46).

        Unless the nodes are given, they double until the series ends in round-off.
        """
        mp = self.problem.mp
        s = nodes or max(32, 1 << count.bit_length())
        while True:
            quadrature = _Quadrature(mp, function, s)
            floor = noise(self.problem) * max(map(abs, quadrature.values))
            if nodes or s >= MAX_NODES or all(abs(quadrature(s - k)) <= floor for k in range(1, 5)):
                return [c if abs(c) > floor else mp.zero for c in map(quadrature, range(count))]
            s *= 2


class _Quadrature:
    def __init__(self, mp: Any, function: Callable[[Any], Any], s: int) -> None:
        self._mp, self._s = mp, s
        quarter = [mp.cospi(mp.mpf(j) / (2 * s)) for j in range(s + 1)]
        half = quarter + [-cosine for cosine in quarter[-2::-1]]
        self._cosines = half + half[-2:0:-1]  # of jπ/2s, over a whole period
        self.values = [function(t) for t in half[1::2]]

    def __call__(self, k: int) -> Any:
        s = self._s
        at_nodes = (self._cosines[k * j % (4 * s)] for j in range(1, 2 * s, 2))
        return 2 * self._mp.fdot(self.values, at_nodes) / s


def in_powers(series: Sequence[Any]) -> list[Any]:
    """½c₀ + c₁T₁(t) + … in powers of t, by the recurrence (15)."""
    powers = [series[0] / 2] + [0 * c for c in series[1:]]
    before, current = [1], [0, 1]
    for c in series[1:]:
        for k, factor in enumerate(current):
            powers[k] += c * factor
        following = [2 * a - b for a, b in zip([0, *current], [*before, 0, 0], strict=True)]
        before, current = current, following
    return powers

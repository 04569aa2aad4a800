"""The constructions that start from a function's Fourier–Chebyshev series (§§5, 11–13).

Each takes `taylor`, the N of (58): the function is first replaced by its Taylor polynomial of that
degree, about the middle of the interval, or about 0 for the even and odd forms.
"""

from collections.abc import Callable, Sequence
from typing import Any

from decsim.approx.analysis.problem import Problem, check_count
from decsim.approx.analysis.rational import Rational, Solution
from decsim.approx.pade.chebyshev_series import Segment, in_powers
from decsim.approx.pade.linear_system import solve_system
from decsim.approx.pade.taylor import MAX_ORDER, substituted, taylor_series
from decsim.coefficients.forms import horner
from decsim.errors import DecsimError, unknown

NORMALISATIONS = ("b0", "mu")


def economize(problem: Problem, taylor: int | None = None) -> Solution:
    """The polynomial that is left when a series loses its higher Chebyshev terms (§5)."""
    if problem.den:
        raise DecsimError(
            "economization makes polynomials: the denominator's degree must be 0, "
            f"not {problem.den}; the cross method makes fractions"
        )
    return Solution(_ChebyshevExpansion(problem, taylor).rational([problem.mp.mpf(2)]).normalised())


def cross(problem: Problem, taylor: int | None = None) -> Solution:
    """The linear approximant by the cross-multiplied scheme (53), (54).

    In odd form it fits f itself, where the linear method fits f/x.
    """
    series = _ChebyshevExpansion(problem, taylor)
    b, cond = series.solve(
        series.product,
        "the cross-multiplied equations (53) have no solution whose denominator keeps its sign; "
        "try other degrees, or the even or odd form",
    )
    return Solution(series.rational(b).normalised(), cond)


def nonlinear(problem: Problem, taylor: int | None = None, normalise: str = "b0") -> Solution:
    """The fraction whose own Chebyshev series starts as the function's does (56), if there is one.

    `normalise` is "b0" for b₀ = 1, or "mu" for γ₀ = μ = 1, as in §14.
    """
    if normalise not in NORMALISATIONS:
        raise unknown("normalisation", normalise, NORMALISATIONS)
    series = _ChebyshevExpansion(problem, taylor)
    absent = (
        f"the nonlinear approximant of degrees ({problem.num}, {problem.den}) does not exist: "
        "{}; try other degrees, or the linear method"
    ).format
    gamma, cond = series.solve(
        lambda k, j: series.c[abs(k - j)], absent("the equations (57) have no solution")
    )
    if not _roots_outside_disc(gamma):
        raise DecsimError(absent("Σγⱼzʲ has a root in the unit disc"))
    b = [problem.mp.fdot(zip(gamma, gamma[j:], strict=False)) for j in range(series.m + 1)]
    rational = series.rational(b)
    return Solution(rational if normalise == "mu" else rational.normalised(), cond)


def _roots_outside_disc(polynomial: Sequence[Any]) -> bool:
    """The Schur–Cohn test."""
    while len(polynomial) > 1:
        reflection = polynomial[-1] / polynomial[0]
        if abs(reflection) >= 1:
            return False
        pairs = zip(polynomial[:-1], polynomial[:0:-1], strict=True)
        polynomial = [a - reflection * b for a, b in pairs]
    return True


class _ChebyshevExpansion:
    """The series (51), and the degrees n and m in t of the fraction (52) that is made from it."""

    def __init__(self, problem: Problem, taylor: int | None) -> None:
        self.problem, self.segment = problem, Segment(problem)
        stride = self.segment.stride
        # Where the interval stays away from 0, an odd function is no polynomial in t, but f/x is.
        self.odd = int(problem.form == "odd" and not self.segment.origin)
        self.n, self.m = stride * problem.num + self.odd, stride * problem.den
        self._f = problem.f if taylor is None else self._cut(taylor)
        c = self.segment.series(self._value, self.n + 2 * self.m + 1, None)
        self.c = [value if k % stride == self.odd else 0 * value for k, value in enumerate(c)]

    def _cut(self, degree: int) -> Callable[[Any], Any]:
        problem = self.problem
        check_count(degree, 0, MAX_ORDER, "the degree of the Taylor polynomial")
        about = self.segment.origin if problem.form == "general" else problem.mp.zero
        unit = max(problem.high - about, about - problem.low)
        series = taylor_series(problem, about, unit, degree + 1)
        return lambda x: horner(series, (x - about) / unit)

    def _value(self, t: Any) -> Any:
        x = self.segment.x(t)
        if self.odd:
            return self._f(x) * self.problem.mp.sign(x * t)
        return self._f(x) / x if self.problem.form == "odd" else self._f(x)

    def product(self, i: int, j: int) -> Any:
        """What bⱼ is multiplied by in the ith coefficient of fQ, by (62)."""
        return (self.c[i + j] + self.c[abs(i - j)]) / (2 if j else 4)

    def solve(self, entry: Callable[[int, int], Any], failure: str) -> tuple[list[Any], Any]:
        """Solve (53) or (57), with 1 for the first unknown."""
        n, m = self.n, self.m
        rows = [[entry(i, j) for j in range(m + 1)] for i in range(n + 1, n + m + 1)]
        return solve_system(self.problem, rows, {0: 1}, failure, max(map(abs, self.c)))

    def rational(self, b: Sequence[Any]) -> Rational:
        """The fraction with this denominator and the numerator (54), in powers of x or x²."""
        mp, segment = self.problem.mp, self.segment
        a = [mp.fsum(self.product(i, j) * b[j] for j in range(len(b))) for i in range(self.n + 1)]
        above = in_powers(a)[self.odd :: segment.stride]
        if self.odd:
            above = [each / mp.sqrt(segment.unit) for each in above]
        return Rational(
            tuple(substituted(above, segment.origin, segment.unit)),
            tuple(substituted(in_powers(b)[:: segment.stride], segment.origin, segment.unit)),
            self.problem.form,
        )

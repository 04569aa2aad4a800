"""`fit`: state a problem, solve it by one of the methods, and measure the result's errors."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from inspect import signature
from typing import Any

from decsim.approx.conversions import MAX_DIGITS, binary_context, to_mpf
from decsim.approx.display import Displayed
from decsim.approx.methods import METHODS
from decsim.approx.problem import Problem, check_degrees
from decsim.approx.quality import Evidence, examine, forced_zeros
from decsim.approx.rational import Rational
from decsim.approx.spline import Spline
from decsim.errors import DecsimError, unknown
from decsim.functions.formula import Formula
from decsim.functions.precision_lock import workprec
from decsim.host.typecheck import checked

Function = str | Callable[[Any], Any]
Coefficients = Sequence[Decimal | Fraction]
NEGLIGIBLE = 1e-5  # the share of its error by which an approximant may move when it is tidied


@dataclass(frozen=True, repr=False)
class Fit(Displayed):
    """An approximant, with its origin and the evidence of its quality."""

    problem: Problem
    method: str
    options: Mapping[str, Any]
    rational: Rational
    evidence: Evidence
    automatic_digits: bool = field(default=False, compare=False)  # they may be raised

    def with_coefficients(self, numerator: Coefficients, denominator: Coefficients) -> "Fit":
        """The same problem with other coefficients, and their own evidence.

        They keep the precision at which errors are measured; the working one would round them.
        """
        problem, mp = self.problem, binary_context(self.problem.sampled.bits)
        top, bottom = (
            tuple(mp.mpf(Fraction(c)) for c in side) for side in (numerator, denominator)
        )
        rational = Rational(top, bottom, problem.form)
        evidence = examine(problem, rational, self.evidence.cond)
        return Fit(problem, self.method, self.options, rational, evidence)


@checked
def fit(
    function: Function,
    low: Any = None,
    high: Any = None,
    *,
    num: int,
    den: int,
    form: str = "general",
    method: str = "remez",
    error: str = "absolute",
    weight: Function | None = None,
    digits: int | None = None,
    normalise: str | None = None,
    nodes: int | None = None,
    fixed: Mapping[str, Any] | None = None,
    taylor: int | None = None,
    about: Any = None,
    points: Iterable[Any] | None = None,
) -> Fit:
    """Approximate a formula in x, or any callable, on [low, high].

    `num` and `den` are degrees in x, or in x² for the even and odd forms. A weight ρ divides the
    error, as in §2. Unless `digits` is given, the working digits are chosen to suit the error.
    The keywords from `normalise` on belong to single methods. A `Spline` needs no interval.

    >>> best = fit("exp(x)", -1, 1, num=6, den=6)
    >>> f"{float(best.evidence.max_abs):.4e}", best.evidence.alternation
    ('4.2434e-17', True)
    """
    check_degrees(num, den)
    if isinstance(function, Spline):
        low = str(function.low) if low is None else low
        high = str(function.high) if high is None else high
        function = function.in_form(form)
    if low is None or high is None:
        raise DecsimError("a function needs an interval: give low and high")
    given = {
        "normalise": normalise,
        "nodes": nodes,
        "fixed": fixed,
        "taylor": taylor,
        "about": about,
        "points": None if points is None else list(points),
    }
    options = {key: value for key, value in given.items() if value is not None}
    problem = Problem(
        _parsed(function),
        (low, high),
        num,
        den,
        form,
        "weighted" if weight is not None and error == "absolute" else error,
        None if weight is None else _parsed(weight),
        40 + 3 * (num + den) if digits is None else digits,
    )
    if digits is not None:
        return solve(problem, method, options)
    if lost := _lost_digits(problem):
        problem = replace(problem, digits=min(problem.digits + lost, MAX_DIGITS))
    first = result = solve(problem, method, options)
    for more in 2 * problem.digits, 4 * problem.digits:
        if more > MAX_DIGITS or not is_round_off(result):
            break
        result = solve(replace(problem, digits=more), method, options)
    if is_round_off(result):  # more digits do nothing for an exact fit
        result = first
    return replace(result, automatic_digits=True)


def solve(problem: Problem, method: str, options: Mapping[str, Any]) -> Fit:
    """Solve a problem as it stands, at its own working digits."""
    if method not in METHODS:
        raise unknown("method", method, METHODS)
    taken = list(signature(METHODS[method]).parameters)[1:]
    for option in options:
        if option not in taken:
            offer = f"it takes {', '.join(taken)}" if taken else "it takes none"
            raise DecsimError(f"the {method} method has no option {option!r}; {offer}")
    _ = problem.sampled  # reports a pole or a wrong form more clearly than a method would
    solution = METHODS[method](problem, **options)
    rational = solution.rational
    evidence = examine(problem, rational, solution.cond)
    if not options.get("fixed") and (clean := _with_exact_zeros(problem, rational)) != rational:
        second = examine(problem, clean, solution.cond)
        if second.max_error <= evidence.max_error * (1 + NEGLIGIBLE):
            rational, evidence = clean, second
    return Fit(problem, method, options, rational, evidence)


def _lost_digits(problem: Problem) -> int:
    """How many digits cancel in sums of powers of x, on an interval that is far from 0."""
    remoteness = abs(problem.low + problem.high) / (problem.high - problem.low)
    return int((problem.num + problem.den) * problem.mp.log10(max(remoteness, 1)))


def is_round_off(result: Fit) -> bool:
    """Whether the error is so small that the working digits may be what limits it."""
    problem = result.problem
    noise = to_mpf(problem.mp, problem.sampled.noise(problem.error))
    return not problem.target.in_floats and bool(0 < result.evidence.max_error < noise * 10**18)


def _parsed(function: Function) -> Callable[[Any], Any]:
    return Formula(function) if isinstance(function, str) else function


def _with_exact_zeros(problem: Problem, rational: Rational) -> Rational:
    """Zero the round-off in coefficients that f's symmetry, or its zero at 0, makes zero.

    However small, an a₀ beside f(0) = 0 would make the relative error unbounded.
    """
    sampled, mp = problem.sampled, problem.mp
    top: set[int] = set()
    bottom: set[int] = set()
    with workprec(sampled.bits):
        top.update(range(forced_zeros(problem, "relative")))
        if problem.form == "general" and problem.low < 0 < problem.high:
            for sign, first in (1, 1), (-1, 0):
                if sampled.has_parity(sampled.f, sign):
                    top.update(range(first, problem.num + 1, 2))
                    bottom.update(range(1, problem.den + 1, 2))
    reach = max(map(abs, problem.span)) ** (1 if problem.form == "general" else 2)

    def cleaned(side: tuple[Any, ...], places: set[int]) -> tuple[Any, ...]:
        sizes = [abs(c) * reach**k for k, c in enumerate(side)]
        noise = max(sizes) * mp.sqrt(mp.eps)
        return tuple(mp.zero if k in places and sizes[k] < noise else c for k, c in enumerate(side))

    return Rational(
        cleaned(rational.numerator, top), cleaned(rational.denominator, bottom), rational.form
    )

"""`fit`: state a problem, solve it by one of the methods, and measure the result's errors."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from functools import cache
from inspect import signature
from typing import Any

from decsim.approx.analysis.conversions import MAX_DIGITS, binary_context, to_mpf
from decsim.approx.analysis.degree_search import DegreeSearch
from decsim.approx.analysis.exact_zeros import binary_numerator
from decsim.approx.analysis.infinite_ends import check_infinity, check_tail, excess_at_infinity
from decsim.approx.analysis.problem import MAX_DEGREE, Problem, check_degrees
from decsim.approx.analysis.quality import Evidence, examine, forced_zeros
from decsim.approx.analysis.rational import Rational, Solution
from decsim.approx.analysis.spline import Spline
from decsim.approx.analysis.working_digits import least_digits, with_enough_digits
from decsim.approx.methods import METHODS
from decsim.approx.remez.deflation import solve_deflated
from decsim.approx.remez.exchange import TooFewDigits
from decsim.approx.remez.long_interval import solve_long
from decsim.errors import DecsimError, unknown
from decsim.functions.formula import Formula
from decsim.functions.precision_lock import workprec
from decsim.host.time_limit import Progress, limited_time, report_stage
from decsim.host.typecheck import checked
from decsim.text.display import Displayed, views
from decsim.text.notation import worst_of
from decsim.text.numbers import parse_number

Function = str | Callable[[Any], Any]
Coefficients = Sequence[Decimal | Fraction]
NEGLIGIBLE = 1e-5  # the share of its error by which an approximant may move when it is tidied


class Plotted(Displayed):
    def plot(self) -> Any:
        """The error curve as a matplotlib figure, as `decsim fit --plot` draws it."""
        return views().figure(self)


@dataclass(frozen=True, repr=False)
class Fit(Plotted):
    """An approximant, with its origin and the evidence of its quality."""

    problem: Problem
    method: str
    options: Mapping[str, Any]
    rational: Rational
    evidence: Evidence
    automatic_digits: bool = field(default=False, compare=False)  # they may be raised

    @property
    def basis(self) -> str:
        """What the errors of `evidence` rest on. They are found by a search, and are no bounds."""
        sampled = self.problem.sampled
        return worst_of(len(sampled.grid) + len(sampled.narrow_peaks))

    def with_coefficients(self, numerator: Coefficients, denominator: Coefficients) -> "Fit":
        """The same problem with other coefficients, and their own evidence.

        They keep the precision at which errors are measured; the working one would round them.
        """
        problem, mp = self.problem, binary_context(self.problem.sampled.bits)
        top = binary_numerator([Fraction(c) for c in numerator], self.evidence.zeros, mp)
        rational = Rational(top, tuple(mp.mpf(Fraction(c)) for c in denominator), problem.form)
        evidence = examine(problem, rational, self.evidence.cond, self.evidence.zeros)
        return Fit(problem, self.method, self.options, rational, evidence)


@checked
def fit(
    function: Function,
    low: Any = None,
    high: Any = None,
    *,
    num: int | None = None,
    den: int | None = None,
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
    max_error: Any = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Fit:
    """Approximate a formula in x, or any callable, on [low, high].

    `num` and `den` are degrees in x, or in x² for the even and odd forms. A weight ρ divides the
    error, as in §2. Unless `digits` is given, the working digits are chosen to suit the error.
    The keywords from `normalise` to `points` belong to single methods. A `Spline` needs no
    interval, and an end may be infinite. With `max_error`, the degrees that are left out are the
    least that reach it. After `time_limit` seconds, 120 by default, a `TimeLimitError` is raised;
    until then `progress` is called with the seconds spent, their limit, and the stage of the work.

    >>> best = fit("exp(x)", -1, 1, num=6, den=6)
    >>> f"{float(best.evidence.max_abs):.4e}", best.evidence.alternation
    ('4.2434e-17', True)
    """
    goal = None if max_error is None else _goal(max_error)
    if goal is None and (num is None or den is None):
        raise DecsimError("give both degrees, --num and --den, or the error to reach, --max-error")
    if goal is not None and num is not None and den is not None:
        raise DecsimError("--max-error chooses the degrees; leave out --num, --den or both")
    if goal is not None and (fixed or points is not None):
        raise DecsimError("--fixed and --points need given degrees, not --max-error")
    if method == "economize" and num is None and den is None:  # it makes only polynomials
        den = 0
    check_degrees(num or 0, den or 0)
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
        num or 0,
        den or 0,
        form,
        "weighted" if weight is not None and error == "absolute" else error,
        None if weight is None else _parsed(weight),
        least_digits(num or 0, den or 0) if digits is None else digits,
    )
    _check_method(problem, method, options)

    @cache
    def at(n: int, m: int) -> Fit:
        if digits is not None:
            return solve(replace(problem, num=n, den=m), method, options)
        posed = replace(problem, num=n, den=m, digits=least_digits(n, m))
        return _with_automatic_digits(posed, method, options)

    with limited_time(time_limit, progress):
        if goal is None:
            return at(problem.num, problem.den)
        search = DegreeSearch(lambda n, m: at(n, m).evidence.max_error, goal, MAX_DEGREE)
        if num is not None or den is not None:
            degrees, choice = search.with_one_given(num, den)
        elif any(problem.infinite):
            degrees, choice = search.on_diagonal(excess_at_infinity(problem))
        else:
            degrees, choice = search.free()
        found = at(*degrees)
        return replace(found, problem=found.problem.with_choice(choice))


def _goal(given: Any) -> Decimal:
    try:
        goal = parse_number(str(given))
    except DecsimError:
        goal = Decimal(0)
    if not (goal.is_finite() and goal > 0):
        raise DecsimError(f"--max-error must be a number above 0, such as 1e-12, not {given}")
    return goal


def _with_automatic_digits(problem: Problem, method: str, options: Mapping[str, Any]) -> Fit:
    problem = with_enough_digits(problem)
    while True:
        try:
            first = result = solve(problem, method, options)
            break
        except TooFewDigits:  # which is not raised at MAX_DIGITS
            problem = replace(problem, digits=min(2 * problem.digits, MAX_DIGITS))
    for more in 2 * problem.digits, 4 * problem.digits:
        if more > MAX_DIGITS or not is_round_off(result):
            break
        result = solve(replace(problem, digits=more), method, options)
    if is_round_off(result):  # more digits do nothing for an exact fit
        result = first
    return replace(result, automatic_digits=True)


def solve(problem: Problem, method: str, options: Mapping[str, Any]) -> Fit:
    """Solve a problem as it stands, at its own working digits."""
    _check_method(problem, method, options)
    degrees = f"degrees ({problem.num}, {problem.den})"
    report_stage(f"sampling the function for {degrees}")
    if any(problem.infinite):
        check_infinity(problem)
    _ = problem.sampled  # reports a pole or a wrong form more clearly than a method would
    report_stage(f"solving for {degrees} at {problem.digits} digits")
    if method == "remez":
        solution = solve_deflated(problem, _best)
    else:
        solution = METHODS[method](problem, **options)
    report_stage(f"measuring the error at {degrees}")
    rational = solution.rational
    evidence = examine(problem, rational, solution.cond)
    if not options.get("fixed") and (clean := _with_exact_zeros(problem, rational)) != rational:
        second = examine(problem, clean, solution.cond)
        if second.max_error <= evidence.max_error * (1 + NEGLIGIBLE):
            rational, evidence = clean, second
    if any(problem.infinite) and problem.mp.isfinite(evidence.max_error):
        check_tail(problem, rational, evidence.max_error)
    return Fit(problem, method, options, rational, evidence)


def _best(problem: Problem) -> Solution:
    return solve_long(problem, METHODS["remez"]) if problem.grading else METHODS["remez"](problem)


def _check_method(problem: Problem, method: str, options: Mapping[str, Any]) -> None:
    if method not in METHODS:
        raise unknown("method", method, METHODS)
    taken = list(signature(METHODS[method]).parameters)[1:]
    for option in options:
        if option not in taken:
            offer = f"it takes {', '.join(taken)}" if taken else "it takes none"
            raise DecsimError(f"the {method} method has no option {option!r}; {offer}")
    if any(problem.infinite) and method != "remez":
        raise DecsimError(f"the {method} method needs a finite interval; use remez")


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
    reach = to_mpf(mp, problem.grading.scale) if problem.grading else max(map(abs, problem.span))
    reach **= 1 if problem.form == "general" else 2

    def cleaned(side: tuple[Any, ...], places: set[int]) -> tuple[Any, ...]:
        sizes = [abs(c) * reach**k for k, c in enumerate(side)]
        noise = max(sizes) * mp.sqrt(mp.eps)
        return tuple(mp.zero if k in places and sizes[k] < noise else c for k, c in enumerate(side))

    return Rational(
        cleaned(rational.numerator, top), cleaned(rational.denominator, bottom), rational.form
    )

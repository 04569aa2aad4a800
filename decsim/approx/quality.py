"""Measuring an approximant: its largest errors, alternation, quality and poles (§§2, 4, 6)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from decsim.approx.conversions import MAX_DIGITS, to_ball, to_mpf
from decsim.approx.error_curve import ErrorCurve, Unbounded, denominator_zeros
from decsim.approx.extrema import alternating, find_peaks
from decsim.approx.problem import Problem
from decsim.approx.rational import Rational
from decsim.functions.precision_lock import workprec
from decsim.host.typecheck import checked

MARGIN = 1e-11  # added to the highest peak found, which is a little below the true one


@dataclass(frozen=True)
class Extremum:
    x: Any
    error: Any  # signed: (f − R)/ρ


@dataclass(frozen=True)
class Evidence:
    """Figures are mpf. An unbounded error is infinite; q is None without alternation."""

    max_abs: Any
    max_rel: Any
    max_error: Any  # in the problem's own measure, like the next three
    extrema: tuple[Extremum, ...]  # on the problem's span
    alternation: bool
    lower_bound: Any  # (13): no approximant of these degrees errs by less; or None
    q_abs: Any
    q_rel: Any
    q: Any  # in the problem's own measure
    cond: Any
    poles: tuple[Any, ...]  # within the interval

    def largest(self, error: str) -> Any:
        """The largest absolute, relative or weighted error."""
        return {"absolute": self.max_abs, "relative": self.max_rel}.get(error, self.max_error)


@dataclass(frozen=True)
class _Measured:
    largest: Any
    extrema: tuple[Extremum, ...] = ()
    least: Any = None  # λ of (11)
    q: Any = None


@checked
def examine(problem: Problem, rational: Rational, cond: Any = None) -> Evidence:
    """Measure any approximant, by a search for every extremum of its error."""
    sampled, mp = problem.sampled, problem.mp
    with workprec(sampled.bits):
        p, q = rational.balls()
        poles, beside = denominator_zeros(sampled, q)
        measured = {
            measure: _Measured(mp.inf) if poles else _measure(problem, measure, p, q, beside)
            for measure in {"absolute", "relative", problem.error}
        }
        places = {to_mpf(mp, x) for x in poles}
    if problem.form != "general":
        places |= {-x for x in places if problem.low <= -x <= problem.high}
    own = measured[problem.error]
    return Evidence(
        max_abs=measured["absolute"].largest,
        max_rel=measured["relative"].largest,
        max_error=own.largest,
        extrema=own.extrema,
        alternation=own.q is not None,
        lower_bound=own.least,
        q_abs=measured["absolute"].q,
        q_rel=measured["relative"].q,
        q=own.q,
        cond=cond,
        poles=tuple(sorted(places)),
    )


def alternations_needed(num: int, den: int, p: Sequence[Any], q: Sequence[Any]) -> int:
    """N = m + n + 2 − d of de la Vallée-Poussin's theorem, where d is the defect of P/Q."""
    top, bottom = (max((i for i, c in enumerate(cs) if c != 0), default=None) for cs in (p, q))
    if top is None or bottom is None:
        return num + 2
    return num + den + 2 - min(num - top, den - bottom)


def forced_zeros(problem: Problem, measure: str) -> int:
    """How many of P's lowest coefficients must be 0 for the error to be bounded at x = 0."""
    order = problem.sampled.order_at_origin(problem.sampled.divisor(measure))
    order = int(min(order, 2 * problem.num + 3))
    return {"general": order, "even": (order + 1) // 2, "odd": order // 2}[problem.form]


def vanishes_at_rounded_end(problem: Problem, measure: str) -> bool:
    """Whether ρ is 0 at an end such as π/2, though not at the working number that stands for it."""
    sampled = problem.sampled
    if (rho := sampled.divisor(measure)) is None:
        return False
    size = max(abs(rho(x)) for x in sampled.grid)
    for end in "low", "high":
        if 0 < (here := abs(rho(getattr(rho, end)))) < size / 8:
            finer = replace(problem, digits=min(2 * problem.digits + 40, MAX_DIGITS))
            target = finer.rho if measure == "weighted" else finer.target
            assert target is not None
            if abs(target(getattr(target, end))) < here / 2**16:
                return True
    return False


def _measure(
    problem: Problem, measure: str, p: list[Any], q: list[Any], beside: list[Any]
) -> _Measured:
    sampled, mp = problem.sampled, problem.mp
    curve, noise = ErrorCurve(sampled, measure, p, q), sampled.noise(measure)
    try:
        if all(curve(x) == 0 for x in sampled.grid + sampled.narrow_peaks):
            return _Measured(to_mpf(mp, noise) if sampled.f.in_floats else mp.zero)
        if curve.rho and any(a != 0 for a in p):
            crosses = sampled.crossing(curve.rho) is not None
            if crosses or vanishes_at_rounded_end(problem, measure):
                return _Measured(mp.inf)
        peaks = find_peaks(curve, sampled.grid + sampled.narrow_peaks + beside, noise, rounds=8)
    except Unbounded:
        return _Measured(mp.inf)
    if any(peak.unbounded for peak in peaks):
        return _Measured(mp.inf)
    highest = max(abs(peak.value) for peak in peaks)
    largest = to_mpf(mp, (highest * (1 + MARGIN) + 2 * noise) * (1 + to_ball(+mp.eps)))
    peaks = [peak for peak in peaks if abs(peak.value) > 4 * noise]
    extrema = tuple(Extremum(to_mpf(mp, peak.x), to_mpf(mp, peak.value)) for peak in peaks)
    zeros = min(forced_zeros(problem, measure), problem.num)
    needed = alternations_needed(problem.num - zeros, problem.den, p[zeros:], q)
    if len(chosen := alternating(peaks, needed)) < needed:
        return _Measured(largest, extrema)
    least = to_mpf(mp, min(abs(peak.value) for peak in chosen) - noise)
    return _Measured(largest, extrema, least, least / largest)

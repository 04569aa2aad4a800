"""Measuring an approximant: its largest errors, alternation, quality and poles (§§2, 4, 6)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise
from typing import Any

from flint import arb, arb_poly

from decsim.approx.analysis.conversions import MAX_DIGITS, exact, to_ball, to_mpf
from decsim.approx.analysis.error_curve import ErrorCurve, Unbounded, denominator_zeros
from decsim.approx.analysis.exact_zeros import shared_roots
from decsim.approx.analysis.extrema import FLAT, Peak, alternating, find_peaks
from decsim.approx.analysis.problem import Problem
from decsim.approx.analysis.rational import Rational
from decsim.approx.analysis.zeros import Zero, outside_gaps, simple_zeros
from decsim.errors import DecsimError
from decsim.functions.precision_lock import workprec
from decsim.host.typecheck import checked

LARGEST = arb((1, 100_000))  # an error beyond this cannot be written down, and counts as unbounded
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
    zeros: tuple[Zero, ...] = ()  # of f, which R follows; relative errors hold outside their gaps

    def largest(self, error: str) -> Any:
        """The largest absolute, relative or weighted error."""
        return {"absolute": self.max_abs, "relative": self.max_rel}.get(error, self.max_error)


@dataclass(frozen=True)
class _Measured:
    largest: Any
    extrema: tuple[Extremum, ...] = ()
    least: Any = None  # λ of (11)
    q: Any = None
    zeros: tuple[Zero, ...] = ()


@checked
def examine(
    problem: Problem, rational: Rational, cond: Any = None, zeros: Sequence[Zero] = ()
) -> Evidence:
    """Measure any approximant, by a search for every extremum of its error.

    A problem's relative error is measured outside a gap at each zero of f, if R has those zeros to
    half the working digits, or if they are given as `zeros`, for coefficients that were rounded.
    """
    sampled, mp = problem.sampled, problem.mp
    with workprec(sampled.bits):
        p, q = rational.balls()
        poles, beside = denominator_zeros(sampled, q)
        zeros = () if poles else zeros or _followed_zeros(problem, p)
        measured = {"relative": _measure_between(problem, rational, zeros, beside)} if zeros else {}
        measured |= {
            measure: _Measured(mp.inf) if poles else _measure(problem, measure, p, q, beside)
            for measure in {"absolute", "relative", problem.error} - set(measured)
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
        zeros=own.zeros,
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
        if problem.grows_at_infinity(curve):
            return _Measured(mp.inf)
        peaks = find_peaks(curve, sampled.grid + sampled.narrow_peaks + beside, noise, rounds=8)
    except Unbounded:
        return _Measured(mp.inf)
    return _summary(problem, measure, p, q, peaks, noise)


def _followed_zeros(problem: Problem, p: list[Any]) -> tuple[Zero, ...]:
    """The simple zeros of f, if the error is relative and P has them to half the working digits."""
    if problem.error != "relative":
        return ()
    try:
        zeros = simple_zeros(problem, forced_zeros(problem, "relative"))
    except DecsimError:
        return ()
    value, size = arb_poly(p), arb_poly([abs(a) for a in p])
    places = [to_ball(zero.x) ** (1 if problem.form == "general" else 2) for zero in zeros]
    slack = to_ball(problem.mp.sqrt(problem.mp.eps))
    return zeros if all(abs(value(z)) < size(abs(z)) * slack for z in places) else ()


def _measure_between(
    problem: Problem, rational: Rational, zeros: Sequence[Zero], beside: list[Any]
) -> _Measured:
    """The relative error between the zeros of f, and the gaps that it leaves out.

    If R's zero is δ from f's, an error E is raised by δ/gap at the edge of the gap. The gap is
    chosen to be as small a share of the zero's scale as that rise is of E.
    """
    sampled, (p, q) = problem.sampled, rational.balls()
    curve, noise = ErrorCurve(sampled, "relative", p, q), sampled.noise("relative")
    difference = ErrorCurve(sampled, "absolute", p, q)
    kept = shared_roots(list(map(exact, rational.numerator)), zeros)
    points = sampled.grid + sampled.narrow_peaks + beside

    def pieces(radii: list[Any]) -> list[list[Any]]:
        gaps = [(to_ball(zero.x), to_ball(r)) for zero, r in zip(zeros, radii, strict=True)]
        ends = outside_gaps(sampled.low, sampled.high, gaps)
        return [[a, *(x for x in points if a < x < b), b] for a, b in ends]

    def shift(zero: Zero) -> Any:
        """δ, from R at the zero and the slope of f beside it."""
        x, step = to_ball(zero.x), to_ball(zero.scale) / 2**24
        near = (x + step if x + step < sampled.high else x - step).mid()
        miss = abs(difference(x) - sampled.f(x)) + abs(sampled.f(x))
        return (abs(miss * step / sampled.f(near)) * 1.25).mid()

    try:
        far = pieces([zero.scale / 1000 for zero in zeros])
        typical = max(abs(curve(x)) for piece in far for x in piece[::4]) + noise
        shifts = [0 if zero.root in kept else shift(zero) for zero in zeros]
        gapped, radii = [], []
        for zero, delta in zip(zeros, shifts, strict=True):
            least = zero.scale * to_mpf(zero.x.context, sampled.epsilon.sqrt())
            if zero.root in kept:  # only the point itself is left out, as a limit
                gapped.append(replace(zero, gap=Decimal(0)))
            else:
                wanted = to_mpf(zero.x.context, (delta * to_ball(zero.scale) / typical).sqrt())
                gapped.append(zero.with_gap(max(least, wanted)))
            radii.append(gapped[-1].radius or least)
        found = [find_peaks(curve, piece, noise, rounds=8) for piece in pieces(radii)]
    except Unbounded:
        return _Measured(problem.mp.inf)
    peaks = [peak for piece in found for peak in piece]
    # Where the error runs on through a gap, the edge before it is no extremum.
    edges = {x.man_exp() for a, b in pairwise(pieces(radii)) for x in (a[-1], b[0])}
    inner = [abs(peak.value) for peak in peaks if peak.x.man_exp() not in edges]
    top = max(inner, default=0) * (1 - 1e-6)
    peaks = [peak for peak in peaks if peak.x.man_exp() not in edges or abs(peak.value) > top]
    # The lower bound is for approximants with the true zeros, so it leaves out what δ adds.
    moved = list(zip(shifts, (to_ball(zero.x) for zero in zeros), strict=True))

    def doubt(peak: Peak) -> Any:
        return sum(delta / abs(peak.x - x) for delta, x in moved) * (1 + abs(peak.value))

    summary = _summary(problem, "relative", p, q, peaks, noise, len(zeros), doubt)
    return replace(summary, zeros=tuple(gapped))


def _summary(
    problem: Problem,
    measure: str,
    p: list[Any],
    q: list[Any],
    peaks: list[Peak],
    noise: Any,
    shared: int = 0,
    doubt: Callable[[Peak], Any] = lambda peak: 0,
) -> _Measured:
    """The figures of an error with these peaks, where P has `shared` zeros of f away from 0."""
    mp = problem.mp
    if any(peak.unbounded or abs(peak.value) > LARGEST for peak in peaks):
        return _Measured(mp.inf)
    highest = max((abs(peak.value) for peak in peaks), default=0)
    largest = to_mpf(mp, (highest * (1 + MARGIN) + 2 * noise) * (1 + to_ball(+mp.eps)))
    peaks = [peak for peak in peaks if abs(peak.value) > 4 * noise]
    if problem.grading:
        peaks = _without_ripple(problem, peaks, noise)
    extrema = tuple(Extremum(to_mpf(mp, peak.x), to_mpf(mp, peak.value)) for peak in peaks)
    zeros = min(forced_zeros(problem, measure) + shared, problem.num)
    needed = alternations_needed(problem.num - zeros, problem.den, p[zeros:], q)
    peaks = [peak for peak in peaks if abs(peak.value) > 2 * doubt(peak)]
    if len(chosen := alternating(peaks, needed)) < needed:
        return _Measured(largest, extrema)
    least = to_mpf(mp, min((abs(peak.value) - doubt(peak)).mid() for peak in chosen) - noise)
    return _Measured(largest, extrema, least, least / largest)


def _without_ripple(problem: Problem, peaks: list[Peak], noise: Any) -> list[Peak]:
    """Far out on a long interval the error is level, and its round-off is one peak, not many."""
    assert problem.grading is not None
    centre, far = problem.grading.centre, problem.grading.scale * 2**32
    kept: list[Peak] = []
    for peak in peaks:
        last = kept[-1] if kept else None
        is_far = last and (last.x - centre > far or centre - peak.x > far)
        if not (last and is_far and abs(peak.value - last.value) <= abs(peak.value) * FLAT + noise):
            kept.append(peak)
        elif peak.x > centre:
            kept[-1] = peak
    return kept

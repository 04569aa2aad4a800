"""A proved bound on an approximant's error: Taylor models in ball arithmetic, with subdivision."""

import heapq
import time
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from flint import arb, arb_poly, ctx

from decsim.approx.conversions import exact, to_ball
from decsim.approx.exact_zeros import shared_roots
from decsim.approx.fit import Fit
from decsim.approx.problem import ERRORS
from decsim.approx.quality import examine, vanishes_at_rounded_end
from decsim.approx.taylor_model import Model
from decsim.approx.time_limit import check_time, report_stage
from decsim.approx.zeros import Zero, mirrored, outside_gaps
from decsim.errors import DecsimError, Notice, unknown
from decsim.functions.formula import Formula, NoBall
from decsim.functions.precision_lock import workprec
from decsim.host.typecheck import checked

SLACK = 2.0**-14  # the search ends when the bound is this near to an error that occurs
SECONDS = 20.0
QUICK = 1.5  # seconds for each kind of error, when a search is only being checked
MAX_DEPTH = 300
REACH_DECADES = 30  # of a proof, beyond the finite end of an infinite interval
PLAIN_PIECES = 5000  # without a series, a bound narrows only as fast as the pieces do


@dataclass(frozen=True)
class Certificate:
    """`attained` ≤ the largest error ≤ `bound`, both proved, wherever the function is defined."""

    error: str  # absolute, relative or weighted
    bound: Any
    attained: Any
    pieces: int
    place: Any = None  # the x at which the error is `attained`
    failure: str = ""  # why the bound is of no use, if it is not
    zeros: tuple[Zero, ...] = ()  # of f; a bound on the relative error holds outside their gaps
    reach: Decimal | None = None  # on an infinite interval, the bound holds for |x| up to this


@checked
def certify(fit: Fit, error: str | None = None, seconds: float = SECONDS) -> Certificate:
    """Prove a bound on the whole interval, by default for the error that the fit minimised.

    No ball holds infinity, so towards an infinite end the proof stops at a stated `reach`.
    """
    problem, error = fit.problem, error or fit.problem.error
    if error not in ERRORS:
        raise unknown("kind of error", error, ERRORS)
    if error == "weighted" and problem.weight is None:
        raise DecsimError("weighted error needs a weight")
    if fit.evidence.poles:
        pole = float(fit.evidence.poles[0])
        raise DecsimError(f"no bound exists: the approximant has a pole at x = {pole:.10g}")
    with workprec(problem.sampled.bits):
        has_gaps = error == "relative" and fit.evidence.zeros
        if any(fit.rational.numerator) and not has_gaps and vanishes_at_rounded_end(problem, error):
            raise DecsimError(f"no bound exists: the {error} error is unbounded at an end")
    report_stage("proving the bound")
    proof = _attempt_proof(fit, error, seconds)
    if proof.failure:
        raise DecsimError(f"no useful bound on the {error} error can be proved: {proof.failure}")
    return proof


def _attempt_proof(fit: Fit, error: str, seconds: float) -> Certificate:
    """The best bound reached in the time. Even if it fails, its `attained` error is valid."""
    problem, curve = fit.problem, _Curve(fit, error)
    mp, reach = problem.mp, None
    with workprec(mp.prec + 96, curve.terms):
        ends = [to_ball(problem.low), to_ball(problem.high)]
        if any(problem.infinite):
            nearest = min(map(abs, problem.ends)) if not all(problem.infinite) else 0
            reach = Decimal(f"1e{REACH_DECADES + int(mp.log10(max(nearest, 1)))}")
            far = arb(int(reach)).upper()
            ends = [max(ends[0], -far), min(ends[1], far)]
        bound, pieces, failure = _search(curve, ends[0], ends[1], seconds)

    def number(ball: Any, **how: Any) -> Any:
        return mp.mpf(tuple(map(int, ball.man_exp())), **how) if ball.is_finite() else mp.inf

    above, below = number(bound, rounding="c"), number(curve.attained, rounding="f")
    return Certificate(
        error, above, below, pieces, number(curve.place, prec=0), failure, curve.zeros, reach
    )


class _Curve:
    """The error (f − R)/ρ, enclosed on pieces of the interval."""

    def __init__(self, fit: Fit, error: str) -> None:
        problem, rational = fit.problem, fit.rational
        self.error = error
        self.function = _formula(problem.function, "function")
        self.weight = _formula(problem.weight, "weight") if error == "weighted" else None
        self.numerator = _in_x(rational.numerator, rational.form, int(rational.form == "odd"))
        self.denominator = _in_x(rational.denominator, rational.form, 0)
        mp, (low, high) = problem.mp, problem.span
        size = max(abs(rational(x)) for x in mp.linspace(low, high, 8)) or mp.one
        noise = mp.mpf(10) ** -problem.digits
        # Below this an error is the rounding of the coefficients, and no bound need be tight.
        self.floor = to_ball(noise if error == "relative" else noise * size)
        share = min(max(fit.evidence.max_abs / size, noise), 1)
        self.terms = 12 + int(-mp.log10(share) * 0.75)
        self.obstacle = ""
        self.attained, self.place = arb(0), to_ball(problem.low)  # the largest error met so far
        self.zeros = _provable_zeros(fit, self.function) if error == "relative" else ()
        with workprec(problem.sampled.bits):
            self.gaps = [
                (to_ball(zero.x), arb(str(zero.gap)).lower(), to_ball(zero.scale))
                for zero in mirrored(problem, self.zeros)
            ]

    def enclose(self, low: Any, high: Any) -> Any:
        """A number above the error's magnitude on [low, high]."""
        middle = ((low + high) / 2).mid()
        above = self._plain(low.union(high)).abs_upper()
        above = above if above.is_finite() else arb.pos_inf()
        values = [(x, self._plain(x)) for x in (low, middle, high)]
        for centre, gap, scale in self.gaps:
            if max(abs(low - centre), abs(high - centre)) < scale / 2**16:
                above = min(above, self._beside_zero(centre, gap, low, high))
                if above <= self.attained * (1 + SLACK):
                    return above
        for point in middle, _simplest(low, high):
            if (model := self._model(point, low, high)) is not None:
                values.append((point, model.at[0]))
                if (
                    bound := model.bound(max((point - low).upper(), (high - point).upper()))
                ) < above:
                    above = bound
                if bound.is_finite():
                    break
        for x, value in values:
            if value.is_finite() and value.abs_lower() > self.attained:
                self.attained, self.place = value.abs_lower(), x
        return above

    def _beside_zero(self, centre: Any, gap: Any, low: Any, high: Any) -> Any:
        """A number above the relative error on a piece that lies close to a zero of f.

        With t = x − centre, f = f₀ + t·g and f − R = d₀ + t·h, so the error is
        (h + d₀/t)/(g + f₀/t), in which nothing cancels. Without a gap, f₀ and d₀ are exactly 0.
        """
        offsets = (low - centre).union(high - centre).union(arb(0))
        x, top, bottom = (
            Model.polynomial(polynomial, centre, offsets, self.terms)
            for polynomial in (arb_poly([0, 1]), self.numerator, self.denominator)
        )
        try:
            f = self.function.ball(x).tightened(offsets)
            difference = f - top / bottom
            g, h = f.divided_difference(), difference.divided_difference()
            bound = (h / g).bound(offsets.abs_upper())
        except (NoBall, ZeroDivisionError, ValueError):
            return arb.pos_inf()
        if gap == 0:
            return bound
        least = min((low - centre).abs_lower(), (high - centre).abs_lower()) * g[0].abs_lower()
        rest = 1 - abs(f.at[0]) / least
        bound = (bound + abs(difference.at[0]) / least) / rest
        return bound.upper() if rest > 0 and bound.is_finite() else arb.pos_inf()

    def _measured(self, r: Any, evaluate: Callable[[Formula], Any]) -> Any:
        f = evaluate(self.function)
        if self.weight:
            return (f - r) / evaluate(self.weight)
        return (f - r) / f if self.error == "relative" else f - r

    def _plain(self, x: Any) -> Any:
        """Interval arithmetic, which is coarse but needs no derivative."""
        try:
            r = self.numerator(x) / self.denominator(x)
            return self._measured(r, lambda formula: formula.clipped_ball(x))
        except NoBall as error:
            raise DecsimError(f"no bound can be proved: {error}") from None

    def _model(self, point: Any, low: Any, high: Any) -> Model | None:
        offsets = (low - point).union(high - point)
        x, top, bottom = (
            Model.polynomial(polynomial, point, offsets, self.terms)
            for polynomial in (arb_poly([0, 1]), self.numerator, self.denominator)
        )

        def evaluate(formula: Formula) -> Any:
            value = formula.ball(x)
            return value.tightened(offsets) if self.zeros else value

        try:
            model: Model = self._measured(top / bottom, evaluate)
        except NoBall as error:
            self.obstacle = error.message
        except (ZeroDivisionError, ValueError):  # how flint refuses to divide by a possible zero
            pass
        else:
            return model
        return None


def _search(curve: _Curve, low: Any, high: Any, seconds: float) -> tuple[Any, int, str]:
    """Halve the piece with the highest bound, until that bound is tight, or else say why not."""
    deadline = time.monotonic() + seconds
    parts = outside_gaps(low, high, ((centre, gap) for centre, gap, _ in curve.gaps))
    # Among equals the deepest is first, to meet an obstacle soon.
    pieces = sorted((-curve.enclose(*ends), 0, *ends) for ends in parts)
    while True:
        check_time()
        negated, level, low, high = pieces[0]
        if (bound := -negated) <= curve.attained * (1 + SLACK) + curve.floor:
            return bound, len(pieces), ""
        if -level >= MAX_DEPTH or high - low < abs(low) * arb(2) ** (32 - ctx.prec):
            break
        if time.monotonic() > deadline or (curve.obstacle and len(pieces) > PLAIN_PIECES):
            break
        heapq.heappop(pieces)
        middle = ((low + high) / 2).mid()
        for ends in (low, middle), (middle, high):
            above = curve.enclose(*ends)
            heapq.heappush(pieces, (-min(above, bound), level - 1, *ends))
    if bound <= 2 * curve.attained:
        return bound, len(pieces), ""
    if curve.obstacle:
        cause = curve.obstacle
    elif bound.is_finite():
        cause = f"in {seconds:g} s it came down only to {bound.str(3, radius=False)}"
    else:
        place = float(_simplest(low, high))
        cause = f"near x = {place:.10g} it is unbounded, or too singular for ball arithmetic"
    return bound, len(pieces), cause


def _provable_zeros(fit: Fit, function: Formula) -> tuple[Zero, ...]:
    """The fit's zeros. One keeps no gap only if ball arithmetic too finds f to be exactly 0."""
    problem, zeros = fit.problem, fit.evidence.zeros
    kept = shared_roots(list(map(exact, fit.rational.numerator)), zeros)

    def is_exact(zero: Zero) -> bool:
        z = exact(zero.x) ** (1 if problem.form == "general" else 2)
        with workprec(problem.sampled.bits), suppress(NoBall):
            places = [to_ball(each.x) for each in mirrored(problem, [zero])]
            return z in kept and all(function.ball(x).is_zero() for x in places)
        return False

    narrow = problem.mp.sqrt(problem.mp.eps)
    return tuple(
        zero if zero.gap or is_exact(zero) else zero.with_gap(zero.scale * narrow) for zero in zeros
    )


def _simplest(low: Any, high: Any) -> Any:
    """The shortest binary number in [low, high]: only at such a point can a zero be exact."""
    if low <= 0 <= high:
        return arb(0)
    mantissa, exponent = (high - low).mid().man_exp()
    step = arb(2) ** (int(exponent) + int(mantissa).bit_length() + 1)
    while not (point := (high / step).mid().floor() * step) >= low:
        step /= 2
    return point


def _formula(function: Any, role: str) -> Formula:
    if not isinstance(function, Formula):
        raise DecsimError(
            f"a proof needs the {role} as a formula, not as data or a Python callable"
        )
    return function


def _in_x(coefficients: tuple[Any, ...], form: str, shift: int) -> Any:
    stride = 1 if form == "general" else 2
    dense = [arb(0)] * (stride * len(coefficients))
    dense[shift::stride] = map(to_ball, coefficients)
    return arb_poly(dense)


def verified(fit: Fit, proofs: Iterable[Certificate] = ()) -> Fit:
    """Check the search for the largest error by proofs, as sampling can miss a narrow peak.

    The result's evidence includes any peak that the given `proofs`, or quick ones, find. The peak
    is recorded in `problem.sampled` for later use, so the quick proofs run once for a problem.
    """
    problem, sampled = fit.problem, fit.problem.sampled
    if fit.evidence.poles:
        return fit
    found = list(proofs)
    if not sampled.checked:
        sampled.checked = True
        for error in dict.fromkeys((problem.error, "absolute", "relative")):
            if problem.mp.isfinite(fit.evidence.largest(error)):
                with suppress(DecsimError):
                    found.append(_attempt_proof(fit, error, QUICK))
    missed = [proof for proof in found if proof.attained > fit.evidence.largest(proof.error)]
    low, high = problem.span
    for proof in missed:
        x = to_ball(proof.place)
        sampled.narrow_peaks.append(x if low <= proof.place <= high else x.neg(exact=True))
    if not sampled.narrow_peaks:
        return fit
    evidence = examine(problem, fit.rational, fit.evidence.cond, fit.evidence.zeros)
    for proof in missed:
        if proof.attained > evidence.largest(proof.error) and not low <= proof.place <= high:
            raise DecsimError(
                f"{problem.name} is not {problem.form} near x = {float(proof.place):.10g}; "
                "use the general form"
            )
    if missed:
        warnings.warn(
            f"the proof found a peak near x = {float(missed[0].place):.7g} that the search "
            "missed; the errors given include it, but R was not fitted to it",
            Notice,
            stacklevel=5,
        )
    return replace(fit, evidence=evidence)

"""A proved bound on an approximant's error: Taylor models in ball arithmetic, with subdivision."""

import heapq
import time
import warnings
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from flint import arb, ctx

from decsim.approx.analysis.conversions import to_ball
from decsim.approx.analysis.problem import ERRORS
from decsim.approx.analysis.quality import examine, vanishes_at_rounded_end
from decsim.approx.analysis.zeros import Zero, outside_gaps
from decsim.approx.certificates.error_enclosure import SLACK, ErrorEnclosure, simplest_point
from decsim.approx.fit import Fit
from decsim.errors import DecsimError, Notice, unknown
from decsim.functions.precision_lock import workprec
from decsim.host.time_limit import check_time, report_stage
from decsim.host.typecheck import checked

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
    problem, curve = fit.problem, ErrorEnclosure(fit, error)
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


def _search(curve: ErrorEnclosure, low: Any, high: Any, seconds: float) -> tuple[Any, int, str]:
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
        place = float(simplest_point(low, high))
        cause = f"near x = {place:.10g} it is unbounded, or too singular for ball arithmetic"
    return bound, len(pieces), cause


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

"""A fit with all that was asked of it: short coefficients, a proof, a perturbed twin."""

import warnings
from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from typing import Any

from decsim.approx.autocorrection import Autocorrection, autocorrect
from decsim.approx.certificate import Certificate, certify
from decsim.approx.decimals import to_decimal
from decsim.approx.export import SCHEMES
from decsim.approx.fit import Fit
from decsim.approx.forms import Chebyshev, Jacobi, Powers
from decsim.approx.rounding import Rounding, rounded
from decsim.approx.spline import Spline
from decsim.errors import DecsimError, Notice, unknown

CHECKPOINTS = 32
HARMLESS = 1e-5  # the share of its error by which an approximant may move when it is written down
QUICK = 1.5  # seconds
NOISY_DIGITS = 8  # the last of the working digits


@dataclass(frozen=True)
class Study:
    found: Fit  # as the method left it
    fit: Fit  # the result: `found`, or its rounded set
    form: Powers | Chebyshev | Jacobi
    digits: int  # of the form's constants, enough to keep the error that is reported
    rounding: Rounding | None
    certificate: Certificate | None
    autocorrection: Autocorrection | None
    residuals: tuple[tuple[Any, Any], ...]  # x and y − R(x), at the data within the interval


def study(
    found: Fit,
    *,
    scheme: str = "horner",
    round_to: int | None = None,
    monic: bool = False,
    prove: bool = False,
    perturb: Mapping[str, int] | None = None,
) -> Study:
    """Round a fit, prove the result's bound, and solve again with `autocorrect`'s `perturb`.

    A fit with a pole has no bound to keep or to prove, and is left as it is.
    """
    if scheme not in SCHEMES:
        raise unknown("scheme", scheme, SCHEMES)
    if found.evidence.poles:
        round_to, prove = None, False
    rounding = None if round_to is None else rounded(found, round_to, monic=monic)
    fit = rounding.fit if rounding else found
    proof = certify(fit) if prove else None
    check = proof or _quick_proof(fit)
    if check and check.attained > fit.evidence.max_error:
        fit = _overruled(fit, check)
    form = SCHEMES[scheme](fit)
    return Study(
        found,
        fit,
        form,
        round_to if round_to and isinstance(form, Powers) else _digits_needed(fit, form),
        rounding,
        proof,
        None if perturb is None else autocorrect(found, **perturb),
        _residuals(fit),
    )


def _quick_proof(fit: Fit) -> Certificate | None:
    """No search by sampling can rule out a narrow peak, so a proof is tried even unasked."""
    try:
        return certify(fit, seconds=QUICK)
    except DecsimError:
        return None


def _overruled(fit: Fit, proof: Certificate) -> Fit:
    """The fit with proved bounds for its errors, where the search has missed a narrow peak."""
    message = "the proof found a peak that the search missed; the errors given are proved bounds"
    warnings.warn(message, Notice, stacklevel=3)

    def bound(error: str) -> Any:
        try:
            return (proof if error == proof.error else certify(fit, error)).bound
        except DecsimError:
            return fit.problem.mp.inf

    bounds = {"max_abs": bound("absolute"), "max_rel": bound("relative"), "max_error": proof.bound}
    return replace(fit, evidence=replace(fit.evidence, **bounds, q=None, q_abs=None, q_rel=None))


def _residuals(fit: Fit) -> tuple[tuple[Any, Any], ...]:
    problem = fit.problem
    if not isinstance(problem.function, Spline):
        return ()
    points = (map(problem.mp.mpf, map(str, point)) for point in problem.function.points)
    return tuple((x, y - fit.rational(x)) for x, y in points if problem.low <= x <= problem.high)


class _Shortened:
    """Arithmetic at the working precision, on constants of so many digits."""

    def __init__(self, mp: Any, digits: int) -> None:
        self._mp = mp
        self._number = cache(lambda value: mp.mpf(str(to_decimal(value, digits))))

    def number(self, value: Fraction) -> Any:
        return self._number(value)

    def let(self, name: str, value: Any) -> Any:
        return value

    def ratio(self, top: Any, bottom: Any) -> Any:
        return top / bottom if bottom else self._mp.inf


def _digits_needed(fit: Fit, form: Powers | Chebyshev | Jacobi) -> int:
    problem, evidence, mp = fit.problem, fit.evidence, fit.problem.mp
    if evidence.poles:
        return min(17, problem.digits)
    xs = [x for x in mp.linspace(*problem.span, CHECKPOINTS) if x]
    values = [fit.rational(x) for x in xs]

    def enough(digits: int) -> bool:
        arithmetic = _Shortened(mp, digits)
        for x, value in zip(xs, values, strict=True):
            try:
                short = form.evaluate(x if problem.form == "general" else x * x, arithmetic)
            except ZeroDivisionError:
                return False
            shift = abs((x * short if problem.form == "odd" else short) - value)
            if shift > HARMLESS * min(evidence.max_abs, evidence.max_rel * abs(value) or mp.inf):
                return False
        return True

    most = max(problem.digits - NOISY_DIGITS, min(problem.digits, 17))
    # Rounding may be lucky at one length, so a digit is added.
    return min(most, 1 + bisect_left(range(most), True, lo=min(7, most), key=enough))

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
from decsim.approx.decimals import scaled, to_decimal
from decsim.approx.export import SCHEMES
from decsim.approx.fit import HARMLESS, Fit, is_round_off
from decsim.approx.forms import Form, Powers, value_at
from decsim.approx.proof_check import checked
from decsim.approx.rounding import RoundedFit, rounded
from decsim.approx.spline import Spline
from decsim.approx.written import covering, in_decimals
from decsim.errors import Notice, unknown

CHECKPOINTS = 32
FIGURES, FULL_FIGURES = 5, 10  # of an error, which short and full constants must keep
NOISY_DIGITS = 8  # the last of the working digits


@dataclass(frozen=True)
class Study:
    found: Fit  # as the method left it
    fit: Fit  # the result: `found`, or its rounded set, with errors that hold at `digits`
    form: Form
    digits: int  # of the form's constants, enough to keep the error that is reported
    rounding: RoundedFit | None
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
    full: bool = False,
) -> Study:
    """Round a fit, prove the result's bound, and solve again with `autocorrect`'s `perturb`.

    The errors and the bound hold for the constants as they will be written. These are as short
    as the error allows; or, if `full`, of the working length, both in the scheme and in powers.
    A fit with a pole has no bound to keep or to prove, and is left as it is.
    """
    if scheme not in SCHEMES:
        raise unknown("scheme", scheme, SCHEMES)
    if found.evidence.poles:
        round_to, prove = None, False
    found = checked(found)
    rounding = None if round_to is None else rounded(found, round_to, monic=monic)
    fit = rounding.fit if rounding else found
    form = SCHEMES[scheme](fit)
    if full:
        top, bottom = scaled(fit.rational, monic=False)
        plain = Powers(tuple(top), tuple(bottom))
        forms: list[Form] = [plain] if isinstance(form, Powers) else [plain, form]
        digits = fit.problem.digits - 1  # the last is round-off, which would trail a short one
    else:
        forms = [form]
        digits = round_to if round_to and isinstance(form, Powers) else _digits_needed(fit, form)
    written = [fit]
    if not fit.evidence.poles:
        digits, written = in_decimals(fit, forms, digits, FULL_FIGURES if full else FIGURES)
    proof = None
    if prove:
        sets = {each.rational: each for each in written + [fit] * bool(rounding)}
        proofs = [certify(each) for each in sets.values()]
        written = [checked(each, [p]) for each, p in zip(sets.values(), proofs, strict=True)]
        fit, proof = checked(fit), max(proofs, key=lambda each: each.bound)
    evidence = covering(fit.evidence, written)
    if evidence.max_error > 2 * fit.evidence.max_error > 0 and not is_round_off(fit):
        warnings.warn(
            f"the {scheme} scheme's constants cannot keep the fit's {fit.problem.error} error, "
            "and the errors given are theirs; try another scheme",
            Notice,
            stacklevel=2,
        )
    return Study(
        found,
        replace(fit, evidence=evidence),
        form,
        digits,
        rounding,
        proof,
        None if perturb is None else _autocorrection(found, perturb),
        _residuals(written[0]),
    )


def _autocorrection(found: Fit, perturb: Mapping[str, int]) -> Autocorrection:
    """The perturbed twin is measured at the narrow peaks too."""
    effect = autocorrect(found, **perturb)
    if not found.problem.survey.narrow_peaks:
        return effect
    return replace(effect, second=checked(replace(effect.second, problem=found.problem)))


def _residuals(fit: Fit) -> tuple[tuple[Any, Any], ...]:
    problem = fit.problem
    if not isinstance(problem.function, Spline):
        return ()
    points = ((x, problem.mp.mpf(str(x)), y) for x, y in problem.function.points)
    return tuple(
        (x, problem.mp.mpf(str(y)) - fit.rational(written))
        for written, x, y in points
        if problem.low <= x <= problem.high
    )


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


def _digits_needed(fit: Fit, form: Form) -> int:
    """A first guess, from a few points."""
    problem, evidence, mp = fit.problem, fit.evidence, fit.problem.mp
    if evidence.poles:
        return min(17, problem.digits)
    xs = [x for x in mp.linspace(*problem.span, CHECKPOINTS) if x]
    values = [fit.rational(x) for x in xs]

    def enough(digits: int) -> bool:
        arithmetic = _Shortened(mp, digits)
        for x, value in zip(xs, values, strict=True):
            try:
                short = value_at(form, problem.form, x, arithmetic)
            except ZeroDivisionError:
                return False
            shift = abs(short - value)
            if shift > HARMLESS * min(evidence.max_abs, evidence.max_rel * abs(value) or mp.inf):
                return False
        return True

    most = max(problem.digits - NOISY_DIGITS, min(problem.digits, 17))
    # Rounding may be lucky at one length, so a digit is added.
    return min(most, 1 + bisect_left(range(most), True, lo=min(7, most), key=enough))

"""`study`: a fit with its optional extras: rounded coefficients, a proof, autocorrection."""

import warnings
from bisect import bisect_left
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from typing import Any

from decsim.approx.analysis.conversions import to_decimal
from decsim.approx.analysis.spline import Spline
from decsim.approx.analysis.zeros import with_widest_gaps
from decsim.approx.autocorrection import Autocorrection, autocorrect
from decsim.approx.certificates.certificate import Certificate, certify, verified
from decsim.approx.fit import NEGLIGIBLE, Fit, Plotted, is_round_off
from decsim.approx.output.coefficient_error import in_decimals, keeping_zeros, with_worst_errors
from decsim.approx.output.evaluation_forms import Form, value_at
from decsim.approx.output.rounding import RoundedFit, refit_for_rounding, rounded
from decsim.approx.output.source_code import SCHEMES
from decsim.coefficients.forms import Arithmetic, Powers
from decsim.errors import DecsimError, Notice, unknown
from decsim.host.typecheck import checked

PERTURBATIONS = ("digits", "taylor")
CHECKPOINTS = 32
FIGURES, FULL_FIGURES = 5, 10  # of an error, which short and full constants must keep
NEAR_ZERO = 1e-6  # a share of the zero's scale
NOISY_DIGITS = 8  # the last of the working digits


@dataclass(frozen=True, repr=False)
class Study(Plotted):
    """What `decsim fit` reports. A part that was not asked for is None."""

    found: Fit  # as the method left it
    fit: Fit  # the result: `found`, or its rounded set, with errors that hold at `digits`
    form: Form
    digits: int  # of the form's constants, enough to keep the error that is reported
    rounding: RoundedFit | None
    certificate: Certificate | None
    autocorrection: Autocorrection | None
    residuals: tuple[tuple[Any, Any], ...]  # x and y − R(x), at the data within the interval
    not_certified: str | None = None  # why there is no certificate, though one was asked for


@checked
def study(
    found: Fit,
    *,
    scheme: str = "horner",
    round_to: int | None = None,
    monic: bool | None = False,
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
    check_perturbations(perturb or {})
    if round_to is not None:
        found = refit_for_rounding(found, round_to)
    if found.evidence.poles:
        round_to, prove = None, False
    found = verified(found)
    rounding = None if round_to is None else rounded(found, round_to, monic=monic)
    fit = rounding.fit if rounding else found
    form = SCHEMES[scheme](fit)
    if full:
        top, bottom = fit.rational.scaled(monic=False)
        plain = Powers(tuple(top), tuple(bottom))
        forms: list[Form] = [plain] if isinstance(form, Powers) else [plain, form]
        digits = fit.problem.digits - 1  # the last is round-off, which would trail a short one
    else:
        forms = [form]
        digits = round_to if round_to and isinstance(form, Powers) else _digits_needed(fit, form)
    written = [fit]
    if not fit.evidence.poles:
        digits, written = in_decimals(fit, forms, digits, FULL_FIGURES if full else FIGURES)
    proof, refusal = None, None
    if prove:
        sets = {each.rational: each for each in written + [fit] * bool(rounding)}
        try:
            proofs = [certify(each) for each in sets.values()]
        except DecsimError as error:
            refusal = str(error).partition("\n")[0]
            warnings.warn(f"the fit is not certified: {refusal}", Notice, stacklevel=4)
        else:
            written = [verified(each, [p]) for each, p in zip(sets.values(), proofs, strict=True)]
            fit, proof = verified(fit), max(proofs, key=lambda each: each.bound)
            proof = replace(proof, zeros=with_widest_gaps(each.zeros for each in proofs))
    evidence = with_worst_errors(fit.evidence, written)
    if round_to is None:
        holder, advice = f"with the {scheme} scheme's constants", "try another scheme"
    else:
        holder, advice = f"with --round {round_to}", "keep more digits"
    fit.problem.check_max_error(evidence.max_error, holder, f"{advice}, or give the degrees")
    if evidence.max_error > 2 * fit.evidence.max_error > 0 and not is_round_off(fit):
        warnings.warn(
            f"the {scheme} scheme's constants cannot keep the fit's {fit.problem.error} error, "
            "and the errors given are theirs; try another scheme",
            Notice,
            stacklevel=4,
        )
    return Study(
        found,
        replace(fit, evidence=evidence),
        keeping_zeros(fit, form, digits),
        digits,
        rounding,
        proof,
        None if perturb is None else _autocorrection(found, perturb),
        _residuals(written[0]),
        refusal,
    )


def check_perturbations(keys: Iterable[str]) -> None:
    for key in keys:
        if key not in PERTURBATIONS:
            raise unknown("perturbation", key, PERTURBATIONS)


def _autocorrection(found: Fit, perturb: Mapping[str, int]) -> Autocorrection:
    """The effect of a perturbation, with the second solution measured at the narrow peaks too."""
    effect = autocorrect(found, **perturb)
    if not found.problem.sampled.narrow_peaks:
        return effect
    return replace(effect, second=verified(replace(effect.second, problem=found.problem)))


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


class _Shortened(Arithmetic):
    """Arithmetic at the working precision, on constants of so many digits."""

    def __init__(self, mp: Any, digits: int) -> None:
        self._mp = mp
        self._number = cache(lambda value: mp.mpf(str(to_decimal(value, digits))))

    def number(self, value: Fraction) -> Any:
        return self._number(value)

    def ratio(self, top: Any, bottom: Any) -> Any:
        return top / bottom if bottom else self._mp.inf


def _digits_needed(fit: Fit, form: Form) -> int:
    """An estimate, from a few points, of the digits that the form's constants need."""
    problem, evidence, mp = fit.problem, fit.evidence, fit.problem.mp
    if evidence.poles:
        return min(17, problem.digits)
    xs = [x for x in problem.checkpoints(CHECKPOINTS) if x]
    for zero in evidence.zeros:  # constants that are right this close to it leave a narrow gap
        near = zero.scale * NEAR_ZERO
        xs = [*(x for x in xs if abs(x - zero.x) > near), mp.mpf(zero.x + near)]
    values = [fit.rational(x) for x in xs]

    def enough(digits: int) -> bool:
        arithmetic = _Shortened(mp, digits)
        for x, value in zip(xs, values, strict=True):
            try:
                short = value_at(form, problem.form, x, arithmetic)
            except ZeroDivisionError:
                return False
            shift = abs(short - value)
            if shift > NEGLIGIBLE * min(evidence.max_abs, evidence.max_rel * abs(value) or mp.inf):
                return False
        return True

    most = max(problem.digits - NOISY_DIGITS, min(problem.digits, 17))
    # Rounding may be lucky at one length, so a digit is added.
    return min(most, 1 + bisect_left(range(most), True, lo=min(7, most), key=enough))

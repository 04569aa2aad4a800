"""A fit as JSON: coefficients are strings, and an error that has no bound is null."""

from decimal import ROUND_CEILING, Decimal
from typing import Any

from decsim.approx import Fit
from decsim.approx.analysis.conversions import exact, to_decimal
from decsim.approx.analysis.exact_zeros import short_numerator
from decsim.approx.analysis.zeros import Zero, mirrored
from decsim.approx.autocorrection import Autocorrection
from decsim.approx.fit_analysis import Study
from decsim.approx.output.evaluation_forms import Chebyshev
from decsim.coefficients.forms import Jacobi
from decsim.views.fit.wording import constants, decimal, infinity, plain

_FIGURES = ("max_abs", "max_rel", "q_abs", "q_rel", "cond", "max_error", "q", "lower_bound")
_SHIFTS = ("coefficient_shift", "relative_shift", "approximant_shift", "noise_shift")


def fit_json(study: Study, name: str) -> dict[str, Any]:
    """The JSON object for a study, which must have been made with `full=True`."""
    fit, form = study.fit, study.form
    problem, evidence = fit.problem, fit.evidence
    digits = study.digits
    numerator, denominator = fit.rational.scaled(monic=False)

    def place(x: Any) -> str:
        return infinity(x, problem) or _argument(x)

    data: dict[str, Any] = {
        "numerator": list(map(plain, short_numerator(numerator, evidence.zeros, digits))),
        "denominator": constants(denominator, digits),
        **{key: _figure(getattr(evidence, key)) for key in _FIGURES},
        "basis": fit.basis,
        "alternation": evidence.alternation,
        "extrema": [{"x": place(e.x), "error": _figure(e.error)} for e in evidence.extrema],
        "poles": list(map(_argument, evidence.poles)),
        "function": name,
        "from": place(problem.low),
        "to": place(problem.high),
        "form": problem.form,
        "method": fit.method,
        "error": problem.error,
        "digits": problem.digits,
    }
    if choice := problem.choice:
        data |= {"num": problem.num, "den": problem.den, "error_asked": choice.max_error}
        data["candidates"] = [
            {"num": c.num, "den": c.den, "max_error": _figure(c.error), "reaches": c.reaches}
            for c in choice.candidates
        ]
    if evidence.zeros:
        data["zeros"] = _zeros(fit, evidence.zeros)
    if isinstance(form, Chebyshev):
        middle, half = constants((form.middle, form.half), digits)
        data["chebyshev"] = {
            "numerator": constants(form.numerator, digits),
            "denominator": constants(form.denominator, digits),
            "middle": middle,
            "half": half,
        }
    if isinstance(form, Jacobi):
        levels = [
            {"u": constants([u], digits)[0], "polynomial": constants(polynomial, digits)}
            for u, polynomial in form.levels
        ]
        data["jacobi"] = {"head": constants(form.head, digits), "levels": levels}
    if rounding := study.rounding:
        data["rounded"] = {
            "numerator": list(map(plain, rounding.numerator)),
            "denominator": list(map(plain, rounding.denominator)),
            "unrounded": _errors(study.found),
            "one_by_one": _errors(rounding.naive),
        }
    if proof := study.certificate:
        bound = to_decimal(exact(proof.bound), 17, ROUND_CEILING)
        data["certified"] = {"error": proof.error, "bound": bound}
        if proof.reach:
            data["certified"]["reach"] = proof.reach
        if proof.zeros:
            data["certified"]["zeros"] = _zeros(fit, proof.zeros)
    if study.not_certified:
        data |= {"certified": None, "not_certified": study.not_certified}
    if study.autocorrection:
        data["autocorrection"] = _autocorrection(study.autocorrection)
    if study.residuals:
        data["residuals"] = [{"x": _argument(x), "error": _figure(e)} for x, e in study.residuals]
    return data


def _zeros(fit: Fit, zeros: tuple[Zero, ...]) -> list[dict[str, Any]]:
    digits = fit.problem.digits
    return [{"x": plain(decimal(z.x, digits)), "gap": z.gap} for z in mirrored(fit.problem, zeros)]


def _autocorrection(effect: Autocorrection) -> dict[str, Any]:
    return {
        "perturbation": effect.perturbation,
        "delta_numerator": constants(map(exact, effect.delta_numerator), 17),
        "delta_denominator": constants(map(exact, effect.delta_denominator), 17),
        **{key: _figure(getattr(effect, key)) for key in _SHIFTS},
        "error_approximant_error": _figure(effect.error_approximant_error),
        "perturbed": _errors(effect.second),
    }


def _errors(fit: Fit) -> dict[str, Any]:
    evidence = fit.evidence
    errors = {key: _figure(getattr(evidence, key)) for key in ("max_abs", "max_rel", "max_error")}
    return {**errors, "zeros": _zeros(fit, evidence.zeros)} if evidence.zeros else errors


def _figure(value: Any) -> Decimal | None:
    return decimal(value, 17) if value is not None and value.context.isfinite(value) else None


def _argument(x: Any) -> str:
    return plain(decimal(x, 30))

"""The worked examples of §§1–17: error autocorrection, and the methods side by side."""

import math
from collections.abc import Iterator
from typing import Any

from decsim.approx import Fit, Spline, autocorrect, fit
from decsim.lab.paper.findings import BOUND, LEAST, NEAR, ORDER, Finding, figure


def autocorrection() -> Iterator[Finding]:
    cos = autocorrect(_fit("cos(pi*x/4)", "even", 2, 3, "linear"))
    moved = cos.second.evidence
    yield figure("§1 cos, cond", ORDER, 1e9, cos.first.evidence.cond)
    yield figure("§1 cos, coefficients move by", LEAST, 1e-9, cos.relative_shift)  # "6th–9th digit"
    yield figure("§1 cos, abs once they have", NEAR, 0.4e-13, moved.max_abs)
    yield figure("§1 cos, rel once they have", NEAR, 0.55e-13, moved.max_rel)
    yield figure("§10 cos, ΔP/ΔQ abs", NEAR, 0.22e-6, cos.error_approximant_error)

    atan = autocorrect(_fit("atan(x)", "odd", 4, 4, "linear"))
    yield figure("§1 atan, cond", ORDER, 1e11, atan.first.evidence.cond)
    yield figure("§1 atan, coefficients move by", ORDER, 1e-4, atan.relative_shift)
    yield figure("§1 atan, rel once they have", NEAR, 0.5e-11, atan.second.evidence.max_rel)

    first = _fit("cos(pi*x/4)", "even", 2, 3, "nonlinear", taylor=15, normalise="mu")
    cos = autocorrect(first, taylor=20)
    yield figure("§14 cos, cond", NEAR, 0.4e8, first.evidence.cond)
    yield figure("§14 cos, a₁ moves by", NEAR, 0.16522651e-8, abs(cos.delta_numerator[1]))
    for taylor, evidence in ((15, first.evidence), (20, cos.second.evidence)):
        yield figure(f"§14 cos, abs at N = {taylor}", NEAR, 0.4e-13, evidence.max_abs)
        yield figure(f"§14 cos, rel at N = {taylor}", NEAR, 0.6e-13, evidence.max_rel)


def methods() -> Iterator[Finding]:
    sin = _fit("sin(pi*x/2)", "odd", 2, 2, "linear").evidence
    yield figure("§9 sin (2,2), q rel", NEAR, 0.0625, sin.q_rel)
    yield figure("§9 sin (2,2), q abs", NEAR, 0.71, sin.q_abs)

    sin = _fit("sin(pi*x/2)", "odd", 3, 3, "linear").evidence
    yield figure("§10 sin (3,3), cond", ORDER, 1e13, sin.cond)
    atan = _fit("atan(x)", "odd", 5, 5, "linear").evidence
    yield figure("§10 atan (5,5), cond", ORDER, 1e14, atan.cond)
    exp = _fit("exp(x)", "general", 15, 0, "linear").evidence
    yield figure("§10 exp (15,0), cond", ORDER, 2e6, exp.cond)
    b = _fit("atan(x)", "odd", 3, 3, "linear").rational.denominator
    yield figure("§10 atan (3,3), b₁/b₀", NEAR, 1.5, b[1] / b[0])
    for method, claimed in (("pade", 4e-3), ("linear", 1.9e-4), ("remez", 0.87e-4)):
        exp = _fit("exp(x)", "general", 2, 2, method).evidence
        yield figure(f"§10 exp (2,2) {method}, abs", NEAR, claimed, exp.max_abs)

    for method, max_abs, max_rel in (
        ("nonlinear", 0.258e-6, 0.252e-6),
        ("linear", 0.33e-6, 0.2e-6),
    ):
        exp = _fit("exp(x)", "general", 3, 3, method).evidence
        yield figure(f"§12 exp (3,3) {method}, abs", NEAR, max_abs, exp.max_abs)
        yield figure(f"§12 exp (3,3) {method}, rel", NEAR, max_rel, exp.max_rel)

    best, linear = (_fit("tan(pi*x/4)", "odd", 3, 3, m).evidence for m in ("remez", "linear"))
    yield figure("§14 tan (3,3) remez, abs", NEAR, 0.83e-17, best.max_abs)
    yield figure("§15 tan (3,3) linear, abs", ORDER, 1e-17, linear.max_abs)

    for kind, claimed in (("linear", 1e-3), ("cubic", 0.35e-6)):
        yield figure(f"§17 cos, {kind} spline, abs", BOUND, claimed, _spline_model_error(kind))


def _spline_model_error(kind: str) -> float:
    """How far from cos x the model is that 32 of its values on [−π/4, π/4] give."""
    xs = [math.pi / 4 * (2 * i - 31) / 31 for i in range(32)]
    spline = Spline([(x, math.cos(x)) for x in xs], kind, "even")
    model = fit(spline, spline.low, spline.high, num=2, den=2, form="even", method="linear")
    checkpoints = (math.pi / 4 * i / 500 for i in range(501))
    return max(abs(float(model.rational(x)) - math.cos(x)) for x in checkpoints)


def _fit(function: str, form: str, m: int, n: int, method: str, **options: Any) -> Fit:
    return fit(function, -1, 1, num=n, den=m, form=form, method=method, **options)

"""The paper's approximants, fitted again: Tables 1 to 4, and the worked examples of §§1–17."""

import math
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any, SupportsFloat

from decsim.approx import Fit, Rational, Spline, autocorrect, examine, fit
from decsim.asm.sources import SHIPPED_COEFFS
from decsim.coefficients.approximant import Approximant
from decsim.coefficients.jacobi import jacobi_fraction
from decsim.coefficients.rom import read_rom
from decsim.lab.paper.claim_rules import (
    BELOW,
    BOUND,
    LEAST,
    NEAR,
    ORDER,
    Finding,
    Rule,
    figure,
    ratio,
)
from decsim.lab.paper.published.appendix import BEST_IN, claims
from decsim.lab.paper.published.approximations import (
    TABLE_1,
    TABLE_2,
    TABLE_2_ERROR_APPROXIMANTS,
    Table1Row,
    examples,
)
from decsim.text.files import read_toml


def table_1() -> Iterator[Finding]:
    for row in TABLE_1:
        name = f"{row.function} ({row.den},{row.num})"
        linear = table_1_fit(row, method="linear", nodes=row.nodes).evidence
        best = table_1_fit(row, error="relative").evidence
        yield figure(f"{name}, abs", NEAR, row.max_abs, linear.max_abs)
        yield figure(f"{name}, rel", NEAR, row.max_rel, linear.max_rel)
        yield figure(f"{name}, best rel", NEAR, row.best_rel, best.max_rel)


def table_1_fit(row: Table1Row, **how: Any) -> Fit:
    return fit(row.function, row.low, row.high, num=row.num, den=row.den, form=row.form, **how)


def table_2() -> Iterator[Finding]:
    fits = {column.taylor: table_2_fit(column.taylor) for column in TABLE_2}
    for column in TABLE_2:
        evidence = fits[column.taylor].evidence
        yield figure(f"N = {column.taylor}, cond", NEAR, column.cond, evidence.cond)
        yield figure(f"N = {column.taylor}, abs", NEAR, column.max_abs, evidence.max_abs)
    for (first, second), claimed in TABLE_2_ERROR_APPROXIMANTS.items():
        measured = autocorrect(fits[first], taylor=second).error_approximant_error
        yield figure(f"N = {first} and {second}, ΔP/ΔQ abs", NEAR, claimed, measured)


def table_2_fit(taylor: int) -> Fit:
    return _fit("tan(pi*x/4)", "odd", 3, 3, "nonlinear", taylor=taylor, normalise="mu")


def constants(precision: str, rom: Path | None = None) -> Iterator[Finding]:
    """Whether each fraction of a ROM is the best one, and its Jacobi constants follow from it."""
    rom = rom or SHIPPED_COEFFS / f"paper-{precision}.toml"
    for approximant, entry in zip(read_rom(rom), read_toml(rom)["approximant"], strict=True):
        name = approximant.name
        if name in BEST_IN:
            yield _against_the_best(approximant, entry["of"], entry["interval"])
        derived = jacobi_fraction(approximant.numerator, approximant.denominator)
        pairs = zip(approximant.stored_jacobi, derived, strict=True)
        gap = max(abs(a - b) / max(abs(a), abs(b)) if a != b else Fraction(0) for a, b in pairs)
        printed = claims(precision)[name].printed
        error = printed.max_rel or printed.max_abs or 0
        yield figure(f"{name}, Jacobi gap", BELOW, error, gap)


def _against_the_best(approximant: Approximant, function: str, ends: list[str]) -> Finding:
    best = fit(
        function,
        *ends,
        num=max(k for k, c in enumerate(approximant.numerator) if c),  # 4.4 asks for d = 0
        den=approximant.order,
        form="odd",
        error=BEST_IN[approximant.name],
    )
    numerator, denominator = (
        tuple(best.problem.mp.mpf(c.numerator) / c.denominator for c in side)
        for side in (approximant.numerator, approximant.denominator)
    )
    error = examine(best.problem, Rational(numerator, denominator, "odd")).max_error
    return ratio(f"{approximant.name}, error ÷ best", BOUND, 1, error, best.evidence.max_error)


def autocorrection() -> Iterator[Finding]:
    cos = autocorrect(_fit("cos(pi*x/4)", "even", 2, 3, "linear"))
    moved = cos.second.evidence
    yield _example("§1 cos, cond", ORDER, cos.first.evidence.cond)
    yield _example("§1 cos, coefficients move by", LEAST, cos.relative_shift)  # "6th–9th digit"
    yield _example("§1 cos, abs once they have", NEAR, moved.max_abs)
    yield _example("§1 cos, rel once they have", NEAR, moved.max_rel)
    yield _example("§10 cos, ΔP/ΔQ abs", NEAR, cos.error_approximant_error)

    atan = autocorrect(_fit("atan(x)", "odd", 4, 4, "linear"))
    yield _example("§1 atan, cond", ORDER, atan.first.evidence.cond)
    yield _example("§1 atan, coefficients move by", ORDER, atan.relative_shift)
    yield _example("§1 atan, rel once they have", NEAR, atan.second.evidence.max_rel)

    first = _fit("cos(pi*x/4)", "even", 2, 3, "nonlinear", taylor=15, normalise="mu")
    cos = autocorrect(first, taylor=20)
    yield _example("§14 cos, cond", NEAR, first.evidence.cond)
    yield _example("§14 cos, a₁ moves by", NEAR, abs(cos.delta_numerator[1]))
    for taylor, evidence in ((15, first.evidence), (20, cos.second.evidence)):
        yield _example(f"§14 cos, abs at N = {taylor}", NEAR, evidence.max_abs)
        yield _example(f"§14 cos, rel at N = {taylor}", NEAR, evidence.max_rel)


def methods() -> Iterator[Finding]:
    sin = _fit("sin(pi*x/2)", "odd", 2, 2, "linear").evidence
    yield _example("§9 sin (2,2), q rel", NEAR, sin.q_rel)
    yield _example("§9 sin (2,2), q abs", NEAR, sin.q_abs)

    sin = _fit("sin(pi*x/2)", "odd", 3, 3, "linear").evidence
    yield _example("§10 sin (3,3), cond", ORDER, sin.cond)
    atan = _fit("atan(x)", "odd", 5, 5, "linear").evidence
    yield _example("§10 atan (5,5), cond", ORDER, atan.cond)
    exp = _fit("exp(x)", "general", 15, 0, "linear").evidence
    yield _example("§10 exp (15,0), cond", ORDER, exp.cond)
    b = _fit("atan(x)", "odd", 3, 3, "linear").rational.denominator
    yield _example("§10 atan (3,3), b₁/b₀", NEAR, b[1] / b[0])
    for method in ("pade", "linear", "remez"):
        exp = _fit("exp(x)", "general", 2, 2, method).evidence
        yield _example(f"§10 exp (2,2) {method}, abs", NEAR, exp.max_abs)

    for method in ("nonlinear", "linear"):
        exp = _fit("exp(x)", "general", 3, 3, method).evidence
        yield _example(f"§12 exp (3,3) {method}, abs", NEAR, exp.max_abs)
        yield _example(f"§12 exp (3,3) {method}, rel", NEAR, exp.max_rel)

    best, linear = (_fit("tan(pi*x/4)", "odd", 3, 3, m).evidence for m in ("remez", "linear"))
    yield _example("§14 tan (3,3) remez, abs", NEAR, best.max_abs)
    yield _example("§15 tan (3,3) linear, abs", ORDER, linear.max_abs)

    for kind in ("linear", "cubic"):
        yield _example(f"§17 cos, {kind} spline, abs", BOUND, _spline_model_error(kind))


def _spline_model_error(kind: str) -> float:
    """The largest error of an approximant fitted to a spline through 32 values of cos x."""
    xs = [math.pi / 4 * (2 * i - 31) / 31 for i in range(32)]
    spline = Spline([(x, math.cos(x)) for x in xs], kind, "even")
    model = fit(spline, spline.low, spline.high, num=2, den=2, form="even", method="linear")
    checkpoints = (math.pi / 4 * i / 500 for i in range(501))
    return max(abs(float(model.rational(x)) - math.cos(x)) for x in checkpoints)


def _fit(function: str, form: str, m: int, n: int, method: str, **options: Any) -> Fit:
    return fit(function, -1, 1, num=n, den=m, form=form, method=method, **options)


def _example(claim: str, rule: Rule, measured: SupportsFloat) -> Finding:
    return figure(claim, rule, examples()[claim], measured)

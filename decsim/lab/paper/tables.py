"""Tables 1 to 4, recomputed."""

from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

from decsim.approx import Rational, autocorrect, examine, fit
from decsim.approx.published import TABLE_1, TABLE_2, TABLE_2_ERROR_APPROXIMANTS
from decsim.asm.sources import SHIPPED_COEFFS
from decsim.coefficients.jacobi import jacobi_fraction
from decsim.coefficients.rom import Approximant, read_rom
from decsim.lab.appendix import claims
from decsim.lab.paper.findings import BELOW, BOUND, NEAR, Finding, figure, ratio
from decsim.text.files import read_toml

# The measure in which §4 calls each approximant the best possible. It does not say so of 10^x.
BEST_IN = {"log10": "absolute"} | dict.fromkeys(("sin", "tan", "atan", "asin"), "relative")


def table_1() -> Iterator[Finding]:
    for row in TABLE_1:
        name = f"{row.function} ({row.den},{row.num})"
        linear = row.linear().evidence
        yield figure(f"{name}, abs", NEAR, row.max_abs, linear.max_abs)
        yield figure(f"{name}, rel", NEAR, row.max_rel, linear.max_rel)
        yield figure(f"{name}, best rel", NEAR, row.best_rel, row.best().evidence.max_rel)


def table_2() -> Iterator[Finding]:
    fits = {column.taylor: column.nonlinear() for column in TABLE_2}
    for column in TABLE_2:
        evidence = fits[column.taylor].evidence
        yield figure(f"N = {column.taylor}, cond", NEAR, column.cond, evidence.cond)
        yield figure(f"N = {column.taylor}, abs", NEAR, column.max_abs, evidence.max_abs)
    for (first, second), claimed in TABLE_2_ERROR_APPROXIMANTS.items():
        measured = autocorrect(fits[first], taylor=second).error_approximant_error
        yield figure(f"N = {first} and {second}, ΔP/ΔQ abs", NEAR, claimed, measured)


def table_3() -> Iterator[Finding]:
    return constants(SHIPPED_COEFFS / "paper-ordinary.toml", "ordinary")


def table_4() -> Iterator[Finding]:
    return constants(SHIPPED_COEFFS / "paper-enhanced.toml", "enhanced")


def constants(rom: Path, precision: str) -> Iterator[Finding]:
    """Whether each fraction of a ROM is the best one, and its Jacobi constants follow from it."""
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

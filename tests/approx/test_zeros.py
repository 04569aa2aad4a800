"""Relative error where f has simple zeros. mpmath alone evaluates what is handed over."""

import math
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import groupby

import mpmath
import pytest

from decsim.approx import certify, fit, rom_text, rounded, source, study
from decsim.errors import DecsimError
from decsim.views.fit.json_report import fit_json
from decsim.views.fit.report import fit_report

mp = mpmath.MPContext()
mp.dps = 120
J0_ZEROS = [mp.besseljzero(0, k) for k in (1, 2, 3)]


@cache
def best(formula, low, high, num, den, form="general"):
    found = fit(formula, low, high, num=num, den=den, form=form, error="relative")
    found.problem.sampled.checked = True  # the proofs have their own tests below
    return found


def logarithm():
    return best("log(x)", 1, 2, 3, 3)


def cosine():
    return best("cos(x)", "-pi/2", "pi/2", 2, 2, "even")


def errors(f, numerator, denominator, form, low, high, gaps):
    """The relative error from left to right: on a grid, and close to each zero outside its gap."""
    top, bottom = ([mp.mpf(str(c)) for c in side] for side in (numerator, denominator))
    xs = [low + (high - low) * mp.sinpi(mp.mpf(k) / 500) ** 2 for k in range(251)]
    xs[0] += 1e-20
    gaps = [(zero, mp.mpf(str(gap)) or mp.mpf("1e-80")) for zero, gap in gaps]
    xs += [zero + side * gap for zero, gap in gaps for side in (-1.001, 1.001, -30, 30)]
    found = []
    for x in sorted(xs):
        if x and low <= x <= high and all(abs(x - zero) > gap for zero, gap in gaps):
            z = x if form == "general" else x * x
            r = mp.polyval(top, z, asc=True) / mp.polyval(bottom, z, asc=True)
            found.append(1 - r * (x if form == "odd" else 1) / f(x))
    return found


@pytest.mark.parametrize(
    ("problem", "f", "zeros", "alternations"),
    [
        (("log(x)", 1, 2, 3, 3), mp.log, [1], 7),
        (("log(x/0.3)", "0.1", 1, 2, 2), lambda x: mp.log(x / mp.mpf("0.3")), ["0.3"], 5),
        (("besselj(0, x)", 0, 3, 3, 2), mp.j0, J0_ZEROS[:1], 6),
        (("besselj(0, x)", 0, 10, 4, 2, "even"), mp.j0, J0_ZEROS, 5),
        (("cos(x)", "-pi/2", "pi/2", 4, 2), mp.cos, [-mp.pi / 2, mp.pi / 2], 6),
        (("sin(x)", 0, "pi", 2, 1, "odd"), mp.sin, [mp.pi], 4),
        (("sin(x)", -1, 4, 3, 2), mp.sin, [mp.pi], 5),
    ],
)
def test_the_written_coefficients_are_best_and_err_as_stated(problem, f, zeros, alternations):
    found = best(*problem)
    data, zeros = fit_json(study(found, full=True), ""), list(map(mp.mpf, zeros))
    stated = data["zeros"]
    assert all(abs(mp.mpf(z["x"]) - zero) < 1e-40 for z, zero in zip(stated, zeros, strict=True))
    assert all(z["gap"] < 1e-15 for z in stated)
    gaps = [(zero, z["gap"]) for z, zero in zip(stated, zeros, strict=True)]
    ends = mp.mpf(found.problem.low), mp.mpf(found.problem.high)
    seen = errors(f, data["numerator"], data["denominator"], data["form"], *ends, gaps)
    largest = mp.mpf(str(data["max_rel"]))
    assert max(map(abs, seen)) <= largest
    assert len(list(groupby(e > 0 for e in seen if abs(e) > 0.998 * largest))) >= alternations
    assert data["alternation"]


@pytest.mark.parametrize("options", [{"full": True}, {}, {"round_to": 7}])
def test_a_rational_zero_is_exact_in_the_written_coefficients(options):
    result = study(logarithm(), **options)
    written = [Decimal(c.numerator) / c.denominator for c in result.form.numerator]
    assert sum(result.form.numerator) == 0
    assert all(10**100 % c.denominator == 0 for c in result.form.numerator)
    assert all(len(c.normalize().as_tuple().digits) <= result.digits for c in written)
    assert "R is exactly 0 at x = 1," in fit_report(result, "log(x)")


def test_rounding_keeps_a_rational_zero_and_nearly_the_error():
    short = rounded(logarithm(), 8)
    assert sum(map(Fraction, short.numerator)) == 0
    seen = errors(mp.log, short.numerator, short.denominator, "general", 1, 2, [(1, 0)])
    assert max(map(abs, seen)) <= short.fit.evidence.max_rel < 1.01 * logarithm().evidence.max_rel


def test_a_moved_zero_has_its_gap_in_every_output():
    result = study(cosine(), round_to=9, prove=True)
    short, ((zero,), (proved,)) = (
        result.rounding,
        (result.fit.evidence.zeros, result.certificate.zeros),
    )
    arguments = mp.cos, short.numerator, short.denominator, "even", 0, mp.pi / 2
    worst = max(map(abs, errors(*arguments, [(mp.pi / 2, zero.gap)])))
    assert worst <= result.fit.evidence.max_rel <= result.certificate.bound < worst * 1.01
    assert max(map(abs, errors(*arguments, [(mp.pi / 2, 1e-30)]))) > 1
    assert proved.gap == zero.gap
    note = f"within {zero.gap:.0e} of the zeros of f near x = -1.570796327, 1.570796327"
    assert " ".join(fit_report(result, "cos(x)").split()).count(note) == 3
    assert note in " ".join(source(result.fit, "python").replace("#", "").split())


@pytest.mark.parametrize("scheme", ["horner", "clenshaw", "jacobi"])
def test_source_code_keeps_its_relative_error_beside_a_rational_zero(scheme):
    text, names = source(logarithm(), "python", scheme), {}
    exec(text, names)
    assert "does not hold" not in text
    assert names["approximant"](1.0) == 0
    for x in 1 + 2**-52, 1 + 1e-9, 1.5:
        assert abs(names["approximant"](x) / mp.log(x) - 1) < 1.9e-8


def test_a_proof_has_no_gap_only_where_it_finds_the_zero_exact():
    exact, inexact = certify(logarithm()), certify(best("sin(pi*x)", "0.5", "1.25", 2, 1))
    assert exact.bound == pytest.approx(logarithm().evidence.max_rel, rel=1e-3)
    assert not exact.zeros[0].gap
    assert 0 < inexact.zeros[0].gap < 1e-20


def test_a_callable_in_floats_may_have_a_zero():
    found = fit(math.cos, 0, 2, num=2, den=1, error="relative").evidence.max_rel
    assert found == pytest.approx(best("cos(x)", 0, 2, 2, 1).evidence.max_rel, rel=1e-4)


def test_a_method_that_misses_the_zero_has_no_relative_bound():
    evidence = fit("cos(x)", 0, 2, num=2, den=1, error="relative", method="linear").evidence
    assert (evidence.max_rel, evidence.zeros) == (mp.inf, ())


@pytest.mark.parametrize(
    ("formula", "high", "cause"),
    [
        ("(x - 0.3)^3", 1, "zero at x = 0.3, and the zero is not simple"),
        ("abs(x - 1)", 2, "zero at x = 1, .* simple"),
        ("(x - 0.3)^2", 1, "zero at x = 0.3, .* only a simple zero"),
        ("cos(x)", 20, "numerator of degree 6 or more"),
        ("sin(x)", 10, "numerator of degree 4 or more"),
    ],
)
def test_a_zero_that_cannot_be_followed_is_named(formula, high, cause):
    with pytest.raises(DecsimError, match=cause):
        fit(formula, 0, high, num=3, den=1, error="relative")


def test_a_rom_says_where_its_relative_error_does_not_hold():
    text = rom_text([("j0", fit("besselj(0, x)", 0, 3, num=3, den=2, error="relative"))], 12)
    assert "# max_rel holds except within 1e-" in text
    assert "of the zero of f near x = 2.404825558" in text  # Abramowitz and Stegun, Table 9.5

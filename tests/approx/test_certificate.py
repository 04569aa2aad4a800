from dataclasses import replace

import mpmath
import pytest
from flint import ctx

from decsim.approx import Fit, Problem, Rational, examine, fit
from decsim.approx.certificates.certificate import certify
from decsim.errors import DecsimError
from decsim.functions.formula import Formula

mp = mpmath.MPContext()
mp.dps = 60


def given(text, interval, numerator, denominator=(1,), **more):
    problem = Problem(Formula(text), interval, len(numerator) - 1, len(denominator) - 1, **more)
    sides = (map(problem.mp.mpf, side) for side in (numerator, denominator))
    rational = Rational(*sides, problem.form)
    return Fit(problem, "", {}, rational, examine(problem, rational))


@pytest.mark.parametrize(
    ("text", "interval", "numerator", "more", "largest"),
    [
        ("x^3", (-0.9, 0.7), (0, 0.75), {}, 0.25),
        ("sqrt(x)", (0, 1), (0, 1), {}, 0.25),
        ("x^0.5", (0, 1), (0.25, 0.875), {}, 0.25),
        ("cbrt(x)", (-1, 1), (0, 1), {}, 2 / mp.sqrt(27)),
        ("abs(x - 1/3)", (0, 1), (1,), {}, 1),
        ("asin(x)", (-1, 1), (0, 1), {}, mp.pi / 2 - 1),
        ("sin(x)", (-0.7, 1), (1,), {"form": "odd", "error": "relative"}, 1 / mp.sin(1) - 1),
        ("ln(x)", (0.7, 2), (-1, 1), {"error": "relative"}, 1 / mp.ln(2) - 1),
        ("(1 - cos(x))/x^2", (-1, 0.7), (0,), {}, 0.5),
        ("x", (0, 3), (0,), {"error": "weighted", "weight": Formula("1 + x^2")}, 0.5),
        ("besselj(1, x)", (0, 3), (0,), {}, mp.besselj(1, mp.besseljzero(1, 1, derivative=1))),
    ],
)
def test_a_known_error_is_enclosed_tightly(text, interval, numerator, more, largest):
    proof = certify(given(text, interval, numerator, **more))
    assert proof.attained <= largest <= proof.bound <= largest * 1.0001


def test_a_spike_between_any_samples_is_found():
    proof = certify(given("exp(-(1e9*(x - 0.3137))^2)", (0, 1), (0,)))
    assert 1 <= proof.bound < 1.0001


def test_the_best_exponential_and_flints_settings():
    before = ctx.prec, ctx.cap
    proof = certify(fit("exp(x)", -1, 1, num=6, den=6))
    assert 4.2433e-17 < proof.attained <= proof.bound < 4.2438e-17
    assert (ctx.prec, ctx.cap) == before


def test_an_exact_fit_has_a_bound_near_zero():
    assert certify(given("1/(1 + x)", (0, 1), (1,), (1, 1))).bound < 1e-49


@pytest.mark.parametrize(
    ("text", "error", "message"),
    [
        ("x - 1/4", "relative", "near x = 0.25 it is unbounded"),
        ("x - 1/3", "relative", "near x = 0.3333333333 it is unbounded"),
        ("ellipk(x/2)", "absolute", "flint has no ellipk"),
        ("x", "weighted", "needs a weight"),
    ],
)
def test_no_proof_is_an_error_with_its_cause(text, error, message):
    with pytest.raises(DecsimError, match=message):
        certify(given(text, (0, 1), (1,)), error)


def test_a_pole_is_refused_even_if_the_evidence_missed_it():
    sound = given("x", (0, 1), (1,))
    with pytest.raises(DecsimError, match=r"near x = 0\.3333333333"):
        certify(replace(sound, rational=given("x", (1, 2), (1,), (1, -3)).rational))


def test_a_callable_cannot_be_certified():
    sound = given("x", (0, 1), (1,))
    with pytest.raises(DecsimError, match="as a formula"):
        certify(replace(sound, problem=replace(sound.problem, function=mpmath.exp)))


def test_the_search_gives_up_in_time():
    with pytest.raises(DecsimError, match="came down only to"):
        certify(given("sin(40*x) - 2*sin(20*x)*cos(20*x)", (0, 1), (0,)), seconds=-1)

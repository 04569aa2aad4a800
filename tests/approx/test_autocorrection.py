from dataclasses import replace

import pytest

from decsim.approx import Rational, fit
from decsim.approx.autocorrection import autocorrect, compare
from decsim.errors import DecsimError


def cosine(**options):
    return fit("cos(pi*x/4)", -1, 1, num=3, den=2, form="even", **options)


def near(expected, rel=0.01):
    return pytest.approx(expected, rel=rel, abs=0)


def floats(values):
    return [float(value) for value in values]


def test_section_14():
    effect = autocorrect(cosine(method="nonlinear", taylor=20, normalise="mu"), taylor=15)
    first, second = effect.first, effect.second
    a = [0.4960471027757504, -0.1451091928755736, 0.548258612108595e-2, -0.5205902238186334e-4]
    b = [0.4960471034987759, 0.7884201590727615e-2, 0.4977097973870693e-4]
    assert floats(first.rational.numerator) == near(a, 1e-13)
    assert floats(second.rational.denominator) == near(b, 1e-13)
    delta_a = [0.7230059e-9, -0.16522651e-8, 0.42224856e-9, -0.13635919e-10]
    assert floats(effect.delta_numerator) == near(delta_a, 1e-6)
    assert floats(effect.delta_denominator) == near(
        [0.7230061e-9, -0.1429272e-8, -3.00388e-11], 1e-5
    )
    assert floats([first.evidence.max_abs, first.evidence.max_rel]) == near([3.931e-14, 5.480e-14])
    assert floats([second.evidence.max_abs, second.evidence.max_rel]) == near(
        [3.975e-14, 5.621e-14]
    )
    assert float(first.evidence.cond) == near(4.2e7, 0.012)
    delta_q = Rational(effect.delta_denominator, first.rational.denominator, "even")
    assert delta_q(0.707523) > 0 > delta_q(0.707524)


def test_the_two_computers_of_section_10():
    exact = cosine(method="linear")

    def printed(numerator, denominator):
        parts = (map(exact.problem.mp.mpf, part.split()) for part in (numerator, denominator))
        return replace(exact, rational=Rational(*parts, "even"))

    effect = compare(
        printed(
            "0.9999999999999610 -0.2925311264716216 0.01105256585556549 -0.1049482094850086e-3",
            "1 0.01589401105960337 0.1003341918083529e-3",
        ),
        printed(
            "0.9999999999999600 -0.2925310453579570 0.01105254254716866 -0.1049474500904401e-3",
            "1 0.01589409217324021 0.1003359011092697e-3",
        ),
        "another computer",
    )
    assert float(effect.coefficient_shift) == near(0.811136646e-7, 1e-8)
    assert float(effect.relative_shift) == near(1.7093e-9 / 1.00336e-4)
    assert float(effect.error_approximant_error) == near(3.422e-7)
    assert effect.approximant_shift < 1e-14
    assert 1e-8 < effect.noise_shift < 3e-7


@pytest.mark.parametrize("method", ["remez", "linear", "cross", "nonlinear", "multipoint"])
def test_fewer_digits_move_the_coefficients_far_more_than_the_approximant(method):
    effect = autocorrect(fit("atan(x)", -1, 1, num=4, den=4, form="odd", method=method))
    assert effect.perturbation == "16 working digits"
    assert effect.approximant_shift < 1e-13 < 1e-11 < effect.coefficient_shift
    assert effect.gain > 1000


@pytest.mark.slow
def test_the_noise_follows_the_seed():
    result = cosine(method="linear")
    one, again, other = (autocorrect(result, seed=seed).noisy for seed in (1, 1, 2))
    assert one == again != other


def test_a_polynomial_has_no_error_approximant():
    effect = autocorrect(fit("exp(x)", -1, 1, num=6, den=0, method="linear"), digits=10)
    assert effect.error_approximant is effect.error_approximant_error is None


@pytest.mark.parametrize(
    ("options", "perturbation", "message"),
    [
        ({"method": "linear"}, {"taylor": 9}, "starts from no Taylor series"),
        ({"method": "linear", "digits": 30}, {"digits": 30}, "fewer digits than the fit's 30"),
        ({"method": "cross", "taylor": 20}, {"taylor": 20}, "no coefficient moves"),
    ],
)
def test_what_is_no_perturbation(options, perturbation, message):
    with pytest.raises(DecsimError, match=message):
        autocorrect(cosine(**options), **perturbation)

import math

import mpmath
import pytest

from decsim.approx import fit
from decsim.errors import DecsimError


def coefficients(result):
    return [float(c) for c in result.rational.numerator + result.rational.denominator]


@pytest.mark.parametrize(
    ("function", "interval", "form", "numerator", "denominator"),
    [
        ("exp(x)", (-1, 1), "general", [1, 1 / 2, 1 / 12], [1, -1 / 2, 1 / 12]),
        (mpmath.exp, (0, 3), "general", [1, 1 / 2], [1, -1 / 2]),
        ("expm1(x)/x", (-1, 1), "general", [1, 1 / 6], [1, -1 / 3]),
        ("log(x)", (0.5, 1.5), "general", [-2, 2], [1, 1]),
        ("cos(x)", (-1, 1), "even", [1, -5 / 12], [1, 1 / 12]),
        ("cos(x)", (-1, 1), "general", [1, 0, -5 / 12], [1, 0, 1 / 12]),
        ("tan(x)", (-0.5, 0.5), "odd", [1, -1 / 15], [1, -2 / 5]),
    ],
)
def test_textbook_approximants(function, interval, form, numerator, denominator):
    num, den = len(numerator) - 1, len(denominator) - 1
    result = fit(function, *interval, num=num, den=den, form=form, method="pade")
    assert coefficients(result) == pytest.approx(numerator + denominator, abs=1e-15)


def test_the_exponential_of_section_10():
    result = fit("exp(x)", -1, 1, num=2, den=2, method="pade")
    assert float(result.evidence.max_abs) == pytest.approx(math.e - 19 / 7)


def test_the_cosine_has_no_approximant_1_1():
    with pytest.raises(DecsimError, match=r"\[1/1\] of cos\(x\) does not exist.*zero at x = 0"):
        fit("cos(x)", -1, 1, num=1, den=1, method="pade")


@pytest.mark.parametrize(
    ("function", "low", "message"),
    [
        ("sqrt(x)", 0, "no Taylor series at x = 0"),
        ("x*abs(x)", -1, "no Taylor series at x = 0"),
        (math.exp, -1, "more digits than floats have"),
    ],
)
def test_functions_without_a_series(function, low, message):
    with pytest.raises(DecsimError, match=message):
        fit(function, low, 1, num=1, den=1, method="pade")


@pytest.mark.parametrize(
    ("function", "form"), [(mpmath.exp, "general"), (mpmath.cos, "even"), (mpmath.sin, "odd")]
)
def test_repeated_points_match_derivatives(function, form):
    points = [0.25, 1, 1, 0, 1]
    result = fit(function, 0, 1, num=2, den=2, form=form, method="multipoint", points=points)

    def error(x):
        return function(x) - mpmath.mpf(result.rational(x))

    with mpmath.workdps(50):
        assert abs(error(0)) + abs(error(0.25)) < 1e-45
        assert 7.9 < error(1 - 2**-20) / error(1 - 2**-21) < 8.1


def test_the_default_points_are_chebyshevs():
    rational = fit("exp(x)", 0, 2, num=1, den=1, method="multipoint").rational
    for x in (1 - 0.75**0.5, 1, 1 + 0.75**0.5):
        assert float(rational(x)) == pytest.approx(math.exp(x), rel=1e-14)


@pytest.mark.parametrize(
    ("points", "form", "message"),
    [
        ([0, 1], "general", "take 3 points, not 2"),
        ([-1, 0, 1], "general", "does not exist.*zero at x = 0"),
        ([-1, 0, 1], "even", "are one point"),
    ],
)
def test_unusable_points(points, form, message):
    with pytest.raises(DecsimError, match=message):
        fit("cos(x)", -1, 1, num=1, den=1, form=form, method="multipoint", points=points)

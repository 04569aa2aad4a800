import mpmath
import pytest

from decsim.approx import fit
from decsim.errors import DecsimError


def near(expected, rel=0.01):
    return pytest.approx(expected, rel=rel, abs=0)


def errors(result):
    return float(result.evidence.max_abs), float(result.evidence.max_rel)


def coefficients(result):
    return [float(c) for c in result.rational.numerator + result.rational.denominator]


def test_the_exponential_of_sections_11_and_12():
    linear, cross, nonlinear = (
        fit("exp(x)", -1, 1, num=3, den=3, method=name) for name in ("linear", "cross", "nonlinear")
    )
    assert abs(cross.rational(0.3) - linear.rational(0.3)) < 1e-55
    assert errors(cross) == near((3.331e-7, 2.025e-7))
    assert errors(nonlinear) == near((2.577e-7, 2.584e-7))


def test_the_tangent_of_section_15():
    def tangent(method, num, den):
        return errors(fit("tan(pi*x/4)", -1, 1, num=num, den=den, form="odd", method=method))

    assert tangent("linear", 3, 3) == near((2.138e-17, 2.138e-17))
    assert tangent("cross", 3, 3) == near((1.070e-17, 1.24e-16))
    assert tangent("economize", 9, 0) == near((3.089e-12, 7.108e-11))


@pytest.mark.parametrize(("method", "last"), [("cross", 6), ("nonlinear", 4)])
def test_only_the_first_chebyshev_terms_matter(method, last):
    def deformed(k):
        function = f"exp(x) + cos({k}*acos(x))/100000"
        return coefficients(fit(function, -1, 1, num=2, den=2, method=method))

    plain = coefficients(fit("exp(x)", -1, 1, num=2, den=2, method=method))
    assert deformed(last + 1) == near(plain, 1e-15)
    assert deformed(last) != near(plain, 1e-8)


def test_the_nonlinear_error_is_orthogonal_with_a_long_denominator():
    rational = fit("exp(x)", 1, 2, num=0, den=3, method="nonlinear").rational

    def integral(k):
        def integrand(angle):
            x = 1.5 + mpmath.cos(angle) / 2
            return (mpmath.exp(x) - float(rational(x))) * mpmath.cos(k * angle)

        return abs(mpmath.quad(integrand, [0, mpmath.pi], maxdegree=5))

    assert max(map(integral, range(4))) < 1e-13 < 1e-5 < integral(4)


@pytest.mark.parametrize(
    ("function", "cause"), [("sin(3*x) + cos(3*x)", "root in the unit disc"), ("cos(x)", "57")]
)
def test_a_nonlinear_approximant_may_not_exist(function, cause):
    with pytest.raises(DecsimError, match=f"does not exist.*{cause}"):
        fit(function, -1, 1, num=1, den=1, method="nonlinear")


def test_economization_by_hand():
    # 1 + x + x²/2 + x³/6, where x³ = (3x + T₃)/4.
    result = fit("exp(x)", -1, 1, num=2, den=0, method="economize", taylor=3)
    assert coefficients(result) == near([1, 1.125, 0.5, 1], 1e-15)


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        ("exp(x)", {"method": "economize"}, "denominator's degree must be 0"),
        ("exp(x)", {"method": "cross", "taylor": -1}, "whole number from 0 to 200"),
        ("exp(x)", {"method": "nonlinear", "normalise": "bm"}, "unknown normalisation"),
        ("abs(x)", {"method": "cross", "taylor": 9}, "no Taylor series at x = 0"),
    ],
)
def test_refusals(function, options, message):
    with pytest.raises(DecsimError, match=message):
        fit(function, -1, 1, num=2, den=2, **options)

"""What all the constructions by linear equations have in common."""

import pytest

from decsim.approx import fit

pytestmark = pytest.mark.parametrize(
    "method", ["linear", "cross", "nonlinear", "pade", "multipoint"]
)


@pytest.mark.parametrize(
    ("function", "interval", "form", "expected"),
    [
        ("0", (-1, 1), "general", [0, 0, 0, 1, 0, 0]),
        ("(1 + x)/(2 + x)", (0, 3), "general", [0.5, 0.5, 0, 1, 0.5, 0]),
        ("1/(1 + x^2)", (-1, 0.5), "even", [1, 0, 0, 1, 1, 0]),
        ("3*x/(1 + x^2)", (0, 2), "odd", [3, 0, 0, 1, 1, 0]),
        ("3*x/(1 + x^2)", (-3, -1), "odd", [3, 0, 0, 1, 1, 0]),
    ],
)
@pytest.mark.slow
def test_a_fraction_of_lower_degree_is_found_in_lowest_terms(
    method, function, interval, form, expected
):
    rational = fit(function, *interval, num=2, den=2, form=form, method=method).rational
    found = [float(c) for c in rational.numerator + rational.denominator]
    assert found == pytest.approx(expected, abs=1e-30)


def test_the_size_of_the_function_does_not_matter(method):
    plain, tiny = (
        fit(function, -1, 1, num=2, den=2, method=method).rational
        for function in ("exp(x)", "1e-200*exp(x)")
    )
    assert float(tiny(0.5)) * 1e200 == pytest.approx(float(plain(0.5)), rel=1e-14)

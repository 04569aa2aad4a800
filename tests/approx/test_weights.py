"""Errors that are weighted over many decades, checked by mpmath alone."""

import mpmath
import pytest

from decsim import Notice
from decsim.approx import fit


@pytest.mark.parametrize(
    ("text", "high", "weight", "function", "rho"),
    [
        ("erfc(x)", 6, "exp(-x^2)/(1+x)", mpmath.erfc, lambda x: mpmath.exp(-x * x) / (1 + x)),
        ("exp(-x)", 50, "exp(-x)*(1+x)", lambda x: mpmath.exp(-x), lambda x: (1 + x) / mpmath.e**x),
    ],
)
def test_the_best_approximant_is_found(text, high, weight, function, rho):
    with pytest.warns(Notice, match="spans so many decades"):
        found = fit(text, 0, high, num=2, den=2, weight=weight)
    with mpmath.workdps(60):
        places = [mpmath.mpf(each.x) for each in found.evidence.extrema]
        errors = [(function(x) - found.rational(x)) / rho(x) for x in places]
    level = float(found.evidence.max_error)
    assert level < 1 and len(errors) == 6  # Chebyshev's alternation
    assert [float(e * (-1) ** k) for k, e in enumerate(errors)] == pytest.approx([level] * 6)


def test_where_nothing_beats_zero_a_constant_serves():
    with pytest.warns(Notice, match="no approximant errs by 0.1% less than 0"):
        found = fit("exp(x)", 0, 60, num=2, den=2, error="relative")
    assert float(found.evidence.max_rel) == pytest.approx(1) and not found.evidence.poles

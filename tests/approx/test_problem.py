import pytest

from decsim import DecsimError
from decsim.approx import fit, source


@pytest.mark.parametrize(
    ("formula", "high", "message"),
    [
        ("sin(x)", "1e9999", "must lie within ±1e\\+300"),
        ("(9 + x)^9^9", 1, "too large near x = 1,"),
        ("besselj(1e9, 1e9 + x)", 1, "too large for besselj"),
        ("zeta(-1e29 * (1 + x))", 1, "too large for zeta"),
    ],
)
def test_sizes_that_would_take_all_the_time_or_memory(formula, high, message):
    with pytest.raises(DecsimError, match=message):
        fit(formula, 0, high, num=1, den=1)


def test_coefficients_too_small_to_write_down_are_refused():
    with pytest.raises(DecsimError, match="cannot be written down"):
        source(fit("(x/9)^9^9", 1, 2, num=1, den=0), "c")


def test_a_weight_has_the_same_limit():
    with pytest.raises(DecsimError, match="the weight is too large"):
        fit("x", 0, 1, num=1, den=1, weight="(9 + x)^9^9")

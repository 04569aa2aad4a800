import pytest

from decsim import DecsimError
from decsim.approx import fit


@pytest.mark.parametrize(
    ("formula", "high", "message"),
    [
        ("sin(x)", "1e9999", "must lie within ±1e\\+300"),
        ("(9 + x)^9^9", 1, "too large near x = 1,"),
        ("(x/9)^9^9", 1, "too small everywhere"),
        ("besselj(1e9, 1e9 + x)", 1, "too large for besselj"),
    ],
)
def test_sizes_that_would_take_all_the_time_or_memory(formula, high, message):
    with pytest.raises(DecsimError, match=message):
        fit(formula, 0, high, num=1, den=1)

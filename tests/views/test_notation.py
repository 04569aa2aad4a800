from decimal import Decimal

import pytest

from decsim.text.notation import ulps


@pytest.mark.parametrize(
    ("value", "text"),
    [
        ("0.4987", "0.49870"),
        ("0.5", "0.50000"),
        ("0.5000001", "0.50001"),
        ("0.999912", "0.99992"),
        ("0.516", "0.52"),
        ("249.6", "250"),
    ],
)
def test_ulps_show_on_which_side_of_correct_rounding_they_lie(value, text):
    assert ulps(Decimal(value)) == text

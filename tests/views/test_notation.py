from decimal import Decimal

import pytest

from decsim.text.notation import compact, counted, figure, number, ulps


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


@pytest.mark.parametrize(
    ("write", "value", "options", "text"),
    [
        (number, "0.00001230", (10,), "0.00001230"),
        (number, "0.00001230", (10, 4), "1.230e-5"),
        (number, "1.0e10", (10,), "1.0e+10"),
        (compact, "1.0e10", (10, 4), "1e10"),
        (compact, "2500.0", (10, 4), "2500"),
        (compact, "-0e-9", (10, 4), "0"),
        (figure, "0.0012345", (), "1.23e-3"),
        (figure, "0.0012345", (2,), "1.2e-3"),
        (figure, "0e-9", (), "0"),
    ],
)
def test_numbers(write, value, options, text):
    assert write(Decimal(value), *options) == text


def test_a_count_has_its_noun():
    assert [counted(n, "word") for n in (0, 1, 1024)] == ["0 words", "1 word", "1,024 words"]
    assert [counted(n, "latch", "latches") for n in (1, 2)] == ["1 latch", "2 latches"]

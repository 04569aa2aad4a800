from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from decsim.errors import DecsimError
from decsim.text.numbers import join_exponents, parse_number

SPELLINGS = {
    "-0.5": "-0.5",
    "-1e-5": "-0.00001",
    ".5": "0.5",
    "5.": "5",
    " +1E+3 ": "1000",
    "0.31D 01": "3.1",
    "0.31d-01": "0.031",
    "−2e−1": "-0.2",
    "0,5": "0.5",
    "0,125": "0.125",
    "1234,567": "1234.567",
    "1,0000": "1",
    "1e0000000000002": "100",
    "0." + "1234567890" * 9: "0." + "1234567890" * 9,
}


@pytest.mark.parametrize(("text", "value"), SPELLINGS.items())
def test_spellings(text, value):
    assert parse_number(text) == Decimal(value)


@pytest.mark.parametrize("text", ["-0", "0.000", "0e999999999999999999999", "0E-7000"])
def test_there_is_one_zero(text):
    assert str(parse_number(text)) == "0"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *((text, "not a number") for text in ["", ".", "e5", "1e", "1 2", "--1", "1__0", "0x1"]),
        *((text, "not a number") for text in ["1,00.5", "1.2.3", "1\n2", "1e1.5"]),
        *((text, r"thousands; write 1000\.5$") for text in ["1,000.5", "1.000,5", "1\xa0000,5"]),
        *((text, "no infinity or NaN") for text in ["nan", "-Inf", "infinity"]),
        ("1,000", "write 1000 or 1.000"),
        ("-12,345", "ambiguous"),
        ("1e999999999", "exponent"),
        pytest.param("1" * 20_000, "longer than", id="long"),
    ],
)
def test_refusals_are_one_short_line(text, cause):
    with pytest.raises(DecsimError, match=cause) as refusal:
        parse_number(text)
    assert "\n" not in str(refusal.value)
    assert len(str(refusal.value)) < 120


@settings(derandomize=True)
@given(st.integers(-(10**40), 10**40), st.integers(-7000, 7000))
def test_reads_what_decimal_prints(mantissa, exponent):
    value = Decimal(f"{mantissa}e{exponent}")
    assert parse_number(str(value)) == value


def test_a_table_exponent_rejoins_its_mantissa():
    assert join_exponents(["-0.31D", "01", "2", "1e5", "3"]) == ["-0.31D 01", "2", "1e5", "3"]

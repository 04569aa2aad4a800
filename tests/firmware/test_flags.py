"""The flags of the functions. Those of the arithmetic are judged with its values."""

from decimal import Decimal

import pytest
from machines import computer

NO_RESULT = {
    "invalid": "sqrt -1, div 0 0, log10 -1, ln -1e-99, asin 2, asin -1.000000001, asin 1e99, "
    "acos 1.000000001, acos -2, pow -2 0.5, pow -2 1e-99, pow 0 0",
    "divide-by-zero": "div 1 0, div -1 0, log10 0, ln 0, pow 0 -1",
    "overflow": "exp10 100, exp10 1000, exp10 9999.5, exp10 10000, exp10 65536, exp10 9e99, "
    "exp 231, exp 9e99, pow 10 101, pow -9e99 9e99, pow 1e-99 -2, mul 9.1e99 1.234567891",
}


def call(text, **keys):
    result = computer(**keys).call(*text.split())
    return result.value, result.flags


@pytest.mark.parametrize(
    ("text", "flag"), [(t, flag) for flag, texts in NO_RESULT.items() for t in texts.split(", ")]
)
def test_a_flag_that_leaves_no_result_stands_alone(text, flag):
    assert call(text) == (None, {flag})


@pytest.mark.parametrize(
    "text", ["exp10 -99.01", "exp10 -100", "exp10 -9e99", "exp -229", "exp -9e99", "pow 0.1 9e99"]
)
def test_underflow_gives_zero_and_comes_with_inexact(text):
    assert call(text) == (0, {"underflow", "inexact"})


def test_the_widest_exponents_do_not_wrap_round():
    for text in ("exp10 6145", "exp10 9e6144", "exp 9e6144", "pow 9e6144 9e6144"):
        assert call(text, emax=6144) == (None, {"overflow"})
    for text in ("exp10 -6144.5", "exp -9e6144", "pow 1e-6144 9e6144", "div 1e-6144 9e6144"):
        assert call(text, emax=6144) == (0, {"underflow", "inexact"})


@pytest.mark.parametrize(
    "case",
    [
        "sin 0=0",
        "tan 0=0",
        "atan 0=0",
        "asin 0=0",
        "acos 1=0",
        "exp 0=1",
        "pow -3 0=1",
        "pow 0 2=0",
    ],
)
def test_exact_results_raise_nothing(case):
    text, value = case.split("=")
    assert call(text) == (Decimal(value), set())


@pytest.mark.parametrize(
    "text",
    ["sin 3", "sin 100", "cos 0", "tan 1.5", "atan 1", "asin 1", "acos 0", "acos -1", "exp 1e-99"],
)
def test_an_ordinary_call_is_only_inexact(text):
    assert call(text)[1] == {"inexact"}


@pytest.mark.parametrize("function", ["sin", "cos", "tan"])
@pytest.mark.parametrize("x", ["123456.789", "-1e13", "1e20", "1e99", "-9.999999999e6144"])
def test_a_large_angle_loses_precision_but_has_a_result(function, x):
    value, flags = call(f"{function} {x}", emax=6144)
    assert flags == {"precision-loss", "inexact"}
    assert function == "tan" or abs(value) <= Decimal("1.000000005")


@pytest.mark.parametrize(
    "text",
    ["sin 3.141592654", "cos 1.570796327", "tan 1.570796327", "tan -3.141592654", "exp 2400"],
)
def test_precision_is_lost_only_beyond_the_guard_digits(text):
    assert call(text, emax=6144)[1] == {"precision-loss", "inexact"}
    assert call(text, emax=6144, guard=14)[1] == {"inexact"}

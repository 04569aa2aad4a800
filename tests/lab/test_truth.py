from decimal import ROUND_DOWN, ROUND_UP, Context, Decimal

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from decsim.functions.catalogue import CATALOGUE
from decsim.functions.reference import HUGE, TINY, true_value


def true(call, angle="rad"):
    function, *args = call.split()
    record = CATALOGUE[function].for_angle(angle)
    return true_value(record, [Decimal(arg) for arg in args], 10, 99).value


EXACT = {
    "add 0.1 0.2": "0.3",
    "cmp 1 2": "-1",
    "sqrt 1.44e-6000": "1.2e-3000",
    "log10 0.001": "-3",
    "exp10 -7": "1e-7",
    "ln 1": "0",
    "cos 0": "1",
    "acos 1": "0",
    "pow -2 3": "-8",
    "pow -1 1e309": "1",
    "pow 0.0016 -0.75": "125",
    "pow 1.1 10": "2.5937424601",
    "pow 0 2": "0",
    "pow -7 0": "1",
    "log2 1024": "10",
    "log2 0.125": "-3",
    "exp2 -10": "0.0009765625",
    "log1p 0": "0",
    "expm1 0": "0",
    "cbrt -8e-300": "-2e-100",
    "hypot -3e90 4e90": "5e90",
    "hypot 0 -7": "7",
    "atan2 0 0": "0",
    "atan2 0 5": "0",
    "fmod -5.5 2": "-1.5",
    "fmod 1e99 7": "6",
    "remainder 5 2": "1",
    "remainder 7 2": "-1",
}
EXACT_IN_DEGREES = {
    "sin -30": "-0.5",
    "sin 1.8e99": "0",
    "cos 90": "0",
    "cos 420": "0.5",
    "tan -45": "-1",
    "asin 0.5": "30",
    "acos -0.5": "120",
    "atan 1": "45",
    "atan2 1 -1": "135",
    "atan2 -3 0": "-90",
    "atan2 0 -2": "180",
    "exp 0": "1",
}


@pytest.mark.parametrize(("angle", "cases"), [("rad", EXACT), ("deg", EXACT_IN_DEGREES)])
def test_exact_values_are_exact(angle, cases):
    assert {call: true(call, angle) for call in cases} == {c: Decimal(v) for c, v in cases.items()}


def test_poles_and_domains():
    calls = "div 1 0,div 0 0,sqrt -1,log10 0,ln -1,asin 2,acos -1.1,acosh 0.9,atanh 1"
    calls += ",log2 0,log2 -1,log1p -1,log1p -2,fmod 1 0,remainder 0 0"
    for call in [*calls.split(","), "pow 0 0", "pow 0 -1", "pow -8 0.5", "tan 90", "tan -450"]:
        assert true(call, "deg") is None, call


@pytest.mark.parametrize(
    ("call", "below", "above"),
    [
        ("sin 1e-99", "9.999999999e-100", "1e-99"),
        ("tan 1e-3000", "1e-3000", "1.000000001e-3000"),
        ("cos 1e-60", "0.9999999999", "1"),
        ("exp 1e-80", "1", "1.000000001"),
        ("tanh 1e6", "0.9999999999", "1"),
        ("pow 1.000000001 1e-90", "1", "1.000000001"),
        ("log1p 1e-60", "9.999999999e-61", "1e-60"),
        ("expm1 1e-60", "1e-60", "1.000000001e-60"),
        ("expm1 -1e6", "-0.9999999999", "-1"),
        ("exp2 -1e-80", "0.9999999999", "1"),
        ("hypot 1e-90 -3", "3", "3.000000001"),
        ("atan2 1e-60 1", "9.999999999e-61", "1e-60"),
        ("add 1 1e-99", "1", "1.000000001"),
    ],
)
def test_a_hair_from_a_machine_number_is_on_the_right_side(call, below, above):
    assert Context(10, ROUND_DOWN).plus(true(call)) == Decimal(below)
    assert Context(10, ROUND_UP).plus(true(call)) == Decimal(above)


def test_values_beyond_every_machine():
    assert true("exp 1e99") == true("exp10 1e6000") == true("cosh -1e30") == HUGE
    assert true("sinh -1e30") == true("pow -2 1000000001") == -HUGE
    assert true("exp -1e99") == true("pow 0.5 1e50") == TINY


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.integers(1, 10**10), st.integers(-30, -7))
def test_agrees_with_decimal(mantissa, exponent):
    x, judge = Decimal(f"{mantissa}e{exponent}"), Context(30)
    for function in ("exp", "ln", "log10", "sqrt"):
        assert judge.plus(true(f"{function} {x}")) == getattr(judge, function)(x)
    assert judge.plus(true(f"exp10 {x}")) == judge.power(10, x)
    assert judge.plus(true(f"pow {x} -2.7")) == judge.power(x, Decimal("-2.7"))


@pytest.mark.parametrize(
    "function", [f for f in CATALOGUE if f.strip("ah") in ("sin", "cos", "tan")]
)
def test_the_precision_suffices(function):
    inverse = {"acosh": ["1.000000001"]}.get(function, ["-0.9999999999", "1e-20"])
    for x in inverse if function[0] == "a" else ["3.141592654", "-1.570796327", "710"]:
        with mpmath.workdps(200):
            ratio = mpmath.mpf(str(true(f"{function} {x}"))) / getattr(mpmath, function)(x)
            assert abs(ratio - 1) < 1e-33


def test_large_arguments_and_degrees():
    assert str(true("sin 1e22")).startswith("-0.8522008497671888017727")
    assert Context(30).plus(true("cos 45", "deg")) == Context(30).sqrt(Decimal("0.5"))
    assert str(true("atan 0.0002", "deg")).startswith("0.0114591557498277224740698926925")

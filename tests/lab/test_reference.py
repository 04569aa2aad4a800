"""A formula's true value: exact where it is, on the right side where it is near, or undecided."""

import random
from decimal import ROUND_05UP, Context, Decimal

import mpmath
import pytest

from decsim.functions.catalogue import FORMULA_FUNCTIONS as FUNCTIONS
from decsim.functions.formula import Formula
from decsim.functions.record import Function
from decsim.functions.reference import HUGE, TINY, TrueValue, true_value, with_reference

NINES, ABOVE_ONE = "0." + "9" * 35, "1." + "0" * 33 + "1"


def value(text, x):
    return true_value(with_reference(Function("own"), text), [Decimal(x)], 10, 99)


@pytest.mark.parametrize(
    ("text", "x", "exact"),
    [
        ("x^2", "0.3", "0.09"),
        ("x^-3", "-0.2", "-125"),
        ("sqrt(x)", "1.44e-80", "1.2e-40"),
        ("cbrt(x) + abs(x)", "-0.027", "-0.273"),
        ("x^0.75", "0.0016", "0.008"),
        ("hypot(x, 0.4)", "0.3", "0.5"),
        ("(x/3) * 3 - x", "0.1", "0"),
        ("lg(x) + log2(0.125)", "1e-7", "-10"),
        ("exp10(x) + exp2(x)", "-2", "0.26"),
        ("0.1 * exp(x) + sin(x) + erf(x)", "0", "0.1"),
        ("gamma(x) / 10", "5", "2.4"),
        ("sin(x*pi/180) / 10", "390", "0.05"),
        ("sec(x*pi/180) + cot(pi/4) + sinpi(1/6)", "60", "3.5"),
        ("acos(x) * 180/pi", "-0.5", "120"),
        ("x * ln(2)", "0", "0"),
        ("x^pi", "0", "0"),
    ],
)
def test_an_exact_value_is_known_as_exact(text, x, exact):
    assert value(text, x) == TrueValue(Decimal(exact))


@pytest.mark.parametrize(
    ("text", "x", "cut"),
    [
        ("tanh(x)", "200", NINES),
        ("tanh(x)", "-2000", f"-{NINES}"),
        ("erf(x)", "30", NINES),
        ("1 + exp(-x)", "900", ABOVE_ONE),
        ("cos(x)", "1e-99", NINES),
        ("1 + x^9", "1e-99", ABOVE_ONE),
        ("exp(x)", "1e30", HUGE),
        ("exp(-x)", "1e30", TINY),
        ("abs(gamma(x - 1e200))", "0.1", TINY),
    ],
)
def test_a_value_near_a_short_number_is_put_on_its_side(text, x, cut):
    assert value(text, x) == TrueValue(Decimal(cut))


def test_a_small_difference_is_not_taken_for_zero():
    found = value("(1 + exp(-x)) - 1", 2000)
    assert found == TrueValue(Context(35, ROUND_05UP).plus(Context(60).exp(Decimal(-2000))))


@pytest.mark.parametrize(
    ("text", "x", "near"),
    [
        ("tanh(x)", "1e9", 1),
        ("sin(x)^2 + cos(x)^2", "0.3", 1),
        ("exp(ln(x)) - x", "0.3", 0),
        ("(exp(ln(x)) - x) / (sqrt(x)^2 - x)", "0.3", None),
        ("1 / (exp(ln(x)) - x)", "0.3", None),
        ("sqrt(exp(ln(x)) - x)", "0.3", None),
        ("(-2)^exp(ln(x))", "3", None),
    ],
)
def test_what_balls_cannot_decide_is_undecided(text, x, near):
    assert value(text, x) == TrueValue(near, decided=False)


@pytest.mark.parametrize(
    ("text", "x"),
    [
        ("(x*x - 0.01) / (x - 0.1)", "0.1"),
        ("sin(pi*x) / (x - 3)", "3"),
        ("(3*x - 0.3) / (x*x - 0.01)", "0.1"),
        ("tan(x*pi/180)", "270"),
        ("csc(pi*x)", "2"),
        ("gamma(10*x)", "-0.3"),
        ("0 * ln(x)", "-0.1"),
        ("asin(exp(x))", "0.1"),
        ("atanh(10*x)", "0.1"),
        ("x^(1/3)", "-8"),
        ("x^-1", "0"),
        ("bessely(0, x)", "-0.1"),
    ],
)
def test_where_there_is_no_value(text, x):
    assert value(text, x) == TrueValue(None)


@pytest.mark.parametrize(
    ("text", "exact"),
    [
        ("sqrt(x*x - {square})", 0),
        ("1 + ({square} - x*x)^0.5", 1),
        ("acos(x*x / {square})", 0),
        ("sqrt(sin(pi * x / {x}))", 0),
        ("sqrt(x*x - {square} - 1e-60)", None),
        ("1 / (x*x - {square})", None),
        ("sin(1 / (x - {x}))", None),
        ("atan(ln(x - {x}))", None),
    ],
)
def test_rounding_does_not_move_the_edge_of_a_formulas_domain(text, exact):
    for x in (Decimal(tenths) / 10 for tenths in range(1, 10)):
        assert value(text.format(x=x, square=x * x), x) == TrueValue(exact)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_function_agrees_with_mpmath(name):
    rng, mp = random.Random(name), mpmath.MPContext()
    mp.dps = 50
    text = f"{name}({'2, ' * (FUNCTIONS[name].arity - 1)}x)"
    for x in ("0", "1", "-1", "-2", *(f"{rng.uniform(-3, 3):.3f}" for _ in range(4))):
        found, expected = value(text, x), Formula(text)(mp.mpf(x))
        assert (found.value is None) == mp.isnan(expected), x
        if found.value is not None:
            assert mp.almosteq(mp.mpf(str(found.value)), expected, 1e-33, 1e-45), x
        assert found.decided, x

import math
import pickle

import mpmath
import pytest
from flint import arb, arb_series, ctx

from decsim.functions.catalogue import FORMULA_FUNCTIONS as FUNCTIONS
from decsim.functions.formula import Formula, FormulaError, NoBall


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-x^2 + 2**3^2", 508),
        ("LG(50*x) + tg(pi/4) * arctg(1)", 2 + math.pi / 4),
        ("cbrt(-4*x) + abs(-e)", math.e - 2),
        ("gamma(x + 3) / erf(x)", 24 / math.erf(2)),
        ("(-x)^3 + x^-2", -7.75),
    ],
)
def test_values(text, value):
    formula = pickle.loads(pickle.dumps(Formula(text)))
    assert float(formula(2)) == pytest.approx(value)
    assert float(formula.ball(arb(2))) == pytest.approx(value)


def test_the_context_gives_the_precision():
    mp = mpmath.MPContext()
    mp.dps = 50
    assert abs(Formula("0.1 * x")(mp.mpf(10)) - 1) < 1e-49
    assert Formula("pi", ())(context=mp) == +mp.pi


REMAINDERS = {"fmod": math.fmod, "remainder": math.remainder}


@pytest.mark.parametrize("name", REMAINDERS)
def test_a_remainder_has_values_at_points_alone(name):
    formula = Formula(f"{name}(x, 0.75)")
    for x in (2, -2, 0.25, 100.5625):
        assert float(formula(x)) == REMAINDERS[name](x, 0.75)
        assert float(FUNCTIONS[name].at_point(arb(x), arb(0.75))) == REMAINDERS[name](x, 0.75)
    with pytest.raises(NoBall, match="power series"):
        formula.ball(arb_series([2, 1], prec=2))


@pytest.mark.parametrize(
    "name", sorted(FUNCTIONS.keys() - {"ellipk", "ellipe", "roundto", *REMAINDERS})
)
def test_mpmath_and_flint_agree(name):
    formula = Formula(f"{name}({'2, ' * (FUNCTIONS[name].arity - 1)}x)")
    x = 1.25 if FUNCTIONS[name].name == "acosh" else 0.75
    assert float(formula.ball(arb(x))) == pytest.approx(float(formula(x)), 1e-12)
    with ctx.workprec(100):
        slope = formula.ball(arb_series([x, 1], prec=2))[1]
    assert float(slope) == pytest.approx(float(mpmath.diff(formula, x)), 1e-9)


def test_a_staircase_is_enclosed_and_has_no_series_at_a_step():
    assert float(Formula("roundto(x, 1)").ball(arb(0.25))) == pytest.approx(0.2)
    assert Formula("floor(x)").ball(arb(1, 0.25)).contains(arb(0.5, 0.49))
    assert not Formula("floor(x)").ball(arb_series([arb(1, 0.25), 1], prec=2))[0].is_finite()


def test_what_flint_lacks():
    with pytest.raises(NoBall, match="flint has no ellipk for balls"):
        Formula("ellipk(x)").ball(arb(0.5))
    with pytest.raises(NoBall, match="flint has no besselj for power series"):
        Formula("besselj(x, 2)").ball(arb_series([1, 1]))


@pytest.mark.parametrize(
    "text",
    [
        *(f"bessel{kind}(1, x^2)" for kind in "jyik"),
        "digamma(-x^2)",
        "erfinv(1/x)",
        "atan2(x, -2)",
        "atan2(-x, 1 - x)",
    ],
)
def test_the_series_that_flint_lacks(text):
    formula = Formula(text)
    series = formula.ball(arb_series([1.25, 1], prec=4))
    wanted = mpmath.taylor(formula, 1.25, 3)
    assert [float(c) for c in series.coeffs()] == pytest.approx([float(c) for c in wanted])


def test_a_ball_is_clipped_to_the_domain():
    formula, across = Formula("sqrt(1 - x)"), arb(1, 0.25)
    assert not formula.ball(across).is_finite()
    clipped = formula.clipped_ball(across)
    assert clipped.contains(0) and clipped.contains(0.5) and clipped < 0.51
    assert not formula.clipped_ball(arb(2)).is_finite()


@pytest.mark.parametrize("text", ["1/x", "ln(x)", "abs(sqrt(x - 1))", "gamma(x)", "(x - 1)^0.5"])
def test_no_real_value(text):
    assert mpmath.isnan(Formula(text)(0))
    assert not Formula(text).ball(arb(0)).is_finite()


def test_an_error_has_a_caret_and_a_suggestion():
    with pytest.raises(FormulaError) as caught:
        Formula("1 + sqr(x)")
    assert str(caught.value).splitlines() == [
        "unknown function 'sqr'",
        "    1 + sqr(x)",
        "        ^^^ did you mean 'sqrt'?",
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("9^9^9", "too large"),
        ("x + 9^9^9^9", "too large"),
        ("exp(exp(exp(x)))", "too large"),
        ("19^999^19^E", "too large for pow"),
        ("exp10(x^999)", "too large for exp10"),
        ("erfi(x^999)", "too large for erfi, which takes less than 1.8e\\+308"),
        ("besselk(x, x)", "too large for besselk, which takes less than 512\n"),
        ("2x", "write \\* to multiply"),
        ("y", "unknown name 'y'"),
        ("sin", "write sin"),
        ("sin(x, x)", "takes 1 argument"),
        ("x < 1", "not part of a formula"),
        ("x; 1", "unexpected ';'"),
        ('__import__("os")', "unknown function"),
        ("", "expected a value"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(FormulaError, match=message):
        Formula(text)(1000)

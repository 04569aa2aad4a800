"""Names, ranges, conditions, spills, rewriting and IEEE firmwares, through `decsim.compile`."""

import random
from decimal import Decimal, localcontext
from fractions import Fraction

import mpmath
import pytest

import decsim
from decsim.compiler.request import make_task
from decsim.functions.formula import Formula
from decsim.text.decimal_context import wide_context

pytestmark = pytest.mark.usefixtures("small_samples")
mp = mpmath.MPContext()
mp.dps = 120


@pytest.fixture
def compiled(tmp_path):
    def compile_(computer, formula, **options):
        report = decsim.compile(computer, formula, name="g", output=tmp_path / "g.uasm", **options)
        loaded = computer.replace(load=tmp_path / "g.uasm")
        assert not loaded.warnings
        return report, lambda *args: loaded.call("g", *args)

    return compile_


def rounded(value, digits):
    return Decimal(mp.nstr(value, digits))


@pytest.mark.slow
def test_operands_come_in_the_order_of_the_ranges(bare, compiled):
    ranges = {
        "w": "0:1",
        "y": "1:",
        "e": ":-1/3",
        "x": "2:2",
        "P": (0, "pi"),
        "b": "0:9",
        "c": "0:9",
    }
    report, call = compiled(
        bare, "w + 10*y - 100*e + 1000*x + 1e4*p + 1e5*b + 1e6*c", ranges=ranges
    )
    assert call(1, 3, -4, 2, 3, 6, 7).value == 7632431
    assert report.proved and [each["name"] for each in report.ranges] == [*"wyexpbc"]
    assert report.ranges[2] == {"name": "e", "from": None, "to": "-0.33333334"}
    for outside in (2, 3, -4, 2, 3, 6, 7), (1, 3, -4, 3, 3, 6, 7), (1, 3, -4, 2, 3, 6, 10):
        assert call(*outside).flags == {"invalid"}


@pytest.mark.slow
def test_a_sweep_knows_the_names_and_the_ranges(bare, compiled, tmp_path):
    compiled(bare, "rate*time/mass", ranges={"rate": "1:2", "time": "30:40", "mass": "5:5"})
    loaded = bare.replace(load=tmp_path / "g.uasm")
    (row,) = decsim.sweep(loaded, "g", count=50, ranges={"time": "31:32"}, max_ulp=0.51).rows
    assert row.count == 50 and row.max_ulp <= 0.51


@pytest.mark.parametrize(
    ("formula", "options", "message"),
    [
        ("a + b", {"ranges": {"a": "0:1"}}, "unknown name 'b'(?s:.*)--range b=0:1"),
        ("a", {"ranges": dict.fromkeys("abcdefgh", "0:1")}, "at most 7 variables, not 8"),
        ("a", {"ranges": {"a": "2:1"}}, "the range of a, from 2 to 1, must run upwards"),
        ("a", {"ranges": {"a": "1"}}, "the range of a has two ends"),
        ("a", {"ranges": {"a": "inf:1"}}, "for a, the end inf leaves the interval empty"),
        ("a", {"ranges": {"a": "0:1", 'b"': "0:1"}}, "cannot name a variable"),
        ("a", {"ranges": {"a": "0:1"}, "low": 0}, "--from and --to cannot go with it"),
        ("if(x, 1, 2)", {}, "expected a comparison"),
        ("if(x < 1, 2)", {}, "if takes 3 arguments, not 2"),
        ("x", {"max_abs": -1}, "cannot be negative"),
    ],
)
def test_a_bad_request_says_why(bare, formula, options, message):
    with pytest.raises(decsim.DecsimError, match=message):
        make_task(bare, formula, "g", **options)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("formula", "values"),
    [
        ("if(x < 1, 7, x)", {"0.9": 7, "1": 1}),
        ("if(x <= 1, 7, x) + x", {"1": 8, "2": 4}),
        ("if(x == 2, 0, 1/(x - 2))", {"2": 0, "4": "0.5"}),
        ("if(2 != x, x, 9)", {"2": 9, "-3": -3}),
        ("if(0 < x <= 4, sqrt(x), -x)", {"-4": 4, "0": 0, "4": 2, "5": -5}),
        ("if(not x > 0 or x*x >= 9 and x < 4, 1, 2*x)", {"-1": 1, "2": 4, "3": 1, "4": 8}),
        ("max(x, 1)*min(abs(x), 3)", {"-2": 2, "4": 12}),
    ],
)
def test_conditions_take_one_branch(bare, compiled, formula, values):
    report, call = compiled(bare, formula, low=-5, high=5, route="rewriting")
    assert report.proved
    for x, due in values.items():
        assert call(x).value == Decimal(due) == rounded(Formula(formula)(mp.mpf(x)), 8)


@pytest.mark.slow
def test_values_spill_to_the_store(bare, compiled):
    terms = [f"({'abcdefg'[k % 7]} + {k})" for k in range(13)]
    formula = " + ".join(f"({'*'.join(each)})" for each in (terms, terms[::-1]))
    formula = f"if(a < b, {formula}, a) + c*d + e*f*g"
    report, call = compiled(bare, formula, ranges=dict.fromkeys("abcdefg", "1:2"), max_ulp=0.6)
    assert ".state g_spilled[" in report.source and report.proved
    args = ["1.1", "1.2", "1.3", "1.4", "1.5", "1.6", "1.7"]
    assert call(*args).value == rounded(Formula(formula, "abcdefg")(*map(mp.mpf, args)), 8)


def test_a_polynomial_keeps_its_digits_at_its_zeros(bare, compiled):
    report, call = compiled(bare, "1 - (x^2 + y^2)", low=-1, high=1)
    assert (report.route, report.proved) == ("rewriting", True)
    points = [("0.6", "0.8"), ("1", "1e-9"), ("0.70710678", "-0.70710678"), ("1e-20", "0.5")]
    for x, y in points:
        with localcontext(wide_context(80)):
            due = 1 - Decimal(x) ** 2 - Decimal(y) ** 2
        result = call(x, y)
        assert result.value == wide_context(8).plus(due)
        assert ("inexact" in result.flags) == (result.value != due)


@pytest.mark.slow
def test_an_exact_sum_is_cut_off_once_whatever_the_exponents(bare, compiled):
    formula = "a*b*c - a*a*d + 0.123456789012345678*c - b + d/3"
    _, call = compiled(bare, formula, ranges=dict.fromkeys("abcd", "-1e4:1e4"), route="rewriting")
    chance, numbers = random.Random(0), wide_context(8)
    for _ in range(150):
        a, b, c = (
            Fraction(chance.randint(-(10**8) + 1, 10**8 - 1), 10 ** chance.randint(4, 12))
            for _ in "abc"
        )
        rest = a * b * c + Fraction("0.123456789012345678") * c - b
        d = Fraction(numbers.divide(*(rest / (a * a - Fraction(1, 3))).as_integer_ratio()))
        if abs(d) <= 1e4 and abs(due := rest - a * a * d + d / 3) > 1e-19:
            found = call(*(numbers.divide(*x.as_integer_ratio()) for x in (a, b, c, d))).value
            assert abs(Fraction(found) - due) <= Fraction(51, 100) * Fraction(10) ** (
                found.adjusted() - 7
            )


def test_a_refusal_names_max_abs_which_then_serves(bare, compiled):
    formula, ranges = "sqrt(x) + sqrt(y) - sqrt(z)", {"x": "1:2", "y": "1:2", "z": "4:9"}
    with pytest.raises(decsim.DecsimError, match=r"--max-abs\s+1e-\d+"):
        compiled(bare, formula, ranges=ranges, route="composition")
    report, call = compiled(bare, formula, ranges=ranges, max_abs="1e-8", route="composition")
    assert report.proved and "or 1e-8 in absolute error" in report.source
    assert abs(call(2, 2, 8).value) <= Decimal("1e-8")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("formula", "ends", "form", "hard"),
    [
        ("x^3/(exp(x) - 1)", "0:100", "expm1", "1e-30"),
        ("ln(1 + x)/x", "-0.9:9", "log1p", "1e-25"),
        ("log10(cos(x))", "-1.5:1.5", "a half angle", "1e-12"),
        ("sqrt(x + 1) - sqrt(x)", "0:", "a conjugate", "1e40"),
        ("sqrt(x^2 + 1) - x", ":", "a conjugate", "1e20"),
        ("1/x - 1/(x + 1)", "1:1e40", "multiplied out", "1e30"),
        ("ln(x + 1) - ln(x)", "1e-9:", "log1p", "1e30"),
        ("exp(x) - exp(-x)", "-50:50", "expm1", "1e-30"),
    ],
)
def test_a_form_that_does_not_cancel_is_found(compiled, formula, ends, form, hard):
    computer = decsim.Computer(firmware="precise-small")
    report, call = compiled(computer, formula, ranges={"x": ends}, route="rewriting")
    assert report.proved and form in report.method
    assert call(hard).value == rounded(Formula(formula)(mp.mpf(hard)), 10)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("formula", "low", "high", "constants", "x"),
    [
        ("erfc(x)", 2, 15, 100, "14.5"),
        ("x^3/(exp(x) - 1)", 0, None, 10, "0"),
        ("-x*log2(x) - (1 - x)*log2(1 - x)", 0, 1, 40, "1"),
    ],
)
def test_an_experts_reduction_spares_the_table(compiled, formula, low, high, constants, x):
    computer = decsim.Computer(firmware="precise", settings={"digits": 16})
    report, call = compiled(computer, formula, low=low, high=high, time_limit=600)
    assert report.proved and report.constants <= constants
    assert call(x).value == (rounded(mp.erfc(mp.mpf(x)), 16) if "erfc" in formula else 0)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("formula", "ranges"),
    [("erf(x*y)/y", {"x": "0.5:2", "y": "0.5:2"}), ("y*besseli(0, x)", {"x": "0:200", "y": "1:2"})],
)
def test_only_the_part_without_a_routine_is_approximated(compiled, formula, ranges):
    computer = decsim.Computer(firmware="precise-small")
    report, call = compiled(computer, formula, ranges=ranges, time_limit=600)
    assert report.route == "mixed" and report.constants < 120
    assert call("1.7", "1.3").value == rounded(
        Formula(formula, "xy")(*map(mp.mpf, ("1.7", "1.3"))), 10
    )


def shown(result):
    return " ".join([str(result.value), *sorted(result.flags)])


@pytest.mark.slow
def test_ieee_operands_and_results_are_special_where_they_should_be(compiled):
    report, call = compiled(decsim.Computer(firmware="decimal32"), "x*x/y")
    assert report.proved
    assert [
        shown(call(*args.split())) for args in ("NaN5 1", "NaN5 sNaN7", "Inf NaN3", "Inf 1")
    ] == [
        "NaN5",
        "NaN7 invalid",
        "NaN3",
        "NaN invalid",
    ]
    assert shown(call("2e-50", "3")) == "1.3E-100 inexact underflow"
    assert shown(call("1e-101", "1e-101")) == "1E-101"
    assert shown(call("1e60", "-1")) == "-Infinity inexact overflow"
    assert shown(call("2", "-0")) == "-Infinity divide-by-zero"


@pytest.mark.slow
def test_an_ieee_infinity_gives_the_limit(compiled):
    _, call = compiled(decsim.Computer(firmware="decimal32"), "erf(x)", time_limit=600)
    assert [shown(call(x)) for x in ("Inf", "-Inf", "1e-100")] == [
        "1",
        "-1",
        "1.1E-100 inexact underflow",
    ]

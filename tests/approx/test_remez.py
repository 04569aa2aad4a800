import math
import tomllib
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy
import pytest

from decsim.approx import Rational, examine, fit
from decsim.coefficients.jacobi import jacobi_fraction
from decsim.errors import DecsimError

SQRT = "sqrt(x)", 0.5, "general"
COS = "cos(pi*x/4)", -1, "even"
SIN4, SIN2 = ("sin(pi*x/4)", -1, "odd"), ("sin(pi*x/2)", -1, "odd")
TAN, ATAN = ("tan(pi*x/4)", -1, "odd"), ("atan(x)", -1, "odd")
# Table 1: m, n and the best relative error, recomputed to five digits by a separate program.
TABLE_1 = [
    (SQRT, 2, 2, 6.0281e-07),
    (SQRT, 3, 3, 1.1257e-09),
    (COS, 0, 3, 3.2614e-08),
    (COS, 1, 2, 2.8520e-08),
    (COS, 2, 2, 7.9871e-11),
    (COS, 0, 5, 6.5642e-14),
    (COS, 2, 3, 4.6177e-14),
    (SIN4, 0, 4, 4.5496e-12),
    (SIN4, 2, 2, 4.4034e-12),
    (SIN4, 0, 5, 4.5047e-15),
    (SIN2, 1, 1, 1.2312e-04),
    (SIN2, 0, 4, 5.3140e-09),
    (SIN2, 2, 2, 5.2743e-09),
    (SIN2, 3, 3, 4.9752e-14),
    (TAN, 1, 1, 5.7732e-06),
    (TAN, 2, 1, 1.4164e-08),
    (TAN, 2, 2, 2.2087e-11),
    (ATAN, 0, 7, 9.9010e-08),
    (ATAN, 2, 3, 2.7657e-08),
    (ATAN, 0, 9, 2.3694e-09),
    (ATAN, 3, 3, 8.7911e-10),
    (ATAN, 4, 4, 1.6530e-12),
    (ATAN, 5, 4, 7.1608e-14),
]
PRINTED = [
    pytest.param(entry, id=f"{path.stem}-{entry['name']}")
    for path in sorted((Path(__file__).parents[2] / "coeffs").glob("paper-*.toml"))
    for entry in tomllib.loads(path.read_text(encoding="utf-8"))["approximant"]
]


@pytest.mark.parametrize(("case", "m", "n", "best"), TABLE_1)
def test_best_errors_of_table_1(case, m, n, best):
    function, low, form = case
    evidence = fit(function, low, 1, num=n, den=m, form=form, error="relative").evidence
    assert float(evidence.max_rel) == pytest.approx(best, rel=1e-3, abs=0)
    assert evidence.q_rel > 0.999999


@pytest.mark.parametrize("entry", PRINTED)
def test_approximants_of_tables_3_and_4(entry):
    degree = len(entry["numerator"]) - 1
    error, key = ("absolute", "max_abs") if "max_abs" in entry else ("relative", "max_rel")
    best = fit(entry["of"], *entry["interval"], num=degree, den=degree, form="odd", error=error)
    printed = Rational(
        *(map(best.problem.mp.mpf, entry[part]) for part in ("numerator", "denominator")), "odd"
    )
    assert best.evidence.max_error <= examine(best.problem, printed).max_error
    assert best.evidence.max_error <= entry[key] * 1.01
    assert best.evidence.q > 0.999999

    top, bottom = best.rational.numerator, best.rational.denominator
    constant, *rest = jacobi_fraction(*([Fraction(str(c)) for c in part] for part in (top, bottom)))
    x, tail = Fraction(1, 4), 0
    for u, v in reversed(list(zip(rest[::2], rest[1::2], strict=True))):
        tail = u / (x * x + v + tail)
    assert float(x * (constant + tail)) == pytest.approx(float(best.rational(0.25)), rel=1e-14)


@pytest.mark.parametrize(
    ("function", "low", "high", "num", "den", "error"),
    [
        ("exp(x)", -1, 1, 6, 6, 4.2434e-17),
        ("x^5", -1, 1, 4, 0, 1 / 16),  # Chebyshev's T₅/16
        ("abs(x)", -1, 1, 2, 0, 1 / 8),
        ("abs(x)", -1, 1, 2, 2, 4.3689e-2),  # this and the next two: Varga, Ruttan and Carpenter
        ("sqrt(x)", 0, 1, 1, 1, 4.3689e-2),
        ("abs(x)", -1, 1, 10, 10, 2.6896e-4),
        ("x^3", -1, 1, 0, 2, 1),  # 0 is best
        ("sin(20*x)", 0, 3, 4, 4, 1),
        ("0", -1, 1, 2, 2, 0),
        ("x^2", "1e-30", "3e-30", 1, 0, 0.5e-60),
    ],
)
def test_known_best_errors(function, low, high, num, den, error):
    found = fit(function, low, high, num=num, den=den).evidence.max_abs
    assert float(found) == pytest.approx(error, rel=1e-4, abs=0)


@pytest.mark.parametrize(
    ("text", "function", "low", "high", "num", "den", "options"),
    [
        ("expm1(x)/x", lambda x: mpmath.expm1(x) / x, -1, 1, 3, 3, {}),
        ("(1 - cos(x))/x^2", lambda x: (1 - mpmath.cos(x)) / x**2, -1, 2, 4, 4, {}),
        ("x^3", lambda x: x**3, 0, 1, 0, 2, {}),
        ("abs(x)", abs, -1, 2, 4, 4, {}),
        ("sin(x)", mpmath.sin, 0, 20, 7, 4, {}),
        ("log(x)", mpmath.log, 1000, 1001, 6, 6, {}),
        ("exp(x)", mpmath.exp, 0, 1, 2, 2, {"weight": "1 + x"}),
        ("expm1(x)", mpmath.expm1, -1, 1, 3, 3, {"error": "relative"}),
        ("sin(x)", mpmath.sin, -2, 1, 2, 2, {"form": "odd"}),
        ("asin(x)", mpmath.asin, -0.5, 0.5, 14, 14, {"form": "odd", "error": "relative"}),
    ],
)
def test_the_error_is_level_and_never_understated(text, function, low, high, num, den, options):
    best = fit(text, low, high, num=num, den=den, **options)

    def error(x):
        rho = 1 + x if "weight" in options else function(x) if "error" in options else 1
        return abs((function(x) - best.rational(x)) / rho)

    with mpmath.workdps(120):
        seen = max(error(x) for x in mpmath.linspace(low, high, 500) if x)
    assert seen <= best.evidence.max_error <= seen * 1.01
    assert best.evidence.q > 0.999999


def test_a_rational_function_comes_back_in_lowest_terms():
    best = fit("1/(x + 2)", -1, 1, num=3, den=3)
    assert [float(a) for a in best.rational.numerator] == [0.5, 0, 0, 0]
    assert [float(b) for b in best.rational.denominator] == [1, 0.5, 0, 0]
    assert best.evidence.max_abs < 1e-50


def test_the_working_digits_rise_with_the_need():
    evidence = fit("exp(x)", 0, "1e-20", num=4, den=4).evidence
    meinardus = math.factorial(4) ** 2 / (2**8 * math.factorial(8) * math.factorial(9))
    assert float(evidence.max_abs) == pytest.approx(meinardus * 0.5e-20**9, rel=1e-6, abs=0)


def test_a_precise_callable_is_not_taken_for_a_float_one():
    found = fit(mpmath.exp, -1, 1, num=6, den=6).evidence.max_abs
    assert float(found) == pytest.approx(4.2434e-17, rel=1e-4, abs=0)


@pytest.mark.parametrize("exp", [mpmath.exp, math.exp, numpy.exp, lambda x: x**0 * math.exp(x)])
def test_any_callable_serves(exp):
    precision = mpmath.mp.prec
    found = fit(exp, -1, 1, num=2, den=2).evidence.max_abs
    assert float(found) == pytest.approx(8.68999e-5, rel=1e-5)
    assert mpmath.mp.prec == precision


@pytest.mark.parametrize(
    ("function", "low", "high", "options", "cause"),
    [
        ("(x - 0.3)^2", 0, 1, {"error": "relative"}, "is zero at x = 0.3,"),
        ("sqrt(x)", 0, 1, {"error": "relative"}, "is zero at x = 0,"),
        ("exp(x)", 0, 1, {"weight": "x"}, "the weight is zero at x = 0,"),
        ("x^3", 0, 1, {"error": "relative"}, "numerator of degree 3 or more"),
        ("tan(x)", 0, 2, {}, "has a pole near x = 1.5707963"),
        ("log(abs(x - 0.3))", 0, 1, {}, "has a pole near x = 0.3"),
        ("1/x", -1, 1, {}, "no finite real value at x = 0"),
        ("sqrt(x)", -1, 1, {}, "no finite real value at x = -1"),
        ("abs(x - 0.3)/(x - 0.3)", 0, 1, {}, "jumps near x = 0.3"),
        ("cos(x)", -1, 1, {"form": "odd"}, "is not odd; use the even form"),
        ("cos(x)", 0, 1, {"form": "odd"}, "is not 0 at 0"),
        ("exp(x)", -1, 1, {"form": "even"}, "is not even; use the general form"),
        ("x", 1, 1, {}, "the interval is empty"),
        ("x", 0, math.inf, {}, "has no finite limit at inf"),
        ("x", 0, 1, {"num": 10**9}, "may add up to 200 at most"),
        ("x", 0, 1, {"den": -1}, "whole number from 0"),
        ("x", 0, 1, {"method": "remes"}, "did you mean 'remez'"),
        ("x", 0, 1, {"nodes": 5}, "has no option 'nodes'"),
        ("x", 0, 1, {"weight": "1", "error": "relative"}, "cannot be combined"),
    ],
)
def test_refusals_name_the_cause(function, low, high, options, cause):
    with pytest.raises(DecsimError, match=cause):
        fit(function, low, high, **{"num": 2, "den": 2, **options})

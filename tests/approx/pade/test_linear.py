import mpmath
import pytest

from decsim.approx import fit
from decsim.errors import DecsimError


def linear(function, num, den, low=-1, high=1, **options):
    return fit(function, low, high, num=num, den=den, method="linear", **options)


def near(expected, rel=0.01):
    return pytest.approx(expected, rel=rel, abs=0)


def floats(values):
    return [float(value) for value in values]


def test_the_cosine_of_section_10():
    result = linear("cos(pi*x/4)", 3, 2, form="even")
    a = [0.9999999999999605, -0.2925310507452012, 0.01105254409557067, -0.0001049475006263526]
    b = [1, 0.01589408678599683, 0.0001003357879420678]
    assert floats(result.rational.numerator) == near(a, 1e-14)
    assert floats(result.rational.denominator) == near(b, 1e-14)
    assert float(result.evidence.cond) == near(9.4e8)


def test_the_quality_of_the_sine_of_section_9():
    evidence = linear("sin(pi*x/2)", 2, 2, form="odd", error="relative").evidence
    figures = evidence.q_rel, evidence.q_abs, evidence.lower_bound
    assert floats(figures) == near([0.7122, 0.06245, 4.472e-9])


@pytest.mark.parametrize(
    ("function", "num", "den", "options", "figures"),
    [
        ("exp(x)", 0, 15, {}, (6.350e-18, 2.336e-18, 1.5e6)),
        ("exp(x)", 0, 15, {"normalise": "bm"}, (6.350e-18, 2.336e-18, 3.2e17)),
        ("atan(x)", 5, 5, {"form": "odd"}, (2.545e-15, 1.131e-14, 3.2e13)),
    ],
)
def test_the_examples_of_section_10(function, num, den, options, figures):
    evidence = linear(function, num, den, **options).evidence
    assert floats([evidence.max_abs, evidence.max_rel]) == near(figures[:2])
    assert float(f"{float(evidence.cond):.1e}") == figures[2]


def test_more_figures_of_section_10():
    assert float(linear("exp(x)", 2, 2).evidence.max_abs) == near(1.880e-4)
    assert float(linear("atan(x)", 3, 3, form="odd").rational.denominator[1]) == near(1.454)
    sine = linear("sin(pi*x/2)", 3, 3, form="odd", normalise="bm")
    assert float(sine.evidence.cond) == near(6.2e11)


def test_normalisations_scale_one_fraction():
    first, last, top = (
        linear("sqrt(x)", 2, 2, 0.5, 1, normalise=name).rational for name in ("b0", "bm", "an")
    )
    assert first.denominator[0] == last.denominator[-1] == top.numerator[-1] == 1
    assert abs(first(0.7) - last(0.7)) + abs(first(0.7) - top(0.7)) < 1e-45


def test_fixing_the_top_coefficient_at_zero_lowers_the_degree():
    fixed = linear("tan(pi*x/4)", 3, 3, form="odd", fixed={"a3": 0}).rational
    lower = linear("tan(pi*x/4)", 2, 3, form="odd").rational
    assert floats(fixed.numerator) == near([*floats(lower.numerator), 0], 1e-15)


def test_the_residual_is_orthogonal_to_as_many_polynomials_as_coefficients_are_free():
    rational = linear("log(x)", 2, 1, 1, 3, fixed={"a1": "1/3"}).rational
    a, b = floats(rational.numerator), floats(rational.denominator)

    def integral(k):
        def integrand(angle):
            x = 2 + mpmath.cos(angle)
            residual = mpmath.log(x) * (b[0] + b[1] * x) - a[0] - a[1] * x - a[2] * x * x
            return residual * mpmath.cos(k * angle)

        return abs(mpmath.quad(integrand, [0, mpmath.pi]))

    assert a[1] == 1 / 3
    assert max(map(integral, range(3))) < 1e-13 < 1e-5 < integral(3)


def test_the_fewest_nodes_interpolate():
    rational = linear("exp(x)", 1, 1, nodes=3).rational
    for x in (0, 0.75**0.5, -(0.75**0.5)):
        assert float(rational(x)) == near(float(mpmath.exp(x)), 1e-14)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"nodes": 20}, "node count must be a whole number from 21"),
        ({"normalise": "a0"}, "unknown normalisation 'a0'"),
        ({"fixed": {"d": 0}}, "no coefficient 'd' to fix, only a0, a1"),
        ({"fixed": {"b0": 2}}, "b0 cannot be fixed"),
        ({"fixed": {"a0": "1/0"}}, "a0 must be a finite real number"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(DecsimError, match=message):
        linear("atan(x)", 5, 5, form="odd", **options)

import math

import pytest

from decsim.approx import Problem, Rational, examine, fit
from decsim.approx.analysis.spline import Spline
from decsim.functions.formula import Formula


def judged(function, interval, top, bottom, form="general", **options):
    function = Formula(function) if isinstance(function, str) else function
    problem = Problem(function, interval, len(top) - 1, len(bottom) - 1, form, **options)
    top, bottom = (map(problem.mp.mpf, part) for part in (top, bottom))
    return examine(problem, Rational(top, bottom, form))


def test_extrema_quality_and_lower_bound():
    evidence = judged("x^2", (-1, 1), ["0.25", 0], [1])
    extrema = [(round(float(e.x), 5), round(float(e.error), 9)) for e in evidence.extrema]
    assert extrema == [(-1, 0.75), (0, -0.25), (1, 0.75)]
    assert evidence.alternation
    assert float(evidence.q_abs) == pytest.approx(1 / 3)
    assert 0.2499999 < evidence.lower_bound <= 0.25
    assert 0.75 <= evidence.max_abs < 0.7500001
    assert evidence.max_rel == math.inf


def test_no_alternation_gives_no_bound():
    evidence = judged("exp(x)", (0, 1), [1, 1], [1])
    assert (evidence.alternation, evidence.q, evidence.lower_bound) == (False, None, None)


def test_the_qualities_of_section_9():
    linear = fit("sin(pi*x/2)", -1, 1, num=2, den=2, form="odd", method="linear").evidence
    assert float(linear.q_rel) == pytest.approx(0.7122, rel=1e-3)
    assert float(linear.q_abs) == pytest.approx(0.06245, rel=1e-3)


@pytest.mark.parametrize(
    ("bottom", "form", "poles"),
    [
        ([1, -4], "general", [0.25]),
        ([1, -8, 16], "general", [0.25]),  # double: the denominator keeps its sign
        ([1, -1], "general", [1]),
        ([1, -4], "even", [-0.5, 0.5]),
        ([0, 1], "even", [0]),
    ],
)
def test_poles(bottom, form, poles):
    evidence = judged("cos(x)", (-1, 1), [1], bottom, form)
    assert [float(x) for x in evidence.poles] == poles
    assert evidence.max_abs == evidence.max_rel == math.inf


@pytest.mark.parametrize(
    ("function", "top", "bottom", "height"),
    [
        ("exp(-1e10*(x - 0.3141)^2)", [0], [1], 1),
        ("x + exp(-1e10*(x - 0.3141)^2)", [0, 1], [1], 1),
        ("1 - sqrt(abs(x - 0.3141))", [0], [1], 1),
        ("0", ["1e-20"], ["0.09000000000000000001", "-0.6", 1], 1),  # poles at 0.3 ± 1e-10·i
        (Spline([(0, 0), (0.3, 0), (0.30001, 2), (0.30002, 0), (1, 0)], "linear"), [0], [1], 2),
    ],
)
def test_narrow_peaks_are_found(function, top, bottom, height):
    assert height <= judged(function, (0, 1), top, bottom).max_abs < height * 1.000001


def test_relative_error_at_a_zero_is_its_limit():
    assert float(judged("sin(x)", (-0.1, 0.1), ["0.5"], [1], "odd").max_rel) == pytest.approx(0.5)
    assert judged("sin(x)", (-0.1, 0.1), ["1e-45", 1], [1]).max_rel == math.inf


def test_few_working_digits_do_not_hide_the_error():
    evidence = judged("1 + 1e-20*x", (0, 1), [1], [1], digits=5)
    assert 1e-20 <= evidence.max_abs < 1.001e-20


def test_the_condition_number_of_a_constant():
    # (9) at x = 0 and 1 with λ = −½, and b₀ = 1: the matrix [[1, −½, 1], [1, −½, −1], [0, 1, 0]].
    assert float(fit("x", 0, 1, num=0, den=0).evidence.cond) == pytest.approx(3)

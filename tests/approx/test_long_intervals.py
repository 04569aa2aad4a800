"""Long, infinite and tiny intervals. mpmath alone evaluates the coefficients handed over."""

import math
import re
import tomllib
from functools import cache
from itertools import groupby

import mpmath
import pytest

from decsim.approx import certify, fit, source, study
from decsim.approx.output.rom import rom_text
from decsim.errors import DecsimError
from decsim.views.fit.json_report import fit_json
from decsim.views.fit.report import fit_report

mp = mpmath.MPContext()
mp.dps = 120
slow = pytest.mark.slow
HALF_LINE = [mp.tan(mp.pi * k / 1001) ** 2 for k in range(1, 500)]
HALF_LINE += [mp.mpf(10) ** k for k in (-30, 6, 9, 30, 100, 400)]


@cache
def best(formula, low, high, num, den, **options):
    found = fit(formula, low, high, num=num, den=den, **options)
    found.problem.sampled.checked = True  # the proof has its own test
    return found


def decay(x):
    return mp.exp(-x)


def errors(data, f, xs):
    """The error of a JSON object's coefficients, from left to right."""
    top, bottom = ([mp.mpf(c) for c in data[side]] for side in ("numerator", "denominator"))
    found = []
    for x in sorted(xs):
        z = x if data["form"] == "general" else x * x
        r = mp.polyval(top, z, asc=True) / mp.polyval(bottom, z, asc=True)
        r *= x if data["form"] == "odd" else 1
        found.append(1 - r / f(x) if data["error"] == "relative" else f(x) - r)
    return found


def check_best(found, f, xs, alternations):
    """The stated error holds, and is all but reached so many times with alternating signs."""
    data = fit_json(study(found, full=True), "f")
    xs = [x for x in xs if mp.mpf(data["from"]) <= x <= mp.mpf(data["to"])]
    values, stated = errors(data, f, xs), mp.mpf(str(data["max_error"]))
    assert max(map(abs, values)) <= stated
    assert len(list(groupby(e > 0 for e in values if abs(e) > 0.99 * stated))) >= alternations
    assert len(data["extrema"]) <= alternations + 1
    return stated


@pytest.mark.parametrize(("n", "error"), [(2, 7.3587e-3), pytest.param(8, 1.1723e-8, marks=slow)])
def test_exp_on_the_half_line_has_its_known_error(n, error):
    stated = check_best(best("exp(-x)", 0, "inf", n, n), decay, HALF_LINE, 2 * n + 2)
    assert abs(stated / error - 1) < 1e-4


@pytest.mark.parametrize(
    ("problem", "options", "f", "alternations"),
    [
        (("exp(-x)", 0, "1e5", 2, 2), {}, decay, 6),
        (("exp(x)", -math.inf, 0, 1, 2), {}, mp.exp, 5),
        (("atan(x-1)", 0, "inf", 2, 2), {"error": "relative"}, lambda x: mp.atan(x - 1), 5),
        *(
            pytest.param(*case, marks=slow)
            for case in [
                (("exp(-x)", 0, "1e300", 3, 3), {}, decay, 8),
                (("exp(-x)", 0, "inf", 0, 5), {}, decay, 7),
                (("atan(x)", 0, "inf", 4, 4), {"error": "relative"}, mp.atan, 9),
                (("hypot(1, x)", 0, "inf", 3, 2), {"error": "relative"}, lambda x: abs(x + 1j), 7),
                (("exp(-x^2)", "-inf", "inf", 4, 4), {}, lambda x: decay(x * x), 10),
                (("x/exp(x^2)", 0, "inf", 2, 3), {"form": "odd"}, lambda x: x * decay(x * x), 7),
            ]
        ),
    ],
)
def test_a_long_interval_gets_a_best_approximant(problem, options, f, alternations):
    xs = [sign * x for x in HALF_LINE for sign in (1, -1) if x < 1e101] + [mp.mpf(10) ** 5]
    check_best(best(*problem, **options), f, xs, alternations)


@pytest.mark.parametrize(
    ("formula", "f", "radius", "alternations"),
    [
        ("tan(x)/2", lambda x: mp.tan(x) / 2, "0.0001", 8),
        pytest.param("exp(x)", mp.exp, "1e-10", 8, marks=slow),
    ],
)
def test_the_default_digits_suffice_on_a_tiny_interval(formula, f, radius, alternations):
    xs = [mp.mpf(radius) * mp.cospi(mp.mpf(k) / 200) for k in range(201)]
    check_best(best(formula, f"-{radius}", radius, 3, 3), f, xs, alternations)


def test_a_proof_says_how_far_it_reaches():
    result = study(best("exp(-x)", 0, "inf", 2, 2), prove=True, full=True)
    data = fit_json(result, "exp(-x)")
    assert (data["to"], data["extrema"][-1]["x"]) == ("inf", "inf")
    assert data["certified"]["reach"] == 10**30
    true = max(map(abs, errors(data, decay, HALF_LINE)))
    assert true <= mp.mpf(str(data["certified"]["bound"])) < true * 1.001
    assert "for |x| ≤ 1e30" in fit_report(result, "exp(-x)")


@slow
def test_a_relative_error_is_proved_where_the_absolute_one_is_unbounded():
    found = best("sqrt(1+x^2)", 0, "inf", 2, 1, error="relative")
    assert found.evidence.max_abs == math.inf
    assert 1 <= certify(found).bound / found.evidence.max_rel < 1.001


def test_the_code_says_where_it_overflows():
    text, space = source(best("exp(-x)", 0, "inf", 2, 2), "python"), {}
    exec(text, space)
    limit = float(re.search(r"Beyond \|x\| = (\S+) it may overflow", text)[1])
    assert all(abs(space["approximant"](x) - math.exp(-x)) < 7.36e-3 for x in (0, 9, 1e9, limit))
    assert not abs(space["approximant"](limit * 100) - space["approximant"](limit)) < 1e-3


@pytest.mark.parametrize(
    ("problem", "options", "cause"),
    [
        (("exp(x)", 0, "inf", 1, 1), {}, "no finite limit at inf"),
        (("exp(-x)", 0, "inf", 3, 0), {}, "make --num at most --den"),
        (("atan(x)", 0, "inf", 1, 2), {}, "make the degrees equal"),
        (("tanh(x)", "-inf", "inf", 2, 2), {}, "different limits"),
        (("exp(-x)", 0, "inf", 2, 2), {"error": "relative"}, "differ as its growth does"),
        (("exp(-x)", 0, "inf", 2, 2), {"method": "pade"}, "needs a finite interval"),
        (("exp(-x)", "inf", "inf", 2, 2), {}, "the interval is empty"),
        (("fresnels(x)", "1e100", "2e100", 3, 3), {}, "swings too often"),
        (("sinpi(x)", "1e100", "2e100", 2, 2), {}, "swings too often"),
    ],
)
def test_what_cannot_be_fitted_is_named(problem, options, cause):
    with pytest.raises(DecsimError, match=cause):
        best(*problem, **options)


def test_a_rom_for_an_infinite_interval_is_about_zero():
    table = tomllib.loads(rom_text([("decay", best("exp(-x)", 0, "inf", 2, 2))], 13, "a test"))
    (table,) = table["approximant"]
    assert mp.mpf(table.get("centre", 0)) == 0
    found = errors({**table, "error": "absolute"}, decay, HALF_LINE)
    assert max(map(abs, found)) <= table["max_abs"] < 7.4e-3

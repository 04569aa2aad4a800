"""Every figure holds for the constants as they are handed over."""

import re
import tomllib
from decimal import Decimal
from functools import cache

import mpmath
import pytest

from decsim.approx import Spline, certify, fit, rom_text, rounded, source
from decsim.errors import DecsimError, Notice

mp = mpmath.MPContext()
mp.dps = 80
SPIKED = "sin(x)+1e-4*x*exp(-1e12*(x^2-0.3123)^2)"


@cache
def remote_sine():
    return fit("sin(x)", 100, 103, num=8, den=0, digits=16)


def value(top, bottom, z):
    above, below = (sum(mp.mpf(str(c)) * z**k for k, c in enumerate(s)) for s in (top, bottom))
    return above / below


def compiled(text):
    """The generated Python, what it says of its constants, and what it says that doubles add."""
    space = {}
    exec(text, space)
    stated, added = re.findall(r"(\S+) absolute", text)
    return space["approximant"], float(stated), float(added)


@pytest.mark.filterwarnings("ignore::decsim.errors.Notice")
def test_the_codes_errors_hold_where_its_terms_cancel():
    text = source(remote_sine(), "python")
    function, stated, added = compiled(text)
    literals = [c.replace(" ", "") for c in re.findall(r"p = (?:p \* x )?(.*)", text)][::-1]
    xs = [100 + k / 128 for k in range(385)]
    exact = [value(literals, [1], mp.mpf(x)) for x in xs]
    # What is stated holds for the literals, and for the doubles nearest to them.
    doubles = [Decimal(float(c)) for c in literals]
    errors = (value(top, [1], mp.mpf(x)) - mp.sin(x) for top in (literals, doubles) for x in xs)
    assert stated / 2 < max(map(abs, errors)) <= stated
    assert added / 50 < max(abs(function(x) - r) for x, r in zip(xs, exact, strict=True)) <= added


@pytest.mark.filterwarnings("ignore::decsim.errors.Notice")
@pytest.mark.parametrize("scheme", ["horner", "clenshaw", "jacobi"])
def test_doubles_add_no_more_than_is_said(scheme):
    best = fit("exp(x)", 1, 3, num=4, den=4, method="cross")
    function, _, added = compiled(source(best, "python", scheme))
    xs = [1 + k / 500 for k in range(1001)]
    assert added / 30 < max(abs(function(x) - best.rational(x)) for x in xs) <= added


def test_a_rounded_set_is_judged_as_decimals_at_few_working_digits():
    short = rounded(fit("exp(x-100)", 100, 101, num=3, den=0, digits=16), 11)
    xs = mp.linspace(100, 101, 501)
    true = max(abs(mp.exp(x - 100) - value(short.numerator, short.denominator, x)) for x in xs)
    assert 0.9999 < true / short.fit.evidence.max_abs <= 1
    assert short.fit.rational(101) == pytest.approx(value(short.numerator, [1], 101), rel=1e-20)


def test_a_narrow_peak_reaches_the_rom_and_the_code():
    spiked = fit(SPIKED, -1, 1, num=3, den=3, form="odd", error="relative")
    with pytest.warns(Notice, match="peak near x = -?0.5588"):
        (table,) = tomllib.loads(rom_text([("sin", spiked)], 30))["approximant"]
    # The peak is 1e-4·x at x = √0.3123 = 0.55884, where sin x = 0.53020.
    assert (table["max_abs"], table["max_rel"]) == (5.59e-5, 1.06e-4)
    assert "5.59e-5 absolute, 1.06e-4 relative" in source(spiked, "c")


@pytest.mark.parametrize(
    ("function", "low", "high", "form"),
    [
        ("cos(x)", "-pi/2", "pi/2", "even"),
        ("cos(x)^2", 0, "pi/2", "general"),
        ("sin(x)", 1, "pi", "general"),
        ("ln(3*x)", "1/3", 1, "general"),
        ("ln(10*x)", "0.1", 1, "general"),
    ],
)
@pytest.mark.parametrize("digits", [16, 41, 42])
def test_relative_error_is_unbounded_at_a_zero_on_a_rounded_end(function, low, high, form, digits):
    best = fit(function, low, high, num=1, den=0, form=form, digits=digits)
    assert best.evidence.max_rel == mp.inf
    with pytest.raises(DecsimError, match="unbounded"):
        certify(best, "relative")


def test_relative_error_is_bounded_just_short_of_a_zero():
    best = fit("cos(x)", 0, "1.57", num=1, den=0)
    end = mp.mpf("1.57")
    assert best.evidence.max_rel == pytest.approx(abs(best.rational(end) / mp.cos(end) - 1))


def test_pade_has_the_zeros_of_the_series():
    pade = fit("sin(x)", -1, 1, num=3, den=2, method="pade")
    assert pade.rational.numerator[::2] == (0, 0)
    assert pade.rational.denominator[1] == 0
    assert pade.evidence.max_rel == pytest.approx(1 - mp.mpf(53) / 63 / mp.sin(1))


@pytest.mark.parametrize("method", ["remez", "linear", "cross", "nonlinear", "multipoint"])
def test_no_method_leaves_round_off_for_the_zeros_of_symmetry(method):
    points = {"points": [1, 0.5, 0, 0, -0.5, -1]} if method == "multipoint" else {}
    found = fit("sin(x)", -1, 1, num=3, den=2, method=method, **points)
    assert found.rational.numerator[::2] == (0, 0)
    assert found.evidence.max_rel < 1e-3


def test_noise_does_not_spoil_a_form_but_the_wrong_shape_does():
    noisy = Spline([(-2, -4.02), (-1, -1.98), (0, 0.01), (1, 2.02), (2, 3.98)], "linear")
    with pytest.warns(Notice, match="not quite odd.*0.02$"):
        line = fit(noisy, -2, 2, num=0, den=0, form="odd")
    assert line.rational(1) == pytest.approx(2)
    with pytest.raises(DecsimError, match="is not even"):
        fit(noisy, -2, 2, num=0, den=0, form="even")

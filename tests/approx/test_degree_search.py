"""`max_error`: the least degrees that reach an error."""

from decimal import Decimal

import mpmath
import pytest

from decsim.approx import fit, source, study
from decsim.approx.analysis.degree_search import DegreeSearch
from decsim.errors import DecsimError
from decsim.views.fit.json_report import fit_json

mp = mpmath.MPContext()
mp.dps = 60


def exp_error(n, m):
    """Meinardus's estimate of the best error for exp on [−1, 1]."""
    return mp.fac(n) * mp.fac(m) / (2 ** (n + m) * mp.fac(n + m) * mp.fac(n + m + 1))


def test_the_fewest_constants_are_chosen():
    data = fit_json(study(fit("exp(x)", -1, 1, max_error=1e-5), full=True), "exp(x)")
    assert (data["num"], data["den"]) == (3, 2)
    top, bottom = ([mp.mpf(c) for c in data[side]] for side in ("numerator", "denominator"))
    for x in mp.linspace(-1, 1, 101):
        assert (
            abs(mp.exp(x) - mp.polyval(top, x, asc=True) / mp.polyval(bottom, x, asc=True)) < 1e-5
        )
    rows = {(c["num"], c["den"]): c for c in data["candidates"]}
    assert set(rows) == {(2, 2), (3, 2), (5, 0), (6, 0)}
    for degrees, row in rows.items():
        assert float(row["max_error"]) == pytest.approx(float(exp_error(*degrees)), rel=0.05)
        assert row["reaches"] == (exp_error(*degrees) < 1e-5)


@pytest.mark.parametrize("power", [1, 4, 13, 50, 200])
def test_the_search_agrees_with_trying_all_degrees(power):
    goal = Decimal(10) ** -power
    (num, den), _ = DegreeSearch(exp_error, goal, 200).free()
    reaching = (t for t in range(200) for n in range(t + 1) if exp_error(n, t - n) <= 10.0**-power)
    assert num + den == next(reaching)
    assert exp_error(num, den) <= 10.0**-power


def test_an_error_out_of_reach_gives_the_least_that_was_met():
    with pytest.raises(DecsimError, match=r"add up to 10 or less .* at \(5, 5\)"):
        DegreeSearch(exp_error, Decimal("1e-30"), 10).free()


@pytest.mark.parametrize("options", [{"den": 0}, {"method": "economize"}])
def test_a_polynomial_has_one_degree_to_choose(options):
    problem = fit("exp(x)", -1, 1, max_error="1e-3", **options).problem
    assert (problem.num, problem.den) == (4, 0)


@pytest.mark.slow
def test_an_infinite_end_is_searched_too():
    """A reciprocal cubic beats (2, 2), whose error is 7.36e-3, with one constant less."""
    data = fit_json(study(fit("exp(-x)", 0, "inf", max_error="7.5e-3"), full=True), "exp(-x)")
    assert (data["num"], data["den"]) == (0, 3)
    top, bottom = mp.mpf(data["numerator"][0]), list(map(mp.mpf, data["denominator"]))
    for x in mp.linspace(0, 40, 801):
        assert abs(mp.exp(-x) - top / mp.polyval(bottom, x, asc=True)) < 7.5e-3


@pytest.mark.slow
def test_constants_that_miss_the_error_are_refused():
    found = fit("exp(x)", -1, 1, den=0, max_error="1e-18")
    with pytest.raises(DecsimError, match=r"with --round 5 the error is .* above the 1e-18"):
        study(found, round_to=5)
    with pytest.raises(DecsimError, match="with doubles for constants"):
        source(found, "c")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"max_error": 0}, "a number above 0"),
        ({"max_error": "small"}, "a number above 0"),
        ({"max_error": 1e-3, "num": 1, "den": 1}, "leave out --num, --den or both"),
        ({"max_error": 1e-3, "method": "multipoint", "points": [0]}, "need given degrees"),
    ],
)
def test_a_wrong_request_is_named(options, cause):
    with pytest.raises(DecsimError, match=cause):
        fit("exp(x)", -1, 1, **options)

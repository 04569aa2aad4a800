"""What a sweep may say: of near and unknown references, results not due, and extreme figures."""

import csv
import json
from decimal import Context, Decimal
from functools import cache

import pytest

import decsim
from decsim.computer import Computer
from decsim.lab.accuracy.tally import Tally
from decsim.lab.sweep import sweep
from decsim.views.serialize import plain
from decsim.views.sweep.data import sweep_csv, sweep_json
from decsim.views.sweep.plot import sweep_plot
from decsim.views.sweep.report import sweep_report

ZERO_BY_ZERO = "(exp(ln(x)) - x) / (sqrt(x)^2 - x)"


@cache
def rounding(mode):
    return Computer(firmware="precise", settings={"rounding": mode}, engine="reference")


def returning(tmp_path, constant, **settings):
    """A computer whose `own` gives a constant, and raises no flag."""
    path = tmp_path / "own.uasm"
    path.write_text(f".entry own(X)\n  fetch X, {constant}\n  goto round\n")
    return Computer(load=path, settings=settings, engine="reference")


@pytest.mark.parametrize(("mode", "judge"), [("down", "screened"), ("half-even", "mpmath")])
def test_a_reference_a_hair_below_one_is_not_one(mode, judge):
    options = {"low": 160, "high": 200, "count": 8, "reference": "tanh(x)", "judge": judge}
    tally = sweep(rounding(mode), "tanh", **options).tally
    assert (tally.misrounded, tally.wrongly_raised, tally.missed) == (0, {}, {})
    assert tally.undecided.count == 0


def test_one_is_neither_erf_nor_its_rounding_down(tmp_path):
    computer = returning(tmp_path, 1, rounding="down")
    tally = sweep(computer, "own", low=12, high=26, count=20, reference="erf(x)").tally
    assert (tally.misrounded, tally.missed["inexact"].count) == (20, 20)


@pytest.mark.parametrize(("mode", "unmeasured"), [("half-even", 0), ("down", 9)])
def test_an_undecided_call_is_counted_and_not_blamed(mode, unmeasured):
    computer = rounding(mode)
    found = sweep(computer, "tanh", low="1e9", high="2e9", count=9, reference="tanh(x)")
    (row,), (line,) = sweep_json([found])["rows"], csv.DictReader(sweep_csv([found]).splitlines())
    assert (row["misrounded"], row["undecided"], row["unmeasured"]) == (0, 9, unmeasured)
    assert (row["flags"], line["undecided"]) == ({"wrongly_raised": {}, "missed": {}}, "9")
    assert "9 of the calls are undecided" in sweep_report(computer, [found])
    assert bool(found.failures(max_ulp=1)) == bool(unmeasured)
    assert Tally.from_json(json.loads(json.dumps(found.tally.to_json()))) == found.tally


@pytest.mark.parametrize(
    ("result", "near", "mode", "wrong"),
    [
        ("1.000000001", "1", "up", False),
        ("1.000000001", "1", "half-even", True),
        ("1.000000002", "1", "up", True),
        ("1.999999999", "2", "down", False),
        ("2.000000001", "2.0000000005", "half-even", False),
        ("2.000000001", "2.0000000005", "down", True),
        ("0", "0", "up", False),
        ("1e-90", "0", "up", True),
    ],
)
def test_a_result_is_blamed_only_if_wrong_on_every_side(tmp_path, result, near, mode, wrong):
    computer = returning(tmp_path, result, rounding=mode)
    reference = f"{near} + sin(x)^2 + cos(x)^2 - 1"
    tally = sweep(computer, "own", low=1, high=2, count=3, reference=reference).tally
    assert (tally.misrounded, tally.undecided.count) == ((3, 0) if wrong else (0, 3))


def test_zero_by_zero_between_rounded_terms_has_no_verdict_and_passes_no_gate(tmp_path):
    found = sweep(returning(tmp_path, 1), "own", low=2, high=3, count=5, reference=ZERO_BY_ZERO)
    assert (found.tally.misrounded, found.tally.missed, found.max_ulp) == (0, {}, None)
    (failure,) = found.failures(max_ulp="1e9")
    assert "undecided in 5 of the calls" in failure


def test_a_tally_stored_without_the_undecided_calls_loads():
    stored = Tally(count=3).to_json()
    del stored["undecided"], stored["unmeasured"]
    assert Tally.from_json(stored) == Tally(count=3)


@pytest.mark.parametrize("gate", ["max_ulp", "max_rel"])
@pytest.mark.parametrize(
    ("reference", "flag"), [("sqrt(-x)", "invalid"), ("x * 1e200", "overflow")]
)
def test_a_result_given_where_none_is_due_fails_every_gate(tmp_path, gate, reference, flag):
    found = sweep(returning(tmp_path, 1), "own", low=1, high=2, count=4, reference=reference)
    (failure,) = found.failures(**{gate: "1e99"})
    assert f"the result is wrongly given ({flag}) in 4 of the calls" in failure


@pytest.mark.parametrize(("low", "high"), [(-1000, -900), (900, 1000)])
def test_a_figure_beyond_floats_stays_a_decimal(low, high):
    computer, wide = Computer(settings={"emax": 6144}, engine="reference"), Context(50)
    found = sweep(computer, "exp", low=low, high=high, count=10)
    x = found.tally.errors.absolute.extremes[0].case.args[0]
    error = wide.abs(wide.subtract(computer.call("exp", x).value, wide.exp(x)))
    (row,) = decsim.sweep(computer, "exp", low=low, high=high, count=10)["rows"]
    (line,) = csv.DictReader(sweep_csv([found]).splitlines())
    assert row["max_abs"] == Decimal(line["max_abs"]) == Context(17).plus(error)
    assert f"{error:.2e}" in sweep_report(computer, [found])
    assert type(row["max_rel"]) is float


@pytest.mark.slow
def test_errors_in_ulps_beyond_floats_keep_their_size(tmp_path):
    computer = returning(tmp_path, "1e500", emax=6144)
    found = sweep(computer, "own", low=2, high=3, count=600, reference="x")
    assert found.max_ulp == pytest.approx(Decimal("1e509"))
    assert found.split.approximant.mean_ulp == pytest.approx(Decimal("1e509"))
    assert found.split.rounding.max_ulp == 0
    sweep_plot(computer, [found], tmp_path / "plot.svg")
    picture = (tmp_path / "plot.svg").read_text(encoding="utf-8")
    assert "1.00e+509 ulp, worst of" in picture and "cut off at ±1e99" in picture


def test_only_what_a_float_cannot_hold_is_read_as_a_decimal():
    read = plain([*map(Decimal, ("0.0", "1.5e-300", "1e308", "2e308", "-1e-310", "1e-400")), 7])
    assert list(map(type, read)) == [float, float, float, Decimal, Decimal, Decimal, int]

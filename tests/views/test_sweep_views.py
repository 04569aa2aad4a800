"""A sweep's heading, its table of errors, and the map of a function of two arguments."""

import json
import re

import numpy as np
import pytest

from decsim import Computer
from decsim.lab.sampling import Sampling
from decsim.lab.sweep import sweep, sweeps
from decsim.views.computer import design
from decsim.views.sweep.plot import sweep_plot
from decsim.views.sweep.report import sweep_report

FIRST = '.entry first(X, Y)\n.computes "x"\nreturn\n'
# Against this, `first` is 1,000 ulps out at (3, 8), and exact at all other pairs of integers.
SPIKE = "x + 1e-6 * (1 - abs(x-3) - abs(y-8) + abs(1 - abs(x-3) - abs(y-8))) / 2"
PAIRS = [(x, y) for x in range(1, 10) for y in (2, 5, 8, 9)]


def loading(tmp_path, text, **options):
    (tmp_path / "own.uasm").write_text(text, "utf-8")
    return Computer(load=tmp_path / "own.uasm", engine="reference", **options)


@pytest.mark.parametrize(
    ("firmware", "source", "named"),
    [
        ("paper", "", True),
        ("cordic", "; no precision here\n", False),
        ("precise", "", False),
        ("cordic", '.if precision == "enhanced"\n.end\n', True),
    ],
)
def test_only_a_firmware_that_reads_the_precision_names_it(tmp_path, firmware, source, named):
    assert ("precision" in design(loading(tmp_path, source, firmware=firmware))) == named


def test_the_heading_names_an_entrys_formula(tmp_path):
    computer = loading(tmp_path, FIRST)
    found = sweeps(computer, ["first", "add"], Sampling(count=3))
    assert sweep_report(computer, found[:1]).startswith("Errors against x at 3 arguments")
    assert re.search(r"first +x\nadd +mpmath", sweep_report(computer, found))


@pytest.mark.parametrize(
    ("function", "options", "absolute"),
    [
        ("sqrt", {"whole_domain": True}, False),
        ("exp", {"low": 0, "high": 200}, True),
        ("atan", {"whole_domain": True}, True),
    ],
)
def test_over_many_decades_the_ulps_lead(function, options, absolute):
    computer = Computer(engine="reference")
    report = sweep_report(computer, [sweep(computer, function, count=20, **options)])
    assert re.search("^function +max ulp", report, re.MULTILINE)
    assert ("max abs" in report) == absolute


@pytest.mark.slow
def test_the_split_gives_the_size_of_its_subsample(tmp_path):
    computer = loading(tmp_path, FIRST)
    found = sweep(computer, "first", count=600)
    size = found.tally.sampled_split.approximant.count
    assert 0 < size < 20
    assert f"a subsample of {size} of the 600 calls" in sweep_report(computer, [found])


def test_the_map_shows_one_bad_call_where_it_is(tmp_path):
    computer = loading(tmp_path, FIRST)
    found = sweep(computer, "first", args=PAIRS + [("3.0001", "7")] * 5, reference="x")
    assert np.nanmax(sweep_plot(computer, [found]).axes[0].images[0].get_array()) == 0

    found = sweep(computer, "first", args=PAIRS, reference=SPIKE)
    (axes,) = (
        each for each in sweep_plot(computer, [found]).axes if "ulp" in each.get_title("left")
    )
    errors = axes.images[0].get_array()
    assert (axes.get_xlabel(), axes.get_ylabel(), errors.count()) == ("x", "y", len(PAIRS))
    # Of 40 cells, x = 3 in [1, 9] begins the 11th, and y = 8 in [2, 9] lies in the 35th.
    ((row, column),) = np.argwhere(errors.filled(0) > 1)
    assert row == 34 and column in (9, 10)
    assert errors[row, column] == pytest.approx(1000)


def test_a_checkpoint_without_a_map_resumes_and_is_plotted_along_x(tmp_path):
    computer, file = loading(tmp_path, FIRST), tmp_path / "saved.json"
    options = {"args": PAIRS, "reference": SPIKE, "checkpoint": file}
    whole = sweep(computer, "first", **options)
    assert sweep(computer, "first", **options).tally == whole.tally

    document = json.loads(file.read_text("utf-8"))
    del document["sweeps"]["first"]["tally"]["cells"]
    file.write_text(json.dumps(document), "utf-8")
    resumed = sweep(computer, "first", **options)
    assert resumed.errors == whole.errors
    axes = sweep_plot(computer, [resumed]).axes[0]
    assert not axes.images and "without a map" in axes.get_xlabel()
    assert not (resumed.tally + whole.tally).is_mapped

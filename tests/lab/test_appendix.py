"""Where the Appendix's figures apply."""

import csv
import shutil
from decimal import Decimal
from pathlib import Path

import pytest
from machines import computer

import decsim
from decsim import Computer
from decsim.asm.sources import SHIPPED_COEFFS, SHIPPED_FIRMWARE
from decsim.functions.catalogue import PAPER_FUNCTIONS
from decsim.lab.paper.printed_errors import claim_for

ALL = set(PAPER_FUNCTIONS)
ROM = 'format = 1\n[[approximant]]\nname = "{}"\nnumerator = [1, 2, 3]\ndenominator = [4, 5, 1]\n'


def claimed(machine):
    return {name for name in machine.functions if claim_for(machine, name)}


def written(path, text):
    path.write_text(text, encoding="utf-8")
    return path


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, ALL),
        ({"firmware": "Paper"}, ALL),
        ({"firmware": "precise"}, set()),
        ({"firmware": "cordic"}, set()),
        ({"angle": "deg"}, {"log10", "exp10"}),
        ({"coeffs": SHIPPED_COEFFS / "paper-ordinary.toml"}, ALL),
        ({"coeffs": SHIPPED_COEFFS / "paper-enhanced.toml"}, set()),
    ],
)
def test_only_the_papers_algorithms_have_its_figures(options, expected):
    assert claimed(computer(**options)) == expected


def test_the_figures_follow_the_precision():
    found = (claim_for(computer(precision=name), "sin") for name in ("ordinary", "enhanced"))
    assert [claim.printed.max_rel for claim in found] == [Decimal("0.53e-8"), Decimal("0.56e-13")]


def test_a_directory_named_paper_is_another_firmware(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(SHIPPED_FIRMWARE / "cordic", "paper")
    assert claimed(Computer(firmware=Path("paper"))) == set()


@pytest.mark.parametrize("name", PAPER_FUNCTIONS)
def test_other_coefficients_cost_just_the_functions_that_they_change(tmp_path, name):
    machine = Computer(coeffs=written(tmp_path / "own.toml", ROM.format(name)))
    unchanged = {
        function
        for function in PAPER_FUNCTIONS
        if all(machine.call(function, x) == computer().call(function, x) for x in ("0.2", "0.7"))
    }
    assert claimed(machine) == unchanged == ALL - {name}


def test_a_loaded_entry_costs_just_the_function_that_it_replaces(tmp_path):
    source = ".entry sin(X)\nreturn\n.entry half(X)\nfmul X, X, 0.5123\ngoto round\n"
    assert claimed(Computer(load=written(tmp_path / "own.uasm", source))) == ALL - {"sin"}


@pytest.mark.parametrize(("firmware", "shown"), [("Paper", True), ("cordic", False)])
def test_every_form_of_a_sweeps_report_agrees(firmware, shown, tmp_path):
    machine, plot = computer(firmware=firmware, engine="reference"), tmp_path / "sin.svg"
    report = decsim.sweep(machine, "sin", count=2, plot=plot)
    (row,) = report["rows"]
    assert (row["paper"] is not None) == shown
    assert ("paper's bound" in plot.read_text(encoding="utf-8")) == shown
    assert ("\n  paper " in report.to_text()) == shown
    assert bool(next(csv.DictReader(report.to_csv().splitlines()))["paper_max_rel"]) == shown

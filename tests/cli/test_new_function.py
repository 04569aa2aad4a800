"""A function takes its microcode and one record, and then every command handles it."""

import json
from decimal import Decimal
from pathlib import Path
from unittest.mock import patch

import pytest

from decsim.functions import catalogue
from decsim.functions.record import Function

MICROCODE = """
.entry ratio(X, Y)
        goto    div

.entry wrong(X, Y)
        goto    mul
"""
SAMPLE = "--load own.uasm --count 40 --json"


@pytest.fixture(autouse=True)
def records(decsim):
    """`ratio` has the least record; `wrong` has a right one, and the microcode of another."""
    Path("own.uasm").write_text(MICROCODE)
    with (
        patch.dict(catalogue.CATALOGUE),
        patch.dict(catalogue.FORMULA_FUNCTIONS),
        patch.dict(catalogue.ALIASES),
    ):
        catalogue.register(Function("ratio", lambda mp, x, y: x / y, arity=2, aliases=("over",)))
        catalogue.register(
            Function("wrong", lambda mp, x, y: mp.atan2(x, y), 2, interval=("2", "3"))
        )
        yield


@pytest.fixture
def output(decsim):
    def run(line):
        status, out, err = decsim(line)
        assert status == 0, err
        return out

    return run


def test_run_shows_the_error_and_knows_the_alias(output):
    lines = output("run --load own.uasm over 2 3").splitlines()
    assert lines[:3] == ["ratio 2 3", "  result  0.6666666667", "  true    0.666666666666667"]
    assert "0.33 ulp, correctly rounded" in lines[3]


@pytest.mark.slow
def test_sweep_judges_and_samples_by_the_record(output):
    right, wrong = json.loads(output(f"sweep ratio wrong {SAMPLE} --jobs 1"))["rows"]
    assert (right["misrounded"], right["undecided"], wrong["misrounded"]) == (0, 0, 40)
    assert 0.3 < right["max_ulp"] <= 0.5
    assert all(2 <= Decimal(arg) <= 3 for case in wrong["worst"] for arg in case["args"])


@pytest.mark.parametrize("options", ["--edges", "--whole-domain", "--reference '1/over(y, x)'"])
@pytest.mark.slow
def test_other_sweeps(output, options):
    (found,) = json.loads(output(f"sweep ratio {SAMPLE} --jobs 1 {options}"))["rows"]
    assert found["misrounded"] == 0 < found["max_ulp"]


@pytest.mark.slow
def test_explore_judges_it(output):
    found = json.loads(
        output(f"explore ratio --vary digits=7,12 --scheme horner {SAMPLE} --jobs 1")
    )
    worst = {row["digits"]: row["functions"][0]["max_ulp"] for row in found["rows"]}
    assert worst.keys() == {7, 12}
    assert all(0.3 < ulps <= 0.5 for ulps in worst.values())


@pytest.mark.slow
def test_the_tools_that_follow_a_call(output):
    cycles = json.loads(output("run --load own.uasm ratio 2 3 --json"))["cycles"]
    assert str(cycles) in output("trace --load own.uasm ratio 2 3")
    assert "ratio" in output("profile ratio --load own.uasm --count 5")
    assert "ratio" in output("asm --load own.uasm")
    Path("go").write_text("continue\n")
    assert f"= 0.6666666667  ({cycles} cycles" in output(
        "debug --load own.uasm ratio 2 3 --script go"
    )


def test_the_twins_bench_calls_it(output):
    Path("small").mkdir()
    Path("small/main.uasm").write_text(".entry wrong(X, Y)\nmove X, X | return\n")
    output("rtl -o twin --firmware small --set digits=7")
    assert '"wrong ' in Path("twin/bench.v").read_text()


def test_the_help_lists_it(output):
    assert "ratio" in output("run --help").replace(",", " ").split()

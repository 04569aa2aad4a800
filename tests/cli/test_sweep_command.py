import csv
import json
import re
from decimal import Decimal
from pathlib import Path
from xml.etree import ElementTree

import pytest

from decsim.views.serialize import to_csv

CUBE = ".entry cube(X)\n fmul Y, X, X\n fmul X, X, Y\n goto round\n"


@pytest.mark.slow
def test_sweep_sets_the_paper_beside_the_measurement(decsim):
    out = decsim("sweep --precision enhanced --count 4").out
    assert re.search(r"^sin .*\n  paper +5.6e-14 +2.0e-14 +5.6e-14 +3.2e-14$", out, re.M)
    assert max(map(len, out.splitlines())) <= 80


def test_sweep_json(decsim):
    (row,) = json.loads(decsim("sweep sin --count 5 --json").out)["rows"]
    assert (row["function"], row["count"], row["paper"]["max_rel"]) == ("sin", 5, 0.53e-8)
    assert row["max_rel"] == pytest.approx(0.53e-8, rel=0.2)
    assert row["worst"][0]["ulp"] == row["max_ulp"]
    assert isinstance(row["worst"][0]["result"], str)


@pytest.mark.slow
def test_errors_beyond_a_floats_range_stay_numbers(decsim):
    out = decsim("sweep sqrt --from 2e900 --to 3e900 --set emax=999 --count 3 --json").out
    (row,) = json.loads(out, parse_float=Decimal)["rows"]
    assert Decimal("1e438") < row["max_abs"] <= Decimal("0.5e441")


def test_sweep_outside_the_domain(decsim):
    status, out, _ = decsim("sweep asin --from 2 --to 3 --count 3")
    assert status == 0
    assert "asin: 3 of the calls had no result" in out


def test_csv_has_the_figures_of_json(decsim):
    rows = json.loads(decsim("sweep sin pow --count 50 --json").out, parse_float=Decimal)["rows"]
    lines = list(csv.DictReader(decsim("sweep sin pow --count 50 --csv").out.splitlines()))
    assert [line["function"] for line in lines] == ["sin", "pow"]
    for row, line in zip(rows, lines, strict=True):
        for key in ("count", "max_abs", "mean_abs", "max_rel", "mean_rel", "max_ulp", "misrounded"):
            assert float(line[key]) == pytest.approx(float(row[key]), rel=1e-12, abs=0)
        assert [x for x in (line["worst_x"], line["worst_y"]) if x] == row["worst"][0]["args"]
        assert sum(each["count"] for each in row["histogram"]) == 50
        assert int(line["cycles_max"]) == row["cycles"]["max"]
    assert rows[0]["monotonicity"] == {"steps": 49, "breaks": {"count": 0, "example": []}}
    assert rows[0]["flags"] == {"wrongly_raised": {}, "missed": {}}


def test_csv_keeps_text_from_being_a_formula():
    assert to_csv([{"a": "-x", "b": Decimal(-1), "c": None}]) == "a,b,c\n'-x,-1,"


@pytest.mark.parametrize(
    ("gate", "status"),
    [
        ("--max-ulp 0.34", 0),
        ("--max-ulp 0.33", 1),
        ("--max-rel 1.1e-10", 0),
        ("--max-rel 9e-11", 1),
    ],
)
def test_gates_on_a_third(decsim, gate, status):
    Path("third.txt").write_text("1 3\n1 2\n")
    found = decsim(f"sweep div --args third.txt {gate}")
    assert (found.status, "failed: div" in found.err) == (status, bool(status))
    assert "max ulp" in found.out


def test_a_missed_zero_fails_any_gate(decsim):
    status, _, err = decsim("sweep log10 --from 1 --to 1 --count 1 --max-ulp 1e9")
    assert status == 1
    assert "a true zero is missed" in err


@pytest.mark.slow
@pytest.mark.parametrize(("reference", "status"), [("x^3", 0), ("x^3+1e-8", 1)])
def test_a_reference_judges_a_users_function(decsim, reference, status):
    Path("cube.uasm").write_text(CUBE)
    line = f"sweep cube --load cube.uasm --count 200 --reference {reference} --max-ulp 0.52"
    assert decsim(line).status == status


def test_rounded_arguments_get_a_notice(decsim):
    Path("long.txt").write_text("0.123456789012\n0.5\n")
    assert "1 of the arguments had to be rounded" in decsim("sweep sin --args long.txt").err


def test_plots(decsim):
    assert decsim("sweep sin --count 600 --plot sin.svg").status == 0
    assert ElementTree.parse("sin.svg").getroot().tag.endswith("svg")
    assert "the paper's bound, 5.3e-9" in Path("sin.svg").read_text(encoding="utf-8")
    assert decsim("sweep asin --from 2 --to 3 --count 3 --plot none.png").status == 0
    assert Path("none.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("sin --json --csv", "cannot go together"),
        ("--reference x", "needs the name of the function"),
        ("sin --reference 'open(x)'", "unknown function 'open'"),
        ("sin --plot sin.pdf", "must end in .png or .svg"),
        ("sin --max-ulp -1", "cannot be negative"),
        ("sin --jobs 0", "--jobs must be from 1"),
        ("sin --exhaustive --count 5", "--count cannot go with it"),
        ("sin --exhaustive --precision enhanced", "narrow the interval"),
        ("sin --sampling lag", "log"),
        ("sin --y-to 1", "sin has none"),
        ("sin --from 2 --to 1", "runs backwards"),
        ("sin --to 'sqrt(-1)'", "has no real value"),
        ("sin --to 1,000", "ambiguous"),
        ("sin --args absent.txt", "absent.txt"),
        ("--show absent.json", "absent.json"),
        ("sin --show kept.json", "an argument cannot go with it"),
        ("--show kept.json --max-ulp 1", "--max-ulp cannot go with it"),
    ],
)
def test_mistakes(decsim, line, message):
    status, out, err = decsim(f"sweep {line}")
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.slow
def test_only_the_papers_firmware_is_set_beside_the_paper(decsim):
    line = "sweep sin --count 5 --engine reference"
    assert "\n  paper " in decsim(line).out
    assert "paper" not in decsim(f"{line} --firmware cordic").out
    for firmware, shown in ("Paper", True), ("precise", False):
        (row,) = json.loads(decsim(f"{line} --firmware {firmware} --json").out)["rows"]
        assert (row["paper"] is not None) == shown

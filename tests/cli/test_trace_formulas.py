"""A formula in each form of a trace."""

import json
from decimal import Decimal

import pytest

import decsim
from decsim import Computer

FORMULA = "2*3*4 - 1"
CALLS = [("mul", 2, 3), ("mul", 6, 4), ("sub", 24, 1)]
NAMES = ["1: 2*3", "2: 2*3*4", "3: 2*3*4 - 1"]


def test_the_steps_follow_one_another(tmp_path):
    report = decsim.trace(Computer(), FORMULA, output=tmp_path / "t.json")
    (row,) = json.loads(report.to_json())["rows"]
    a, b, c = cycles = [Computer().call(*call).cycles for call in CALLS]
    assert (Decimal(row["result"]), row["cycles"]) == (23, sum(cycles))
    stretches = [(0, a), (a, b), (a + b, c)]
    assert [(step["start"], step["cycles"]) for step in row["steps"]] == stretches
    assert f"mul 6 4 → 24, {b} cycles" in report.render("timeline", 80)

    events = json.loads((tmp_path / "t.json").read_text())["traceEvents"]
    steps = [(e["name"], (e["ts"], e["dur"])) for e in events if e.get("cat") == "steps"]
    assert steps == list(zip(NAMES, stretches, strict=True))
    assert [e["ts"] for e in events if e["name"] == "mul"] == [0, a]


def test_the_dump_names_the_steps(tmp_path):
    decsim.trace(Computer(), FORMULA, output=tmp_path / "t.vcd")
    dump = (tmp_path / "t.vcd").read_text()
    assert all(f"\ns{name.replace(' ', '')} " in dump for name in NAMES)


def test_a_step_without_a_result_ends_the_trace():
    report = decsim.trace(Computer(), "1/(2-2) + 1")
    assert report.rows[0].result is None
    assert "step 2, 1/(2-2), has no result" in report.render("summary")


def test_a_number_alone_is_refused():
    with pytest.raises(decsim.DecsimError, match="no operation"):
        decsim.trace(Computer(), "2")

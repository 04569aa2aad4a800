import json
import sys
from pathlib import Path

import pytest

FILES = ["decsim.v", "microcode.hex", "constants.hex", "decsim.vh", "bench.v"]


@pytest.fixture
def tiny(decsim):
    Path("own").mkdir()
    Path("own/main.uasm").write_text(".entry f(X)\nadd X, X, X | return\n")
    return "--firmware own --set digits=7"


@pytest.mark.slow
def test_the_extra_alone_writes_verilog_beside_other_files(decsim, tiny):
    status, out, _ = decsim(f"rtl -o own {tiny} --json")
    assert (status, json.loads(out)["files"], json.loads(out)["calls"]) == (0, FILES, 2)
    assert {path.name for path in Path("own").iterdir()} == {*FILES, "main.uasm"}
    assert '$readmemh({ROM_DIR, "/microcode.hex"}' in Path("own/decsim.v").read_text()
    assert "cd 'my twin/a' && iverilog" in decsim(f"rtl -o 'my twin/a' {tiny}").out


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("rtl", "give -o DIR"),
        ("rtl -o own/main.uasm", "cannot make the directory own/main.uasm: it is a file"),
        ("rtl --synth", "apt install yosys"),
        ("profile sin --engine rtl", "the rtl engine cannot profile"),
    ],
)
def test_refusals(decsim, tiny, line, message):
    status, out, err = decsim(line)
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize("line", ["rtl -o twin", "run sin 1 --engine rtl"])
def test_a_missing_extra_gets_the_command_that_installs_it(decsim, monkeypatch, line):
    monkeypatch.setitem(sys.modules, "amaranth", None)
    status, _, err = decsim(line)
    assert status == 2
    assert "pip install" in err
    assert "[rtl]" in err


def test_a_batch_runs_on_the_twin(decsim, tiny):
    Path("calls").write_text("f 0.25\nf oops\nf -0.125\n")
    status, out, _ = decsim(f"run --batch calls --json --engine rtl {tiny}")
    assert status == 1
    assert [json.loads(line).get("result") for line in out.splitlines()] == ["0.5", None, "-0.25"]


def test_a_trace_says_that_the_reference_engine_serves(decsim, tiny):
    status, _, err = decsim(f"trace f 0.25 --engine rtl {tiny}")
    assert status == 0
    assert "the reference engine serves" in err

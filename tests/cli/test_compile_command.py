"""`decsim compile`, and its file in the other commands."""

import json
from pathlib import Path

import pytest

from decsim.compiler import arguments

MACHINE = "--firmware bare --digits 7"
LOADED = f"--load g.uasm {MACHINE}"


@pytest.fixture(autouse=True)
def small(decsim, monkeypatch):
    """Small samples, and a firmware that is translated quickly."""
    for name in ("UNIFORM", "BY_DECADES", "MODERATE", "BY_PIECES", "_MOST_EDGES"):
        monkeypatch.setattr(arguments, name, 300)
    Path("bare").mkdir()
    Path("bare/main.uasm").write_text('.guard 5\n.include "arithmetic/arithmetic.uasm"\n')


@pytest.mark.slow
def test_the_file_works_in_the_other_commands(decsim):
    line = f"compile sin(x)/x --name own --from -1 --to 1 {MACHINE} -o g.uasm --plot g.svg"
    status, out, err = decsim(line)
    assert (status, err) == (0, "")
    assert out.startswith("own(x) = sin(x)/x on [-1, 1]\n") and "degrees" in out
    assert "The composition was not needed, and does not apply: the firmware bare has no" in out
    assert "seams" in Path("g.svg").read_text()

    Path("g.dbg").write_text("own 0.5\n")
    for line, shown in {
        "run own 0.5": "result  0.9588511",
        "run own 0": "true    1\n",
        "debug --script g.dbg": "own 0.5 = 0.9588511",
        "trace own 0.5": "0.9588511",
        "profile own --count 20": "f_own",
        "explore own --vary divider --count 5 --jobs 1 --engine reference": "digit",
        "sweep own --count 201 --from -1 --to 1 --edges --max-ulp 0.51": "sin(x)/x",
        "rtl -o twin": "twin",
    }.items():
        status, out, err = decsim(f"{line} {LOADED}")
        assert status == 0 and shown in out, (line, out, err)
    assert decsim(f"run own 1.000001 {LOADED}").status == 1


def test_json_has_the_source_and_a_formula_may_open_with_a_minus(decsim):
    status, out, _ = decsim(f"compile -x*y --name g --from 1 --to 2 {MACHINE} --json")
    report = json.loads(out)
    assert (status, report["formula"], report["route"]) == (0, "-x*y", "composition")
    assert [each["passed"] for each in report["routes"]] == [True, False]
    assert ".entry g(X, Y)" in report["source"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("x", "Missing option '--name'"),
        ("x --name g --route compose", "did you mean 'composition'?"),
        ("x --name g --time-limit 0", "must be a number of seconds above 0"),
        ("x --name g --plot g.pdf", "must end in .png or .svg"),
        ("erff(x) --name g", "unknown function 'erff'"),
        ("1/x --name g --from -1 --to 1 --route approximation", "pole at x = 0"),
    ],
)
def test_a_refusal_writes_nothing(decsim, words, message):
    status, out, err = decsim(f"compile {words} {MACHINE} -o g.uasm")
    assert (status, out) == (2, "") and message in err
    assert not Path("g.uasm").exists()

"""`decsim test`: its output and its exit status."""

import json
from pathlib import Path

import pytest

SQUARE = ".entry square(X)\nfmul X, X, X\ngoto round\n"


@pytest.fixture(autouse=True)
def files(decsim):
    Path("square.uasm").write_text(SQUARE)
    Path("good.test").write_text("computer --load square.uasm\nsquare 2 -> 4\n")
    Path("bad.test").write_text("computer --load square.uasm\nsquare -3 -> 8\n")


def test_a_failure_has_its_place_and_a_command_that_opens_it(decsim):
    status, out, _ = decsim("test good.test bad.test --digits 12")
    command = "debug square -3 --load square.uasm --set digits=12"
    assert status == 1
    assert out.splitlines()[:4] == [
        "bad.test:2: failed: square -3 -> 8",
        "  due    8",
        "  got    9",
        f"  debug  decsim {command}",
    ]
    Path("go.dbg").write_text("continue\nassert ans == 9\n")
    assert decsim(f"{command} --script go.dbg").status == 0


def test_json_and_the_gate_on_coverage(decsim):
    status, out, _ = decsim("test good.test --json")
    assert (status, json.loads(out)["counts"]["passed"]) == (0, 1)
    assert decsim("test good.test --min-coverage 100").status == 1


def test_submissions_get_a_table(decsim):
    Path("ann.uasm").write_text(".entry square(X)\nreturn\n")
    status, out, _ = decsim("test good.test --each '*.uasm'")
    assert status == 1
    assert "ann.uasm: line 2, square 2 -> 4: 2" in out
    assert out.endswith("1 of 2 submissions passed\n")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "give a test file"),
        ("absent.test", "cannot read absent.test"),
        ("good.test --each square.uasm square.uasm", "in quotes"),
        ("good.test --each 'none/*'", "nothing matches"),
        ("good.test --min-coverage 101", "from 0 to 100"),
        ("good.test --junit good.test", "good.test"),
        ("good.test --lcov square.uasm", "one of the inputs"),
    ],
)
def test_wrong_usage(decsim, line, message):
    status, _, err = decsim(f"test {line}")
    assert status == 2 and message in err
    assert Path("square.uasm").read_text() == SQUARE

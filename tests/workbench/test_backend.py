"""The workbench's back end, without a browser."""

import json
from decimal import Decimal

import pytest

from decsim import Computer, DecsimError
from decsim.asm import syntax
from decsim.library.workbench.backend import answer
from decsim.library.workbench.catalogue import catalogue, help_entries
from decsim.machine.isa import OPERATIONS

SQUARE = '.entry square(X)\n.computes "x^2", 1, 2\n  fmul X, X, X\n  goto round\n'
TALLY = ".state total\n.entry tally(X)\nrecall Y, total\nfadd X, X, Y\nsave X, total | return\n"


def ask(kind, source=None, files=None, computer=None, **request):
    files = {**({"own.uasm": source} if source else {}), **(files or {})}
    options = {"firmware": "paper", "settings": {}, "load": ["own.uasm"] * bool(source)}
    asked = {"kind": kind, "computer": options | (computer or {}), "files": files, **request}
    reply = json.loads(answer(json.dumps(asked)))
    return reply.get("answer") or reply["refusal"]


def test_a_call_and_a_formula_are_judged():
    third = ask("calculate", line="div 1 3  # a comment", judge=True)
    assert third["values"] == [
        {
            "value": "0.3333333333",
            "true": "0.333333333333333",
            "error": "-3.33e-11",
            "ulp": "0.33",
            "correct": True,
        }
    ]
    assert third["cycles"] == Computer().call("div", 1, 3).cycles
    whole = ask("calculate", line="1/3*3", judge=True)
    assert [step["value"] for step in whole["steps"]] == ["0.3333333333", "0.9999999999"]
    assert (whole["values"][0]["true"], whole["values"][0]["correct"]) == ("1", False)
    assert ask("calculate", line="div 1 0", judge=True)["values"][0]["correct"] is None


def test_a_session_goes_on_from_its_token():
    first = ask("calculate", TALLY, line="a = tally 2", judge=False)
    second = ask("calculate", TALLY, line="tally(a*10)", judge=False, session=first["session"])
    assert (first["state"], second["state"]) == ({"total": "2"}, {"total": "22"})
    traced = ask("trace", TALLY, line="tally 1", session=second["session"])
    assert "23" in traced["traces"][0]["answer"]
    wider = {"settings": {"digits": "20"}}
    other = ask(
        "calculate", TALLY, None, wider, line="tally a", judge=False, session=first["session"]
    )
    assert other["state"] == {"total": "2"}


def test_an_error_has_its_place_and_a_change_is_seen():
    (error,) = ask("assemble", SQUARE.replace("fmul", "fmull"))["diagnostics"]
    assert [error[key] for key in ("file", "line", "start", "end")] == ["own.uasm", 3, 2, 7]
    assert "did you mean 'fmul'" in error["message"]
    assert ask("assemble", SQUARE)["lines"] == {"own.uasm": [3, 4]}


@pytest.mark.parametrize("name", ["../up.uasm", "/root.uasm", "a//b", "", "a/../b", "own.uasm/b"])
def test_a_file_stays_in_its_directory(name):
    assert "cannot name a file" in ask("assemble", SQUARE, {name: ""})["message"]


@pytest.mark.slow
def test_tests_bounds_and_sweeps():
    tested = ask("test", SQUARE, {"t.txt": "square 2 -> 4\nsquare 3 -> 10"}, tests="t.txt")
    assert [case["status"] for case in tested["cases"]] == ["passed", "failed"]
    assert [line["line"] for line in tested["coverage"]["own.uasm"]] == [3, 4]
    own_choice = {"t.txt": "computer --firmware precise\ncbrt 8 -> 2"}
    assert ask("test", None, own_choice, tests="t.txt")["passed"]
    bounded = ask("bound", SQUARE, function="square")
    assert bounded["slowest"] <= bounded["bound"]
    for point in ask("sweep", SQUARE, function="square", count=5)["points"]:
        exact = Decimal(point["call"].split()[1]) ** 2
        assert point["ulp"] == pytest.approx(float((round(exact, 9) - exact).scaleb(9)), abs=1e-6)


@pytest.mark.slow
def test_help_covers_the_language_and_its_examples_assemble():
    entries = [*help_entries()]
    of_firmware = {".format", ".guard", ".store", ".schemes", ".claims", ".ieee"}
    assert {*OPERATIONS, *syntax._VALUES} - {each["name"] for each in entries} == of_firmware
    for each in entries:
        source = f".entry f(X, Y)\nmove r11, X\n{each['example']}\n.done: return\n"
        found = ask("assemble", source, computer={"settings": {"divider": "digit"}})
        assert "message" not in found, each


@pytest.mark.slow
def test_a_teachers_files_come_with_what_they_include(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/square.uasm").write_text(SQUARE)
    (tmp_path / "main.uasm").write_text('.include "parts/square.uasm"\n')
    (tmp_path / "cases.txt").write_text("# squares\nsquare 3 -> 9\n")
    found = catalogue(
        [tmp_path / "main.uasm"], tmp_path / "cases.txt", {"settings": {"digits": 12}}
    )
    teachers, *others = found["examples"]
    assert sorted(teachers["files"]) == ["cases.txt", "main.uasm", "parts/square.uasm"]
    assert (teachers["call"], teachers["computer"]["settings"]) == ("square 3", {"digits": "12"})
    assert [each["group"] for each in others] == ["course"] * 5 + ["calculator"]
    assert str(tmp_path) not in json.dumps(found)
    with pytest.raises(DecsimError, match="has no --only"):
        catalogue(computer_options={"only": ["sin"]})

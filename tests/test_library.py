"""The library's reports are the commands' JSON, and its debugger is the commands' debugger."""

import json
from decimal import Decimal

import pytest
from machines import computer

import decsim
from decsim.cli.app import main

SLOW = {"engine": "reference"}


@pytest.mark.parametrize(
    ("line", "call"),
    [
        ("sweep tan --count 5 --to 1", lambda c: decsim.sweep(c, "tan", count=5, high=1)),
        (
            "profile ln --count 2 --annotate --scheme parallel",
            lambda c: decsim.profile(c, "ln", count=2, annotate=True),
        ),
        ("profile sin --count 2", lambda c: decsim.profile(c, "sin", count=2, every_scheme=True)),
        (
            "explore sqrt --vary shifter --scheme horner --count 2 --jobs 1",
            lambda c: decsim.explore(
                "sqrt", vary={"shifter": None}, scheme="horner", count=2, jobs=1, **SLOW
            ),
        ),
        ("trace div 1 3", lambda c: decsim.trace(c, "div", 1, 3)),
        ("asm", decsim.rom),
        ("paper table3", lambda c: decsim.paper("table3")),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_report_is_what_its_command_prints(line, call, capsys):
    engine = [] if line.startswith("paper") else ["--engine", "reference"]
    with pytest.raises(SystemExit) as end:
        main([*line.split(), *engine, "--json"])
    assert not end.value.code
    assert call(computer(**SLOW)) == json.loads(capsys.readouterr().out)


def test_files_are_written(tmp_path):
    machine = computer(**SLOW)
    decsim.trace(machine, "add", 1, 2, output=tmp_path / "t.vcd")
    decsim.rom(machine, tmp_path / "rom.hex")
    decsim.sweep(machine, "sqrt", count=3, plot=tmp_path / "p.svg")
    assert "$enddefinitions" in (tmp_path / "t.vcd").read_text()
    assert f"{machine.image.words[5]:x}" in (tmp_path / "rom.hex").read_text().lower()
    assert "<svg" in (tmp_path / "p.svg").read_text()


def test_the_twin_is_written(tmp_path):
    (tmp_path / "main.uasm").write_text(".entry twice(X)\n add X, X, X | return\n")
    written = decsim.write_rtl(decsim.Computer(firmware=tmp_path), tmp_path / "twin")
    assert sorted(written["files"]) == sorted(path.name for path in (tmp_path / "twin").iterdir())


@pytest.mark.hardware
@pytest.mark.needs("yosys")
def test_the_twin_is_synthesized(tmp_path):
    (tmp_path / "main.uasm").write_text(".entry twice(X)\n add X, X, X | return\n")
    assert decsim.synthesize(decsim.Computer(firmware=tmp_path))["latches"] == 0


def test_a_misspelt_option_gets_a_suggestion():
    with pytest.raises(decsim.DecsimError, match="did you mean 'count'"):
        decsim.sweep(computer(), "sin", cuont=5)


def test_the_debugger_reads_changes_and_goes_back():
    run = decsim.Debugger(computer(), "add", 1, 2)
    assert (run.evaluate("X + Y"), run.result) == (3, None)
    run.set("Y", Decimal("0.5"))
    run.watch("X")
    assert (run.move("continue"), run.evaluate("X")) == ("watchpoint", Decimal("1.5"))
    assert (run.goto(10**6), run.result.value) == ("finished", Decimal("1.5"))
    assert (run.goto(1), run.move("clock", back=True), run.evaluate("cycles"))[::2] == ("step", 0)
    assert (run.until("f_add"), run.evaluate("cycles")) == ("step", 1)
    with pytest.raises(decsim.DecsimError, match="did you mean 'word'"):
        run.move("words")

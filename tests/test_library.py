"""The library's reports are the commands' JSON, and its debugger is the commands' debugger."""

import inspect
import json
import pickle
from decimal import Decimal

import mpmath
import numpy as np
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
@pytest.mark.slow
def test_a_report_is_what_its_command_prints(line, call, capsys):
    engine = [] if line.startswith("paper") else ["--engine", "reference"]
    with pytest.raises(SystemExit) as end:
        main([*line.split(), *engine, "--json"])
    assert not end.value.code
    report, printed = call(computer(**SLOW)), capsys.readouterr().out
    assert report == json.loads(printed) == json.loads(json.dumps(report))
    assert report.to_json() + "\n" == printed
    copy = pickle.loads(pickle.dumps(report))
    assert (copy, copy.to_text()) == (report, report.to_text())
    for fields in report, *report.get("rows", ()):
        assert all(hasattr(fields, name) for name in type(fields).__annotations__)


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


def test_keys_are_attributes():
    report = decsim.sweep(computer(**SLOW), "sqrt", low=1, high=4, count=np.int64(3))
    (row,) = report.rows
    assert (row.function, row.low, row.high, row.count) == ("sqrt", "1", "4", 3)
    assert report.to_csv().startswith("function,from,to,")
    assert not hasattr(row, "max_upl")
    cycles = decsim.profile(computer(**SLOW), "sqrt", args=[2]).rows[0].cycles
    assert cycles.max == computer().call("sqrt", 2).cycles


def test_a_sweep_has_gates():
    # The paper's sin errs by 25 ulps at 0.5, which is 5.2e-9 of the true value.
    def sweep(**gate):
        return decsim.sweep(computer(**SLOW), "sin", args=["0.5"], **gate)

    assert [sweep(max_ulp=limit).passed for limit in (None, 24, "26")] == [True, False, True]
    assert [sweep(max_rel=limit).passed for limit in (5e-9, 6e-9)] == [False, True]
    assert sweep(max_ulp=24).failures[0].startswith("sin: the error in ulps is 24.9")
    assert sweep(max_ulp=24) == sweep()


def test_a_list_is_a_table_and_a_lambda_a_reference():
    machine = computer(**SLOW)
    report = decsim.sweep(machine, "sqrt", args=[1, 4, 9], reference=lambda x: mpmath.sqrt(x) + 1)
    assert (report.rows[0].count, report.rows[0].max_abs) == (3, pytest.approx(1))
    assert pickle.loads(pickle.dumps(report)).rows[0].count == 3
    assert decsim.judge(machine, machine.call("sqrt", 4), lambda x: x + 1).true == 5


def test_a_users_firmware_needs_no_names(tmp_path):
    (tmp_path / "main.uasm").write_text('.entry same(X)\n.computes "x", 1, 2\n return\n')
    machine = decsim.Computer(firmware=tmp_path, **SLOW)
    assert [row.function for row in decsim.profile(machine, count=2).rows] == ["same"]
    assert [row.max_ulp for row in decsim.sweep(machine, count=2).rows] == [0]
    assert decsim.judge(machine, machine.call("same", 3)).correct


def test_a_trace_stacks_schemes():
    report = decsim.trace(computer(**SLOW), "sin", 1, schemes=["Horner", "jacobi"])
    assert [row.scheme for row in report.rows] == ["horner", "jacobi"]


def test_rounded_arguments_are_noticed():
    with pytest.warns(decsim.Notice, match="0.12345678901 was rounded to 10 digits") as seen:
        decsim.trace(computer(**SLOW), "sqrt", "0.12345678901")
    assert seen[0].filename == __file__
    with pytest.warns(decsim.Notice, match="1 of the arguments had to be rounded"):
        decsim.sweep(computer(**SLOW), "sqrt", args=["0.12345678901", 2])


def test_an_output_cannot_replace_an_input(tmp_path):
    (table := tmp_path / "args.txt").write_text("1\n")
    with pytest.raises(decsim.DecsimError, match="named twice"):
        decsim.profile(computer(**SLOW), "sqrt", args=table, flame=table)
    assert table.read_text() == "1\n"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda c: decsim.explore(vary=["multiplier"]), "vary must be a mapping of keys to their"),
        (lambda c: decsim.sweep(c, ["sin"]), r"each of functions must be a str, not \['sin'\]"),
        (lambda c: decsim.sweep("sin"), "sweep: computer must be a Computer, not 'sin'"),
        (lambda c: decsim.sweep(c, count=2.5), "count must be an int or None, not 2.5"),
        (lambda c: decsim.sweep(c, edges="no"), "edges must be True or False"),
        (lambda c: decsim.paper(progress=lambda done: None), "of the work done and its total"),
        (lambda c: decsim.rom(c, "a\0b"), "output must be a path, which has no NUL"),
        (lambda c: decsim.trace(c), "trace: missing a required argument: 'function'"),
        (lambda c: decsim.trace(c, "sin", 1, schemes="horner"), r"a list \(each a str\)"),
        (lambda c: decsim.Debugger(c, "sin", 1).goto("1"), "Debugger.goto: cycle must be an int"),
    ],
)
def test_a_wrong_argument_says_what_is_wanted(call, message):
    with pytest.raises(decsim.DecsimError, match=message):
        call(computer(**SLOW))


@pytest.mark.parametrize("name", [name for name in decsim.__all__ if name.islower()])
def test_no_parameter_takes_just_anything(name, tmp_path):
    machine, function = computer(**SLOW), getattr(decsim, name)
    parameters = inspect.signature(function).parameters
    usual = {"computer": machine, "result": machine.call("add", 1, 2), "function": "sin"}
    usual |= {"path": tmp_path, "directory": tmp_path}
    usual |= {"formula": "1 + 2"} if name == "calculate" else {}
    usual |= {"formula": "x + 2", "name": "f"} if name == "compile" else {}
    unlike = {"bound": "path", "workbench": "computer"}.get(name)  # a switch; Computer's keywords
    required = {key: value for key, value in usual.items() if key in parameters and key != unlike}
    keywords = "unknown option of Computer" if name == "workbench" else "an argument is a"
    for key, parameter in parameters.items():
        wanted = keywords if parameter.kind is parameter.VAR_KEYWORD else f"{key} must be"
        with pytest.raises(decsim.DecsimError, match=wanted):
            if parameter.kind is parameter.VAR_POSITIONAL:
                function(*required.values(), object())
            else:
                given = required | {key: object()}
                first = [k for k, p in parameters.items() if p.kind is p.POSITIONAL_ONLY]
                named = {k: value for k, value in given.items() if k not in first}
                function(*(given[k] for k in first), **named)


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

"""Special values and cohorts in formulas, batches, machine numbers, the debugger and the views."""

import json
import math
import pickle
from decimal import Decimal
from functools import cache

import numpy as np
import pytest

import decsim
from decsim import Computer, DecsimError
from decsim.cli.app import main
from decsim.lab.bound.analysis import clock_bound
from decsim.lab.calculator import Calculator
from decsim.lab.debug.session import DebugSession, Move, Reason
from decsim.library import calls
from decsim.library.workbench.backend import answer
from decsim.library.workbench.catalogue import catalogue
from decsim.views.debugger import register_lines

OPTIONS = ["--firmware", "decimal32", "--engine", "reference"]


@cache
def machine():
    return Computer(firmware="decimal32", engine="reference")


def command(capsys, *words):
    with pytest.raises(SystemExit) as stop:
        main([*words, *OPTIONS])
    return stop.value.code, *capsys.readouterr()


def values(computer, *lines):
    return [str(done.result.value) for done in calls.batch(Calculator(computer), lines)]


LINES = {
    "add inf -inf": "NaN",
    "add snan7 1": "NaN7",
    "mul -0 0.00": "-0.00",
    "copy dpd:22500001": "1",
    "copy bid:f8000000": "-Infinity",
    "x = 2.50 * 1E+3": "2.50E+3",
    "-x": "-2.50E+3",
    "copy ans": "-2.50E+3",
    "z = 0.00": "0.00",
    "-z": "-0.00",
    "-0": "-0",
    "-sNaN7": "-sNaN7",
    "-ans": "sNaN7",
    "1/(1/0) + 1.0": "1.000000",
    "nan - 1": "NaN",
    "inf = 3": "3",
    "2 * -inf": "-6",
}


def test_lines_keep_cohorts_and_run_on_through_special_values():
    assert values(machine(), *LINES) == [*LINES.values()]


def test_other_firmwares_keep_their_names_and_hints():
    names = ("plus", "class", "shift", "abs", "copy", "inf")
    assert values(Computer(), *(f"{name} = 2" for name in names), "+".join(names))[-1] == "12"
    with pytest.raises(DecsimError, match="did you mean 'add'"):
        Computer().call("plus", 1, 2)
    with pytest.raises(DecsimError, match=r"use --firmware precise or --firmware precise-small$"):
        Computer().call("cbrt", 1)
    with pytest.raises(DecsimError, match="use --firmware decimal"):
        Computer().call("quantize", 1, 1)


def test_a_big_batch_and_a_map_give_what_single_calls_do():
    computer = Computer(firmware="decimal32", only="copy")
    written = {"-0": "-0", "2.50": "2.50", "1e999": "Infinity", "-1e-999": "-0E-101"}
    assert values(computer, *[f"copy {x}" for x in written] * 40) == [*written.values()] * 40
    found = computer.map("copy", np.array([-np.inf, np.nan, -0.0, 0.5]), round_floats=True)
    assert [*map(str, found.values)] == ["-Infinity", "NaN", "-0", "0.5"]
    assert computer.map("copy", ["snan7"])[0] == machine().call("copy", "snan7")


def test_a_float_is_rounded_once_among_the_subnormals():
    assert str(machine().number(1.49999999e-101, round_floats=True)) == "1E-101"


@pytest.mark.slow
def test_run_shows_words_and_always_succeeds(capsys):
    status, out, _ = command(capsys, "run", "div", "-1", "0", "--encoding", "dpd")
    assert status == 0
    assert {"  result  -Infinity", "  encoded dpd:f8000000"} <= {*out.splitlines()}
    _, out, _ = command(capsys, "run", "copy", "-snan7", "--encoding", "bid", "--json")
    assert json.loads(out)["encoded"] == ["bid:fe000007"]
    assert "unknown encoding" in command(capsys, "run", "1", "--encoding", "bcd")[2]


def test_a_formula_with_special_values_has_a_report(capsys):
    status, out, _ = command(capsys, "run", "1/0 - inf + snan")
    assert (status, "  result  NaN" in out) == (0, True)
    assert "Infinity" in decsim.calculate(machine(), "2 * x", x="inf")._repr_html_()


@pytest.mark.parametrize("text", ["nan", "-snan7"])
def test_a_nan_is_unordered(text):
    nan, one = machine().number(text), machine().number(1)
    for other in (nan, one, 1, 1.5, Decimal("sNaN")):
        assert nan != other
        assert not any([nan == other, nan < other, nan <= other, nan > other, nan >= other])
    assert not any([one < nan, one == nan, one > text])
    assert nan in {nan}
    assert math.isnan(nan)
    assert round(nan, 2) is nan
    assert str(pickle.loads(pickle.dumps(nan))) == str(Decimal(text))


def test_machine_numbers():
    number = machine().number
    assert number("inf") == math.inf
    assert number("-inf") < -(10**9000) < number(0) == number("-0.00")
    assert hash(number("2.50")) == hash(2.5)
    found = -number("0.0"), abs(number("-snan")), *divmod(number("-7.50"), 2), number(1) // 0
    assert [*map(str, found)] == ["-0.0", "sNaN", "-3", "-1.50", "Infinity"]
    assert f"{number('-inf'):>10.2f} {round(number('0.001'), 0)}" == " -Infinity 0"
    assert [*map(str, np.abs(np.array([number("-inf"), number("-0")])))] == ["Infinity", "0"]


def test_state_keeps_special_values_and_cohorts(tmp_path):
    (tmp_path / "kept.uasm").write_text(".state kept\n")
    session = machine().replace(load=tmp_path / "kept.uasm").session()
    for text in ("-Infinity", "sNaN7", "-0.00", "1E+3"):
        session.state["kept"] = text
        assert str(session.state["kept"]) == text


def test_the_debugger():
    session = DebugSession(machine())
    session.start("copynegate", ["0.00"])
    for text, due in {"-inf": "-Infinity", "-0.0": "-0.0", "dpd:7e000007": "sNaN7"}.items():
        session.assign("Y", text)
        assert str(session.evaluate("Y")) == due
    assert session.evaluate("Y != Y and not Y < inf and X < inf")
    lines = register_lines(session, session.state.registers, binary=False)
    assert lines[1].plain.split()[-2:] == ["snan", "sNaN7"]
    for target in ("Y.e", "Y.s", "Y[1]"):
        with pytest.raises(DecsimError):
            session.assign(target, "snan")
    session.add_watch("Y")
    session.add_watch("X")
    stop = session.move(Move.CONTINUE)
    assert (stop.reason, stop.message) == (Reason.WATCHPOINT, "0.00 → -0.00")


def test_traces_name_special_values(capsys, tmp_path):
    _, out, _ = command(capsys, "trace", "add", "-inf", "2.50", "-o", str(tmp_path / "a.vcd"))
    assert "add -Infinity 2.50 → -Infinity" in out
    assert "s-Infinity " in (tmp_path / "a.vcd").read_text()
    computer = {"firmware": "decimal32"}
    request = {"kind": "trace", "computer": computer, "files": {}, "line": "add -inf 2.50"}
    x, y, *_ = json.loads(answer(json.dumps(request)))["answer"]["traces"][0]["registers"]
    assert x[1][0][1].endswith(" inf")
    assert (x[1][0][2], y[1][0][2]) == ("-Infinity", "2.50")


def test_the_catalogue_tells_what_the_assembled_firmware_does():
    listed = next(each for each in catalogue()["firmwares"] if each["name"] == "decimal32")
    assert (listed["ieee"], listed["digits"], listed["schemes"]) == (True, 7, machine().schemes)
    assert listed["functions"] == [*machine().functions]


@pytest.mark.parametrize("function", ["cmp", "add", "mul", "min", "fmod"])
def test_a_bound_covers_special_and_subnormal_operands(function):
    operands = ["1", "-0", "inf", "-inf", "NaN7", "sNaN", "1E-101", "9.999999E+96"]
    bound = clock_bound(machine().image, function).clocks
    assert max(machine().call(function, x, y).cycles for x in operands for y in operands) <= bound

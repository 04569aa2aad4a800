"""A script, a batch or a report never passes what has failed."""

import json
from pathlib import Path

import pytest

from decsim import Computer, calculate, judge

SPIN = ".entry spin(X)\nagain: goto again\n.entry deep(X)\ndown: call down\n return\n"


@pytest.fixture
def run_lines(decsim):
    def run(command, lines):
        Path("my.uasm").write_text(SPIN)
        Path("lines").write_text(lines.replace(" / ", "\n"))
        return decsim(f"{command} lines --load my.uasm --max-cycles 2000")

    return run


@pytest.mark.parametrize(
    "lines",
    [
        "div 6 1 / div 6 0 / assert ans == 6",
        "div 6 1 / div 6 0 / assert ans != 6",
        "a = sqrt 4 / a = sqrt -1 / assert a == 2",
        "a = sqrt 4 / a = 1 + ln(0) / sqrt 9 / assert not a",
        "a = div 1 0 / assert a == ans",
    ],
)
def test_an_assertion_on_no_value_fails(run_lines, lines):
    status, _, err = run_lines("debug --script", lines)
    assert status == 1 and "assertion failed" in err and "has no value" in err


@pytest.mark.parametrize(("call", "cause"), [("spin 1", "cycle limit"), ("deep 1", "overflow")])
def test_a_fault_fails_a_script_which_may_still_look_for_its_cause(run_lines, call, cause):
    status, out, err = run_lines("debug --script", f"sqrt 4 / {call} / print ans / back / sqrt 9")
    assert status == 1 and err.startswith("lines:2: error: ") and cause in err
    assert "ans = none" in out and "sqrt 9 = 3" in out


@pytest.mark.parametrize("failing", ["div 6 0", "spin 1", "sqrt(1 - 2)", "sqrt 1 2"])
def test_a_batch_keeps_no_stale_value(run_lines, failing):
    lines = f"a = 6 / a = {failing} / a + 1 / 5 / {failing} / sqrt ans / a = 4 / sqrt a"
    status, out, _ = run_lines("run --json --batch", lines)
    rows = [json.loads(line) for line in out.splitlines()]
    assert status == 1 and rows[-1]["result"] == "2"
    assert "'a' has no value" in rows[2]["error"] and "'ans' has no value" in rows[5]["error"]


@pytest.mark.parametrize(
    "call", ["exp -1000 --set rounding=ceiling", "mul -1e-60 1e-60 --set rounding=floor"]
)
def test_an_underflow_is_not_called_correctly_rounded(decsim, call):
    out = decsim(f"run {call} --firmware precise").out
    assert "result  0\n" in out and "underflowed to 0" in out and "correctly" not in out


def test_a_remainder_below_the_range_underflows():
    computer = Computer(firmware="precise")
    result = computer.call("fmod", "1.000000001e-95", "1e-95")
    assert result.value == 0 and result.flags == {"inexact", "underflow"}
    assert judge(computer, result).underflowed


def test_zero_to_the_zero_has_no_true_value_in_a_formula_either():
    verdict = calculate(Computer(), "0^0").judge().total
    assert verdict.true is None and verdict.correct


@pytest.mark.parametrize(
    ("formula", "true"),
    [
        ("exp(exp(14000))", "1e+999999"),
        ("3 - cosh(exp(13000))", None),
        ("2^exp(14000)", "1e+999999"),
    ],
)
def test_a_value_far_beyond_the_range_is_judged_without_mpmath(decsim, monkeypatch, formula, true):
    def refuse(*args):
        raise AssertionError("mpmath takes seconds here")

    monkeypatch.setattr("mpmath.libmp.libelefun.mpf_pow_int", refuse)
    status, out, _ = decsim(f'run "{formula}" --set emax=6144 --firmware precise')
    assert status == 1 and f"true    beyond {true or '-1e+999999'}" in out


@pytest.mark.parametrize("reference", ["exp(exp(x))", "2*cosh(exp(x)) - 1", "10^(10^x)"])
def test_a_reference_far_beyond_the_range_is_decided(decsim, reference):
    out = decsim(f'sweep exp --reference "{reference}" --from 1e3 --to 1e9 --count 9 --json').out
    (row,) = json.loads(out)["rows"]
    assert (row["undecided"], row["misrounded"]) == (0, 0)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("4²", "4^2"), ("2*10⁻³", "2*10^-3"), ("√2", "sqrt(2)"), ("sin²(1)", "sin(1)^2")],
)
def test_printed_mathematics_gets_its_spelling(decsim, typed, meant):
    assert f"write {meant}\n" in decsim(f"run '{typed}'").err
    assert f"write {meant}\n" in decsim(f"fit '{typed}' --from 0 --to 1 --num 1 --den 1").err


@pytest.mark.parametrize(
    ("name", "value"), [("arctan", "0.7853981634"), ("arcsinh", "0.881373587")]
)
def test_long_names_of_inverse_functions(decsim, name, value):
    assert f"result  {value}\n" in decsim(f"run '{name}(1)' --firmware precise").out
    assert f"result  {value}\n" in decsim(f"run {name} 1 --firmware precise").out
    assert calculate(Computer(), f"{name} + 1", **{name: 2}).value == 3


@pytest.mark.parametrize(("formula", "constant"), [("sin(pi/4)", "pi"), ("2 * -e", "-e")])
def test_a_rounded_constant_of_a_formula_is_noticed(decsim, formula, constant):
    assert f"notice: {constant} was rounded to 10 digits" in decsim(f"run '{formula}'").err

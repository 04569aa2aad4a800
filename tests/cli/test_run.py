import json
import signal
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest


def test_the_report(decsim):
    status, out, err = decsim("run div 1 3")
    assert (status, err) == (0, "")
    assert out.splitlines()[1:5] == [
        "  result  0.3333333333",
        "  true    0.333333333333333",
        "  error   -3.33e-11 (relative 1.00e-10, 0.33 ulp, correctly rounded)",
        "  flags   inexact",
    ]


@pytest.mark.parametrize(
    ("call", "result"),
    [
        ("add -0.5 -1e-5", "-0.50001"),
        ("ADD -.5 −1", "-1.5"),
        ("mul -0.31D 01 '0.2D 01'", "-6.2"),
        ("--set digits=7 div -2 3", "-0.6666667"),
        ("sub -- -1 -0,5", "-0.5"),
    ],
)
def test_arguments(decsim, call, result):
    status, out, err = decsim(f"run --json {call}")
    assert (status, err) == (0, "")
    assert Decimal(json.loads(out)["result"]) == Decimal(result)


def test_a_rounded_argument_gets_a_notice(decsim):
    status, out, err = decsim("run add 0.123456789012 0")
    assert status == 0
    assert "0.123456789012 was rounded to 10 digits" in err
    assert "  error   0\n" in out


def test_no_result_exits_1(decsim):
    status, out, _ = decsim("run div 1 0 --json")
    report = json.loads(out)
    assert (status, report["result"], report["flags"]) == (1, None, ["divide-by-zero"])
    assert report.pop("results") == [None]
    assert set(report) == {"function", "args", "result", "flags", "cycles", "microinstructions"}


def test_a_fault_exits_1(decsim):
    status, out, err = decsim("run sin 0.5 --max-cycles 10")
    assert (status, out) == (1, "")
    assert ".uasm:" in err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("run", "--batch"),
        ("run sinn 1", "did you mean 'sin'"),
        ("run sin", "argument"),
        ("run sin 1,000", "ambiguous"),
        ("run sin -inf", "no infinity"),
        ("run sin 1 --set digits", "KEY=VALUE"),
        ("run sin 1 --set digts=9", "did you mean 'digits'"),
        ("run --batch absent.txt", "cannot read absent.txt"),
        ("sweep sin --from 2 --to -1", "backwards"),
        ("profile sin --count 0", "at least 1"),
        ("asm -o absent/rom.hex", "cannot write absent/rom.hex"),
    ],
)
def test_wrong_usage_gets_one_line(decsim, line, cause):
    status, out, err = decsim(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_a_batch_goes_on_past_a_bad_line(decsim):
    lines = "# sums\r\n\r\nadd\t0.31D 01  1 ; four\r\nadd one 1\r\ndiv 1 0\r\n"
    Path("calls.txt").write_bytes(lines.encode("utf-16"))
    status, out, _ = decsim("run --batch calls.txt --json")
    first, second, third = map(json.loads, out.splitlines())
    assert (status, Decimal(first["result"]), third["result"]) == (1, Decimal("4.1"), None)
    assert second["line"] == 4
    assert "'one' is not a number" in second["error"]
    assert decsim("run --batch calls.txt").err.startswith("calls.txt:4: error: ")


def test_a_flag_does_not_fail_a_batch(decsim):
    Path("calls.txt").write_text("sqrt -1")
    status, out, _ = decsim("run --batch calls.txt")
    assert status == 0
    assert "= none" in out


@pytest.fixture
def conversation():
    """A batch on a pipe that has answered its first line before being sent another."""
    command = [sys.executable, "-m", "decsim", "run", "--batch", "-"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)

    def heed_interrupts():
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # a shell's background jobs ignore them

    with subprocess.Popen(command, text=True, preexec_fn=heed_interrupts, **pipes) as process:
        print("add 1 2", file=process.stdin, flush=True)
        assert " = 3" in process.stdout.readline()
        yield process


def test_a_closed_pipe_is_quiet(conversation):
    conversation.stdout.close()
    print("add 1 2", file=conversation.stdin, flush=True)
    assert conversation.stderr.read() == ""


def test_ctrl_c_is_quiet(conversation):
    conversation.send_signal(signal.SIGINT)
    assert conversation.stderr.read() == ""
    assert conversation.wait() == 130


def test_an_entry_that_says_what_it_computes_shows_its_error(decsim, tmp_path):
    source = '.entry square(X)\n.computes "x^2"\n fmul X, X, X\n goto round\n'
    (tmp_path / "square.uasm").write_text(source)
    out = decsim("run square 1.111111111 --load square.uasm").out
    assert "true    1.23456790098765\n" in out and "correctly rounded" in out


def test_a_reference_overrides_the_true_value(decsim, tmp_path):
    assert "error   -1.00" in decsim("run add 1 2 --reference x+y+1").out
    verdict = json.loads(decsim("run add 1 2 --reference x+y+1 --json").out)["verdict"]
    assert (float(verdict["true"]), verdict["error"], verdict["correct"]) == (4, -1, False)
    (tmp_path / "calls").write_text("sqrt 4\nsqrt 9\n")
    assert decsim("run --batch calls --reference sqrt(x)").out.count("  true  ") == 2


def test_a_batch_without_calls_gets_a_notice(decsim, tmp_path):
    (tmp_path / "calls").write_text("# nothing yet\n")
    assert decsim("run --batch calls") == (0, "", "decsim: notice: calls has no calls\n")

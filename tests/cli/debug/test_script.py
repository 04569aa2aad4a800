import re
from decimal import Decimal
from pathlib import Path

import pytest

from decsim import Computer
from decsim.cli.debug.language import COMMANDS

# By the manual's timing, 0.309 keeps the multiplier busy for 3 + 0 + 9 passes and 13 shifts.
PRODUCT = """\
.entry product(X, Y)
        multiply X, Y           ; [bold]text[/bold] \x1b[2J
        add      Z, X, Y
        high     X | return
.entry step(X)
        return
"""


@pytest.fixture
def script(decsim):
    def run(commands, options=""):
        Path("my.uasm").write_text(PRODUCT)
        Path("s.dbg").write_text(commands.replace(" / ", "\n"))
        return decsim(f"debug --load my.uasm --script s.dbg {options}")

    return run


def cycles(out):
    return [int(found) for found in re.findall(r"^── cycle (\d+)", out, re.MULTILINE)]


def test_calls_are_echoed_and_chained(script):
    status, out, _ = script("# a comment / sqrt 16 ; four / MUL ans 0.25D 01 / assert ans == 10")
    assert status == 0
    assert out.startswith("(decsim) sqrt 16 ; four\nsqrt 16 = 4")


def test_a_stop_shows_source_registers_units_and_stall(script):
    out = script("word 2", "product 0.5 0.309").out.partition("(decsim)")[2]
    assert "cycle 2 (+2)" in out and "my.uasm:4" in out
    assert re.search(r"▶ +4 +high", out)
    assert re.search(r"\*Z +r3 +\+0\.8090000000 000 e0 +0\.809\n", out)
    assert re.search(r"  X +r1 +\+0\.5000000000 000", out)
    assert re.search(r"multiplier .*24 clocks left", out)
    assert "waits for the multiplier" in out


def test_moves_go_both_ways(script):
    out = script("k 5 / back clock 2 / g 20 / back 2 / w / bk / c", "product 0.5 0.309").out
    assert cycles(out)[:4] == [0, 5, 3, 20]
    assert cycles(out)[-1] == cycles(out)[-3]
    assert "(-2)" in out and "(27 cycles" in out


def test_the_8421_view(script):
    out = script("bits", "product 0.5 0.309").out
    assert "0000.0011 0000 1001 0000" in out


def test_source_text_stays_text(script):
    out = script("list", "product 0.5 0.309").out
    assert "[bold]text[/bold] \\x1b[2J" in out and "\x1b" not in out


def test_a_function_named_like_a_command(script):
    assert "step 0.5 = 0.5" in script("run step 0.5").out


def test_breakpoints_outlast_a_change_of_scheme(script):
    out = script("b block if Y > 0.1 / scheme horner / sin 0.5 / bt / d / c").out
    assert re.search(r"breakpoint 1 ─+ horner.uasm", out)
    assert f"({Computer(scheme='horner').call('sin', Decimal('0.5')).cycles} cycles" in out


def test_set_and_exec(script):
    done = script("set X = 0.25 / set Y=0.5 / exec add Z, X, Y / assert Z == 0.75")
    assert (done.status, done.err) == (0, "")


def test_a_failed_assertion_names_its_line_and_the_values(script):
    status, out, err = script("sqrt 4 /  / assert ans == 3 / sqrt 9")
    assert status == 1 and "sqrt 9" not in out
    assert err.startswith("s.dbg:3: error: assertion failed: ans == 3, where ans = 2")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("contnue", "did you mean 'continue'?"),
        ("sqr 2", "did you mean 'sqrt'?"),
        ("break blok", "did you mean 'block'?"),
        ("back nxt", "did you mean 'next'?"),
        ("help wach", "did you mean 'watch'?"),
        ("Z", "did you mean 'print Z'?"),
        ("break block if", "write 'break PLACE [if COND]'"),
        ("quit now", "write 'quit'"),
        ("set X", "write 'set WHAT = VALUE'"),
        ("clock -1", "whole number from 1 up"),
        ("where", "no call has been started"),
    ],
)
def test_an_unreadable_command_exits_2(script, line, message):
    status, _, err = script(line)
    assert status == 2
    assert err.startswith("s.dbg:1: error: ") and message in err


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command.name)
def test_the_examples_in_help_work(script, command):
    setting = "sin 0.5 / start sin 0.5 / until f_div / break round"
    status, out, err = script(f"{setting} / help {command.name} / {command.example}")
    assert (status, err) == (0, "")
    assert f"example: {command.example}" in out


def test_help_fits_80_columns(script):
    assert max(map(len, script("help").out.splitlines())) <= 80


def test_print_cuts_an_endless_fraction_short(script):
    assert f"2/3 = about 0.{'6' * 25}7\n" in script("p 2/3").out


def test_a_fault_is_a_stop_to_step_back_from(script):
    status, out, _ = script("sin 0.5 / back clock", "--max-cycles 50")
    assert status == 1
    assert "cycle 50 (+50), fault" in out and "cycle 49 (-1)" in out

"""Test files: what passes, what fails, and what is refused."""

import sys

import pytest

import decsim
from decsim import DecsimError

LOAD = ["square.uasm", "parts.uasm"]
PASSING = """
square 2 -> 4.00 exact
square −1,5 → 2.25                 # as typeset
div 1 3 -> 0.3333333333 inexact
div 1 3 -> 0.3333333333
div 1 3 -> 0.3333333335 within 2 ulp inexact
div 6 0 -> none divide-by-zero
pair 1 2 -> 2, 1
x = square 3 -> 9
x + 1 -> 10 cycles <= 100
keep 12 -> none
state total -> 12 ; state stack -> 0 0
turns 100 -> 100
twice 100 -> 100
pair 1 2 -> 2 1 cycles <= 1
sweep square from=0 to=10 count=20
sweep sin --count 5 --max-rel 1e-8
"""
FAILING = {
    "square 2 -> 5": "4",
    "square 2 -> 4 inexact": "4 exact",
    "div 1 3 -> 0.3333333333 exact": "0.3333333333 inexact",
    "div 1 3 -> 0.3333333336 within 2 ulp": "3.00 ulp",
    "square 1e-20 -> 0 within 2 ulp": "1e-40",
    "div 6 0 -> none invalid": "none divide-by-zero",
    "div 6 0 -> 0": "none",
    "square 2 -> none": "4",
    "pair 1 2 -> 2": "2 1",
    "state total -> 1": "0",
    "state totl -> 0": "did you mean 'total'?",
    "pair 1 2 -> 2 1 cycles < 1": "1 cycle",
    "sqare 2 -> 4": "did you mean 'square'?",
    "square 2 4": "takes 1 argument",
    "turns 1000 -> 1000": "parts.uasm:10: the loop runs more often than its '.bound 3'",
    "spin 1": "parts.uasm:17: an endless loop",
    "deep 1": "call-stack overflow",
    "sweep sin --count 5": "not correctly rounded",
    "sweep square --count 5 --reference x^3 --max-ulp 1": "the error in ulps",
    "sweep square --from 1e60 --to 1e61 --count 2 --reference x --max-ulp 1": "wrongly missing",
    "sweep square --count 5 cycles <= 1": "cycles",
    "sweep turns --count 5": "is not known",
}


def test_right_expectations_pass():
    report = decsim.test(text=PASSING, load=LOAD)
    assert report.counts == {"passed": 17, "failed": 0, "skipped": 0}, report.to_text()
    assert report
    report.check()


def test_each_wrong_one_fails_and_says_what_came():
    report = decsim.test(text="\n".join(FAILING), load=LOAD)
    for line, (row, (text, got)) in enumerate(zip(report.rows, FAILING.items(), strict=True), 1):
        assert (row.line, row.text, row.status) == (line, text, "failed")
        assert got in row.got, text
    assert not report
    with pytest.raises(AssertionError, match="<text>:1: failed: square 2 -> 5"):
        report.check()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("square 2 -> 4 inexcat", "did you mean 'inexact'?"),
        ("square 2 ->", "come the results"),
        ("square 2 -> inexact", "come the results"),
        ("square 2 -> 4 exact inexact", "no flags"),
        ("square 2 -> 4 within 2", "within 2 ulp"),
        ("square 2 => 4", "after '->'"),
        ("square 2 -> 4 -> 16", "one '->'"),
        ("-> 4", "must stand before"),
        ("mode angle=rad -> 4", "must stand before"),
        ("state total", "state total -> 12"),
        ("state total -> 0 cycles <= 3", "takes no clocks"),
        ("cycles >= 3", "cycles <= 25"),
        ("cycles <= 2.5", "whole number"),
        ("cycles <= 25", "no call comes"),
        ("computer --firmwear precise", "did you mean '--firmware'?"),
        ("computer --digits 12 --set digits=9", "given twice"),
        ("computer --load", "needs a value"),
        ("computer scheme=hroner\nadd 1 1 -> 2", "horner"),
        ("sweep sin --max-ulp", "needs a value"),
        ("sweep sin -> 4", "unknown option"),
    ],
)
def test_a_mistyped_line_is_refused_with_its_place(line, message):
    with pytest.raises(DecsimError, match=r"^<text>:2: error: ") as refusal:
        decsim.test(text=f"# a comment\n{line}")
    assert message in str(refusal.value)


def test_a_limit_is_on_the_call_before_it_or_else_on_all_that_follow():
    text = "cycles <= 1\npair 1 2\nsquare 2\ncomputer\nsquare 2\npair 1 2\nx = 1\ncycles <= 0"
    rows = decsim.test(text=text, load=LOAD).rows
    assert [(row.line, row.status) for row in rows] == [(2, "passed"), (3, "failed"), (8, "failed")]


def test_a_file_without_a_case_fails_the_run(folder):
    (folder / "a.test").write_text("square 2 -> 4")
    (folder / "b.test").write_text("square 2  # -> 4")
    report = decsim.test(".", load="square.uasm")
    assert (report.passed, report.counts["passed"]) == (False, 1)
    assert report.problems[0].startswith("b.test has no case")


def test_paths_start_at_the_file_and_given_options_win(folder):
    (folder / "t").mkdir()
    (folder / "t/a.test").write_text(
        "computer digits=8 --load ../square.uasm\nsquare 2 -> 4\ndiv 2 3 -> 0.66666667"
    )
    (folder / "mine.uasm").write_text(".entry square(X)\nreturn")
    assert decsim.test("t/a.test").passed
    rows = decsim.test("t/a.test", settings={"digits": 7}, load="mine.uasm").rows
    assert [row.got for row in rows] == ["2", "0.6666667 inexact"]
    assert rows[0].debug == "decsim debug square 2 --set digits=7 --load mine.uasm"


def test_a_failure_gives_the_state_and_modes_that_its_call_found():
    text = "keep 7\nmode rounding=floor\ndiv 2 3 -> 0.6666666667\nsweep div"
    wrong, sweep = decsim.test(text=text, load=LOAD, settings={"rounding": "dynamic"}).rows
    assert wrong["setup"] == ["mode rounding=floor", "set total = 7"]
    assert "a sweep's calls start from rounding=half-even" in sweep.got


def test_a_loop_that_counts_for_ever_is_stopped_sooner_the_second_time(monkeypatch):
    monkeypatch.setattr("decsim.lab.testing.calls._OWN_SHARE", 500)
    first, second = decsim.test(text="count 1.2345671\n" * 2, load=LOAD).rows
    assert "cycle limit of 2,000," in first.got
    assert "cycle limit of 100," in second.got


def test_the_engines_agree_and_none_but_the_reference_is_needed(folder, monkeypatch):
    (folder / "args.txt").write_text("1\n10\n100\n" * 4 + "1000\n")
    text = """
        keep 3
        state total -> 3
        twice 100 -> 100
        sweep twice --from 1 --to 999 --count 30 --reference x
        twice 1000
        sweep twice --args args.txt --reference x
    """
    native = decsim.test(text=text, load=LOAD, engine="native")
    assert [row.status for row in native.rows] == [*["passed"] * 3, *["failed"] * 2]
    assert native.rows[-1].debug.startswith("decsim debug twice 1000 ")
    monkeypatch.setitem(sys.modules, "decsim.engines.native.engine", None)
    reference = decsim.test(text=text, load=LOAD, engine="reference")
    assert [row.got for row in reference.rows] == [row.got for row in native.rows]
    assert reference.coverage == native.coverage


def test_a_long_call_starts_again_natively_from_the_state_that_it_found(folder, monkeypatch):
    monkeypatch.setattr("decsim.lab.testing.calls._BUILD_CLOCKS", 0)
    (folder / "long.uasm").write_text(
        ".state last\n.entry swap(X)\nrecall r11, last\nsave X, last\neset i6, 3000\n"
        ".again: esub i6, i6, 1 | goto .again if greater\nmove X, r11\nreturn"
    )
    report = decsim.test(text="swap 5 -> 0\nswap 6 -> 5", load="long.uasm")
    assert [(row.status, row.cycles) for row in report.rows] == [("passed", 3005)] * 2
    assert max(line["runs"] for line in report.coverage.files[0]["lines"]) == 6000

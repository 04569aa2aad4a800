"""Coverage, against counts by hand; and the marking of submissions."""

import csv
from xml.etree import ElementTree

import pytest

import decsim

MAGNITUDE = """\
.macro clear_sign R
        goto    .done if not R.s
        set     R.s, false
.done:
.end
.entry magnitude(X)
        clear_sign X
        return
"""


@pytest.fixture(autouse=True)
def magnitude(folder):
    (folder / "m.uasm").write_text(MAGNITUDE)


def test_words_and_ways_are_counted_at_a_macro_and_at_its_use(folder):
    text = "magnitude 1 -> 1\nmagnitude 2 -> 2"
    report = decsim.test(text=text, load="m.uasm", lcov="m.info", coverage=True, min_coverage=61)
    assert report.problems == ["the coverage is 60.0%, below 61%"]
    (file,) = report.coverage.files
    assert {line["line"]: line["runs"] for line in file["lines"]} == {2: 2, 3: 0, 7: 2, 8: 2}
    assert (folder / "m.info").read_text().split() == [
        *("TN:", "SF:m.uasm", "BRDA:2,0,0,2", "BRDA:2,0,1,0", "BRDA:7,0,0,2", "BRDA:7,0,1,0"),
        *("BRF:4", "BRH:2", "DA:2,2", "DA:3,0", "DA:7,2", "DA:8,2", "LF:4", "LH:3"),
        "end_of_record",
    ]
    assert "never    3" in report.to_text() and "always taken" in report.to_text()


def test_the_coverage_of_several_computers_adds_up():
    text = "magnitude 1 -> 1\ncomputer digits=12\nmagnitude -1 -> 1"
    report = decsim.test(text=text, load="m.uasm", min_coverage=100)
    assert (report.passed, report.coverage.words, report.coverage.ways_taken) == (True, 3, 2)


def test_the_firmware_is_covered_only_if_asked_for():
    assert not decsim.test(text="add 1 1 -> 2", min_coverage=0).passed
    report = decsim.test(text="add 1 1 -> 2", cover_firmware=True)
    assert report.coverage.words == len(decsim.Computer().image.words)


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_bad_submission_costs_only_its_row(folder, jobs):
    bodies = {
        "=right&<.uasm": MAGNITUDE,
        "broken\x1b.uasm": ".entry magnitude(X)\nfmull X",
        "endless.uasm": ".entry magnitude(X)\n.a: goto .a",
        "half.uasm": ".entry magnitude(X)\nreturn",
        "other.uasm": ".entry other(X)\nreturn",  # which leaves the teacher's file loaded
    }
    for name, body in bodies.items():
        (folder / f"{name}.s").write_text(body)
    (folder / "teacher.uasm").write_text('.entry magnitude(X)\ngoto inner\n.include "inner.uasm"')
    (folder / "inner.uasm").write_text("inner: set X.s, false\nreturn")
    text = "computer --load teacher.uasm\nmagnitude 1 -> 1\nmagnitude -1 -> 1"
    report = decsim.test(text=text, each="*.s", junit="marks.xml", jobs=jobs)
    header, *rows = csv.reader(report.to_csv().splitlines())
    assert ",".join(header[:8]) == "submission,passed,passes,cases,skipped,clocks,words,coverage"
    assert [row[:8] for row in rows] == [
        ["'=right&<.uasm.s", "yes", "2", "2", "0", "3", "3", "100.0"],
        ["broken\\x1b.uasm.s", "no", "0", "2", "0", "", "", ""],
        ["endless.uasm.s", "no", "0", "2", "0", "", "1", "0.0"],
        ["half.uasm.s", "no", "1", "2", "0", "1", "1", "100.0"],
        ["other.uasm.s", "no", "2", "2", "0", "3", "1", "0.0"],
    ]
    assert report.rows[-1].cause == "no case runs a word of this submission"
    suites = ElementTree.parse("marks.xml").getroot()
    assert suites[0].get("name") == "=right&<.uasm.s"
    assert [suite.get("failures") for suite in suites] == ["0", "3", "2", "1", "1"]


def test_a_reference_pins_what_a_submission_must_compute(folder):
    (folder / "own.s").write_text('.entry square(X)\n.computes "x"\nreturn')
    with pytest.warns(decsim.Notice, match="judged against its own"):
        assert decsim.test(text="sweep square count=5", each="own.s").passed
    assert not decsim.test(text="sweep square count=5 reference=x*x", each="own.s").passed

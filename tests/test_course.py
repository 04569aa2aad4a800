"""examples/course: the solutions pass, and the starting files and plausible mistakes fail."""

import re
from dataclasses import dataclass
from pathlib import Path

import pytest

import decsim

COURSE = Path(__file__).parent.parent / "examples" / "course"
EXERCISES = sorted(path.parent.name for path in COURSE.glob("*/tests.txt"))


@dataclass(frozen=True)
class Mistake:
    """An edit of a solution, and the first line of the tests that it fails."""

    exercise: str
    name: str
    edits: dict[str, str]  # patterns that match once, and their replacements
    line: str  # how that line begins
    got: str  # a pattern for what came instead

    def source(self) -> str:
        text = (COURSE / self.exercise / "solution.uasm").read_text(encoding="utf-8")
        for pattern, replacement in self.edits.items():
            text, count = re.subn(pattern, replacement, text)
            assert count == 1, pattern
        return text


MISTAKES = [
    Mistake(
        "1-squares",
        "subtracts the wrong way round",
        {"gap, X, Y": "gap, Y, X"},
        "squares 5 3",
        "-16 exact",
    ),
    Mistake(
        "1-squares",
        "subtracts the squares",
        {
            "fsub +gap, X, Y": "fmul gap, Y, Y",
            "fadd +X, X, Y": "fmul X, X, X",
            "fmul +X, X, gap": "fsub X, X, gap",
        },
        "squares 1.234567891 1.234567890",
        r"2\.469e-9 inexact",
    ),
    Mistake(
        "1-squares",
        "does not round",
        {"goto +round": "return"},
        "squares 3.141592654 2.718281828",
        r"2\.480548307\d+ exact",
    ),
    Mistake(
        "2-clamp",
        "trusts the sign of a zero",
        {r"compare U, 0 .*": ""},
        "clamp 5 -2 -2",
        "none invalid",
    ),
    Mistake(
        "2-clamp",
        "rounds an exact result",
        {r"\n +return": "\n goto round"},
        "clamp 1e-20 -1 1",
        "1e-20 inexact",
    ),
    Mistake(
        "2-clamp",
        "checks the limits last",
        {r"(.*fail_invalid\n)(.*\n.*\n)": r"\2\1"},
        "clamp 0 9 1",
        "9 exact",
    ),
    Mistake(
        "3-digit-sum",
        "stops at the first zero",
        {r"compare X, 0 .*": "ecompare digit, 0 | goto .next if greater"},
        "digit_sum 105",
        "1 exact",
    ),
    Mistake(
        "3-digit-sum",
        "leaves the digit in the carry tetrad",
        {r"put +X, 1, 0 +\|": ""},
        "digit_sum 1234567891",
        r".*\.bound.*",
    ),
    Mistake(
        "3-digit-sum",
        "takes four words a turn",
        {r"\| eadd": "\n eadd"},
        "cycles <= 50",
        "54 cycles",
    ),
    Mistake(
        "4-tally",
        "rounds only the mean",
        {r"call +round\n( +move)": r"\1"},
        "tally 0.26",
        r"1000000000\.26 .*",
    ),
    Mistake(
        "4-tally",
        "counts a sample that overflows",
        {r"( +recall +U, total(?s:.*))( +recall +U, count\n.*\n)": r"\2 save new_count, count\n\1"},
        "state count -> 1",
        "2",
    ),
    Mistake(
        "4-tally",
        "clears only the total",
        {r"save +0, count +\|": ""},
        "state count -> 0",
        "4",
    ),
    Mistake(
        "5-overlap",
        "does not hide the division",
        {r"( +fdiv .*\n)( +fmul.finish P\n)": r"\2\1"},
        "cycles <= 415",
        r"4\d\d cycles",
    ),
    Mistake(
        "5-overlap",
        "adds to a product before it is finished",
        {r"( +fmul.finish Q\n)\n( +fadd .*\n)": r"\2\1"},
        "lambert 0.102",
        r"0\.\d+ inexact",
    ),
    Mistake(
        "5-overlap",
        "starts a product over another",
        {r"( +fmul.finish P\n)\n( +fmul.start +Q.*\n)": r"\2\1"},
        "lambert 0.5",
        r"0\.\d+ inexact",
    ),
]


def run_tests(exercise, submission):
    # The reference engine is the browser's, and has nothing to translate first.
    return decsim.test(COURSE / exercise / "tests.txt", load=submission, engine="reference")


def failures(report):
    return [row for row in report.rows if row.status == "failed"]


def test_each_of_five_exercises_has_three_mistakes():
    assert len(EXERCISES) == 5
    assert [mistake.exercise for mistake in MISTAKES] == sorted(3 * EXERCISES)


@pytest.mark.parametrize("exercise", EXERCISES)
def test_solution_passes_with_full_coverage(exercise):
    report = run_tests(exercise, COURSE / exercise / "solution.uasm")
    report.check()
    assert report.coverage.percent == 100
    assert report.warnings == ()


@pytest.mark.parametrize("exercise", EXERCISES)
def test_starting_file_assembles_and_fails(exercise):
    report = run_tests(exercise, COURSE / exercise / "start.uasm")
    assert not report.passed
    assert 0 < len(failures(report)) < len(report.rows)
    assert report.warnings == ()


def test_horners_rule_fails_every_limit_on_clocks_and_nothing_else():
    report = run_tests("5-overlap", COURSE / "5-overlap" / "start.uasm")
    assert failures(report) == [row for row in report.rows if row.text.startswith("cycles")]


@pytest.mark.parametrize("mistake", MISTAKES, ids=lambda each: f"{each.exercise} {each.name}")
def test_mistake_fails_for_its_own_reason(mistake, tmp_path):
    submission = tmp_path / "submission.uasm"
    submission.write_text(mistake.source(), encoding="utf-8")
    report = run_tests(mistake.exercise, submission)
    assert not report.passed
    first = failures(report)[0]
    assert first.text.startswith(mistake.line)
    assert re.fullmatch(mistake.got, first.got)


def test_links_lead_somewhere():
    for page in COURSE.rglob("README.md"):
        targets = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
        assert [target for target in targets if not (page.parent / target).exists()] == [], page

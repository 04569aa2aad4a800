"""Reading `.decTest` files."""

import pytest
import vectors
from programs import unavailable

import decsim

CONTEXT = "version: 2.59\nPrecision: 9\nrounding: half_up -- note\nmaxExponent: 99\n"
CASES = """
a1 add '5.75' "3.3" -> 9.05
a2 divide 2 3 -> 0.666666667 Inexact Rounded  -- it's rounded
a3 divide 1 0 -> Infinity Division_by_zero
a4 multiply 9E+99 10 -> Infinity Overflow Inexact Rounded
b1 divide 2 3 -> 0.666666667
b2 subtract 3 1 -> 1
s1 add # 1 -> NaN Invalid_operation
s2 add Inf 1 -> Infinity
s3 rotate 1 1 -> 10
s4 toSci '1 -- 2' -> NaN Conversion_syntax
s5 add 1234567891 0 -> 1.23456789E+9 Inexact Rounded
rounding: down
a5 divide 2 3 -> 0.666666666 Inexact Rounded
precision: 3
s6 add 1 1 -> 2
"""


@pytest.mark.parametrize("settings", [{}, {"rounding": "dynamic"}])
def test_each_case_runs_in_its_context_or_is_skipped(folder, settings):
    (folder / "cases.decTest").write_text(CONTEXT + CASES)
    (folder / "all.decTest").write_text("dectest: cases")
    report = decsim.test("all.decTest", settings=settings)
    verdicts = {"a": "passed", "b": "failed", "s": "skipped"}
    assert [row.status for row in report.rows] == [verdicts[row.text[0]] for row in report.rows]
    assert (len(report.rows), [*report.skips.values()]) == (13, [1] * 6)


def test_skips_alone_do_not_pass():
    report = decsim.test(text=CONTEXT + "a add 1 1 -> 2", name="a.decTest", settings={"digits": 12})
    assert (report.passed, report.problems) == (False, ["no case was run"])


@pytest.mark.parametrize(
    "line", ["a add 1 1 -> 2 Inexcat", "a add 1 1 2", "precison: 9", "rounding: odd", "dectest: a"]
)
def test_a_bad_line_is_refused_with_its_place(folder, line):
    (folder / "a.decTest").write_text(CONTEXT + line)
    with pytest.raises(decsim.DecsimError, match=r"^a\.decTest:5: error: "):
        decsim.test("a.decTest")


@pytest.mark.slow
def test_a_published_file_passes_with_every_case_counted():
    path = vectors.OUTSIDE["dectest.tsv"] / "dectest" / "ddMultiply.decTest"
    if not path.is_file():
        unavailable("../shared/vectors/dectest/ is absent")
    report = decsim.test(path)
    cases = [line for line in path.read_text().splitlines() if line.startswith("ddmul")]
    assert report.passed and len(report.rows) == len(cases)
    assert report.counts["passed"] > 200

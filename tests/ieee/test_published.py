"""The General Decimal Arithmetic testcases for the three formats, and text and words in and out."""

import re
from decimal import Decimal

import pytest
from machines import computer
from programs import unavailable
from vectors import OUTSIDE

import decsim
from decsim import Computer, DecsimError

FOLDER = OUTSIDE["dectest.tsv"] / "dectest"
HEAD = "precision: 7\nmaxExponent: 96\nminExponent: -95\nclamp: 1\nrounding: half_even\n"


@pytest.mark.parametrize(
    "pattern", ["d[sd][EC][na]*", pytest.param("*", marks=pytest.mark.slow)], ids=["words", "all"]
)
def test_the_suite_passes_on_text_and_flags(pattern):
    if not (files := sorted(FOLDER.glob(f"{pattern}.decTest"))):
        unavailable("../shared/vectors/dectest/ is absent")
    report = decsim.test(*files)
    report.check()
    assert {*report.skips} <= {"a null operand", "the rounding 05up"}
    lines = (line for file in files for line in file.read_text("latin-1").splitlines())
    assert len(report.rows) == sum(bool(re.match(r"\s*\w+ .*->", line)) for line in lines)


@pytest.mark.parametrize(
    ("case", "passes"),
    [
        ("add 1.20 1.30 -> 2.50", True),
        ("add 1.20 1.30 -> 2.5", False),
        ("multiply -1 0 -> 0", False),
        ("divide 1 3 -> 0.3333333 Rounded", False),
        ("multiply 1E-101 0.6 -> 1E-101 Inexact Subnormal", False),
        ("add NaN12 1 -> NaN", False),
        ("apply -7.50 -> #A23003D0", True),
        ("apply -7.5 -> #A23003D0", False),
        ("toSci 1..2 -> NaN Conversion_syntax", True),
        ("toSci 1.2 -> NaN Conversion_syntax", False),
        ("xor 1100 1010 -> 110", True),
    ],
)
def test_a_case_can_fail_by_its_cohort_sign_payload_or_flag(case, passes):
    assert decsim.test(text=f"{HEAD}t1 {case}", name="t.decTest").passed is passes


def test_a_test_file_compares_cohorts_unless_it_has_a_tolerance():
    lines = "mul 2.5 2 -> 5.0", "mul 2.5 2 -> 5", "mul 2.5 2 -> 5 within 1 ulp", "mul -1 0 -> 0"
    lines += "div -1 0 -> -Infinity divide-by-zero", "sqrt -1 -> NaN", "sqrt 1 -> NaN within 9 ulp"
    rows = decsim.test(text="\n".join(lines), firmware="decimal32").rows
    assert [row.status == "passed" for row in rows] == [True, False, True, False, True, True, False]


def test_words_worked_by_hand():
    """−7.50 has the biased exponent 396 and the coefficient 750, whose declet is 0x3d0."""
    machine = computer(firmware="decimal64")
    words = {"dpd": 0xA230_0000_0000_03D0, "bid": 1 << 63 | 396 << 53 | 750}
    for encoding, word in words.items():
        assert machine.encode("-7.50", encoding) == word
        assert str(machine.decode(word, encoding)) == "-7.50"
        assert str(machine.call("abs", f"{encoding}:{word:016X}").value) == "7.50"
    with pytest.raises(DecsimError, match="come 16 hexadecimal digits, not '12'"):
        machine.call("abs", "dpd:12")
    with pytest.raises(DecsimError, match="only decimal32, decimal64 and decimal128"):
        computer().encode(1)


@pytest.mark.parametrize(
    ("text", "value", "flags"),
    [
        ("1.2345675", "1.234568", {"inexact"}),
        ("0." + "0" * 50 + "12345665" + "0" * 50 + "1", "1.234567E-51", {"inexact"}),
        ("1e96", "1.000000E+96", set()),
        ("-1e99999999999999999999", "-Infinity", {"overflow", "inexact"}),
        ("5e-102", "0E-101", {"underflow", "inexact"}),
        ("1 000", "NaN", {"invalid"}),
    ],
)
def test_the_machine_converts_text(text, value, flags):
    result = computer(firmware="decimal32").convert(text)
    assert (str(result.value), result.flags) == (value, flags)


def test_the_format_is_the_firmwares():
    assert Computer(firmware="decimal32", precision="enhanced").call("div", 2, 3).value == Decimal(
        "0.6666667"
    )
    with pytest.raises(DecsimError, match="decimal64 has its own digits, 16"):
        Computer(firmware="decimal64", settings={"digits": 12})

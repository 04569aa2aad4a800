"""The firmware against Cowlishaw's General Decimal Arithmetic testcases."""

from decimal import Decimal

import pytest
import vectors
from machines import computer

from tools.correct_rounding import correct

ARITHMETIC = {"add": 2407, "sub": 855, "mul": 442, "div": 782, "sqrt": 131, "cmp": 999}
FUNCTIONS = {"ln": 233, "log10": 242, "exp": 224, "pow": 722}


def calls(function, **keys):
    known = vectors.rows("dectest.tsv")
    rows = [row for row in known if row["function"] == function]
    assert len(rows) == (ARITHMETIC | FUNCTIONS)[function]
    for row in rows:
        digits, rounding = row["digits"], row["rounding"]
        machine = computer(digits=int(digits), rounding=rounding, emax=6144, **keys)
        yield row, machine, machine.call(function, *row["args"].split())


@pytest.mark.slow
@pytest.mark.parametrize("function", ARITHMETIC)
def test_every_row_has_its_value_and_its_inexact_flag(function):
    for row, _, result in calls(function, engine="reference"):
        flags = {"inexact"} if row["inexact"] == "1" else set()
        assert (result.value, result.flags) == (Decimal(row["expected"]), flags), row


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.slow
def test_precise_rounds_every_row_correctly(function):
    """The suite calls every power with a fractional exponent inexact, even 0.04^0.5."""
    exact_after_all = 0
    for row, machine, result in calls(function, firmware="precise"):
        due = correct(machine, function, result.args)
        assert (result.value, result.flags) == due, row
        assert due.value == Decimal(row["expected"]), row
        if due.flags != ({"inexact"} if row["inexact"] == "1" else set()):
            assert not due.flags and result.args[1] % 1, row
            exact_after_all += 1
    assert exact_after_all == (55 if function == "pow" else 0)

"""The firmware against Cowlishaw's General Decimal Arithmetic testcases."""

import decimal
from collections import Counter
from decimal import Decimal

import pytest
import vectors
from machines import computer

ARITHMETIC = {"add": 2407, "sub": 855, "mul": 442, "div": 782, "sqrt": 131, "cmp": 999}
FUNCTIONS = {"ln": 233, "log10": 242, "exp": 224, "pow": 722}


def calls(function, **keys):
    known = vectors.rows("dectest.tsv")
    uses = Counter(
        (row["digits"], row["rounding"]) for row in known if row["function"] in FUNCTIONS
    )
    rows = [row for row in known if row["function"] == function]
    assert len(rows) == (ARITHMETIC | FUNCTIONS)[function]
    for row in rows:
        digits, rounding = row["digits"], row["rounding"]
        worth_translating = function in FUNCTIONS and uses[digits, rounding] >= 200
        engine = "native" if worth_translating else "reference"
        machine = computer(digits=int(digits), rounding=rounding, emax=6144, engine=engine, **keys)
        yield row, machine.call(function, *row["args"].split())


@pytest.mark.parametrize("function", ARITHMETIC)
def test_every_row_has_its_value_and_its_inexact_flag(function):
    for row, result in calls(function):
        flags = {"inexact"} if row["inexact"] == "1" else set()
        assert (result.value, result.flags) == (Decimal(row["expected"]), flags), row


@pytest.mark.parametrize("function", FUNCTIONS)
def test_precise_gives_each_row_or_is_within_its_bound(function):
    wide = decimal.Context(80, Emax=10**6, Emin=-(10**6))
    for row, result in calls(function, firmware="precise"):
        if result.value != Decimal(row["expected"]):
            true = getattr(wide, function.replace("pow", "power"))(*result.args)
            error = wide.subtract(result.value, true).copy_abs()
            bound = Decimal("0.6" if function == "pow" else "0.5001")
            bound += Decimal("0.5") * (not row["rounding"].startswith("half"))
            assert error.scaleb(int(row["digits"]) - 1 - true.adjusted()) <= bound, row

"""The arithmetic against Cowlishaw's General Decimal Arithmetic testcases."""

import csv
from decimal import Decimal
from pathlib import Path

import pytest
from machines import computer

SHARED = Path(__file__).parents[3] / "shared"
ROWS = {"add": 2407, "sub": 855, "mul": 442, "div": 782, "sqrt": 131, "cmp": 999}


@pytest.mark.skipif(not SHARED.is_dir(), reason="the testcases are in ../shared, which is absent")
@pytest.mark.parametrize("function", ROWS)
def test_every_row_has_its_value_and_its_inexact_flag(function):
    with (SHARED / "vectors" / "dectest.tsv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["function"] == function]
    assert len(rows) == ROWS[function]
    wrong = []
    for row in rows:
        machine = computer(digits=int(row["digits"]), rounding=row["rounding"], emax=6144)
        result = machine.call(function, *row["args"].split())
        flags = {"inexact"} if row["inexact"] == "1" else set()
        if (result.value, result.flags) != (Decimal(row["expected"]), flags):
            wrong.append((row["id"], result))
    assert not wrong

"""Calls whose true value is exact, a tie, or very near one."""

from decimal import Decimal

import pytest
import vectors
from machines import computer

from tools.correct_rounding import correct


@pytest.mark.slow
def test_every_row_is_correctly_rounded_and_has_its_flag():
    rows = vectors.rows("hard-to-round.tsv")
    assert len(rows) == 276
    for row in rows:
        machine = computer(
            firmware="precise", digits=int(row["digits"]), emax=6144, rounding=row["rounding"]
        )
        result = machine.call(row["function"], *row["args"].split())
        due = Decimal(row["result"]), {"inexact"} if row["inexact"] == "yes" else set()
        assert (result.value, result.flags) == due, row
        assert correct(machine, row["function"], result.args) == due, row

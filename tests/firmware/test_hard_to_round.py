"""Calls whose true value is exact, a tie, or very near one."""

import decimal
from decimal import Decimal

import vectors
from machines import computer


def test_precise_gives_the_correctly_rounded_result_or_its_neighbour():
    """That is all that its bound of just over half an ulp promises here."""
    rows = vectors.rows("hard-to-round.tsv")
    assert len(rows) == 276
    for row in (row for row in rows if row["rounding"] == "half-even"):
        digits, right = int(row["digits"]), Decimal(row["result"])
        machine = computer(firmware="precise", digits=digits, emax=int(row["emax"]))
        found = machine.call(row["function"], *row["args"].split()).value
        context = decimal.Context(digits)
        assert context.next_minus(right) <= found <= context.next_plus(right), row
        if row["inexact"] == "no":
            assert found == right, row

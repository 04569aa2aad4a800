"""Tables 1 and 2, against an independent recomputation with mpmath at 40–60 digits."""

import pytest

from decsim.approx.autocorrection import autocorrect
from decsim.lab.paper.approximations import table_1_fit, table_2_fit
from decsim.lab.paper.published.approximations import TABLE_1, TABLE_2, TABLE_2_ERROR_APPROXIMANTS

LINEAR_ERRORS = {
    ("sqrt(x)", 2, 2): (8.0207e-07, 1.1343e-06),
    ("sqrt(x)", 3, 3): (1.9288e-09, 2.7277e-09),
    ("cos(pi*x/4)", 0, 3): (2.7624e-08, 3.8932e-08),
    ("cos(pi*x/4)", 1, 2): (2.4452e-08, 3.3603e-08),
    ("cos(pi*x/4)", 2, 2): (6.8724e-11, 9.3739e-11),
    ("cos(pi*x/4)", 0, 5): (5.5543e-14, 7.8416e-14),
    ("cos(pi*x/4)", 2, 3): (3.9462e-14, 5.4587e-14),
    ("sin(pi*x/4)", 0, 4): (3.3883e-12, 4.7918e-12),
    ("sin(pi*x/4)", 2, 2): (3.2370e-12, 4.5778e-12),
    ("sin(pi*x/4)", 0, 5): (3.3556e-15, 4.7456e-15),
    ("sin(pi*x/2)", 1, 1): (1.4250e-04, 1.4250e-04),
    ("sin(pi*x/2)", 0, 4): (6.6762e-09, 6.6762e-09),
    ("sin(pi*x/2)", 2, 2): (6.2789e-09, 6.2789e-09),
    ("sin(pi*x/2)", 3, 3): (6.0097e-14, 6.0097e-14),
    ("tan(pi*x/4)", 1, 1): (6.3911e-06, 6.3911e-06),
    ("tan(pi*x/4)", 2, 1): (1.5850e-08, 1.5850e-08),
    ("tan(pi*x/4)", 2, 2): (2.4869e-11, 2.4869e-11),
    ("atan(x)", 0, 7): (7.4974e-08, 1.0225e-07),
    ("atan(x)", 2, 3): (1.6088e-08, 5.1184e-08),
    ("atan(x)", 0, 9): (1.7883e-09, 2.4540e-09),
    ("atan(x)", 3, 3): (5.3977e-10, 1.9306e-09),
    ("atan(x)", 4, 4): (1.1550e-12, 4.6798e-12),
    ("atan(x)", 5, 4): (5.4175e-14, 2.3015e-13),
}
NONLINEAR = {
    15: (7.6e6, 1.30e-5),
    20: (9.6e7, 8.10e-7),
    25: (3.6e9, 1.27e-8),
    35: (1.2e11, 1.21e-11),
    40: (1.1e11, 7.54e-13),
    50: (1.1e11, 7.31e-16),
}


def key(row):
    return row.function, row.den, row.num


def errors(result):
    return float(result.evidence.max_abs), float(result.evidence.max_rel)


def test_the_tables_are_whole():
    assert [key(row) for row in TABLE_1] == list(LINEAR_ERRORS)
    assert [column.taylor for column in TABLE_2] == list(NONLINEAR)


@pytest.mark.parametrize("row", TABLE_1, ids=lambda row: str(key(row)))
def test_table_1_linear_columns(row):
    expected = LINEAR_ERRORS[key(row)]
    assert errors(table_1_fit(row, method="linear")) == pytest.approx(expected, rel=0.01, abs=0)


@pytest.mark.parametrize("row", [row for row in TABLE_1 if row.nodes], ids=lambda r: str(key(r)))
def test_twenty_nodes_explain_the_rows_that_are_printed_otherwise(row):
    linear = table_1_fit(row, method="linear", nodes=row.nodes)
    assert errors(linear) == pytest.approx((row.max_abs, row.max_rel), rel=0.02, abs=0)


@pytest.mark.parametrize("column", TABLE_2, ids=lambda column: str(column.taylor))
def test_table_2(column):
    cond, error = NONLINEAR[column.taylor]
    evidence = table_2_fit(column.taylor).evidence
    assert float(f"{float(evidence.cond):.1e}") == cond
    assert float(evidence.max_abs) == pytest.approx(error, rel=0.01, abs=0)
    assert (column.cond, column.max_abs) == pytest.approx((cond, error), rel=0.03, abs=0)


@pytest.mark.parametrize(
    ("pair", "expected"), [((15, 20), 6.8e-5), ((25, 35), 6.8e-9), ((40, 50), 2.0e-10)]
)
def test_table_2_error_approximants(pair, expected):
    first = table_2_fit(pair[0])
    error = float(autocorrect(first, taylor=pair[1]).error_approximant_error)
    assert float(f"{error:.1e}") == expected
    assert float(f"{error:.0e}") == TABLE_2_ERROR_APPROXIMANTS[pair]

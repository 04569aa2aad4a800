"""Limits: the judge, the compiler and `fit` all find the same one."""

from decimal import Decimal

import pytest

import decsim
from decsim.approx import Problem
from decsim.functions.analysis.values import Pole, Values
from decsim.functions.record import Function
from decsim.functions.reference import with_reference
from decsim.lab.accuracy.single_result import removable_limit
from decsim.machine.description import Description


@pytest.mark.parametrize(
    ("formula", "x", "limit"),
    [
        ("(1 - cos(x))/x^2", 0, "0.5"),
        ("ln(x)/(x - 1)", 1, "1"),
        ("sin(pi*x)/(x - 2)", 2, "3.1415926535897932385"),
        ("x*ln(x)", 0, "0"),
        ("exp(-1/x^2)", 0, "0"),
        ("abs(x)^0.1*x/x", 0, "0"),
        ("2 + abs(x)^0.1*x/x", 0, "2"),
        ("1e-200/1e-150 + x*x/x", 0, "1e-50"),
        ("ln(abs(x))", 0, None),
        ("1/x", 0, None),
        ("1/x^2", 0, None),
        ("exp(1/x^2)", 0, None),
        ("ln(x)", 0, None),
        ("abs(x)/x", 0, None),
        ("sin(1/x)", 0, None),
        ("sqrt(x)", -1, None),
    ],
)
def test_limits(formula, x, limit):
    record = with_reference(Function("g"), formula)
    assert removable_limit(record, [Decimal(x)], Description()) == (limit and Decimal(limit))

    try:
        compiled = Values(record.formula, Description()).continued(Decimal(x))
    except Pole:
        compiled = None
    low = x if formula in ("x*ln(x)", "ln(x)") else x - 1
    try:
        fitted = Problem(record.formula, (low, x + 1), 0, 0).f(x)
    except decsim.DecsimError:
        fitted = None
    for found in compiled, fitted:
        assert (found if found is None else float(found)) == (limit and float(limit))


@pytest.mark.parametrize(("reference", "passes"), [("sin(x)/x", True), ("2*sin(x)/x", False)])
def test_a_sweep_and_a_single_call_agree(reference, passes):
    computer = decsim.Computer(engine="reference")
    report = decsim.sweep(computer, "cosh", args=[0], reference=reference, max_ulp=0.5)
    assert report.passed == decsim.judge(computer, computer.call("cosh", 0), reference).correct
    assert report.passed == passes

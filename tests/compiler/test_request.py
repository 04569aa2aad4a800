"""What a user asks for is checked before any work starts."""

from decimal import Decimal

import pytest

from decsim import DecsimError
from decsim.compiler.request import make_task


@pytest.mark.parametrize(
    ("low", "high", "expected"),
    [
        ("-pi/2", "pi/2", ("-1.5707963", "1.5707963")),
        ("1/3", "2/3", ("0.33333334", "0.66666666")),
        (0.1, "inf", ("0.1", None)),
        (float("-inf"), 0, (None, "0")),
        ("-1e50", "1e50", (None, None)),
        ("1e-50", None, ("1e-20", None)),
        ("-1e-50", 1, ("0", "1")),
    ],
)
def test_ends_become_the_machine_numbers_within_them(bare, low, high, expected):
    task = make_task(bare, "x", "g", low, high)
    assert (task.low, task.high) == tuple(end and Decimal(end) for end in expected)


def test_the_formula_is_one_line_with_the_variables_that_it_uses(bare):
    task = make_task(bare, " x +\n\t1\r\n", " G ")
    assert (task.formula.text, task.formula.variables, task.name) == ("x + 1", ("x",), "g")
    assert make_task(bare, "2*Y", "g").formula.variables == ("x", "y")


@pytest.mark.parametrize("text", ['x"', '"x"', "x ; y", "x\x1b[0m", "x\x00", 'x\n.include "a"', ""])
def test_text_that_could_leave_its_quotes_is_no_formula(bare, text):
    with pytest.raises(DecsimError):
        make_task(bare, text, "g")


def test_the_default_limit_follows_the_rounding(bare):
    assert make_task(bare, "x", "g").max_ulp == 0.51
    down = bare.replace(settings={"rounding": "down"})
    assert make_task(down, "x", "g").max_ulp == 1.01
    with pytest.raises(DecsimError, match="must be above 1, "):
        make_task(down, "x", "g", max_ulp=1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"name": "2g"}, "cannot name a function"),
        ({"name": "g\nhalt"}, "cannot name a function"),
        ({"name": "H"}, "'h' is a register"),
        ({"name": "r3"}, "'r3' is a reserved word"),
        ({"name": "digits"}, "'digits' is a reserved word"),
        ({"name": "round"}, "'round' is a routine of the firmware"),
        ({"low": 2, "high": 1}, "must run upwards"),
        ({"low": "1.000000001", "high": "1.000000002"}, "at least two numbers of 8 digits"),
        ({"low": "inf"}, "--from inf leaves the interval empty"),
        ({"high": "-1e50"}, "leaves no number of the machine's range"),
        ({"max_ulp": "0.5"}, "must be above 0.5"),
        ({"max_ulp": "1e400"}, "must be at most"),
        ({"max_constants": 0}, "at least 1"),
    ],
)
def test_a_refusal_names_its_cause(bare, options, message):
    with pytest.raises(DecsimError, match=message):
        make_task(bare, "x", **{"name": "g"} | options)

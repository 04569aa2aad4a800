"""Records made from `.computes`, from a reference formula, and from a Python function."""

import math
from dataclasses import replace
from decimal import ROUND_05UP, Context, Decimal

import mpmath
import pytest

from decsim import Computer, DecsimError
from decsim.functions.record import Function
from decsim.functions.reference import TrueValue, true_value, with_reference
from decsim.lab.accuracy.single_result import judge

LN2 = Context(35, ROUND_05UP).plus(Context(60).ln(2))


def value(function, x, digits=10):
    return true_value(with_reference(Function("own"), function), [Decimal(x)], digits, 99)


@pytest.mark.parametrize(
    ("function", "x", "expected"),
    [
        (mpmath.ln, "2", TrueValue(LN2)),
        (lambda x: mpmath.ln(x) + 10**150 - 10**150, "2", TrueValue(LN2)),
        (lambda x: x**3, "0.1", TrueValue(Decimal("0.001"))),
        (lambda x: 7, "0.1", TrueValue(Decimal(7))),
        (mpmath.tanh, "200", TrueValue(Decimal("0." + "9" * 35))),
        (mpmath.tanh, "1e9", TrueValue(Decimal(1), decided=False)),
        (mpmath.ln, "-1", TrueValue(None)),
        (mpmath.ln, "0", TrueValue(None)),
        (lambda x: 1 / x, "0", TrueValue(None)),
        (math.log, "-1", TrueValue(None)),
        (math.log, "2", TrueValue(Decimal("0.6931471805599453"))),
        (math.exp, "1e-30", TrueValue(Decimal(1), decided=False)),
        (math.exp, "1000", TrueValue(None, decided=False)),
    ],
)
def test_a_python_function(function, x, expected):
    assert value(function, x) == expected
    assert mpmath.mp.prec == 53


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (math.log, "too short to judge 16 digits"),
        (lambda x, y: x, "raised TypeError"),
        (str, "must return a number"),
        (3, "a reference is a formula"),
    ],
)
def test_a_bad_reference(function, message):
    with pytest.raises(DecsimError, match=message):
        value(function, "2", digits=16)


def test_an_entry_that_replaces_a_built_in_one_gets_its_own_record(tmp_path):
    path = tmp_path / "own.uasm"
    path.write_text('.entry sin(X)\n.computes "x", -3, 4\n        goto round\n')
    computer = Computer(load=path)
    result = computer.call("sin", 2)
    assert computer.record("sin").interval == computer.record("sin", "2*x").interval == ("-3", "4")
    assert judge(computer, result).correct
    assert judge(computer, result, "2*x").error == judge(computer, result, lambda x: 2 * x).error
    assert judge(computer, result, "2*x").error == -2


def test_an_undecided_verdict_is_correct_only_if_it_is_so_on_every_side():
    for rounding, correct in (("half-even", True), ("down", False)):
        computer = Computer(settings={"rounding": rounding})
        verdict = judge(computer, computer.call("sqrt", 1), "sin(x)^2+cos(x)^2")
        assert (verdict.true, verdict.decided, verdict.correct) == (1, False, correct)


def test_functions_of_two_arguments_need_nothing_but_a_record():
    def at(record, *args):
        return true_value(record, [Decimal(arg) for arg in args], 10, 99)

    hypot = Function("hypot", lambda mp, x, y: mp.hypot(x, y), 2)
    assert at(hypot, 1, 1).value == Context(35, ROUND_05UP).plus(Context(60).sqrt(2))
    assert at(hypot, "0.3", "0.4") == TrueValue(Decimal("0.5"), decided=False)
    proved = replace(hypot, is_value=lambda value, x, y: value**2 == x * x + y * y)
    assert at(proved, "0.3", "0.4") == TrueValue(Decimal("0.5"))

    atan2 = Function("atan2", lambda mp, y, x: mp.atan2(y, x), 2, angle="result")
    assert str(at(atan2.for_angle("deg"), 1, -2).value).startswith("153.43494882292")

    fmod = Function("fmod", arity=2, decimal=Context.remainder, invalid=lambda x, y: y == 0)
    assert (at(fmod, "-5.5", 2), at(fmod, 1, 0)) == (TrueValue(Decimal("-1.5")), TrueValue(None))

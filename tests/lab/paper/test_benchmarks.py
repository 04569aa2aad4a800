"""The microcode that stands on the other side of a comparison must itself be right."""

from decimal import ROUND_HALF_UP, Decimal
from functools import cache
from operator import add, mul, sub, truediv

import mpmath
import pytest

from decsim import Computer, Flag
from decsim.lab.paper.appendix import Computers, as_fixed, operands, seven_digits

OPERATIONS = {"add": add, "sub": sub, "mul": mul, "div": truediv}


@cache
def machine(divider="microcode"):
    return seven_digits(Computer(settings={"divider": divider}, engine="reference"))


def run(computer, operation, xs, ys):
    return computer.call_many(f"fixed_{operation}", as_fixed(xs, computer), as_fixed(ys, computer))


@pytest.mark.parametrize("divider", ["microcode", "digit"])
@pytest.mark.parametrize("operation", OPERATIONS)
def test_fixed_point_agrees_with_decimal(operation, divider):
    xs, ys = operands(30)
    xs += map(Decimal, ("0.0000005", "0", "-0.0000001"))  # a tie, a zero, the least number
    ys += map(Decimal, ("0.1", "0.3", "0.0000003"))
    values = run(machine(divider), operation, xs, ys).values
    for row, (x, y) in enumerate(zip(xs, ys, strict=True)):
        true = OPERATIONS[operation](x, y).quantize(Decimal("1e-7"), ROUND_HALF_UP)
        units = -values.head[row] if values.negative[row] else values.head[row]
        assert (units, values.tail[row], values.exponent[row]) == (true.scaleb(7), 0, 0)


@pytest.mark.parametrize(("operation", "y"), [("add", "0.4"), ("sub", "-0.4"), ("div", "0.6")])
def test_a_result_of_one_overflows(operation, y):
    assert Flag.OVERFLOW in run(machine(), operation, [Decimal("0.6")], [Decimal(y)]).flags_of(0)


def test_fixed_point_wastes_no_clock():
    """By hand: a word to compare signs, one to add; one more to negate a difference."""
    xs, ys = [Decimal("0.1")] * 2, [Decimal("0.2"), Decimal("-0.2")]
    assert run(machine(), "add", xs, ys).cycles.tolist() == [2, 3]


def test_seven_digits_keep_the_users_hardware():
    for given, kept in ((2, 2), (14, 11)):
        model = Computer(settings={"summator_digits": given, "shifter": "serial"})
        short = seven_digits(model).description
        assert (short.digits, short.adder_tetrads, short.shifter) == (7, kept, "serial")


@pytest.mark.parametrize("x", ["0.5", "-0.7", "2"])
def test_the_quotient_is_a_tangent(x):
    value = Computers().at().call("sin_over_cos", x).value
    assert float(value) == pytest.approx(float(mpmath.tan(x)), rel=2e-8)

"""Every value that cut-off arithmetic can give lies in the range that is worked out for it."""

from decimal import ROUND_DOWN, Context, Decimal
from itertools import product

import pytest

from decsim.compiler import ranges
from decsim.compiler.ranges import Range

REGISTER, UNIT = Context(5, ROUND_DOWN), Decimal("1e-4")
ENDS = [("1", "2"), ("-2", "-1"), ("-3", "1.0001"), ("0", "7"), ("-0.99999", "-0.5")]


def members(bounds):
    inside = REGISTER.next_plus(bounds.low), REGISTER.next_minus(bounds.high)
    some = (bounds.low, bounds.high, *inside, bounds.least, -bounds.least, Decimal(0))
    return [x for x in some if holds(bounds, x)]


def holds(bounds, value):
    return bounds.low <= value <= bounds.high and (not value or abs(value) >= bounds.least)


@pytest.mark.parametrize("name", ["add", "multiply", "divide"])
def test_a_result_lies_in_its_range(name):
    operands = [Range.between(*map(Decimal, ends), Decimal("0.01")) for ends in ENDS]
    for a, b in product(operands, repeat=2):
        bounds = getattr(ranges, name)(a, b, UNIT)
        for x, y in product(members(a), members(b)):
            if y or name != "divide":
                assert holds(bounds, getattr(REGISTER, name)(x, y)), (x, y, bounds)

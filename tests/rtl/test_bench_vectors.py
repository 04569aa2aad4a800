"""The calls that the test bench makes of an entry with `.computes`."""

from decimal import Decimal

import pytest
from machines import bare

from decsim.rtl.export.testbench import choose_vectors


def chosen(interval):
    machine = bare(f'.computes "x"{interval}\nreturn')
    return [vector.args for vector in choose_vectors(machine.image, machine.max_cycles)]


@pytest.mark.parametrize(
    ("interval", "first", "second"),
    [(", 100, 170", "130", "160"), (", 0, 7*pi", "9.424777961", "18.84955592")],
)
def test_the_ordinary_calls_lie_in_the_declared_interval(interval, first, second):
    x, y = Decimal(first), Decimal(second)
    assert chosen(interval) == [(x, y), (y, x)]


@pytest.mark.parametrize("interval", ["", ", 1e200, 1e300"])
def test_without_a_usable_interval_the_calls_are_those_of_any_function(interval):
    assert [x for x, _ in chosen(interval)] == [Decimal("0.5"), Decimal("2.718281828")]

"""The parts of the multiplier and the divider, against integer arithmetic."""

from collections import Counter
from itertools import pairwise

import pytest

from decsim import Computer
from decsim.lab.trace import trace
from decsim.lab.unit_contents import Action
from decsim.machine.isa import Unit

A, B = 1234567891000, 4510000907000  # the operands' 13 tetrads


def watched(function, unit, **settings):
    held = trace(Computer(settings=settings), function, f"0.{A}", f"0.{B}").contents[unit]
    busy = [time for time, each in enumerate(held) if each.action]
    return held[busy[0] : busy[-1] + 2]


def whole(part):
    return int("0" + "".join(map(str, part.tetrads)))


@pytest.mark.parametrize("kind", ["shift-add", "digit", "array"])
def test_the_partial_product_and_the_digits_left_always_make_the_product(kind):
    held = watched("mul", Unit.MULTIPLIER, multiplier=kind)
    for each in held:
        _, product, digits = each.parts
        assert whole(product) + A * whole(digits) * 10 ** (13 - len(digits.tetrads)) == A * B
    assert (held[-1].parts[1].label, whole(held[-1].parts[1])) == ("product", A * B)


@pytest.mark.parametrize(
    ("settings", "clocks"),
    [
        ({}, {Action.ADD: 4 + 5 + 1 + 9 + 7, Action.SHIFT: 13}),
        ({"summator_digits": 7}, {Action.ADD: 2 * 26, Action.SHIFT: 13}),
        # B is recoded as 5 −5 1 0 0 0 1 −1 1 −3 0 0 0.
        ({"multiplier": "signed"}, {Action.ADD: 8, Action.SUBTRACT: 9, Action.SHIFT: 13}),
        ({"multiplier": "array"}, {Action.ADD_AND_SHIFT: 4}),
        (
            {"multiplier": "array", "multiplier_clocks": 6},
            {Action.ADD_AND_SHIFT: 5, Action.WAIT: 1},
        ),
        ({"multiplier": "digit"}, {Action.STORE: 8, Action.ADD_AND_SHIFT: 13}),
        (
            {"multiplier": "digit", "summator_digits": 7},
            {Action.STORE: 16, Action.ADD: 13, Action.ADD_AND_SHIFT: 13},
        ),
    ],
)
def test_which_clocks_add_and_which_shift(settings, clocks):
    held = watched("mul", Unit.MULTIPLIER, **settings)
    assert Counter(each.action for each in held[:-1]) == clocks


def test_a_negative_partial_product_is_shown_as_a_complement():
    held = watched("mul", Unit.MULTIPLIER, multiplier="signed")
    first = next(each.parts[1] for each in held if each.parts[1].note)
    assert first.note == "negative: ten's complement"
    assert whole(first) == 10 ** len(first.tetrads) - A * 1000
    assert whole(held[-1].parts[1]) == A * B


def test_the_quotient_digits_and_the_remainder_always_make_the_dividend():
    held = watched("div", Unit.DIVIDER, divider="digit")
    dividend = whole(held[0].parts[1])
    assert dividend in (A, 10 * A)
    for each, following in pairwise(held):
        multiple, remainder, quotient = each.parts
        assert 10 * B * whole(quotient) + whole(remainder) == dividend * 10 ** len(quotient.tetrads)
        if each.action is Action.SUBTRACT_AND_SHIFT:
            assert whole(multiple) == B * following.parts[2].tetrads[-1]
    assert len(held[-1].parts[2].tetrads) == 13

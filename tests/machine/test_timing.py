"""Counts worked out by hand from docs/machine.md, for registers of 14 tetrads."""

from collections import Counter

import pytest
from machines import bare, clocks

from decsim.machine.isa import Unit

PRODUCT = """
        multiply X, Y
        high X | return
"""
OVERLAPPED = """
        multiply X, Y
        add r3, X, Y
        add r3, r3, Y
        high X | return
"""
QUOTIENT = """
        divide X, Y
        quotient X | return
"""
COUNT_DOWN = """
        eset i0, 5
.again: add X, X, Y | esub i0, i0, 1 | goto .again if greater
        return
"""


@pytest.mark.parametrize(
    ("program", "keys", "words", "stalls"),
    [
        ("return", {}, 1, {}),
        (COUNT_DOWN, {}, 1 + 5 + 1, {}),
        (COUNT_DOWN, {"summator_digits": 1}, 7, {"summator": 5 * 13}),
        (COUNT_DOWN, {"summator_digits": 4}, 7, {"summator": 5 * 3}),  # 14 ÷ 4 is 4 clocks
        (COUNT_DOWN, {"summator_digits": 13}, 7, {"summator": 5}),
        # Y's digits 3, 0, 9 make 12 passes, and there are 13 shifts.
        (PRODUCT, {}, 2, {"multiplier": 12 + 13}),
        (PRODUCT, {"summator_digits": 7}, 2, {"multiplier": 12 * 2 + 13}),
        (PRODUCT, {"multiplier": "digit"}, 2, {"multiplier": 8 + 13}),
        (PRODUCT, {"multiplier": "digit", "summator_digits": 1}, 2, {"multiplier": 21 * 14}),
        # 0.309 is recoded as 0.31 − 0.001: 3 + 1 + 1 passes.
        (PRODUCT, {"multiplier": "signed"}, 2, {"multiplier": 5 + 13}),
        (PRODUCT, {"multiplier": "signed", "summator_digits": 7}, 2, {"multiplier": 5 * 2 + 13}),
        (PRODUCT, {"multiplier": "array"}, 2, {"multiplier": 4}),
        (PRODUCT, {"multiplier": "array", "multiplier_clocks": 1}, 2, {"multiplier": 1}),
        (PRODUCT, {"multiplier": "array", "multiplier_clocks": 20}, 2, {"multiplier": 20}),
        (PRODUCT, {"multiplier": "array", "summator_digits": 1}, 2, {"multiplier": 4}),
        (PRODUCT, {"multiplier_clocks": 1}, 2, {"multiplier": 12 + 13}),
        (OVERLAPPED, {"multiplier": "array", "multiplier_clocks": 2}, 4, {}),
        (OVERLAPPED, {}, 4, {"multiplier": 25 - 2}),
        (OVERLAPPED, {"summator_digits": 7}, 4, {"summator": 2, "multiplier": 37 - 4}),
        ("multiply X, Y\nmultiply Y, X | return", {}, 2, {"multiplier": 25}),
        (QUOTIENT, {"divider": "digit"}, 2, {"divider": 8 + 13}),
        (QUOTIENT, {"divider": "digit", "summator_digits": 5}, 2, {"divider": 21 * 3}),
        ("shr X, X, 5 | return", {}, 1, {}),
        ("shr X, X, 5 | return", {"shifter": "serial"}, 1, {"shifter": 4}),
        ("shl X, X, 0 | return", {"shifter": "serial"}, 1, {}),
        ("shl X, X, 60 | return", {"shifter": "serial"}, 1, {"shifter": 13}),
        ("get i0, X, 9 | return", {"shifter": "serial"}, 1, {}),
        ("zeros i0, 0 | return", {"shifter": "serial"}, 1, {"shifter": 12}),
        (  # side by side: the summator needs 2 clocks, the shifter 5
            "add Y, Y, Y | shr X, X, 5 | return",
            {"shifter": "serial", "summator_digits": 7},
            1,
            {"summator": 1, "shifter": 3},
        ),
        ("call .inner\nreturn\n.inner: return", {}, 3, {}),
    ],
)
def test_clocks(program, keys, words, stalls):
    computer = bare(program, **keys)
    result = computer.call("f", "0.5", "0.309")
    assert result.microinstructions == words
    assert result.cycles == words + sum(stalls.values())
    assert Counter(c.stall for c in clocks(computer, "f", "0.5", "0.309") if c.stall) == stalls


@pytest.mark.parametrize("engine", ["reference", "native"])
def test_the_signed_multiplier_takes_a_pass_for_each_unit_of_a_recoded_digit(engine):
    computer = bare(PRODUCT, engine=engine, multiplier="signed")
    passes = {
        "0": 0,
        "0.4": 4,
        "0.5": 1 + 5,  # 1 − 0.5
        "0.45": 5 + 5,  # 0.5 − 0.05
        "0.9999999999": 1 + 1,  # 1 − 1e-10
        "0.1234567891": 1 + 2 + 3 + 5 + 4 + 3 + 2 + 1 + 1 + 1,  # 1 2 3 5 −4 −3 −2 −1 −1 1
    }
    assert {b: computer.call("f", "0.7", b).cycles - 2 - 13 for b in passes} == passes


def test_the_summator_works_under_the_multiplier():
    both = {Unit.SUMMATOR, Unit.MULTIPLIER}
    spent = clocks(bare(OVERLAPPED), "f", "0.5", "0.309")
    assert [k for k, clock in enumerate(spent) if both <= set(clock.working)] == [1, 2]

"""A seeded part of what tools/hard_cases.py runs, with each mode, size, angle and scheme."""

import decimal
from decimal import Decimal

import pytest
from machines import computer

from tools.correct_rounding import FUNCTIONS, approximate, mp
from tools.hard_arguments import cases
from tools.hard_cases import generated, verdict


def faults(machine, count, allowed=("right",)):
    found = (verdict(machine, name, args) for _, name, args in generated(machine, FUNCTIONS, count))
    return [account for word, account in found if word not in allowed]


MORE_MACHINES = [
    *({"digits": digits, "rounding": "half-even", "emax": 6144} for digits in (16, 34)),
    *({"digits": 16, "rounding": mode, "emax": 6144} for mode in ("down", "floor", "ceiling")),
    *({"digits": digits, "angle": "deg"} for digits in (16, 34)),
    {"digits": 10, "rounding": "half-up", "emax": 6144},
    {"digits": 7, "rounding": "half-down", "angle": "deg", "scheme": "horner"},
    {"digits": 34, "rounding": "up", "angle": "deg", "scheme": "jacobi"},
]


# Translating a machine costs more than all its cases.
@pytest.mark.parametrize(
    "keys",
    [
        {"digits": 7, "rounding": "half-even", "emax": 6144},
        {"digits": 10, "angle": "deg"},
        *(pytest.param(keys, marks=pytest.mark.slow) for keys in MORE_MACHINES),
    ],
    ids=str,
)
@pytest.mark.slow
def test_every_hard_case_is_correctly_rounded_and_none_is_flagged(keys):
    assert faults(computer(firmware="precise", **keys), 4) == []


@pytest.mark.parametrize("guard", [2, 14])
@pytest.mark.slow
def test_with_another_guard_each_is_correctly_rounded_or_flagged(guard):
    machine = computer(firmware="precise", digits=7, guard=guard, emax=6144, rounding="up")
    assert faults(machine, 4, allowed=("right", "flagged")) == []


@pytest.mark.parametrize(("digits", "within"), [(7, 1e-4), (34, 1e-9)])
def test_the_searched_cases_are_near_a_boundary(digits, within):
    for _, name, args in cases("ln", digits, 99, "rad", 5, kinds=("searched",)):
        with mp.workdps(100):
            true = approximate(name, args)
            halves = 2 * true / mp.mpf(10) ** (mp.floor(mp.log10(abs(true))) - digits + 1)
            assert abs(halves - mp.nint(halves)) < within


def test_a_firmware_that_misrounds_is_caught():
    args = (Decimal("1.000000001"),)
    word, account = verdict(computer(), "ln", args)
    assert word == "wrong"
    assert account.endswith(f"not {decimal.Context(10).ln(*args)} [inexact]")

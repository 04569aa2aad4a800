"""The IEEE firmwares' operations against Python's `decimal`, on text, cohort and flags."""

import random
from decimal import Decimal

import pytest
from ieee_cases import FORMATS, MODES, OPERATIONS, context, due, operands
from machines import computer

from decsim.machine.numbers.columns import FLAG_SETS, Numbers

ROUNDED = ("add", "sub", "mul", "div", "fma", "sqrt", "quantize")  # these get most of the cases


def disagreements(machine, firmware, count, seed):
    """Of about `count` cases, in each mode that the machine has."""
    chance, session, found = random.Random(seed), machine.session(), []
    modes = MODES if machine.image.dynamic else [machine.mode.rounding]
    shares = {name: 8 if name in ROUNDED else 1 for name in OPERATIONS}
    for mode in modes:
        session.mode.rounding, c = mode, context(firmware, mode)
        for name, share in shares.items():
            for _ in range(-(-count * share // sum(shares.values()) // len(modes))):
                args = operands(chance, c, name)
                result = session.call(name, *args)
                if (str(result.value), result.flags) != (expected := due(c, name, args)):
                    found.append(f"{mode}: {result!r}, but {expected} is due")
    return found


@pytest.mark.parametrize(
    ("firmware", "count"),
    [
        ("decimal64", 40_000),
        *(pytest.param(name, 1_000_000, marks=pytest.mark.slow) for name in FORMATS),
    ],
)
def test_seeded_cases_agree_with_decimal(firmware, count):
    machine = computer(firmware=firmware, rounding="dynamic", engine="native")
    assert disagreements(machine, firmware, count, seed=count)[:10] == []


@pytest.mark.parametrize("mode", MODES)
def test_a_fixed_mode_on_the_reference_engine(mode):
    units = {"multiplier": "array", "divider": "digit"}
    machine = computer(firmware="decimal32", rounding=mode, engine="reference", **units)
    assert disagreements(machine, "decimal32", 150, seed=mode) == []


def test_columns_give_what_single_calls_do():
    machine = computer(firmware="decimal64", rounding="dynamic", engine="native")
    chance, c = random.Random(1), context("decimal64")
    rows = [operands(chance, c, "fma") for _ in range(2000)]
    args = [Numbers.of_operands(column, machine.description) for column in zip(*rows, strict=True)]
    found = machine.call_many("fma", *args)
    given = zip(map(str, found.values.decimals()), (FLAG_SETS[k] for k in found.flags), strict=True)
    assert [*given] == [due(c, "fma", row) for row in rows]


@pytest.mark.parametrize(("name", "most"), [("add", 35), ("mul", 50), ("div", 70)])
def test_mean_clocks_with_an_array_and_a_divider(name, most):
    machine = computer(firmware="decimal64", multiplier="array", divider="digit")
    chance = random.Random(0)

    def full():
        digits = chance.randrange(10**15, 10**16)
        return Decimal(f"{chance.choice('+-')}{digits}E{chance.randint(-20, -10)}")

    assert sum(machine.call(name, full(), full()).cycles for _ in range(100)) <= 100 * most

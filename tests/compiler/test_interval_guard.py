"""The guard passes just the numbers of its interval, whatever form a register holds them in."""

from decimal import Decimal
from itertools import combinations

import pytest

from decsim.compiler.interval_guard import interval_guard
from decsim.machine import core
from decsim.machine.number import Number
from decsim.machine.numbers.operands import to_number

ENDS = [Decimal(end) for end in ("-inf", "-25", "-10", "-0.31", "0", "0.31", "10", "25", "inf")]
INTERVALS = list(combinations(ENDS, 2))
FACTORS = ("1", "0.99999999999", "1.0000000001", "0.5", "2", "0.1", "10", "1e-300", "1e300")
VALUES = {end * Decimal(factor) for end in ENDS[1:-1] for factor in FACTORS}


@pytest.fixture(scope="module")
def image(bare, tmp_path_factory):
    lines = []
    for number, ends in enumerate(INTERVALS):
        guard = interval_guard("X", *(end if end.is_finite() else None for end in ends))
        lines += [f".entry guard{number}(X)", *guard, "return"]
    path = tmp_path_factory.mktemp("guards") / "guards.uasm"
    path.write_text("\n".join(lines))
    return bare.replace(load=path).image


def run(image, interval, number):
    address = image.entries[f"guard{INTERVALS.index(interval)}"].address
    return core.run(image, core.start(image, address, [number]), 100)


@pytest.mark.parametrize("interval", INTERVALS, ids=lambda ends: "{}..{}".format(*ends))
def test_only_the_interval_passes(image, interval):
    (low, high), machine = interval, image.description
    zeros = [Number(s, e, (0,) * machine.length) for s in (False, True) for e in (-50, 0, 2, 50)]
    cases = [(value, to_number(value, machine)) for value in VALUES] + [(0, z) for z in zeros]
    for value, number in cases:
        ended = run(image, interval, number)
        assert ("invalid" not in ended.flags) == (low <= value <= high), (value, number)
        assert ended.results[0] == number


@pytest.mark.parametrize(
    ("low", "high", "clocks"),
    [("-inf", "inf", 0), ("-25", "25", 1), ("0", "inf", 1), ("0", "25", 2), ("0.31", "25", 4)],
)
def test_a_usual_argument_takes_few_clocks(image, low, high, clocks):
    ended = run(image, (Decimal(low), Decimal(high)), to_number(Decimal(2), image.description))
    assert ended.cycles == clocks + 1


def test_an_end_keeps_all_of_34_digits():
    end = "1." + "23456789" * 4 + "1"
    assert end in interval_guard("X", None, Decimal(end))[0]

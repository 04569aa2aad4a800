"""An argument of more digits than the machine has is rounded in the machine's mode."""

import json
from decimal import Decimal
from pathlib import Path

import pytest
from rivals import firmware

from decsim import Computer
from decsim.lab.explore.measure import Workload, measure
from decsim.lab.sampling import Sampling
from decsim.machine.description import ROUNDINGS
from decsim.machine.numbers.columns import Numbers

# Below a tie, two ties and above a tie, at seven digits; then the same with a minus.
POSITIVE = ("1.0000024", "1.0000025", "1.0000035", "1.00000250000000000000000000000000000001")
LONG = (*POSITIVE, *(f"-{text}" for text in POSITIVE))
LAST_DIGITS = {
    "half-even": "2243 2243",
    "half-up": "2343 2343",
    "half-down": "2233 2233",
    "down": "2232 2232",
    "up": "3343 3343",
    "floor": "2232 3343",
    "ceiling": "3343 2232",
}

pytestmark = pytest.mark.parametrize("mode", [mode.value for mode in ROUNDINGS])


@pytest.fixture
def options(tmp_path, mode):
    """A machine whose `add` returns its first argument, and whose `same` returns its only one."""
    source = ".entry same(X)\nreturn\n.entry add(X, Y)\nreturn\n"
    return {
        "firmware": firmware(tmp_path / "echo", source),
        "settings": {"digits": 7, "rounding": mode},
        "engine": "reference",
    }


@pytest.fixture
def flags(options, mode):
    return f"--firmware {options['firmware']} --set digits=7 --set rounding={mode}"


def rounded(mode):
    digits = LAST_DIGITS[mode].replace(" ", "")
    return [
        Decimal(text.partition(".")[0] + ".00000" + last)
        for text, last in zip(LONG, digits, strict=True)
    ]


@pytest.mark.parametrize("kind", [str, Decimal])
def test_in_a_call(options, mode, kind):
    machine = Computer(**options)
    assert [machine.call("same", kind(text)).value for text in LONG] == rounded(mode)
    assert [machine.call("add", 1, kind(text)).args[1] for text in LONG] == rounded(mode)


def test_as_an_integer(options, mode):
    machine = Computer(**options)
    wholes = [int(text.replace(".", "")) for text in LONG]
    results = [machine.call("same", whole).value for whole in wholes]
    assert [value.scaleb(-value.adjusted()) for value in results] == rounded(mode)


def test_in_a_batch(decsim, flags, mode):
    Path("calls").write_text("".join(f"same {text}\n" for text in LONG), encoding="utf-8")
    lines = decsim(f"run --batch calls --json {flags}").out.splitlines()
    assert [Decimal(json.loads(line)["result"]) for line in lines] == rounded(mode)


def test_in_a_table_of_arguments(options, mode, tmp_path):
    (table := tmp_path / "args").write_text("".join(f"{x} {x}\n" for x in LONG), encoding="utf-8")
    (chunk,) = Sampling(args=table).plan(Computer(**options), "add").chunks(len(LONG))
    for column in chunk.rows():
        assert [column.decimal(row) for row in range(len(LONG))] == rounded(mode)


def test_in_a_design_of_fewer_digits_than_the_widest(options, mode):
    """`same` errs from the constant by nothing only if it gets that very argument."""
    wide = Computer(**options | {"settings": {"digits": 10}}).description
    for text, expected in zip(LONG, rounded(mode), strict=True):
        if len(text) <= 10:
            args = {"same": [Numbers.of([Decimal(text)], wide)]}
            found = measure({}, options, Workload(args, str(expected), False), judged=True)
            assert found.accuracy["same"].max_abs == 0


def test_an_interval_shrinks_to_machine_numbers_in_every_mode(options, mode):
    for low, high, ends in [
        ("1.0000021", "1.0000059", ("1.000003", "1.000005")),
        ("-1.0000059", "-1.0000021", ("-1.000005", "-1.000003")),
    ]:
        plan = Sampling(low=low, high=high, y_low=low, y_high=high).plan(Computer(**options), "add")
        assert [(each.low, each.high) for each in plan.intervals] == [(*map(Decimal, ends),)] * 2

"""The common block's schemes, and the hardware keys: what may change, and what may not."""

import random

import pytest
from machines import clocks, computer

from decsim.functions.catalogue import PAPER_FUNCTIONS
from decsim.machine.isa import Unit

X = "0.3141592653"


@pytest.mark.parametrize("precision", ["ordinary", "enhanced"])
@pytest.mark.parametrize("function", PAPER_FUNCTIONS)
def test_parallel_gives_horners_bits_in_fewer_cycles(function, precision):
    horner, parallel = (computer(precision=precision, scheme=s) for s in ("horner", "parallel"))
    draw = random.Random(function)
    for x in (f"0.{draw.randrange(10**16):016}" for _ in range(5)):
        slow, fast = horner.call(function, x), parallel.call(function, x)
        assert (fast.value, fast.flags) == (slow.value, slow.flags)
        assert fast.cycles < slow.cycles


def operations(machine):
    """Multiplications, additions, divisions and hidden additions of a call with no reduction."""
    image = machine.image
    products = sums = quotients = hidden = 0
    running = False
    for clock in clocks(machine, "sin", X):
        word = image.program[clock.address]
        if clock.stall:
            continue
        if Unit.MULTIPLIER in word:
            running = word[Unit.MULTIPLIER].name == "multiply"
            products += running
        if Unit.SEQUENCER in word and word[Unit.SEQUENCER].name == "call":
            called = word[Unit.SEQUENCER].operands["label"]
            sums += called == image.labels["f_add"]
            hidden += called == image.labels["f_add"] and running
            quotients += called == image.labels["f_div"]
    return products, sums, quotients, hidden


@pytest.mark.parametrize(
    ("precision", "scheme", "counts"),
    [
        ("enhanced", "horner", (7, 6, 1, 0)),
        ("enhanced", "parallel", (7, 6, 1, 5)),
        ("enhanced", "jacobi", (2, 6, 3, 0)),
        ("ordinary", "horner", (5, 4, 1, 0)),
        ("ordinary", "parallel", (5, 4, 1, 3)),
        ("ordinary", "jacobi", (2, 4, 2, 0)),
    ],
)
def test_the_block_takes_the_operations_of_its_formula(precision, scheme, counts):
    assert operations(computer(precision=precision, scheme=scheme)) == counts


@pytest.mark.parametrize(("scheme", "overlaps"), [("parallel", True), ("horner", False)])
def test_summator_and_multiplier_are_busy_in_one_clock(scheme, overlaps):
    spent = clocks(computer(precision="ordinary", scheme=scheme), "sin", X)
    assert any({Unit.SUMMATOR, Unit.MULTIPLIER} <= set(c.working) for c in spent) == overlaps


def test_cycles_follow_the_operands_digits():
    for function, light, heavy in (("mul", "1.111", "9.999"), ("div", "1", "7")):
        assert (
            computer().call(function, 1, light).cycles < computer().call(function, 1, heavy).cycles
        )


CALLS = [
    "add 1e5 -1.234567891", "mul 9.87654321 1.23456789", "div 2 3", "div 9 4", "div 0 7", "sqrt 2",
    "log10 123", "exp10 -2.5", "sin 100", "tan 1.5", "atan 2", "asin 0.9", "pow -2 3", "exp 999",
]  # fmt: skip


@pytest.mark.parametrize(
    ("keys", "faster"),
    [
        ({"summator_digits": 1}, False),
        ({"summator_digits": 5}, False),
        ({"shifter": "serial"}, False),
        ({"multiplier": "digit"}, True),
        ({"divider": "digit"}, True),
        (
            {"summator_digits": 4, "shifter": "serial", "multiplier": "digit", "divider": "digit"},
            False,
        ),
    ],
    ids=str,
)
def test_hardware_changes_cycles_and_never_a_result(keys, faster):
    usual, other = ([m.call(*c.split()) for c in CALLS] for m in (computer(), computer(**keys)))
    assert [(r.value, r.flags) for r in other] == [(r.value, r.flags) for r in usual]
    saved = sum(r.cycles for r in usual) - sum(r.cycles for r in other)
    assert saved > 0 if faster else saved < 0

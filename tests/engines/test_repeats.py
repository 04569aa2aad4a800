"""Repeated subtractions, which the native engine does at once, at every cycle limit."""

from random import Random

import pytest
from machines import bare

from decsim import MachineFault
from decsim.engines.native import translate

LADDER = (
    "\n".join(
        f"trysub r1, r1, r2 | put r3, i0, {digit} | goto .done if borrow"
        for digit in ("{0}", "{0} + 1")
    )
    + "\nput r3, i0, {0} + 2 | goto .done\n"
)
DIGIT = (
    "shl r1, r1, 1 | add r4, r2, r2 | eset i0, r2.e\n"
    "trysub r1, r1, r4 | goto .more if not borrow\n"
    f"{LADDER.format(1)}.more:\n{LADDER.format(8)}"
    ".done: shr r1, r1, 2\nadd r1, r1, r3 | return"
)
COUNTDOWN = (
    "shr r2, r2, 1 | eset i1, 32766\n"
    ".again: trysub r1, r1, r2 | put r3, 2, i0 | eadd i0, i0, 1 | goto .again if not borrow\n"
    ".more: trysub r3, r3, r2 | eadd i1, i1, 1 | goto .more if not borrow\n"
    "add r1, r1, r3 | eset r1.e, i1 | return"
)


def outcome(machine, args):
    try:
        result = machine.call("f", *args)
    except MachineFault as fault:
        return str(fault).partition("main.uasm")[2]
    return result.value, result.cycles, result.microinstructions


@pytest.mark.parametrize("body", [DIGIT, COUNTDOWN], ids=["digit", "countdown"])
@pytest.mark.parametrize(
    "keys", [{"digits": 10, "guard": 7}, {"digits": 7, "summator_digits": 4}, {"digits": 16}]
)
def test_they_end_as_on_the_reference_engine(body, keys):
    chance = Random(0)
    calls = [("0.5", 0), (0, "0.5"), ("0.5", "0.5")]
    calls += [(f"{chance.uniform(0.1, 1):.6f}", f"{chance.uniform(0.1, 9):.5f}") for _ in range(25)]
    for limit in 5, 6, 7, 12, 17, 200:
        engines = [bare(body, limit, engine, **keys) for engine in ("native", "reference")]
        for args in calls:
            assert outcome(engines[0], args) == outcome(engines[1], args), (limit, args)


def test_they_are_recognised_but_for_a_profile():
    for body, mark in (DIGIT, "icmp ult i64"), (COUNTDOWN, "udiv i64"):
        image = bare(body).image
        plain, metered = (translate.translate(image, metered=each) for each in (False, True))
        assert plain.count(mark) > metered.count(mark)

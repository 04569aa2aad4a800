"""Faults planted in the twin, which the comparison must find and place."""

from dataclasses import replace
from decimal import Decimal

import pytest
from lockstep import Simulation, first_difference
from machines import bare

from decsim.machine.description import MultiplierKind
from decsim.machine.isa import Unit
from decsim.machine.numbers.operands import to_number

MACHINE = bare(
    """eset i0, 4
    add r3, r1, r2
    multiply r1, r2 | goto last
    move r1, r2
    last: high r1 | return""",
    digits=7,
    guard=2,
)
IMAGE = MACHINE.image


def difference_from(built):
    operands = [to_number(Decimal(arg), IMAGE.description) for arg in ("0.5", "0.25")]
    return first_difference(IMAGE, 0, operands, 100, Simulation(built))


def flipped(address, unit, slot):
    """The image with the lowest bit of one slot inverted."""
    words = list(IMAGE.words)
    words[address] ^= 1 << IMAGE.layout.fields[unit].slots[slot].start
    return replace(IMAGE, words=tuple(words))


def test_a_sound_twin_has_no_difference():
    assert difference_from(IMAGE) is None


def test_the_message_names_the_clock_the_word_and_the_register():
    assert str(difference_from(flipped(1, Unit.SUMMATOR, "a"))) == (
        f"after clock 2 (word 1, {IMAGE.origins[1].place}), r3 is 0250000000 in the twin "
        "but 0750000000 in the reference engine"
    )


@pytest.mark.parametrize(
    ("fault", "clock", "register"),
    [
        ((0, Unit.EXPONENT, "y"), 1, "i0"),
        ((2, Unit.MULTIPLIER, "b"), 3, "multiplier.low"),
        ((2, Unit.SEQUENCER, "label"), 3, "fault"),
    ],
)
def test_a_flipped_bit_is_found_in_the_clock_where_it_first_tells(fault, clock, register):
    found = difference_from(flipped(*fault))
    assert (found.clock, found.register) == (clock, register)


def test_hardware_of_other_timing_is_found_inside_the_unit():
    other = replace(IMAGE.description, multiplier=MultiplierKind.DIGIT)
    found = difference_from(replace(IMAGE, description=other))
    assert (found.clock, found.register) == (4, "multiplier.low")

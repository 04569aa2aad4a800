"""The second try of `precise`, which two guard digits force on every inexact call."""

from collections import Counter
from decimal import Decimal
from itertools import product

import pytest
from machines import computer

from decsim.machine import core
from decsim.machine.isa import BIT_NAMES, EXPONENT_NAMES, Bit, Exponent, Register
from decsim.machine.microword import writes
from decsim.machine.number import Number
from tools.correct_rounding import FUNCTIONS
from tools.hard_arguments import cases
from tools.hard_cases import verdict

NEVER_ROUNDED = ("fmod", "remainder")
USERS = {
    Register: set(range(11, 16)),
    Exponent: {*range(11, 16), *map(EXPONENT_NAMES.index, ("i6", "i7"))},
    Bit: {*range(11, 16), *map(BIT_NAMES.index, ("b4", "b5", "b6", "b7"))},
}


def forced(firmware="precise", **keys):
    return computer(firmware=firmware, digits=7, guard=2, emax=6144, rounding="up", **keys)


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in FUNCTIONS if name not in NEVER_ROUNDED])
def test_it_rounds_ordinary_arguments_correctly(name):
    calls = [case.args for case in cases(name, 7, 6144, "rad", 30, kinds=("ordinary",))]
    found = Counter(verdict(forced(), name, args)[0] for args in calls)
    # With so short a register, a power's second try is only sure to a hundredth of an ulp.
    assert found == ({"right": 29, "flagged": 1} if name == "pow" else {"right": 30})
    first_try = forced("precise-small", engine="reference")
    both, first = (
        sum(machine.call(name, *args).cycles for args in calls[:2])
        for machine in (forced(), first_try)
    )
    assert both > 1.5 * first


@pytest.mark.parametrize("angle", ["rad", "deg"])
@pytest.mark.parametrize("scheme", ["horner", "parallel", "jacobi"])
def test_no_word_names_a_register_of_the_users(scheme, angle):
    image = computer(firmware="precise", scheme=scheme, angle=angle).image
    named = {
        (type(operand), operand.index)
        for word in image.program
        for instruction in word.values()
        for operand in instruction.operands.values()
        if type(operand) in USERS
    }
    assert {kind for kind, _ in named} == set(USERS)
    third_operand = Register, 11  # which `fma` reads
    assert {(kind, index) for kind, index in named if index in USERS[kind]} == {third_operand}
    instructions = (each for word in image.program for each in word.values())
    assert all(Register(11) not in writes(each) for each in instructions)


@pytest.mark.parametrize("call", ["pow 1.7 2.9", "tan 1234.567"])
def test_the_users_registers_survive_it(call):
    machine, (name, *args) = forced(), call.split()
    state = machine.begin(*machine.prepare(name, args))
    registers, length = state.registers, machine.description.length
    for k in USERS[Register]:
        registers.store(k, Number(True, k, (0, *[k - 10] * (length - 1))))
    for k in USERS[Exponent]:
        registers.exponents[k] = k
    for k in USERS[Bit]:
        registers.bits[k] = True

    def users_part(held):
        files = {Register: held.mantissas, Exponent: held.exponents, Bit: held.bits}
        return [files[kind][k] for kind in USERS for k in USERS[kind]]

    before, routines = users_part(registers), set()
    while not state.sequencer.halted:
        routines.add(machine.image.origins[core.clock(machine.image, state).address].routine)
    assert "long_round" in routines
    assert users_part(state.registers) == before


PROBE = """
.entry doubts_{0}(X, Y)                 ; 1 if the inexact X + Y calls for a second try
        fadd    X, X, Y
        set     sticky, true    | call check_{0}
        set     sticky, false   | move X, 0     | return if not doubtful
        load    X, 1            | return
"""


@pytest.mark.parametrize("rounding", ["half-even", "half-up", "half-down", "down", "ceiling"])
def test_a_first_try_within_its_error_bound_of_a_boundary_is_doubted(tmp_path, rounding):
    """The bound is 1,000 last places on either side; for a power below 1, 500·6."""
    (tmp_path / "probe.uasm").write_text(PROBE.format("rounding") + PROBE.format("strictly"))
    machine = computer(firmware="precise", rounding=rounding, load=tmp_path / "probe.uasm")
    boundary = Decimal("5e-11" if "half" in rounding else 0)
    for check, bound in ("rounding", 1000), ("strictly", 3000):
        for places, side in product((0, 11, bound - 1, bound + 1, 5000), (-1, 1)):
            offset = boundary + Decimal(side * places).scaleb(-17)
            doubted = machine.call(f"doubts_{check}", "0.1234567891", offset).value
            assert doubted == (places <= bound), (check, places, side)

"""Each unit against integer arithmetic, on mantissas of 13 tetrads and a carry tetrad."""

from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st
from machines import bare, registers

from decsim import MachineFault
from decsim.machine import core
from decsim.machine.isa import REGISTERS, Status
from decsim.machine.number import Number, tetrads

ONE, FULL = 10**13, 10**14
mantissas = st.integers(0, FULL - 1) | st.sampled_from([0, 1, ONE - 1, ONE, FULL - 1])
adders = st.sampled_from([1, 5, 14])
machine = cache(bare)


def after(program, a, b, **keys):
    image = machine(program, **keys).image
    state = core.start(image, 0, [Number(False, 0, tetrads(x, 14)) for x in (a, b)])
    while not state.sequencer.halted:
        core.clock(image, state)
    held = [int("".join(map(str, mantissa))) for mantissa in state.registers.mantissas]
    return held, state.registers.bits


@given(mantissas, mantissas, st.sampled_from([1, -1]), st.integers(0, 1), adders)
def test_summator(a, b, sign, carry, width):
    program = f"{'add' if sign > 0 else 'sub'} r3, X, Y, {carry} | return"
    held, bits = after(program, a, b, summator_digits=width)
    total = a + sign * (b + carry)
    assert held[3] == total % FULL
    assert bits[Status.CARRY] == (not 0 <= total < FULL)
    assert (bits[Status.ZERO], bits[Status.SPILL]) == (total % FULL == 0, total % FULL >= ONE)


@given(mantissas, mantissas)
def test_a_trial_subtraction_that_borrows_changes_nothing(a, b):
    assert after("trysub X, X, Y | return", a, b)[0][1] == (a - b if a >= b else a)


@given(mantissas, mantissas, st.sampled_from(["shift-add", "digit", "signed", "array"]), adders)
def test_multiplier(a, b, kind, width):
    program = "multiply X, Y\nhigh r3\nlow r4\ntenfold r5 | return"
    held, bits = after(program, a, b, multiplier=kind, summator_digits=width)
    product = (a % ONE) * (b % ONE)
    assert held[3:6] == [product // ONE, product % ONE, 10 * product // ONE]
    assert (bits[Status.NORMAL], bits[Status.STICKY]) == (10 * product >= ONE**2, held[4] > 0)


@pytest.mark.parametrize("word", ["shr X, X, 1 | set sticky, 0", "set sticky, 0 | shr X, X, 1"])
@pytest.mark.parametrize(("a", "dropped"), [(10, False), (11, True)])
def test_a_dropped_digit_sets_sticky_in_the_word_that_clears_it(word, a, dropped):
    assert after(f"set sticky, 1\n{word} | return", a, 0)[1][Status.STICKY] == dropped


@given(st.integers(1, ONE - 1), mantissas, adders)
def test_divider(b, a, width):
    a %= 10 * b
    held, bits = after(
        "divide X, Y\nquotient r3 | return", a, b, divider="digit", summator_digits=width
    )
    quotient, remainder = divmod(a * ONE, 10 * b)
    assert (held[3], bits[Status.STICKY]) == (quotient, remainder > 0)


@given(mantissas, st.sampled_from([-2, 0, 1, 7, 14, 20]), st.sampled_from(["barrel", "serial"]))
def test_shifter(a, n, kind):
    held, bits = after(f"shl r3, X, {n}\nshr r4, X, {n} | return", a, 0, shifter=kind)
    scale = 10 ** max(n, 0)
    assert held[3:5] == [a * scale % FULL, a // scale]
    assert bits[Status.LOST] == bits[Status.STICKY] == (a % scale > 0)


@pytest.mark.parametrize(
    ("program", "expected"),
    [
        ("get i0, X, 3", 7),
        ("get i0, X, 14", 0),
        ("get i0, X, -1", 0),
        ("put X, 2, 12\nget i0, X, 2", 9),
        ("put X, 2, -1\nget i0, X, 2", 0),
        ("shr X, X, 4\nzeros i0, X", 4),
        ("zeros i0, 0", 13),
        ("eadd i0, X.e, Y.e", 1),
        ("esub i0, -5, X.e", -8),
        ("eadd i0, 1, 32767", -32768),
        ("eand i0, -3, 7", 5),
        ("ehalf i0, -7", -4),
    ],
)
def test_binary_results(program, expected):
    assert (
        registers(bare(f"{program}\nreturn"), "f", "-987", "0.005").exponents[REGISTERS] == expected
    )


def test_a_comparison_is_right_where_the_difference_wraps():
    bits = registers(bare("ecompare -64, 32767 | return"), "f", 0, 0).bits
    assert [bits[status] for status in (Status.LESS, Status.EQUAL, Status.GREATER)] == [1, 0, 0]


def test_a_word_reads_the_registers_as_they_were():
    held, _ = after("move X, Y | shl Y, X, 0 | add r3, X, X | return", 3, 5)
    assert held[1:4] == [5, 3, 6]


@pytest.mark.parametrize(
    ("program", "message"),
    [
        ("move Y, X\n.spin: goto .spin", ":3: f 1 2: still running at the cycle limit of 500"),
        ("move Y, X\ncall f", ":3: f 1 2: call-stack overflow"),
        ("eset i0, 7\nload X, i0 | return", ":3: f 1 2: load from an address outside"),
        ("move Y, X", ":2: f 1 2: ran past the last word"),
    ],
)
def test_a_fault_names_its_line(program, message):
    with pytest.raises(MachineFault, match=f"main.uasm{message}"):
        bare(program, max_cycles=500).call("f", 1, 2)


def test_the_stack_holds_eight_calls():
    program = "eset i0, {}\n.deeper: esub i0, i0, 1 | call .deeper if not less\nreturn"
    assert bare(program.format(8)).call("f", 1, 2).cycles == 1 + 9 + 9
    with pytest.raises(MachineFault):
        bare(program.format(9)).call("f", 1, 2)

"""The twin against the reference engine, clock by clock, in Amaranth's simulator."""

import gc
import re
from decimal import Decimal
from itertools import product
from random import Random

import microprograms
import pytest
from amaranth.back import rtlil
from amaranth.sim import Simulator
from lockstep import Simulation, first_difference
from machines import bare, computer

from decsim.machine import core
from decsim.machine.isa import Flag
from decsim.machine.number import Number
from decsim.machine.numbers.operands import to_number
from decsim.machine.outcome import Fault, Outcome, Stopped
from decsim.rtl.units.twin import Twin

OTHER_OPTIONS = {"multiplier": "digit", "divider": "digit", "shifter": "serial"}


def numbers(machine, *args):
    return [to_number(Decimal(arg), machine.description) for arg in args]


class Remembering(Simulation):
    def call(self, *args):
        self.ended = super().call(*args)
        return self.ended


def agreed(machine, simulation, function, *args, limit=5000):
    """How a call ends, once the twin has matched the reference engine in its every clock."""
    image, operands = machine.image, numbers(machine, *args)
    address = image.entries[function].address
    difference = first_difference(image, address, operands, limit, simulation)
    assert difference is None, str(difference)
    assert simulation.ended == core.run(image, core.start(image, address, operands), limit)
    return simulation.ended


def test_the_manuals_example_takes_27_clocks():
    machine = bare("multiply r1, r2\nadd r3, r1, r2\nhigh r1 | return", guard=3)
    ended = Simulation(machine.image).call(0, numbers(machine, "0.5", "0.309"), 100)
    assert ended == Outcome((Number(False, 0, (0, 1, 5, 4, 5, *[0] * 9)),), frozenset(), 27, 3)


@pytest.mark.slow
@pytest.mark.parametrize("keys", [{}, {**OTHER_OPTIONS, "summator_digits": 4}], ids=str)
def test_the_firmware_runs_alike(keys):
    machine = computer(**keys)
    simulation = Remembering(machine.image)
    assert agreed(machine, simulation, "sin", "0.5").flags == {Flag.INEXACT}
    assert agreed(machine, simulation, "div", 1, 0).flags == {Flag.DIVIDE_BY_ZERO}


@pytest.mark.slow
@pytest.mark.parametrize("faulty", [False, True])
@pytest.mark.parametrize(
    ("digits", "guard", "summator_digits", "multiplier", "divider", "shifter", "more"),
    [
        (7, 2, 1, "digit", "digit", "serial", {}),
        (7, 2, 5, "shift-add", "microcode", "barrel", {"store": 1}),
        (10, 3, "whole", "shift-add", "digit", "serial", {}),
        (12, 2, 4, "digit", "microcode", "barrel", {}),
        (12, 3, 15, "shift-add", "digit", "barrel", {}),
        (7, 2, 4, "signed", "microcode", "barrel", {"store": 3}),
        (7, 2, 5, "array", "microcode", "barrel", {"multiplier_clocks": 5}),
        pytest.param(
            34, 14, "whole", "digit", "digit", "barrel", {"store": 64}, marks=pytest.mark.hardware
        ),
    ],
    ids=str,
)
def test_generated_microprograms_run_alike(
    digits, guard, summator_digits, multiplier, divider, shifter, more, faulty
):
    keys = {"digits": digits, "guard": guard, "summator_digits": summator_digits}
    keys |= {"multiplier": multiplier, "divider": divider, "shifter": shifter, "store": 0} | more
    random = Random(repr((keys, faulty)))
    machine = bare(microprograms.program(random, keys, faulty=faulty), **keys)
    args = [microprograms.arguments(random, digits) for _ in "xy"]
    ended = agreed(machine, Remembering(machine.image), "f", *args, limit=300 if faulty else 5000)
    assert faulty or isinstance(ended, Outcome)


@pytest.mark.parametrize(
    ("multiplier", "clocks"), [("signed", 1), ("array", 1), ("array", 4), ("array", 11)]
)
def test_products_of_every_digit(multiplier, clocks):
    body = "multiply r1, r2\nlow r3\nhigh r1 | return"
    machine = bare(body, digits=7, guard=2, multiplier=multiplier, multiplier_clocks=clocks)
    simulation = Remembering(machine.image)
    for args in ("0.9999999", "0.4567895"), ("0.1234567", "0.9501234"), (0, "0.5"):
        agreed(machine, simulation, "f", *args)


@pytest.mark.hardware
@pytest.mark.parametrize("multiplier", ["signed", "array"])
def test_three_engines_agree_on_a_second_try(multiplier):
    """Two guard digits force it. By `decimal`, ln 3 is 1.09861228…"""
    keys = {"firmware": "precise", "digits": 7, "guard": 2, "multiplier": multiplier}
    machine = computer(**keys, engine="native")
    ended = agreed(machine, Remembering(machine.image), "ln", 3, limit=50_000)
    result = machine.call("ln", 3)
    assert (result.value, result.cycles) == (Decimal("1.098612"), ended.cycles)
    assert result.cycles > 2 * machine.replace(firmware="precise-small").call("ln", 3).cycles


def test_a_call_finds_the_store_cleared():
    body = (
        "recall r3, 2 | eset i0, 3\nsave r1, 2\nsave r2, i0\nrecall r1, 2\nrecall r2, i0 | return"
    )
    machine = bare(body, store=3)
    simulation = Remembering(machine.image)
    for x in ("-2.5e7", "3"):
        assert agreed(machine, simulation, "f", x, 1).results[0] == numbers(machine, x)[0]


@pytest.mark.parametrize("shifter", ["barrel", "serial"])
def test_the_shifter_at_every_distance_and_beyond(shifter):
    body = """eset i0, -2
        again: shr r3, r1, i0 | set b0, sticky
        shl r4, r1, i0 | add r5, r1, r2
        zeros i1, r3 | set sticky, false
        get i2, r1, i0
        put r2, i0, i0 | eadd i0, i0, 1
        ecompare i0, 18 | goto again if less
        return"""
    machine = bare(body, digits=7, guard=2, shifter=shifter, summator_digits=4)
    ended = agreed(machine, Remembering(machine.image), "f", "0.1204567", "0.9999999")
    assert ended.microinstructions == 1 + 20 * 6 + 1


def test_the_summator_on_every_pair_of_digits():
    machine = bare(
        "add r3, r1, r2, r1.s\nsub r4, r1, r2, r1.s\ntrysub r1, r1, r2 | return", guard=2
    )
    simulation = Remembering(machine.image)
    for digit, sign in product(range(1, 10), "+-"):
        agreed(machine, simulation, "f", f"{sign}0.{str(digit) * 10}", "0.9081726354")


@pytest.mark.parametrize(
    ("body", "fault", "address"),
    [
        ("again: goto again", Fault.CYCLE_LIMIT, 0),
        ("move r1, r2\nagain: call again", Fault.STACK_OVERFLOW, 1),
        ("eset i0, -1\nload r1, table + i0 | return\ntable: .float 1", Fault.NO_SUCH_CONSTANT, 1),
        ("eset i0, 1\nload r1, table + i0 | return\ntable: .float 1", Fault.NO_SUCH_CONSTANT, 1),
        ("load r1, @7 | return", Fault.NO_SUCH_CONSTANT, 0),
        ("move r1, r2", Fault.END_OF_ROM, 0),
        ("goto @4095", Fault.END_OF_ROM, 0),
        ("goto last\nback: return\nmove r1, r2\nlast: call back", Fault.END_OF_ROM, 1),
    ],
)
def test_faults(body, fault, address):
    machine = bare(body)
    ended = agreed(machine, Remembering(machine.image), "f", 1, 2, limit=20)
    assert ended == Stopped(fault, address)


def test_the_handshake_and_that_a_call_leaves_nothing_to_the_next():
    body = """high r4 | add r3, r3, r1 | eadd i0, i0, 1 | differ b0, b0, true | call leave
        leave: add r1, r3, r4 | multiply r2, r2 | eset r1.e, i0 | set r1.s, b0 | halt"""
    machine = bare(body)
    twin, (x, y, expected) = Twin(machine.image), numbers(machine, "0.25", "0.99", "-2.5")
    seen = []

    async def bench(context):
        context.set(twin.x, x.packed)
        context.set(twin.y, y.packed)
        for start in (0, 1, 1, 0, 0, 1, 0, 0, 0):
            context.set(twin.start, start)
            await context.tick()
            seen.append(context.get(twin.busy) * "busy" + context.get(twin.done) * "done")
            assert seen[-1] != "done" or context.get(twin.result) == expected.packed

    simulator = Simulator(twin)
    simulator.add_clock(1e-6)
    simulator.add_testbench(bench)
    simulator.run()
    assert seen == ["", "busy", "busy", "done", "done", "busy", "busy", "done", "done"]


def test_an_entry_beyond_the_rom_is_a_fault():
    assert Simulation(bare("return").image).call(1, [], 10).fault is Fault.END_OF_ROM


@pytest.mark.slow
@pytest.mark.parametrize(
    "keys",
    [{}, OTHER_OPTIONS, {"multiplier": "signed"}, {"multiplier": "array", "digits": 7}],
    ids=str,
)
def test_no_operator_multiplies_or_divides(keys):
    netlist = rtlil.convert(Twin(bare("multiply r1, r2\nhigh r1 | return", **keys).image))
    cells = set(re.findall(r"cell \$(\w+)", netlist))
    assert "add" in cells
    assert not [cell for cell in cells if re.match("mul|div|mod|pow", cell)]


@pytest.mark.slow
def test_a_simulation_that_is_never_called_draws_no_warning(recwarn):
    Simulation(bare("return").image)
    gc.collect()
    assert not recwarn.list

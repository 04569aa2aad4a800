"""Bounds on clocks: counts by hand, the claims of `.bound`, and calls that must stay below them."""

import json
import random

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from machines import bare, computer
from microprograms import BITS, arguments, machines, program

import decsim
from decsim import Computer, Debugger
from decsim.lab.bound.analysis import clock_bound
from decsim.lab.bound.search import slowest_call
from decsim.machine import core

COUNTED = "eset i0, 12\n.next: esub i0, i0, 1 | goto .next if greater\nreturn"
SUBTRACTS = "{}\n.next: trysub X, X, Y | goto .next if not borrow\nreturn"


def row(body, **keys):
    return decsim.bound(bare(body, max_cycles=3000, **keys), "f", count=40).rows[0]


@pytest.mark.parametrize(
    ("body", "keys", "clocks"),
    [
        ("return", {}, 1),
        ("goto .short if X.s\nmove Y, X\nmove Y, X\n.short: return", {}, 4),
        (COUNTED, {}, 1 + 12 + 1),
        # An operand has ten digits: 9 passes for each, and 13 shifts.
        ("multiply X, Y\nhigh X | return", {}, 1 + 90 + 13 + 1),
        ("multiply X, Y\nadd X, X, Y\nhigh X | return", {}, 1 + 90 + 13 + 1),
        ("load Y, 0.309\nmultiply X, Y\nhigh X | return", {}, 1 + 1 + 12 + 13 + 1),
        ("multiply X, Y\nhigh X | return", {"multiplier": "digit"}, 1 + 8 + 13 + 1),
        ("divide X, Y\nquotient X | return", {"divider": "digit"}, 1 + 8 + 13 + 1),
        ("add X, X, Y | return", {"summator_digits": 4}, 4),
        ("shr X, X, Y.e | return", {"shifter": "serial"}, 14),
        ("get i0, X, 1\n.next: esub i0, i0, 1 | goto .next if not less\nreturn", {}, 1 + 10 + 1),
        ("call twice\ncall twice\nreturn\ntwice: move r1, r2\nreturn", {}, 3 + 2 * 2),
    ],
)
def test_the_bound_is_the_count_by_hand(body, keys, clocks):
    found = row(body, **keys)
    assert (found.bound, found.unbounded, found.relied_on) == (clocks, None, [])
    assert sum(line["clocks"] for line in found.path) == clocks


@pytest.mark.parametrize(
    ("body", "line", "reason"),
    [
        (SUBTRACTS.format(""), 3, "give it a '.bound'"),
        (".macro copy\nmove r1, r2\n.end\n.next: copy\ngoto .next", 5, "give it a '.bound'"),
        (".macro spin\n.on: move r1, r2\ngoto .on\n.end\nspin", 3, "give it a '.bound'"),
        ("move X, Y\n.next: goto .next", 3, "give it a '.bound'"),
        ("again: esub r1.e, r1.e, 1 | call again if greater\nreturn", 2, "recursive"),
        ("one: call other if r1.s\nreturn\nother: call one\nreturn", 4, "recursive"),
    ],
)
def test_no_bound_has_a_place_and_never_a_number(body, line, reason):
    found = row(body)
    assert (found.bound, found.path) == (None, [])
    assert f"main.uasm:{line}: " in found.unbounded
    assert reason in found.unbounded


def test_a_declared_count_is_relied_on_and_listed():
    body = "compare Y, 0 | return if zero\n" + SUBTRACTS.format(".bound 10")
    found = row(body)
    assert found.bound == 1 + 10 + 1
    assert [(each["place"][-11:], each["count"]) for each in found.relied_on] == [
        ("main.uasm:4", 10)
    ]


@pytest.mark.parametrize("guard", ["", "compare Y, 0 | return if zero\n"])
def test_a_claim_that_the_search_refutes_gives_no_number(guard):
    """Without the guard the loop is endless for a Y of 0."""
    machine = bare(guard + SUBTRACTS.format(".bound 1"), max_cycles=3000)
    report = decsim.bound(machine, "f", count=40)
    assert (report.rows[0].bound, report.passed) == (None, False)
    assert "runs more often than its '.bound 1'" in report.rows[0].unbounded
    assert decsim.profile(machine, "f", low=1, high=9, count=9).rows[0].bound is None


@pytest.mark.slow
def test_great_counts_are_multiplied_and_not_followed():
    inner = ".bound 1000000\n.inner: add X, X, Y | goto .inner if not carry\n"
    body = f".bound 1000000000\n.outer: move X, Y\n{inner}compare X, r4 | goto .outer if zero\nhalt"
    image = bare(body).image
    assert clock_bound(image, "f").clocks == 10**9 * (1 + 10**6 + 1) + 1


@pytest.mark.slow
def test_a_long_countdown_needs_no_claim():
    inner = "eset i1, 30000\n.inner: esub i1, i1, 1 | goto .inner if not less\n"
    body = f"eset i0, 20000\n.outer: {inner}esub i0, i0, 2 | goto .outer if not less\nhalt"
    found = clock_bound(bare(body).image, "f")
    assert (found.clocks, found.relied_on) == (1 + 10_001 * (1 + 30_001 + 1) + 1, ())
    spoilt = body.replace("eset i1, 30000", "eset i1, 30000 | get i0, X, 1")
    assert clock_bound(bare(spoilt).image, "f").clocks is None


def test_the_debugger_stops_at_a_turn_too_many_also_after_a_step_back():
    machine = bare(SUBTRACTS.format(".bound 3"))
    assert Debugger(machine, "f", 5, 2).move("continue") == "finished"  # 0.5, 0.3, 0.1
    debugger = Debugger(machine, "f", 7, 2)
    for _ in range(2):
        assert (debugger.move("continue"), debugger.evaluate("cycles")) == ("bound", 3)
        debugger.move("word", 2, back=True)
    assert [debugger.move("continue") for _ in range(2)] == ["bound", "finished"]


@pytest.mark.slow
def test_the_other_tools_carry_the_bound(tmp_path):
    machine = Computer(only="add,sin", engine="reference")
    bounds = {each.function: each.bound for each in decsim.bound(machine, count=8).rows}
    assert decsim.profile(machine, "sin", count=3).rows[0].bound == bounds["sin"]
    explored = decsim.explore(
        "add", "sin", vary={"scheme": ["parallel"]}, count=3, engine="reference"
    )
    assert explored.rows[0].worst_found < explored.rows[0].bound == bounds["sin"]
    assert "worst found" in explored.to_text()
    decsim.write_rtl(machine, tmp_path, bus="wishbone")
    for header in "decsim.h", "decsim.vh":
        words = " ".join((tmp_path / header).read_text().split())
        assert f"DECSIM_BOUND_OF_ADD {bounds['add']} " in words
        assert f"DECSIM_BOUND {bounds['sin']} " in words


def test_the_slowest_call_takes_the_clocks_that_are_reported():
    machine = computer()
    for found in json.loads(decsim.bound(machine, "sin", "pow", count=2000).to_json())["rows"]:
        cycles = machine.call(found["function"], *found["slowest_args"]).cycles
        assert cycles == found["slowest"] <= found["bound"]


def looped(chance, machine):
    """A random program whose middle is a loop: on a counter, or on a bit and with a `.bound`."""
    lines = program(chance, machine, length=12).split("\n")
    first, last = sorted(chance.sample([k for k, line in enumerate(lines) if line[0] == "w"], 2))
    turns = chance.randint(1, 70)
    if chance.random() < 0.5:
        lines.insert(last, "esub i5, i5, 1 | goto again if greater")
        lines[first:first] = ["again:"]
    else:  # the count is true, and `i4` hides it from the analysis
        lines[last:last] = ["get i4, r6, 1", "eadd i5, i5, i4", "esub i5, i5, 1 | goto out if less"]
        lines.insert(last + 3, f"goto again if {chance.choice(BITS)}\nout:")
        lines[first:first] = [f".bound {turns + 1}", "again:"]
        lines[:0] = ["sub r6, X, X\nadd r6, r6, X\nsub r6, r6, X"]
    return "\n".join([f"eset i5, {turns}", *lines])


@pytest.mark.slow
@given(machines(), st.integers(0, 10**9), st.sampled_from(["plain", "faulty", "looped"]))
@settings(max_examples=60)
def test_no_call_of_a_random_program_is_above_its_bound(machine, seed, kind):
    chance = random.Random(seed)
    if kind == "looped":
        source = looped(chance, machine)
    else:
        source = program(chance, machine, length=20, faulty=kind == "faulty")
    built = bare(source, **machine)
    bound = clock_bound(built.image, "f").clocks
    assume(bound or kind != "faulty")
    for _ in range(3):
        state = built.begin("f", [arguments(chance, machine["digits"]) for _ in "xy"])
        core.run(built.image, state, bound + 1)
        assert state.cycles <= bound


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_the_shipped_claims_hold_on_random_machines(seed):
    chance = random.Random(seed)
    firmware = ("paper", "cordic", "precise-small", "precise")[seed % 4]
    keys = {
        "digits": chance.randint(7, 34),
        "guard": chance.randint(2, 14),
        "rounding": chance.choice(["half-even", "floor", "dynamic"]),
        "summator_digits": chance.choice(["whole", 3]),
        "multiplier": chance.choice(["shift-add", "digit", "signed", "array"]),
        "divider": chance.choice(["digit", "microcode"]),
        "shifter": chance.choice(["barrel", "serial"]),
    }
    options = {"angle": chance.choice(["rad", "deg", "grad"])}
    if firmware != "cordic":
        options["scheme"] = chance.choice(["horner", "parallel", "jacobi"])
    machine = Computer(firmware=firmware, settings=keys, **options)
    for name in chance.sample([*machine.functions], 6):
        bound = clock_bound(machine.image, name).clocks
        slowest = slowest_call(machine, name, bound, 400, seed)
        assert (slowest.broken, slowest.fault) == (None, None)
        assert slowest.cycles <= bound


@pytest.mark.slow
@pytest.mark.parametrize(
    ("firmware", "ratio"), [("paper", 1.5), ("cordic", 1.5), ("precise-small", 1.5), ("precise", 3)]
)
def test_every_shipped_function_has_a_close_bound(firmware, ratio):
    rows = decsim.bound(computer(firmware=firmware)).rows
    assert [each for each in rows if not each.slowest <= each.bound <= ratio * each.slowest] == []

"""`engine="rtl"` against the reference engine, in each simulator."""

import os
import pickle
from decimal import Decimal

import pytest
from lockstep import first_difference
from machines import bare, computer

from decsim import Computer, DecsimError, MachineFault
from decsim.asm.sources import shipped_firmwares
from decsim.errors import Notice
from decsim.host import programs
from decsim.machine.numbers.columns import Numbers
from decsim.rtl.simulation import engine

PRODUCT = "multiply X, Y\nhigh X | set inexact, not b0 | return"  # 1, then b's digits + 13, then 1
SMALL = {"digits": 7, "guard": 2}
ICARUS = pytest.mark.needs("iverilog", "vvp")
VERILATOR = pytest.mark.needs("verilator", "make", "g++")
EVERY_SIMULATOR = pytest.mark.parametrize(
    "simulator",
    [
        "amaranth",
        pytest.param("iverilog", marks=ICARUS),
        pytest.param("verilator", marks=[VERILATOR, pytest.mark.hardware]),
    ],
)

# Y's exponent picks the ending, so that one build serves for all of them.
ENDINGS = """\
ecompare Y.e, 2 | goto .product if less
goto .deep if equal
ecompare Y.e, 4 | goto .constant if less
goto .last if equal
.again: goto .again
.deep: call .deep
.constant: load X, @7 | return
.product: multiply X, Y
high X | set inexact, not b0 | return
.last: move X, Y"""


def ending(machine, *args):
    try:
        return machine.call("f", *args)
    except MachineFault as fault:
        return str(fault).rpartition("main.uasm")[2]


def columns(machine, *values):
    return [Numbers.of(map(Decimal, column), machine.description) for column in values]


@pytest.mark.slow
@EVERY_SIMULATOR
def test_results_faults_and_the_cycle_limit_are_those_of_the_reference(simulator, monkeypatch):
    monkeypatch.setenv(engine.CHOICE, simulator)
    twin, reference = (bare(ENDINGS, 18, name) for name in ("rtl", "reference"))
    seconds = ["2", "3", "10", "100", "1000", "10000"]
    found = [ending(twin, "-0.5", y) for y in seconds]
    assert found == [ending(reference, "-0.5", y) for y in seconds]
    assert (found[0].cycles, found[0].microinstructions) == (18, 3)  # 2, then 2 + 13, then 1
    causes = ["limit of 18", "stack overflow", "outside the constant", "past the last", "limit"]
    assert all(cause in fault for cause, fault in zip(causes, found[1:], strict=True))

    batch = twin.call_many("f", *columns(twin, ["0.5", "-0.25", "0"], ["2", "1", "1.1"]))
    assert [batch.values.decimal(row) for row in range(3)] == [Decimal("0.1"), Decimal("-0.025"), 0]
    assert list(batch.cycles) == [18, 17, 18]
    with pytest.raises(MachineFault, match="f 8 10: call-stack overflow"):
        twin.call_many("f", *columns(twin, ["7", "8", "9"], ["1", "10", "100"]))
    assert len(twin.call_many("f", *columns(twin, [], [])).cycles) == 0


ARGUMENTS = [
    ("0.6180339887", "2"),
    ("12.34567891", "-0.3"),
    ("-0.9999999999", "7e-11"),
    ("0", "0"),
    ("-3.5e60", "4e50"),
    ("1e-99", "1e5"),
]
SPECIAL_PAIRS = [("-0.00", "inf"), ("NaN7", "sNaN"), ("2.50", "2"), ("1e-99", "-9e96")]
IEEE_SCHEMES = {"decimal32": "horner", "decimal64": "parallel", "decimal128": "jacobi"}


def designs():
    case = "paper", "parallel", "iverilog", ARGUMENTS[:1]
    yield pytest.param(*case, marks=ICARUS, id="paper-briefly")
    for firmware in sorted(shipped_firmwares()):
        schemes, pairs = computer(firmware=firmware).schemes or ["parallel"], ARGUMENTS
        if firmware in IEEE_SCHEMES:  # one source, so each format tries one scheme
            schemes, pairs = [IEEE_SCHEMES[firmware]], [ARGUMENTS[0], *SPECIAL_PAIRS]
        for scheme in schemes:
            case = firmware, scheme, "verilator", pairs
            marks = VERILATOR, pytest.mark.hardware
            yield pytest.param(*case, marks=marks, id=f"{firmware}-{scheme}")


@pytest.mark.parametrize(("firmware", "scheme", "simulator", "pairs"), list(designs()))
@pytest.mark.slow
def test_every_function_agrees_with_the_reference(firmware, scheme, simulator, pairs, monkeypatch):
    monkeypatch.setenv(engine.CHOICE, simulator)
    twin, reference = (
        Computer(firmware=firmware, scheme=scheme, engine=name) for name in ("rtl", "reference")
    )
    for function, arity in twin.functions.items():
        rows = [(*pair, *pair)[:arity] for pair in pairs]
        args = columns(twin, *zip(*rows, strict=True))
        found, expected = (machine.call_many(function, *args) for machine in (twin, reference))
        for row in range(len(rows)):
            call = twin.image.entries[function].address, [column.number(row) for column in args]
            assert found.outcome(row) == expected.outcome(row), (
                f"{function} {rows[row]}: {first_difference(twin.image, *call, twin.max_cycles)}"
            )


@pytest.fixture
def launched(monkeypatch, tmp_path):
    """The programs that are run, with an empty cache."""
    names, run = [], programs.run

    def noting(program, *arguments, **options):
        names.append(program.rpartition("/")[2])
        return run(program, *arguments, **options)

    monkeypatch.setattr(programs, "run", noting)
    monkeypatch.setenv("DECSIM_CACHE", str(tmp_path / "cache"))
    return names


@pytest.mark.slow
@ICARUS
def test_a_build_is_cached_and_a_damaged_one_is_made_again(launched, tmp_path):
    assert bare(PRODUCT, engine="rtl", **SMALL).call("f", 1, 2).cycles == 13
    copy = pickle.loads(pickle.dumps(bare(PRODUCT, engine="rtl", **SMALL)))
    assert copy.call("f", 1, 2).cycles == 13
    assert launched == ["iverilog", "vvp", "vvp"]
    (stored,) = (tmp_path / "cache").iterdir()
    stored.write_bytes(stored.read_bytes()[:-100])
    assert bare(PRODUCT, engine="rtl", **SMALL).call("f", 1, 2).cycles == 13
    assert launched[3:] == ["iverilog", "vvp"]


@pytest.mark.hardware
@ICARUS
@VERILATOR
def test_long_work_moves_to_verilator_and_stays_there(launched, monkeypatch):
    monkeypatch.setattr(engine, "BUILD_COST_CLOCKS", 1000)
    body = "eset i0, 2000\nagain: esub i0, i0, 1 | goto again if greater\nreturn"
    for _ in range(2):
        assert bare(body, engine="rtl", **SMALL).call("f", 1, 2).cycles == 2002
    assert launched == ["iverilog", "vvp", "verilator", "twin", "twin"]


@pytest.mark.slow
@ICARUS
def test_a_simulator_that_fails_gives_way_to_the_next(launched, monkeypatch, tmp_path):
    broken = tmp_path / "verilator"
    broken.write_text("#!/bin/sh\nexit 1\n")
    broken.chmod(0o700)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setattr(engine, "BUILD_COST_CLOCKS", 0)
    with pytest.warns(Notice, match="verilator failed with exit status 1; iverilog serves"):
        assert bare(PRODUCT, engine="rtl", **SMALL).call("f", 1, 2).cycles == 13


def test_without_simulators_amaranth_serves_unless_another_was_chosen(launched, monkeypatch):
    assert bare(PRODUCT, engine="rtl", **SMALL).call("f", 1, 2).cycles == 13
    assert launched == []
    for choice, message in [("iverilog", "apt install iverilog"), ("verilater", "'verilator'")]:
        monkeypatch.setenv(engine.CHOICE, choice)
        with pytest.raises(DecsimError, match=message):
            bare(PRODUCT, engine="rtl").call("f", 1, 2)

"""The commands on the `signed` and `array` multipliers."""

from pathlib import Path

import pytest

# By the manual's timing. Recoded, 0.309 takes 3 + 1 + 1 passes and 13 shifts.
TIMES = pytest.mark.parametrize(("kind", "cycles"), [("signed", 20), ("array", 6)])


@pytest.fixture
def machine(decsim):
    Path("small").mkdir()
    Path("small/main.uasm").write_text(".guard 3\n.entry f(X, Y)\nmultiply X, Y\nhigh X | return\n")
    return "--firmware small --set multiplier="


@TIMES
def test_the_debugger_steps_through_a_product(decsim, machine, kind, cycles):
    steps = "clock\n" * (cycles - 1)
    Path("s.dbg").write_text(f"break f\nf 0.5 0.309\n{steps}continue\n")
    status, out, _ = decsim(f"debug {machine}{kind} --script s.dbg")
    assert status == 0
    assert f"= 0.1545  ({cycles} cycles" in out
    assert {"signed": "subtracting", "array": "digits 1 to 4 of 13"}[kind] in out


@TIMES
def test_a_trace_counts_its_clocks(decsim, machine, kind, cycles):
    status, out, _ = decsim(f"trace {machine}{kind} f 0.5 0.309")
    assert status == 0
    assert f"{cycles} cycles" in out


@pytest.mark.parametrize("clocks", ["0", "1001", "1.5", "four"])
def test_bad_multiplier_clocks(decsim, clocks):
    status, _, err = decsim(f"run --set multiplier_clocks={clocks} sin 1")
    assert status != 0
    assert f"multiplier_clocks must be a whole number from 1 to 1000, not '{clocks}'" in err

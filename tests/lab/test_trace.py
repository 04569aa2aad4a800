from decimal import Decimal

import pytest
import traced

from decsim import Computer, DecsimError, MachineFault
from decsim.lab.trace import total, trace
from decsim.machine.isa import Unit


def times(stretches):
    return [(run.start, run.end) for run in stretches]


def test_the_clocks_are_those_counted_by_hand(tmp_path):
    demo = traced.demo(tmp_path)
    assert (demo.cycles, demo.outcome.value) == (27, Decimal("0.1545"))
    assert times(demo.work[Unit.MULTIPLIER]) == [(1, 26)]
    assert demo.work[Unit.MULTIPLIER][0].address == demo.computer.image.labels["demo"]
    assert times(demo.work[Unit.SUMMATOR]) == [(1, 2), (2, 3)]
    assert times(demo.overlaps) == [(1, 3)]
    assert [(unit, *run[:2]) for unit, run in demo.stalls] == [(Unit.MULTIPLIER, 3, 26)]
    routines = [[(name, *run[:2]) for name, run in depth] for depth in demo.routines]
    assert routines == [[("demo", 0, 27)], [("twice", 2, 3)]]


def test_an_addition_of_many_clocks_is_one_operation(tmp_path):
    serial = traced.computer(tmp_path, settings={"summator_digits": 1})
    assert times(trace(serial, "demo", "0.5", "0.309").work[Unit.SUMMATOR]) == [(1, 15), (15, 29)]


@pytest.mark.parametrize("settings", [{}, {"divider": "digit", "shifter": "serial"}])
def test_a_trace_accounts_for_every_clock_of_the_call(settings):
    computer = Computer(settings=settings)
    result, recorded = computer.call("atan", 3), trace(computer, "atan", 3)
    assert recorded.outcome == result
    assert total([run for _, run in recorded.stalls]) == result.cycles - result.microinstructions
    assert total([run for _, run in recorded.routines[0]]) == result.cycles
    for unit, runs in recorded.work.items():
        assert all(unit in computer.image.program[run.address] for run in runs)


def test_a_fault_ends_the_trace(tmp_path):
    deep = trace(traced.computer(tmp_path), "deep", 1)
    assert isinstance(deep.outcome, MachineFault)
    assert deep.cycles == len(deep.routines) == 9  # eight calls fit the stack


def test_a_runaway_call_is_refused(tmp_path):
    with pytest.raises(DecsimError, match=r"demo.uasm:7: spin .* 50,000 clocks.*--max-cycles"):
        trace(traced.computer(tmp_path), "spin", 1)

"""Formulas, and a product being made, at the debugger's prompt."""

from decimal import Context, Decimal

import pytest

from decsim import Computer, Debugger
from decsim.cli.debug.interpreter import Interpreter
from decsim.lab.debug.session import DebugSession

FORMULA = "1/3*3 - 1"
THIRD = Context(10).divide(1, 3)


@pytest.fixture
def typed(capsys):
    interpreter = Interpreter(DebugSession(Computer()))

    def execute(*lines):
        for line in lines:
            capsys.readouterr()
            interpreter.execute(line)
        return capsys.readouterr().out

    return execute


def step_cycles():
    calls = [("div", 1, 3), ("mul", THIRD, 3), ("sub", 3 * THIRD, 1)]
    return [Computer().call(*call).cycles for call in calls]


def test_moves_and_breakpoints_cross_the_steps_both_ways():
    debugger, cycles = Debugger(Computer(), FORMULA), step_cycles()
    debugger.break_at("sub")
    assert debugger.move("finish") == "step"
    assert (debugger.evaluate("cycles"), debugger.evaluate("X")) == (cycles[0], THIRD)
    assert debugger.move("continue") == "breakpoint"
    assert debugger.evaluate("cycles") == sum(cycles[:2])
    assert debugger.move("continue") == "finished"
    assert debugger.result.value == debugger.evaluate("ans") == Decimal("-1e-10")
    assert [step.cycles for step in debugger.result.steps] == cycles
    assert debugger.move("continue", back=True) == "breakpoint"
    assert debugger.move("continue", back=True) == "beginning"


def test_an_edit_in_one_step_reaches_the_later_ones():
    debugger = Debugger(Computer(), FORMULA)
    debugger.move("continue")
    debugger.goto(0)
    debugger.set("Y", 4)
    debugger.move("continue")
    assert debugger.result.value == Decimal("-0.25")


def test_the_cycle_limit_is_each_step_s_own():
    debugger = Debugger(Computer(max_cycles=max(step_cycles())), FORMULA)
    assert debugger.move("continue") == "finished"


def test_names_and_ans(typed):
    assert "= 0.25 " in typed("n = 1/4")
    assert "= 1 " in typed("n * 4")
    assert "= 1.25 " in typed("ans + n")
    assert typed("b = mul n 2", "print b + ans") == "b + ans = 1\n"


def test_a_stop_names_its_step_and_a_name_leaves_it_be(typed):
    assert "step 2 of 3, 1/3*3 › mul 0.3333333333 3" in typed(f"start {FORMULA}", "finish")
    assert "step 3 of 3" in typed("a = 2", "finish")


def test_starting_over_uses_the_same_ans(typed):
    assert "ans*2 = 6 " in typed("1 + 2", "ans*2", "reload", "continue")


def test_a_step_without_a_result_stops_the_formula(typed):
    assert "step 2, sqrt(1-2), has no result: invalid" in typed("1 + 1", "sqrt(1-2) + 1")
    assert typed("print ans") == "ans = none\n"


def test_both_halves_of_the_multiplier_are_labelled(typed):
    """0.123 has been added once for the 1 of 0.451, shifted, and added once for the 5."""
    shown = " ".join(typed("start mul 0.123 0.451", "goto 14").split())
    assert "digit 12 of 13: adding, 4 to go" in shown
    assert "partial product 0.1353000000000 00000000000 multiplier digits 44" in shown
    assert "shifting right" in typed("clock 4")
    assert "0.0554730000000 0000000000000" in typed("clock 6")

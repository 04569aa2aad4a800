import re
import threading
from dataclasses import fields
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from machines import bare, computer

from decsim import Computer, DecsimError
from decsim.lab.debug.session import DebugSession, Move, Reason
from decsim.machine import core

CUBE = """\
.entry cube(X)
        fmul    Z, X, X
        call    times
        fadd    X, X, 0
        goto    round
times:  fmul    X, X, Z
        return
"""


@pytest.fixture
def cube(tmp_path):
    (tmp_path / "cube.uasm").write_text(CUBE)
    session = DebugSession(Computer(load=tmp_path / "cube.uasm"))
    session.start("cube", ["2"])
    return session


def line(session):
    return session.computer.image.origins[session.state.sequencer.address].spans[0].line


moves = st.tuples(st.sampled_from(Move), st.booleans(), st.integers(1, 9)) | st.integers(0, 900)


@pytest.mark.slow
@settings(max_examples=25, deadline=None)
@given(st.lists(moves, max_size=6), st.sampled_from(["whole", 7]))
def test_every_way_to_a_cycle_gives_the_state_that_plain_running_does(path, width):
    machine = computer(summator_digits=width)
    session = DebugSession(machine)
    session.start("sin", ["0.7312"])
    session.add_break("f_add")
    for move in path:
        session.goto(move) if isinstance(move, int) else session.move(*move)
        plain = machine.begin("sin", [Decimal("0.7312")])
        core.run(machine.image, plain, session.state.cycles)
        for field in fields(plain):
            assert getattr(session.state, field.name) == getattr(plain, field.name)
    session.delete()
    session.move(Move.CONTINUE)
    assert session.result == machine.call("sin", "0.7312")


@pytest.mark.parametrize(("step", "lines"), [(Move.LINE, [3, 6, 7, 4, 5]), (Move.OVER, [3, 4, 5])])
def test_stepping_by_line_and_back(cube, step, lines):
    assert [cube.move(step) and line(cube) for _ in lines] == lines
    assert [cube.move(step, backward=True) and line(cube) for _ in lines] == [*lines[-2::-1], 2]
    assert cube.move(step, backward=True).reason is Reason.BEGINNING


def test_out_of_a_routine_either_way(cube):
    for backward, expected in (True, 3), (False, 4):
        cube.until("times")
        cube.move(Move.OUT, backward)
        assert line(cube) == expected


def test_reverse_continue_reaches_the_previous_hit():
    session = DebugSession(
        bare("eset i0, 4\n.again: esub i0, i0, 1 | goto .again if greater\nreturn")
    )
    session.add_break("f.again")
    session.call("f", [0, 0])
    session.move(Move.CONTINUE, count=3)
    seen = [session.move(Move.CONTINUE, backward=True) and session.evaluate("i0") for _ in range(4)]
    assert seen == [2, 3, 4, 0]


def test_conditions_and_watchpoints(cube):
    cube.add_break("round", "X > 100")
    cube.add_watch("X[1]")
    stop = cube.move(Move.CONTINUE)
    assert (stop.reason, stop.message) == (Reason.WATCHPOINT, "2 → 0")  # 0.2 × 0.4 = 0.08
    cycle = cube.state.cycles
    assert cube.move(Move.CONTINUE).message == "0 → 8"
    cube.move(Move.CONTINUE, backward=True)
    assert cube.state.cycles == cycle
    cube.delete(2)
    assert cube.move(Move.CONTINUE).reason is Reason.FINISHED
    assert cube.call("cube", ["ans"]).reason is Reason.BREAKPOINT
    assert cube.evaluate("X") == 512


def test_an_edit_stays_in_the_history(cube):
    cube.move(Move.CONTINUE)
    cube.until("times", backward=True)
    cube.assign("Z", "X + 8")
    cube.goto(0)
    cube.move(Move.CONTINUE)
    assert cube.result.value == 20


def test_typed_lines(cube):
    assert cube.execute("add X, X, X | eset i7, -3") == 1
    cube.execute("fdiv X, X, 0.8")
    assert (cube.evaluate("X"), cube.evaluate("i7"), cube.state.cycles, line(cube)) == (5, -3, 0, 2)
    cube.execute("goto round")
    cube.move(Move.CONTINUE)
    assert cube.result.value == 5


def test_reload_keeps_breakpoints_on_their_lines(cube, tmp_path):
    cube.add_break("cube:4")
    gone = cube.add_break("times")
    edited = CUBE.replace("times", "again").replace("X, X, 0", "X, X, 1")
    (tmp_path / "cube.uasm").write_text("; two more\n; lines\n" + edited)
    cube.rebuild()
    assert (cube.move(Move.CONTINUE).reason, line(cube), gone.pending) == (
        Reason.BREAKPOINT,
        6,
        True,
    )
    cube.move(Move.CONTINUE)
    assert cube.result.value == 9


def test_a_runaway_can_be_interrupted():
    session = DebugSession(bare("eadd i0, i0, 1 | goto f", max_cycles=10**9))
    threading.Timer(0.1, session.interrupt).start()
    assert session.call("f", [0, 0]).reason is Reason.INTERRUPTED
    assert session.evaluate("i0") % 2**16 == session.state.cycles % 2**16


def test_one_can_step_back_from_a_fault():
    session = DebugSession(bare("call f"))
    assert "call-stack overflow" in session.call("f", [0, 0]).message
    session.move(Move.WORD, backward=True, count=2)
    assert session.evaluate("depth") == 7


def test_the_units_say_how_long_they_need():
    session = DebugSession(bare("multiply X, Y\nhigh X | return"))
    session.start("f", ["0.5", "0.309"])
    session.move(Move.CLOCK, count=3)
    assert [(a.unit, a.clocks_left) for a in session.units()] == [("multiplier", 25 - 2)]
    assert session.stall() == "multiplier"


@pytest.mark.parametrize(
    ("method", "args", "message"),
    [
        ("add_break", ["rond"], "did you mean 'round'?"),
        ("add_break", ["cub.uasm:3"], "unknown file"),
        ("add_break", ["cube.uasm:99"], "no microword at or after line 99"),
        ("add_watch", ["stiky"], "did you mean 'sticky'?"),
        ("evaluate", ["X[14]"], "tetrads run from 0"),
        ("evaluate", ["X / Y"], "has no value"),
        ("evaluate", ["9^9^9^9"], "has no value"),
        ("assign", ["X[1]", "10"], "a tetrad holds 0 to 9"),
        ("assign", ["r0", "1"], "cannot be set"),
        ("execute", ["fmull X, X, X"], "did you mean 'fmul'?"),
        ("start", ["sin", ["ans"]], "no result yet for 'ans'"),
    ],
)
def test_bad_input_changes_nothing(cube, method, args, message):
    before = cube.state.copy()
    with pytest.raises(DecsimError, match=re.escape(message)):
        getattr(cube, method)(*args)
    assert (cube.state, cube.points) == (before, [])

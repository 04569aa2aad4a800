"""State, sessions, and many operands and results, in the library and the tools."""

import copy
import json
from decimal import Decimal
from random import Random

import pytest

import decsim
from decsim import Computer, DecsimError, MachineFault
from decsim.cli.app import main

SOURCE = """\
.state total, count, stack[4]
.entry lerp(A, B, W)
.computes "a + (b - a)*w"
.range w, 0, 1
        fsub    B, B, A
        fmul    B, B, W
        fadd    A, A, B
        goto    round
.entry sumdiff(A, B) -> A, B
.computes "a + b", "x - y", 2, 9
        fsub    r11, A, B
        fadd    r12, A, B
        move    A, r11          | call round
        move    B, A
        move    A, r12          | goto round
.entry tally(A) -> none
        recall  V, total
        fadd    A, A, V
        save    A, total        | return
.entry so_far()
        recall  X, total        | goto round
.entry rotate(A, B, C, D, E, F, G) -> G, A, B, C, D, E, F
        return
.entry put_at(A, B) -> none
        move    U, B            | call f_split
        save    A, count
        save    A, stack[whole] | return
.entry spoil(A)
        save    A, total        | goto fail_invalid
.entry spin(A)
.again: add     A, A, A
        put     A, 0, 0
        save    A, count        | goto .again
.entry stray(A)
        eset    i6, 4000
        load    B, i6           | save A, stack[2]      | return
.define B = r2
"""
MODES = """\
.entry set_rounding(A) -> none
        move    U, A            | call f_split
        eset    mode.rounding, whole    | save A, count | return
.entry degrees() -> none
        eset    mode.angle, mode.deg    | return
"""
DYNAMIC = {"angle": "dynamic", "settings": {"rounding": "dynamic"}}


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    (path := tmp_path_factory.mktemp("sessions") / "own.uasm").write_text(SOURCE)
    path.with_name("dynamic.uasm").write_text(SOURCE + MODES)
    return path


@pytest.fixture(scope="module")
def machine(source):
    return Computer(load=source)


@pytest.fixture
def run(source, capsys, tmp_path, monkeypatch):
    """Run a command, with any lines in the file `lines`. Gives its status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(command, lines="", dynamic=False):
        (tmp_path / "lines").write_text(lines)
        load = source.with_name("dynamic.uasm") if dynamic else source
        modes = ["--angle", "dynamic", "--set", "rounding=dynamic"] * dynamic
        with pytest.raises(SystemExit) as stop:
            main([*command.split(), "--load", str(load), *modes])
        return stop.value.code, *capsys.readouterr()

    return run


def test_operands_and_results(machine):
    assert machine.call("lerp", 2, 4, "0.25").values == (Decimal("2.5"),)
    assert machine.call("rotate", *range(1, 8)).values == (7, 1, 2, 3, 4, 5, 6)
    none = machine.call("tally", 1)
    assert (none.value, none.values, none.failed) == (None, (), False)
    assert machine.call("sumdiff", "9e99", "9e99").values == (None, None)
    mapped = machine.map("sumdiff", [5, 7], 3)
    assert (mapped.values, mapped.results[1], mapped[1].values) == ([8, 10], [2, 4], (10, 4))


def test_sessions_are_apart_and_a_plain_call_leaves_nothing(machine):
    one, other = machine.session(), machine.session()
    for session, amount in (one, 2), (other, 30), (one, "0.5"), (machine, 100):
        session.call("tally", amount)
    fork = copy.copy(one)
    fork.call("tally", 1)
    totals = [each.call("so_far").value for each in (one, other, fork, machine)]
    assert totals == [Decimal("2.5"), 30, Decimal("3.5"), 0]
    one.state["stack"][1] = "1/3"
    assert one.state["stack"] == [0, Decimal("0.3333333333"), 0, 0]
    one.reset()
    assert dict(one.state) == {"total": 0, "count": 0, "stack": [0] * 4}


def test_second_tries_leave_the_state_alone(source):
    session = Computer(firmware="precise", load=source).session()
    session.state["stack"], session.state["total"] = [1, 2, 3, 4], 5
    assert session.call("pow", "0.2969145006", "0.9257657569").cycles > 10_000
    assert dict(session.state) == {"total": 5, "count": 0, "stack": [1, 2, 3, 4]}


def attempt(session, *call):
    try:
        return session.call(*call)
    except MachineFault as fault:
        return str(fault)


@pytest.mark.parametrize(
    ("engine", "simulator"),
    [
        ("native", ""),
        ("auto", ""),
        pytest.param(
            "rtl", "iverilog", marks=[pytest.mark.slow, pytest.mark.needs("iverilog", "vvp")]
        ),
        pytest.param("rtl", "amaranth", marks=pytest.mark.slow),
    ],
)
def test_the_engines_agree_however_a_call_ends(source, monkeypatch, engine, simulator):
    monkeypatch.setenv("DECSIM_SIMULATOR", simulator)
    only = "lerp,sumdiff,tally,so_far,rotate,put_at,spoil,spin,stray,set_rounding,degrees,div"
    options = {"load": source.with_name("dynamic.uasm"), "max_cycles": 151, "only": only, **DYNAMIC}
    first, second = (Computer(engine=name, **options).session() for name in ("reference", engine))
    random, functions = Random(3), first.computer.functions
    for name in [*functions] * (3 if simulator else 30):
        args = [random.randint(-1, 8) for _ in range(functions[name])]
        assert attempt(first, name, *args) == attempt(second, name, *args)
        assert first.memory.kept == second.memory.kept, (name, args)


def test_state_holds_what_a_call_had_written_when_it_failed(source):
    session = Computer(load=source, max_cycles=7).session()
    assert session.call("spoil", 3).failed
    with pytest.raises(MachineFault, match="cycle limit"):
        session.call("spin", "0.1")  # two turns of three clocks
    with pytest.raises(MachineFault, match="outside the constant ROM"):
        session.call("stray", 6)
    assert dict(session.state) == {"total": 3, "count": Decimal("0.4"), "stack": [0, 0, 6, 0]}


def test_a_word_that_is_set_is_rounded_in_the_sessions_mode(source):
    session = Computer(load=source.with_name("dynamic.uasm"), **DYNAMIC).session()
    session.mode.rounding = "floor"
    session.state["total"] = "0.66666666666"
    assert session.state["total"] == Decimal("0.6666666666")


def test_errors_at_run_time_give_cause_and_place_and_the_session_lives_on(source):
    session = Computer(load=source.with_name("dynamic.uasm"), **DYNAMIC).session()
    session.call("tally", 4)
    for wrong, message in [
        (lambda: session.call("put_at", 1, 4), r"dynamic.uasm:27: put_at 1 4: index out of range"),
        (lambda: session.call("put_at", 1, -1), "index out of range"),
        (lambda: session.call("set_rounding", 7), r"dynamic.uasm:40: set_rounding 7: unknown mode"),
        (lambda: session.call("lerp", 1, 2, 3, 4), "lerp takes 3 arguments, not 4"),
        (lambda: session.state["stack"][4], r"stack\[4\]: stack has 4 words"),
        (lambda: session.state["totl"], "did you mean 'total'"),
        (lambda: session.mode.update(rounding="floor", angle="turn"), "unknown angle mode 'turn'"),
        (lambda: setattr(session, "mode", "rounding=up rounding=down"), "rounding is given twice"),
    ]:
        with pytest.raises(DecsimError, match=message):
            wrong()
    assert session.state["stack"] == [0] * 4
    assert (session.call("so_far").value, session.mode.rounding) == (4, "half-even")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (".entry f(A, B, C, D, E, F, G, I)\nreturn", "1:31: error: too many operands"),
        (".entry f() -> X, X, X, X, X, X, X, Y\nreturn", "1:36: error: too many results"),
        (".entry f() -> total\nreturn", "1:15: error: nothing is named 'total'"),
        (".state a[60], b[5]", "1:15: error: too much state .* 'b' needs 5 words, and 4 of its 64"),
        (".state a, b\n.state A[2]", "2:8: error: the state 'A' is declared twice"),
        (".state a[0]", "1:10: error: an array has one word"),
        (".state a[2], b\nrecall X, a[2] | return", "2:11: error: index out of range: 'a' has"),
        (".state a[2], b\nsave X, b - 1 | return", "2:9: error: index out of range: 'b' has only"),
        (".state a\nfadd X, X, a\nreturn", "not a word of state"),
        ("eset mode.angle, mode.deg | return", "1:6: error: this mode is fixed"),
        ("eset mode.rounding, 7 | return", "1:21: error: unknown mode"),
        ("get mode.rounding, X, 1 | return", "only the exponent unit"),
        (".entry f(A)\n.range b, 0, 1\nreturn", "2:8: error: .* no operand named 'b'"),
        (
            '.entry f(A) -> none\n.computes "a"\nreturn',
            "2:11: error: the entry point has 0 results",
        ),
        (".entry f(A)\n.entry g(A) -> Y\nreturn", "2:8: error: 'g' begins at the same word"),
    ],
)
def test_errors_in_microassembly(tmp_path, text, message):
    (path := tmp_path / "wrong.uasm").write_text(text + "\n")
    with pytest.raises(DecsimError, match=message):
        Computer(load=path, settings={"rounding": "dynamic"})


def test_an_operands_name_takes_nothing_from_a_formula_in_x_and_y(tmp_path):
    (path := tmp_path / "names.uasm").write_text(
        '.entry f(Y, X)\n.computes "x/y"\nreturn\n.entry g(E)\n.computes "e*x"\nreturn\n'
        '.entry h(E)\n.computes "2*e"\nreturn\n'
    )
    machine = Computer(load=path)
    trues = [
        decsim.judge(machine, machine.call(*call)).true
        for call in (("f", 1, 4), ("g", 1), ("h", 1))
    ]
    assert [round(true, 3) for true in trues] == [Decimal("0.25"), Decimal("2.718"), 2]


def test_microcode_of_ones_own_gets_a_copy_for_each_unit(tmp_path):
    (path := tmp_path / "right.uasm").write_text(
        ".per_angle\n.entry right()\nload X, right_angle | goto round\n.end\n"
    )
    session = Computer(load=path, angle="dynamic").session()
    for session.mode.angle, right in ("deg", 90), ("grad", 100), ("rad", Decimal("1.570796327")):
        assert session.call("right").value == right
    path.write_text(".entry f(X)\nmove Y, X\n.per_angle\nreturn\n.end\n")
    with pytest.raises(DecsimError, match="control cannot run into"):
        Computer(load=path, angle="dynamic")


def test_a_batch_is_one_session(run):
    lines = "tally 2\n" * 200 + "s, d = sumdiff 5 3\ntally(s*d)\nso_far\nput_at 1 9\nso_far() + 1\n"
    status, output, _ = run("run --batch lines --json", lines)
    rows = [json.loads(line) for line in output.splitlines()][199:]
    assert [row.get("results") for row in rows] == [[], ["8", "2"], [], ["416"], None, ["417"]]
    assert (status, rows[1]["result"], rows[4]["line"]) == (1, "8", 204)
    assert run("run tally 1")[0] == 0
    assert "gives no result to compute with" in run("run tally(1)+1")[2]


def test_a_batch_line_sets_the_modes_and_results_are_judged_in_them(run):
    lines = "mode rounding=floor angle=deg\ndiv 2 3\nmode angle=grad\nacos -1\nmode angle=turn\n"
    lines += "add 1.9999999999999 0\ndegrees\nmode\n"
    rows = [json.loads(row) for row in run("run --batch lines --json", lines, True)[1].splitlines()]
    assert [row.get("result") for row in rows[:6]] == [
        None,
        "0.6666666666",
        None,
        "200",
        None,
        "1.999999999",
    ]
    assert rows[7] == {"mode": {"rounding": "floor", "angle": "deg"}}
    assert "unknown angle mode 'turn'" in rows[4]["error"]
    judged = run("run --batch lines --reference x/y", "mode rounding=floor\ndiv 2 3", True)
    assert "correctly rounded" in judged[1]
    assert (
        "lines:1: error: the angle of this machine is fixed"
        in run("run --batch lines", "mode angle=deg")[2]
    )


def test_a_batch_keeps_the_new_words_as_its_own_names(run):
    lines = "min = 3\nmode = 2\nfloor = min * mode\nmin -1 -2\nmode\n"
    lines += "add floor min\nmin(min, floor(0.5))\n"
    output = run("run --batch lines --json --firmware precise", lines)[1]
    assert [json.loads(row)["result"] for row in output.splitlines()] == [*"3260290"]


def test_the_debugger_shows_watches_and_undoes_state(run):
    script = (
        "tally 2\nwatch total\ntally 3\nassert total == 5\nback\nassert total == 2\ndelete\n"
        "so_far\nassert ans == 2\nset stack[1] = 7\nmode angle=deg\n"
        "set stack[3] = 1\nacos -1\nassert ans == 180 and mode.angle == mode.deg\nprint stack"
    )
    status, output, errors = run("debug --script lines", script, True)
    assert (status, errors) == (0, "")
    assert "stack = [0, 7, 0, 1]" in output
    assert "total=2" in output
    assert (
        run("debug --script lines", "tally 2\ntally 3\nreload\ncontinue\nassert total == 5")[0] == 0
    )


def test_a_trace_follows_state_through_a_formula(machine, tmp_path):
    report = decsim.trace(machine, "sumdiff", 5, 3)
    assert report.rows[0]["results"] == ["8", "2"]
    decsim.trace(machine, "tally(so_far() + 1)", output=tmp_path / "t.vcd")
    assert "total" in (tmp_path / "t.vcd").read_text()


@pytest.mark.slow
def test_a_sweep_judges_each_result_over_each_operands_range(machine):
    (row,) = decsim.sweep(machine, "lerp", count=50, ranges={"b": "5:6"}, low=2, high=3).rows
    assert [[*map(Decimal, ends)] for ends in row["intervals"]] == [[2, 3], [5, 6], [0, 1]]
    assert row.max_ulp < 0.6
    report = decsim.sweep(machine, "sumdiff", count=200, max_ulp="0.5")
    assert [row.function for row in report.rows] == ["sumdiff", "sumdiff[1]"]
    assert report.passed
    assert "wrongly" not in report.to_text()
    with pytest.raises(DecsimError, match="no operand of lerp; the operands are a, b, w"):
        decsim.sweep(machine, "lerp", ranges={"v": (0, 1)})


@pytest.mark.slow
def test_a_wrong_second_result_fails_a_sweep(tmp_path):
    (path := tmp_path / "wrong.uasm").write_text(
        '.entry f(A, B) -> A, B\n.computes "a", "a"\nreturn\n'
    )
    assert not decsim.sweep(Computer(load=path), "f", count=20, max_ulp=1).passed


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["reference", "native"])
def test_a_profile_of_a_batch_counts_the_clocks_that_the_batch_takes(run, engine):
    lines = "mode angle=deg\ntally 2\ntally 0.003\nsin(so_far())\nsumdiff 1 2\ntally ans\n"
    ran = [json.loads(row) for row in run("run --batch lines --json", lines, True)[1].splitlines()]
    command = f"profile --args lines --scheme parallel --json --engine {engine}"
    rows = json.loads(run(command, lines, True)[1])["rows"]
    assert {row["function"]: row["count"] for row in rows} == {
        "tally": 3,
        "so_far": 1,
        "sin": 1,
        "sumdiff": 1,
    }
    assert sum(row["total_cycles"] for row in rows) == sum(row.get("cycles", 0) for row in ran)


PER_ANGLE = """\
.per_angle
.entry own_sine(X)
.if angle == "deg"
.computes "sin(x*pi/180)"
.elif angle == "rad"
.computes "sin(x)"
.end
        call    f_sin
        goto    round
.end
.entry third()
.computes "1/3"
        load    X, 1/3          | goto round
.entry swapped(Y, X)
.computes "x"
        return
"""


def test_each_copy_of_an_entry_is_judged_by_its_own_formula(tmp_path):
    (path := tmp_path / "own.uasm").write_text(PER_ANGLE)
    computer = Computer(firmware="precise-small", angle="dynamic", load=path)
    session = computer.session()
    session.mode.angle = "deg"
    assert decsim.judge(computer, session.call("own_sine", 30)).true == Decimal("0.5")
    session.mode.angle = "grad"
    with pytest.raises(DecsimError, match="the true value of 'own_sine' is not known"):
        decsim.judge(computer, session.call("own_sine", 30))
    assert decsim.Debugger(computer, "third").evaluate("abs(third() - 1/3) < 1e-40")
    assert sum("y is the second operand" in each for each in computer.warnings) == 1


def test_an_array_changes_only_with_the_session(machine):
    session = machine.session()
    session.state["stack"][1:3] = [7, 8]
    assert session.state["stack"] == [0, 7, 8, 0]
    with pytest.raises(DecsimError, match="only the words of stack can be set"):
        session.state["stack"].reverse()


@pytest.mark.slow
def test_the_tools_know_of_many_operands_and_of_no_results(run):
    assert (run("trace tally 2")[0], run("trace spoil 2")[0]) == (0, 1)
    for command in "sweep", "profile":
        assert "worst_x,worst_y,worst_z," in run(f"{command} lerp --count 9 --csv")[1]
    notice = run("sweep sin --args lines", "mode angle=deg\nsin 30\n", dynamic=True)[2]
    assert "each call starts from zero state" in notice
    script = "set mode.rounding = floor\nwatch stack\nwatch mode.angle\nput_at 5 2\ndegrees\n"
    shown = run("debug --script lines", script, dynamic=True)[1]
    assert "stack: [2] 0 → 5" in shown
    assert "mode.angle: rad → deg" in shown

import io
import json

import pytest
import traced
from vcd.reader import TokenKind, tokenize

from decsim import Computer
from decsim.lab.calculator import Calculator
from decsim.lab.trace import trace
from decsim.views.trace.page import trace_data
from decsim.views.trace.perfetto import perfetto
from decsim.views.trace.terminal import timeline
from decsim.views.trace.vcd import vcd


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    return traced.demo(tmp_path_factory.mktemp("trace"))


def waves(text):
    """Each signal's changes, by clock."""
    scope, names, changes, time = [], {}, {}, 0
    for kind, _, data in tokenize(io.BytesIO(text.encode("ascii"))):
        if kind is TokenKind.SCOPE:
            scope.append(data.ident)
        elif kind is TokenKind.UPSCOPE:
            scope.pop()
        elif kind is TokenKind.VAR:
            names[data.id_code] = ".".join([*scope[2:], data.reference])
        elif kind is TokenKind.CHANGE_TIME:
            time = data / 10
        elif kind.name.startswith("CHANGE_"):
            changes.setdefault(names[data.id_code], {})[time] = data.value
    return changes


def test_vcd(demo):
    found = waves(vcd([demo]))
    assert found["busy.multiplier"] == {0: "0", 1: "1", 26: "0"}
    assert found["busy.summator"] == {0: "0", 1: "1", 3: "0"}
    assert found["stall.multiplier"] == {0: "0", 3: "1", 26: "0"}
    assert found["registers.Z.mantissa"] == {0: 0, 2: 0x08090000000000, 3: 0x16180000000000}
    assert found["counters.size"] == {0: 0, 27: 0xFFFE}
    assert found["routine"] == {0: "demo", 2: "twice", 3: "demo"}
    assert [*found["clock"].values()] == ["1", "0"] * 27 + ["1"]


def test_the_store_is_in_the_dump_beside_the_state(tmp_path):
    source = tmp_path / "keep.uasm"
    source.write_text(".state total\n.entry f(X)\n save X, 1\n save X, total | return\n")
    found = waves(vcd([trace(Computer(firmware="precise", load=source), "f", -25)]))
    assert found["store.word0.mantissa"] == {0: 0}
    assert found["store.word1.mantissa"] == {0: 0, 1: 0x025 << 4 * 15}
    assert (found["store.word1.sign"], found["store.word1.exponent"]) == (
        {0: "0", 1: "1"},
        {0: 0, 1: 2},
    )
    assert found["registers.total.exponent"] == {0: 0, 2: 2}
    assert "store.word19.sign" in found
    assert "store.word20.sign" not in found


def test_a_trace_starts_from_a_calculator_and_leaves_it_alone(tmp_path):
    source = tmp_path / "tally.uasm"
    source.write_text(
        ".state total\n.entry tally(X)\n recall Y, total\n fadd X, X, Y\n save X, total | return\n"
    )
    calculator = Calculator(Computer(load=source, angle="dynamic"))
    calculator.run(calculator.read("x = tally(2)"))
    calculator.mode_line("mode angle=deg")
    recorded = trace(calculator.computer, "tally(x + 1)", calculator=calculator)
    (shown,) = trace_data([recorded])["traces"]
    assert (recorded.outcome.value, shown["modes"]) == (5, [("angle", [(0, "deg")])])
    assert (calculator.session.state["total"], calculator.variables) == (2, {"x": 2, "ans": 2})


def test_a_call_that_is_too_long_can_be_cut(tmp_path):
    recorded = trace(traced.computer(tmp_path), "spin", 1, cut=True)
    (shown,) = trace_data([recorded])["traces"]
    assert shown["cycles"] == 10_000
    assert shown["fault"].endswith(
        ":7: spin is still running; the trace is cut after 10,000 clocks"
    )


def test_two_registers_of_one_name_stay_apart(tmp_path):
    source = tmp_path / "alias.uasm"
    source.write_text(".define r12 = r11\n.entry f(X)\n move r11, X | return\n")
    found = waves(vcd([trace(Computer(load=source), "f", 1)]))
    assert found["registers.r12.exponent"] == {0: 0, 1: 1}
    assert found["registers.r12_.exponent"] == {0: 0}


def test_any_name_stays_text(tmp_path):
    source = tmp_path / 'a "$end".uasm'
    source.write_text(
        ".define é = r11\n.define _xe9 = r12\n.entry π(X)\n move é, X | return\n", "utf-8"
    )
    recorded = [trace(Computer(load=source), "π", 1)]
    found = waves(vcd(recorded))
    assert found["registers._xe9.exponent"] == {0: 0, 1: 1}
    assert found["registers._xe9_.exponent"] == {0: 0}
    first = next(e for e in json.loads(perfetto(recorded))["traceEvents"] if e["ph"] == "X")
    assert first["name"] == "π"
    assert first["args"]["source"].endswith('a "$end".uasm:4')


def test_perfettos_slices_nest():
    """The format allows no other overlap on a track."""
    events = json.loads(perfetto([trace(Computer(), "asin", "0.9")]))["traceEvents"]
    ends, deepest = {}, 0
    for event in (event for event in events if event["ph"] == "X"):
        start, end = event["ts"], event["ts"] + event["dur"]
        around = [later for later in ends.get(event["tid"], []) if later > start]
        assert start < end <= min(around, default=end)
        ends[event["tid"]], deepest = [*around, end], max(deepest, len(around))
    assert deepest > 1


def test_perfetto(demo):
    events = json.loads(perfetto([demo]))["traceEvents"]
    tracks = {e["tid"]: e["args"]["name"] for e in events if e["name"] == "thread_name"}
    slices = [(tracks[e["tid"]], e["name"], e["ts"], e["dur"]) for e in events if e["ph"] == "X"]
    assert slices[:5] == [
        ("routines", "demo", 0, 27),
        ("routines", "twice", 2, 1),
        ("multiplier", "multiply X, Y", 1, 25),
        ("summator", "add Z, X, Y", 1, 1),
        ("summator", "add Z, Z, Z", 2, 1),
    ]
    assert slices[-1] == ("stalls", "multiplier", 3, 23)


def test_terminal(demo):
    lines = timeline([demo]).splitlines()
    assert f"multiplier  {'█' * 25}     25" in lines
    assert f"overlap     ██{' ' * 24}     2" in lines
    assert f"stalled       {'█' * 23}     23" in lines

"""Counts worked out by hand from docs/machine.md, for registers of 14 tetrads."""

from decimal import Decimal

import pytest
from machines import bare
from profiled import by_line

from decsim import DecsimError, MachineFault
from decsim.lab.profile import Profile, count_cycles
from decsim.lab.profile.cycle_counts import line_counts
from decsim.lab.profile.rom_use import rom_use
from decsim.machine.numbers import columns as batch

pytestmark = pytest.mark.parametrize("engine", ["reference", "native"])

PHASED = """\
        add     r3, X, Y | call twice
        call    block
        call    twice
        goto    round
        halt
twice:  add     r3, r3, r3 | return
block:  multiply X, Y
        call    twice
        high    X | call inner
        return
inner:  move    r4, X | return
round:  shr     X, X, 3 | return if not X.s
        move    X, 0 | return
.entry g(X)
        call    block
        goto    round
.entry h(X)
        goto    round
.define X = r1
.define Y = r2
"""
CALL = ("0.5", "0.309")  # the product takes 12 passes and 13 shifts


@pytest.fixture
def phased(engine):
    """A pass takes 2 clocks, so the product takes 37."""
    return count_cycles(
        bare(PHASED, engine=engine, summator_digits=7, shifter="serial"), "f", [CALL]
    )


def nonzero(counts):
    return {name: count for name, count in counts.items() if count}


def test_phases(phased):
    clocks = {phase: counts.clocks for phase, counts in phased.by_phase().items()}
    expected = {"reduction": 5, "block": 1 + 37 + 3, "reconstruction": 4, "rounding": 3}
    assert nonzero(clocks) == expected
    assert phased.times == {53: 1}


def test_a_call_that_never_enters_the_block_is_direct(phased):
    phases = count_cycles(phased.computer, "h", ["1", "-1"]).by_phase()
    assert nonzero({p: c.clocks for p, c in phases.items()}) == {"direct": 2, "rounding": 3 + 4}


def test_routines(phased):
    assert phased.routines() == {
        "f": (1, 5, 53),
        "block": (1, 38, 41),
        "twice": (3, 6, 6),
        "round": (1, 3, 3),
        "inner": (1, 1, 1),
    }
    assert phased.by_stack()["f", "block", "twice"].clocks == 2


def test_units_and_operations(phased):
    total = phased.total
    assert (total.words, total.overlap, total.hidden) == (13, 2, 3)
    assert nonzero(total.stalls) == {"summator": 4, "multiplier": 37 - 3, "shifter": 2}
    busy = {"summator": 8, "multiplier": 37, "shifter": 3, "bus": 1, "sequencer": 12}
    assert nonzero(phased.busy()) == busy
    assert phased.microoperations() == {
        **{"add": 4, "multiply": 1, "high": 1, "shr": 1, "move": 1},
        **{"goto": 1, "call": 5, "return": 6},
    }


def test_lines(phased):
    spent = {span.line: (c.clocks, c.hidden) for span, c in by_line(phased, "block").items()}
    assert spent == {8: (1, 0), 9: (3, 3), 10: (34 + 2, 0), 11: (1, 0)}
    found = {line.number: line for line in line_counts([phased])}
    assert [number for number, line in found.items() if line.unused] == [14]
    assert (found[7].runs, found[3].counts.clocks, found[3].total) == (3, 1, 42)


def test_rom(phased):
    """The block's words are its four and `inner`; f uses `twice` by itself too."""
    assert rom_use(phased)._asdict() == {
        **{"words": 12, "own": 4, "executed": 11, "firmware": 16},
        **{"block": 5, "block_users": 2, "saved": 5},
    }


def test_a_word_that_waits_for_both_units(engine):
    """The product takes 25 clocks; the quotient, started a clock later, 21."""
    both = "high X | quotient Y | return"
    first = bare(f"multiply X, Y\ndivide X, Y\n{both}", engine=engine, divider="digit")
    assert nonzero(count_cycles(first, "f", [CALL]).total.stalls) == {"multiplier": 24}
    stalls = count_cycles(first, "f", [("0.1", "0.2")]).total.stalls  # a product of 15 clocks
    assert nonzero(stalls) == {"multiplier": 14, "divider": 21 - 14}


def test_kernels_and_recursion(engine):
    program = """\
        eset    i0, 3 | call kernel_down
        return
kernel_down:
        esub    i0, i0, 1 | call kernel_down if greater
        return
"""
    found = count_cycles(bare(program, engine=engine), "f", [CALL, CALL])
    assert found.routines() == {"f": (2, 4, 16), "kernel_down": (6, 12, 12)}
    assert [counts.clocks for counts in found.by_phase().values()] == [2, 12, 2, 0, 0]


COUNTING = "get i0, X, 1\n.again: esub i0, i0, 1 | goto .again if greater\nreturn"


def test_the_distribution_and_its_worst(engine, monkeypatch):
    """A call takes 2 clocks more than its argument's first digit. The logs are cut small."""
    monkeypatch.setattr("decsim.engines.native.engine.LOG_WORDS", 10)
    calls = [(x, "0") for x in ("0.1", "0.2", "0.95", "0.4", "0.9", "0.1")]
    found = count_cycles(bare(COUNTING, engine=engine), "f", calls)
    assert vars(found.cycles) == {"min": 3, "median": 5, "mean": 38 / 6, "max": 11}
    assert found.worst == (Decimal("0.95"), 0)


@pytest.mark.parametrize(("firsts", "winner", "margin"), [("647", "b", 0.25), ("337", None, 0)])
def test_the_margin_is_over_the_runner_up(engine, firsts, winner, margin):
    machine = bare(COUNTING, engine=engine)
    by_scheme = {
        n: count_cycles(machine, "f", [(x, 0)]) for n, x in zip("abc", firsts, strict=True)
    }
    found = Profile(None, by_scheme)
    assert (found.winner, found.margin) == (winner, margin)


def test_a_fault_names_its_call(engine):
    with pytest.raises(MachineFault, match=r"main.uasm:\d: f 0.9 0: still running"):
        count_cycles(bare(COUNTING, 8, engine), "f", [("0.1", 0), ("0.9", 0)])


def test_a_call_too_long_to_log_is_refused(engine, monkeypatch):
    monkeypatch.setattr(batch, "LONGEST_LOGGED_CALL", 10)
    assert count_cycles(bare(COUNTING, engine=engine), "f", [(8, 0)]).total.words == 10
    with pytest.raises(DecsimError, match="a call of more than 10 words"):
        count_cycles(bare(COUNTING, engine=engine), "f", [(9, 0)])

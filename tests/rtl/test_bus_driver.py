"""The driver on a BCD core: packed calls, timeouts and errors; and the released header."""

import pytest
from rtl.bus_host import (
    ABORTED,
    DIVIDE_BY_ZERO,
    DONE,
    FAULTED,
    INEXACT,
    INVALID,
    OTHER_CORE,
    PROGRAMS,
    TIMEOUT,
    UNKNOWN_FUNCTION,
    WRONG_COUNT,
    Host,
    code,
)
from rtl.interruptions import check_interruptions

import decsim

pytestmark = [pytest.mark.hardware, pytest.mark.needs(*PROGRAMS)]

OWN = """\
.entry spin(X)
.again: goto .again
.entry deep(X)
.again: call .again
.entry swapped(X, Y) -> Y, X
        return
"""
MAX_CYCLES = 3000
ZERO, MISSING = "00000000.00000000.00000000", "00000000.ffffffff.ffffffff"
TWO, THREE = "00000001.20000000.00000000", "00000001.30000000.00000000"
ADD = f"packed {code('add')} {TWO} {THREE}"
SUM = DONE, "00000001.50000000.00000000"


@pytest.fixture(scope="module")
def host(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bcd")
    (source := folder / "own.uasm").write_text(OWN)
    only = "add,div,sqrt,fma,spin,deep,swapped"
    computer = decsim.Computer(
        firmware="precise-small",
        settings={"digits": 12},
        load=source,
        only=only,
        max_cycles=MAX_CYCLES,
    )
    return Host(computer, folder, "decsim_bcd")


def test_packed_calls(host):
    assert host.calls(
        f"packed {code('div')} {TWO} {THREE}",
        f"fma {TWO} {THREE} 80000003.00250000.00000000",
        f"packed {code('swapped')} {TWO} {THREE}",
        f"packed {code('div')} {TWO} {ZERO}",
        f"packed {code('sqrt')} {MISSING}",
        f"packed {code('sqrt')} {TWO} {TWO}",
        f"packed {code('tan')} {TWO}",
        f"packed {code('deep')} {TWO}",
        ADD,
    ) == [
        (DONE | INEXACT, "00000000.66666666.66670000"),
        (DONE, "00000001.35000000.00000000"),
        (DONE, THREE, TWO),
        (DONE | DIVIDE_BY_ZERO, MISSING),
        (DONE | INVALID, MISSING),
        (WRONG_COUNT, MISSING),
        (UNKNOWN_FUNCTION, MISSING),
        (FAULTED, MISSING),
        SUM,
    ]


@pytest.mark.parametrize("header", ["released", "text"])
def test_the_released_functions_keep_their_meaning(host, header):
    calls = {
        "div 2 3": (DONE | INEXACT, "6.66666666667e-1"),
        "add -12.50e-3 .0004": (DONE, "-1.21e-2"),
        "sqrt 49": (DONE, "7"),
        "div 1 0": (DONE | DIVIDE_BY_ZERO,),
        "add 1": (DONE | INVALID,),
        "tan 1": (DONE | INVALID,),
        "deep 1": (DONE | 2 << 16,),
        "spin 1": (ABORTED,),
        "add 1 2": (DONE, "3"),
    }
    lines = (f"{header} {code(name)} {' '.join(args)}" for name, *args in map(str.split, calls))
    assert host.calls(*lines) == [*calls.values()]


def test_a_call_with_no_bound_is_given_up_at_the_cycle_limit(host):
    ended, (cycles,), following = host.calls(f"packed {code('spin')} {TWO}", "read 10", ADD)
    assert (ended, following) == ((TIMEOUT, MISSING), SUM)
    assert MAX_CYCLES < cycles < MAX_CYCLES + 20


def test_a_call_is_given_up_at_its_bound(host):
    bound = host.bounds["add"]
    found = host.calls(f"stick 10 {bound:x}", ADD, f"stick 10 {bound + 1:x}", ADD)
    assert found == [SUM, (TIMEOUT, MISSING)]


def test_a_dead_core_or_a_stuck_counter_ends_the_wait(host):
    text = f"text {code('add')} 2 3"
    packed, (clocks,), in_text = host.calls("stick c 1", "stick 10 0", ADD, "clocks", text)
    assert (packed, in_text) == ((TIMEOUT, MISSING), (ABORTED,))
    assert clocks < MAX_CYCLES
    assert host.calls("stick 0 ffffffff", ADD) == [(OTHER_CORE, MISSING)]


def test_a_reset_or_an_abort_at_any_clock(host):
    call = f"fma 00000003.00200000.00000000 {THREE} {TWO}"
    check_interruptions(host, call, (DONE, "00000001.80000000.00000000"), (MISSING,))
    check_interruptions(host, f"with {code('fma')} 2 3 2", (DONE, "8"), ())

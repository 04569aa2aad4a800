"""A reset or an abort at each clock of a call through the bus."""

from rtl.bus_host import ABORTED, DONE, INTERRUPTED, code


def check_interruptions(host, call, due, missing):
    """`call` is one of fma, which gives `due`. After an error its results are `missing`."""
    (before,), _, (after,) = host.calls("clocks", call, "clocks")
    clocks = range(after - before)

    # The first call is cut short, from its first access to its last. The second must be right.
    found = host.calls(*(line for k in clocks for line in (f"reset {k}", call, "idle 4", call)))
    assert set(found[1::2]) == {due}
    assert set(found[::2]) - {(0,)} == {due, (INTERRUPTED, *missing)}

    # The operands are still there from the call before.
    start = f"write 8 {code('fma')}"
    steps = ((start, f"idle {k}", "write 4 2", "idle 1", "read c", call) for k in clocks)
    found = host.calls(call, *(line for lines in steps for line in lines))
    assert set(found[::2]) == {due}
    assert {status & (ABORTED | DONE | 1) for (status,) in found[1::2]} == {ABORTED, DONE}

    found = host.calls(call, *(line for k in clocks for line in (start, f"idle {k}", call)))
    assert set(found) == {due}

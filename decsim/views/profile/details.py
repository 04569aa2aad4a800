"""One ledger explained: phases, routines, stalls, units, operations and ROM."""

from textwrap import fill

from decsim.lab.profile import Ledger, Phase
from decsim.lab.profile.rom import rom_use
from decsim.machine.isa import Unit
from decsim.text.notation import PAGE, number
from decsim.views.table import table


def details(ledger: Ledger, scheme: str) -> str:
    parts = _phases, _routines, _units, _operations, _rom
    title = f"Where the clocks go in {scheme}, as means over the calls"
    return "\n\n".join([title, *(part(ledger) for part in parts)])


def worst(ledger: Ledger) -> list[str]:
    """The arguments of the slowest call."""
    return [number(value, ledger.image.description.digits) for value in ledger.worst]


def mean(count: int, calls: int) -> str:
    return f"{count / calls:.2f}"


def _spent(ledger: Ledger, *clocks: int) -> list[str]:
    """Each count as a mean, and the first also as a share of all the cycles."""
    first, *others = (mean(count, ledger.calls) for count in clocks)
    return [first, f"{clocks[0] / ledger.total.clocks:.1%}", *others]


def _phases(ledger: Ledger) -> str:
    phases = {str(phase): counts for phase, counts in ledger.by_phase().items() if counts.clocks}
    rows = [
        [name, *_spent(ledger, c.clocks, c.words, sum(c.stalls.values()), c.hidden, c.overlap)]
        for name, c in {**phases, "total": ledger.total}.items()
    ]
    return table(["phase", "cycles", "share", "words", "stalls", "hidden", "overlap"], rows)


def _routines(ledger: Ledger) -> str:
    rows = [
        [
            name,
            mean(each.calls, ledger.calls),
            *_spent(ledger, each.own),
            *_spent(ledger, each.total),
        ]
        for name, each in ledger.routines().items()
    ]
    return table(["routine", "calls", "own", "share", "total", "share"], rows)


def _units(ledger: Ledger) -> str:
    total, busy = ledger.total, ledger.busy()
    rows = [
        [unit, *_spent(ledger, clocks), *(_spent(ledger, stalls) if stalls else [])]
        for unit, clocks in busy.items()
        for stalls in [total.stalls.get(unit)]
    ]
    note = "The summator and the multiplier never work at once."
    if total.overlap:
        note = (
            f"The summator and the multiplier overlap in {mean(total.overlap, ledger.calls)} "
            f"clocks, {total.overlap / busy[Unit.SUMMATOR]:.1%} of the summator's."
        )
    grid = table(["unit", "busy", "share", "stalls caused", "share"], rows)
    return f"{grid}\n\n{fill(note, PAGE)}"


def _operations(ledger: Ledger) -> str:
    in_block = ledger.operations(Phase.BLOCK)
    rows = [
        [name.replace("_", " "), mean(count, ledger.calls), mean(in_block[name], ledger.calls)]
        for name, count in ledger.operations().items()
        if count
    ]
    often = sorted(ledger.microoperations().items(), key=lambda pair: -pair[1])
    listed = ", ".join(f"{name}={mean(count, ledger.calls)}" for name, count in often)
    micro = fill(f"Micro-operations: {listed}.", PAGE).replace("=", " ")
    return f"{table(['operation', 'in all', 'in the block'], rows)}\n\n{micro}" if rows else micro


def _rom(ledger: Ledger) -> str:
    use = rom_use(ledger)
    text = (
        f"ROM: {ledger.function} can reach {use.words} of the {use.firmware} words, {use.own} of "
        f"them its alone, and ran {use.executed}."
    )
    if use.saved:
        text += (
            f" The block's {use.block} words serve {use.block_users} functions; a copy for each "
            f"would take {use.saved} more."
        )
    return fill(text, PAGE)

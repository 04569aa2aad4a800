"""Profiles as text: the schemes side by side, one in detail, and changes since a baseline."""

from collections.abc import Sequence

from decsim.lab.profile import CycleCounts, Phase, Profile
from decsim.lab.profile.baseline import Change
from decsim.lab.profile.rom_use import rom_use
from decsim.machine.isa import Unit
from decsim.machine.numbers.operands import spelled
from decsim.text.notation import worst_of, wrapped
from decsim.views.bound import bound_text
from decsim.views.computer import design
from decsim.views.document import fits, joined, table


def profile_report(profiles: Sequence[Profile], chosen: str) -> str:
    """A comparison of several functions, or the details of one in the `chosen` scheme."""
    first = profiles[0]
    machine = design(first.by_scheme[chosen].computer)
    if len(profiles) == 1:
        head = wrapped(f"Cycles of {first.function}; arguments: {first.arguments}")
        parts = [f"{head}\n{machine}", _distribution("scheme", first.by_scheme)]
        if first.winner:
            parts.append(f"{first.winner} wins, by {first.margin:.1%} of the runner-up's mean.")
        return joined([*parts, _details(first.by_scheme[chosen], chosen)])
    sizes = {profile.plan.count for profile in profiles}
    count = f"{sizes.pop():,} " if len(sizes) == 1 else ""
    if len(first.by_scheme) == 1:
        each = {profile.function: profile.by_scheme[chosen] for profile in profiles}
        calls = f"the calls of {first.batch}" if first.batch else f"{count or 'the '}calls"
        return joined([f"Cycles of {calls}, {chosen}\n{machine}", _distribution("function", each)])
    rows = [
        [
            profile.function,
            *(f"{cycles.mean:.1f}" for cycles in profile.cycles.values()),
            profile.winner or "tie",
            f"{profile.margin:.1%}" if profile.winner else "",
        ]
        for profile in profiles
    ]
    grid = table(["function", *first.by_scheme, "winner", "margin"], rows)
    margin = "The margin is the share of the runner-up's cycles that the winner saves."
    worst_cases = [
        [each.function, *(f"{c.cycles.max:,} / {bound_text(c.bound)}" for c in by_scheme)]
        for each in profiles
        for by_scheme in [each.by_scheme.values()]
    ]
    return joined(
        [
            f"Mean cycles by scheme, on the same {count}arguments\n{machine}",
            grid,
            margin,
            "The worst found on those arguments / the bound for any",
            table(["function", *first.by_scheme], worst_cases),
        ]
    )


def batch_report(profiles: Sequence[Profile], chosen: str) -> str:
    """What each function's calls add to the clocks of a batch, the largest share first."""
    counts = sorted((each.by_scheme[chosen] for each in profiles), key=lambda c: -c.total.clocks)
    sums = [(each.function, each.calls, each.total.clocks) for each in counts]
    calls, clocks = sum(row[1] for row in sums), sum(row[2] for row in sums)
    rows = [
        [name, f"{made:,}", f"{spent:,}", f"{spent / clocks:.1%}"]
        for name, made, spent in (*sums, ("in all", calls, clocks))
    ]
    heading = f"The calls of {profiles[0].batch}, {chosen}"
    return joined([heading, table(["function", "calls", "cycles", "share"], rows)])


def changes_report(changes: Sequence[Change], name: str, chosen: str) -> str:
    """A row for each change; for one function, the `chosen` scheme's by phase and routine."""
    rows = [
        [
            change.function,
            " > ".join(dict.fromkeys((change.old.scheme, change.new.scheme))),
            f"{change.old.mean:.1f}",
            f"{change.new.mean:.1f}",
            f"{change.gain:.1%}",
            f"{change.new.max - change.old.max:+}",
            f"{change.new.words - change.old.words:+}",
        ]
        for change in changes
    ]
    headings = ["function", "scheme", "before", "now", "gain", "max", "words"]
    parts = [f"Mean cycles against {name}", table(headings, rows, left=(0, 1))]
    explained = [change for change in changes if change.new.scheme == chosen]
    if len(explained) == 1:
        _, old, new = explained[0]
        phases = {str(phase): (old.phases[phase], new.phases[phase]) for phase in Phase}
        routines = {
            routine: (old.routines.get(routine, 0), new.routines.get(routine, 0))
            for routine in {**new.routines, **old.routines}
        }
        for heading, pairs in ("phase", phases), ("routine's own", routines):
            moved = [
                [part, f"{then:.2f}", f"{now:.2f}", f"{now - then:+.2f}"]
                for part, (then, now) in pairs.items()
                if then != now
            ]
            if moved:
                parts.append(table([f"{heading}, {chosen}", "before", "now", "change"], moved))
    return joined(parts)


def _distribution(heading: str, named: dict[str, CycleCounts]) -> str:
    rows = []
    for name, counts in named.items():
        cycles = counts.cycles
        stats = str(cycles.min), f"{cycles.median:.1f}", f"{cycles.mean:.1f}", str(cycles.max)
        words = str(rom_use(counts).words)
        rows.append([name, *stats, bound_text(counts.bound), "\n".join(worst(counts)), words])
    headings = [heading, "min", "median", "mean", "worst found", "bound"]
    wide = table([*headings, "slowest at", "ROM words"], rows)
    calls = {counts.calls for counts in named.values()}
    tried = worst_of(*calls) if len(calls) == 1 else "worst of those tried"
    note = f"Worst found is the {tried}; the bound is for any arguments."
    if fits(wide):
        return joined([wide, note], "\n")
    slowest = [[row[0], row.pop(-2)] for row in rows]
    figures = table([*headings, "ROM words"], rows)
    return joined([joined([figures, note], "\n"), table([heading, "slowest at"], slowest)])


def _details(counts: CycleCounts, scheme: str) -> str:
    parts = _phases, _routines, _units, _operations, _rom
    title = f"Where the clocks go in {scheme}, as means over the calls"
    return joined([title, *(part(counts) for part in parts)])


def worst(counts: CycleCounts) -> list[str]:
    """The arguments of the slowest call."""
    return [spelled(value, counts.image.description) for value in counts.worst]


def mean(count: int, calls: int) -> str:
    return f"{count / calls:.2f}"


def _spent(counts: CycleCounts, *clocks: int) -> list[str]:
    """Each count as a mean, and the first also as a share of all the cycles."""
    first, *others = (mean(count, counts.calls) for count in clocks)
    return [first, f"{clocks[0] / counts.total.clocks:.1%}", *others]


def _phases(counts: CycleCounts) -> str:
    phases = {str(phase): part for phase, part in counts.by_phase().items() if part.clocks}
    rows = [
        [name, *_spent(counts, c.clocks, c.words, sum(c.stalls.values()), c.hidden, c.overlap)]
        for name, c in {**phases, "total": counts.total}.items()
    ]
    return table(["phase", "cycles", "share", "words", "stalls", "hidden", "overlap"], rows)


def _routines(counts: CycleCounts) -> str:
    rows = [
        [
            name,
            mean(each.calls, counts.calls),
            *_spent(counts, each.own),
            *_spent(counts, each.total),
        ]
        for name, each in counts.routines().items()
    ]
    return table(["routine", "calls", "own", "share", "total", "share"], rows)


def _units(counts: CycleCounts) -> str:
    total, busy = counts.total, counts.busy()
    rows = [
        [unit, *_spent(counts, clocks), *(_spent(counts, stalls) if stalls else [])]
        for unit, clocks in busy.items()
        for stalls in [total.stalls.get(unit)]
    ]
    note = "The summator and the multiplier never work at once."
    if total.overlap:
        note = (
            f"The summator and the multiplier overlap in {mean(total.overlap, counts.calls)} "
            f"clocks, {total.overlap / busy[Unit.SUMMATOR]:.1%} of the summator's."
        )
    grid = table(["unit", "busy", "share", "stalls caused", "share"], rows)
    return joined([grid, wrapped(note)])


def _operations(counts: CycleCounts) -> str:
    in_block = counts.operations(Phase.BLOCK)
    rows = [
        [name.replace("_", " "), mean(count, counts.calls), mean(in_block[name], counts.calls)]
        for name, count in counts.operations().items()
        if count
    ]
    often = sorted(counts.microoperations().items(), key=lambda pair: -pair[1])
    listed = ", ".join(f"{name}={mean(count, counts.calls)}" for name, count in often)
    micro = wrapped(f"Micro-operations: {listed}.").replace("=", " ")
    return joined([table(["operation", "in all", "in the block"], rows) if rows else "", micro])


def _rom(counts: CycleCounts) -> str:
    use = rom_use(counts)
    text = (
        f"ROM: {counts.function} can reach {use.words} of the {use.firmware} words, {use.own} of "
        f"them its alone, and ran {use.executed}."
    )
    if use.saved:
        text += (
            f" The block's {use.block} words serve {use.block_users} functions; a copy for each "
            f"would take {use.saved} more."
        )
    return wrapped(text)

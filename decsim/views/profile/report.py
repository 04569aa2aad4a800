"""The schemes side by side, and what has changed since a baseline."""

from collections.abc import Sequence
from textwrap import fill

from decsim.lab.profile import Ledger, Phase, Profile
from decsim.lab.profile.baseline import Change
from decsim.lab.profile.rom import rom_use
from decsim.text.notation import PAGE
from decsim.views.notation import design
from decsim.views.profile.details import details, worst
from decsim.views.table import fits, table


def profile_report(profiles: Sequence[Profile], chosen: str) -> str:
    """Several functions are compared. One is explained, in the `chosen` scheme."""
    first = profiles[0]
    machine = design(first.ledgers[chosen].computer)
    if len(profiles) == 1:
        head = fill(f"Cycles of {first.function}; arguments: {first.arguments}", PAGE)
        parts = [f"{head}\n{machine}", _distribution("scheme", first.ledgers)]
        if first.winner:
            parts.append(f"{first.winner} wins, by {first.margin:.1%} of the runner-up's mean.")
        return "\n\n".join([*parts, details(first.ledgers[chosen], chosen)])
    counts = {profile.plan.count for profile in profiles}
    count = f"{counts.pop():,} " if len(counts) == 1 else ""
    if len(first.ledgers) == 1:
        ledgers = {profile.function: profile.ledgers[chosen] for profile in profiles}
        return (
            f"Cycles of {count}calls, {chosen}\n{machine}\n\n{_distribution('function', ledgers)}"
        )
    rows = [
        [
            profile.function,
            *(f"{cycles.mean:.1f}" for cycles in profile.cycles.values()),
            profile.winner or "tie",
            f"{profile.margin:.1%}" if profile.winner else "",
        ]
        for profile in profiles
    ]
    grid = table(["function", *first.ledgers, "winner", "margin"], rows)
    return (
        f"Mean cycles by scheme, on the same {count}arguments\n{machine}\n\n{grid}\n\n"
        "The margin is the share of the runner-up's cycles that the winner saves."
    )


def changes_report(changes: Sequence[Change], name: str, chosen: str) -> str:
    """Every change in brief; for a single function, also where the `chosen` scheme's came from."""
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
    return "\n\n".join(parts)


def _distribution(heading: str, ledgers: dict[str, Ledger]) -> str:
    rows = []
    for name, ledger in ledgers.items():
        cycles = ledger.cycles
        spread = str(cycles.min), f"{cycles.median:.1f}", f"{cycles.mean:.1f}", str(cycles.max)
        rows.append([name, *spread, "\n".join(worst(ledger)), str(rom_use(ledger).words)])
    wide = table([heading, "min", "median", "mean", "max", "slowest at", "ROM words"], rows)
    if fits(wide):
        return wide
    slowest = [[row[0], row.pop(-2)] for row in rows]
    figures = table([heading, "min", "median", "mean", "max", "ROM words"], rows)
    return f"{figures}\n\n{table([heading, 'slowest at'], slowest)}"

"""Profiles for other programs: JSON, CSV, and a flame graph in speedscope's format."""

from collections.abc import Sequence
from dataclasses import asdict

from decsim.lab.profile import Ledger, Phase, Profile
from decsim.lab.profile.baseline import FORMAT, Change
from decsim.lab.profile.lines import lines
from decsim.lab.profile.rom import rom_use
from decsim.machine.isa import Unit
from decsim.views.csv import Cell, to_csv
from decsim.views.profile.details import worst


def profile_json(
    profiles: Sequence[Profile], changes: Sequence[Change] = (), annotate: bool = False
) -> dict[str, object]:
    """Counts are sums over a row's calls, so they are whole numbers and add up exactly."""
    rows = [
        _row(profile, scheme, ledger) | ({"lines": _lines(ledger)} if annotate else {})
        for profile in profiles
        for scheme, ledger in profile.ledgers.items()
    ]
    winners = [
        {"function": profile.function, "scheme": profile.winner, "margin": profile.margin}
        for profile in profiles
    ]
    changed = [
        {"function": c.function, "gain": c.gain, "old": c.old._asdict(), "new": c.new._asdict()}
        for c in changes
    ]
    document: dict[str, object] = {"format": FORMAT, "rows": rows, "winners": winners}
    return document | ({"changes": changed} if changes else {})


def profile_csv(profiles: Sequence[Profile], changes: Sequence[Change] = ()) -> str:
    """A line for each function and scheme, or with a baseline one for each comparison."""
    rows: list[dict[str, Cell]] = []
    for profile in profiles:
        for scheme, ledger in profile.ledgers.items():
            row = _flat(ledger, scheme)
            compared: list[dict[str, Cell]] = [
                {"baseline_scheme": c.old.scheme, "baseline_mean": c.old.mean, "gain": c.gain}
                for c in changes
                if (c.function, c.new.scheme) == (profile.function, scheme)
            ]
            rows += [row | more for more in compared] or [row]
    headings = list(dict.fromkeys(name for row in rows for name in row))
    return to_csv(headings, [[row.get(name) for name in headings] for row in rows])


def speedscope(profiles: Sequence[Profile]) -> dict[str, object]:
    """A sampled profile for each function and scheme. A stack weighs its clocks in all calls."""
    frames: dict[tuple[str, str, int], int] = {}
    graphs = []
    for profile in profiles:
        for scheme, ledger in profile.ledgers.items():
            starts = {each.routine: each.spans[0] for each in reversed(ledger.image.origins)}
            frame = {name: (name, span.file, span.line) for name, span in starts.items()}
            stacks = ledger.by_stack()
            graphs.append(
                {
                    "type": "sampled",
                    "name": f"{profile.function}, {scheme}: clocks of {ledger.calls:,} calls",
                    "unit": "none",
                    "startValue": 0,
                    "endValue": ledger.total.clocks,
                    "samples": [
                        [frames.setdefault(frame[name], len(frames)) for name in stack]
                        for stack in stacks
                    ],
                    "weights": [counts.clocks for counts in stacks.values()],
                }
            )
    return {
        "$schema": "https://www.speedscope.app/file-format-schema.json",
        "exporter": "decsim",
        "name": f"decsim profile {' '.join(profile.function for profile in profiles)}",
        "shared": {"frames": [{"name": n, "file": file, "line": line} for n, file, line in frames]},
        "profiles": graphs,
    }


def _row(profile: Profile, scheme: str, ledger: Ledger) -> dict[str, object]:
    total, interval = ledger.total, profile.plan.intervals[0]
    return {
        "function": profile.function,
        "scheme": scheme,
        "from": str(interval.low),
        "to": str(interval.high),
        "count": ledger.calls,
        "arguments": profile.arguments,
        "cycles": asdict(ledger.cycles),
        "worst": {"args": worst(ledger), "cycles": ledger.cycles.max},
        "histogram": sorted(ledger.times.items()),
        "total_cycles": total.clocks,
        "phases": {phase: counts.clocks for phase, counts in ledger.by_phase().items()},
        "routines": [{"name": name, **each._asdict()} for name, each in ledger.routines().items()],
        "microinstructions": total.words,
        "stalls": total.stalls,
        "busy": ledger.busy(),
        "hidden": total.hidden,
        "overlap": total.overlap,
        "operations": ledger.operations(),
        "block_operations": ledger.operations(Phase.BLOCK),
        "microoperations": ledger.microoperations(),
        "rom": rom_use(ledger)._asdict(),
    }


def _lines(ledger: Ledger) -> list[dict[str, object]]:
    return [
        {
            "file": line.file,
            "line": line.number,
            "routine": line.routine,
            "runs": line.runs,
            "own": line.counts.clocks,
            "stalls": line.counts.stalls,
            "total": line.total,
            "addresses": line.addresses,
            "never_executed": line.unused,
        }
        for line in lines([ledger])
    ]


def _flat(ledger: Ledger, scheme: str) -> dict[str, Cell]:
    total, busy = ledger.total, ledger.busy()
    first, *second = ledger.worst
    return {
        "function": ledger.function,
        "scheme": scheme,
        "count": ledger.calls,
        **asdict(ledger.cycles),
        "worst_x": first,
        "worst_y": second[0] if second else None,
        "total_cycles": total.clocks,
        **{str(phase): counts.clocks for phase, counts in ledger.by_phase().items()},
        "microinstructions": total.words,
        **{f"{unit}_stalls": clocks for unit, clocks in total.stalls.items()},
        **{f"{unit}_busy": busy.get(unit, 0) for unit in Unit},
        "hidden": total.hidden,
        "overlap": total.overlap,
        **ledger.operations(),
        **{f"rom_{name}": words for name, words in rom_use(ledger)._asdict().items()},
    }

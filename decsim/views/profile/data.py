"""Profiles for other programs: JSON, CSV, and a flame graph in speedscope's format."""

from collections.abc import Sequence
from dataclasses import asdict

from decsim.lab.profile import CycleCounts, Phase, Profile
from decsim.lab.profile.baseline import FORMAT, Change
from decsim.lab.profile.cycle_counts import line_counts
from decsim.lab.profile.rom_use import rom_use
from decsim.machine.isa import Unit
from decsim.text.notation import worst_of
from decsim.views.profile.report import worst
from decsim.views.serialize import Cell, to_csv, worst_cells


def profile_json(
    profiles: Sequence[Profile], changes: Sequence[Change] = (), annotate: bool = False
) -> dict[str, object]:
    """Counts are sums over a row's calls, so they are whole numbers and add up exactly."""
    rows = [
        _row(profile, scheme, counts) | ({"lines": _lines(counts)} if annotate else {})
        for profile in profiles
        for scheme, counts in profile.by_scheme.items()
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
        for scheme, counts in profile.by_scheme.items():
            row = _flat(counts, scheme)
            compared: list[dict[str, Cell]] = [
                {"baseline_scheme": c.old.scheme, "baseline_mean": c.old.mean, "gain": c.gain}
                for c in changes
                if (c.function, c.new.scheme) == (profile.function, scheme)
            ]
            rows += [row | more for more in compared] or [row]
    return to_csv(rows)


def speedscope(profiles: Sequence[Profile]) -> dict[str, object]:
    """A sampled profile for each function and scheme. A stack's weight is its clocks."""
    frames: dict[tuple[str, str, int], int] = {}
    graphs = []
    for profile in profiles:
        for scheme, counts in profile.by_scheme.items():
            starts = {each.routine: each.spans[0] for each in reversed(counts.image.origins)}
            frame = {name: (name, span.file, span.line) for name, span in starts.items()}
            stacks = counts.by_stack()
            graphs.append(
                {
                    "type": "sampled",
                    "name": f"{profile.function}, {scheme}: clocks of {counts.calls:,} calls",
                    "unit": "none",
                    "startValue": 0,
                    "endValue": counts.total.clocks,
                    "samples": [
                        [frames.setdefault(frame[name], len(frames)) for name in stack]
                        for stack in stacks
                    ],
                    "weights": [part.clocks for part in stacks.values()],
                }
            )
    return {
        "$schema": "https://www.speedscope.app/file-format-schema.json",
        "exporter": "decsim",
        "name": f"decsim profile {' '.join(profile.function for profile in profiles)}",
        "shared": {"frames": [{"name": n, "file": file, "line": line} for n, file, line in frames]},
        "profiles": graphs,
    }


def _row(profile: Profile, scheme: str, counts: CycleCounts) -> dict[str, object]:
    total, intervals = counts.total, profile.plan.intervals
    return {
        "function": profile.function,
        "scheme": scheme,
        "from": str(intervals[0].low) if intervals else None,
        "to": str(intervals[0].high) if intervals else None,
        "count": counts.calls,
        "arguments": profile.arguments,
        "cycles": asdict(counts.cycles),
        "basis": worst_of(counts.calls),
        "worst": {"args": worst(counts), "cycles": counts.cycles.max},
        "bound": counts.bound,
        "histogram": sorted(counts.times.items()),
        "total_cycles": total.clocks,
        "phases": {phase: part.clocks for phase, part in counts.by_phase().items()},
        "routines": [{"name": name, **each._asdict()} for name, each in counts.routines().items()],
        "microinstructions": total.words,
        "stalls": total.stalls,
        "busy": counts.busy(),
        "hidden": total.hidden,
        "overlap": total.overlap,
        "operations": counts.operations(),
        "block_operations": counts.operations(Phase.BLOCK),
        "microoperations": counts.microoperations(),
        "rom": rom_use(counts)._asdict(),
    }


def _lines(counts: CycleCounts) -> list[dict[str, object]]:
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
        for line in line_counts([counts])
    ]


def _flat(counts: CycleCounts, scheme: str) -> dict[str, Cell]:
    total, busy = counts.total, counts.busy()
    return {
        "function": counts.function,
        "scheme": scheme,
        "count": counts.calls,
        **asdict(counts.cycles),
        **worst_cells(counts.worst),
        "total_cycles": total.clocks,
        **{str(phase): part.clocks for phase, part in counts.by_phase().items()},
        "microinstructions": total.words,
        **{f"{unit}_stalls": clocks for unit, clocks in total.stalls.items()},
        **{f"{unit}_busy": busy.get(unit, 0) for unit in Unit},
        "hidden": total.hidden,
        "overlap": total.overlap,
        **counts.operations(),
        **{f"rom_{name}": words for name, words in rom_use(counts)._asdict().items()},
        "bound": counts.bound,
    }

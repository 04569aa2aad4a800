"""An exploration for programs: JSON and CSV."""

from dataclasses import asdict

from decsim.lab.explore.findings import Design, Exploration
from decsim.machine.description import KEYS
from decsim.text.notation import worst_of
from decsim.views.serialize import Cell, to_csv


def explore_json(found: Exploration) -> dict[str, object]:
    return {
        "varied": found.grid.varied,
        "costs": [cost.name for cost in found.costs],
        "arguments": [
            {"function": name, "from": str(ends.low), "to": str(ends.high)}
            for name, ends in found.intervals.items()
        ],
        "count": found.count,
        "basis": worst_of(found.count),
        "seed": found.seed,
        "rows": [
            {
                **_summary(found, design),
                "standing": found.standing(design).value,
                "worst_found": design.worst_found,
                "bound": design.bound,
                "rom": asdict(design.rom),
                "functions": [
                    {"function": name, "cycles": cycles, **asdict(design.accuracy[name])}
                    | {"worst_found": design.slowest[name], "bound": design.bounds[name]}
                    for name, cycles in design.cycles.items()
                ],
            }
            for design in found.designs
        ],
        "winners": [
            {"setting": each.setting, "winners": each.winners, "margin": each.margin}
            for each in found.contests
        ],
        "changes": _changes(found),
        "scheme_changes": [change for alone in found.by_firmware for change in _changes(alone)],
        "left_out": [{"reason": why, "designs": points} for why, points in found.left_out.items()],
    }


def explore_csv(found: Exploration) -> str:
    """A row for each design."""
    rows: list[dict[str, Cell]] = [
        {
            **_summary(found, design),
            "rom_words": design.rom.words,
            "rom_constants": design.rom.constants,
            **{f"cycles_{name}": cycles for name, cycles in design.cycles.items()},
            **{f"error_{name}": each.max_rel for name, each in design.accuracy.items()},
            "unmeasured": design.unmeasured,
            "standing": found.standing(design).value,
            "worst_found": design.worst_found,
            "bound": design.bound,
        }
        for design in found.designs
    ]
    return to_csv(rows)


def _summary(found: Exploration, design: Design) -> dict[str, Cell]:
    machine = dict.fromkeys(KEYS) | design.description.keys_in_use()
    return {
        "firmware": design.point["firmware"],
        "scheme": design.point["scheme"],
        "precision": design.precision,
        **machine,
        "summator_digits": design.description.adder_tetrads,
        **{cost.name: cost.of(design) for cost in found.costs},
        "unbeaten": design in found.unbeaten,
        "unbeaten_on_hardware": design in found.unbeaten_on_hardware,
    }


def _changes(found: Exploration) -> list[dict[str, object]]:
    return [
        {
            "key": change.key,
            "from": {"setting": change.before.setting, "winners": change.before.winners},
            "to": {"setting": change.after.setting, "winners": change.after.winners},
        }
        for change in found.changes
    ]

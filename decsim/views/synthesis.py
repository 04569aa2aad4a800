"""The twin's size and clock, as a table and as JSON."""

from __future__ import annotations

import textwrap
from dataclasses import asdict, astuple
from typing import TYPE_CHECKING

from decsim.text.notation import PAGE
from decsim.views.table import table

if TYPE_CHECKING:
    from decsim.rtl.placement import Placement
    from decsim.rtl.synthesis import Synthesis

_HEADINGS = "unit", "logic cells", "LUTs", "flip-flops", "ROM bits", "block RAMs", "share"


def synthesis_report(found: Synthesis, placement: Placement | None = None) -> str:
    rows = [
        [
            name,
            *(f"{figure:,}" if figure else "-" for figure in astuple(size)),
            f"{size.logic_cells / found.total.logic_cells:.0%}",
        ]
        for name, size in (*found.units.items(), ("in all", found.total))
    ]
    latches = {0: "no latches", 1: "1 latch"}.get(found.latches, f"{found.latches:,} latches")
    notes = [f"Mapped unit by unit for the iCE40 by {found.tool}, with {latches}."]
    if placement is not None:
        notes.append(_clock(placement))
    wrapped = (textwrap.fill(note, PAGE, break_on_hyphens=False) for note in notes)
    return "\n".join([table(_HEADINGS, rows), "", *wrapped])


def _clock(placement: Placement) -> str:
    """The clock estimate, or why there is none."""
    if placement.megahertz is None:
        return f"No clock estimate: {placement.obstacle}."
    return (
        f"Mapped as a whole, it takes {placement.logic_cells:,} logic cells of an "
        f"{placement.device}, where {placement.tool} estimates a clock of "
        f"{placement.megahertz:.1f} MHz."
    )


def synthesis_json(found: Synthesis, placement: Placement | None = None) -> dict[str, object]:
    return {
        "tool": found.tool,
        "units": [{"unit": name, **asdict(size)} for name, size in found.units.items()],
        "total": asdict(found.total),
        "latches": found.latches,
        "placement": None if placement is None else asdict(placement),
    }

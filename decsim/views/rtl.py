"""What `decsim rtl` reports: the Verilog that it wrote, and the size and clock of the design."""

from __future__ import annotations

import shlex
from dataclasses import asdict, astuple
from typing import TYPE_CHECKING

from decsim.text.notation import counted, wrapped
from decsim.views.computer import rom_figures, rom_size
from decsim.views.document import joined, table

if TYPE_CHECKING:
    from decsim.rtl.export.files import Export
    from decsim.rtl.placement import Placement
    from decsim.rtl.synthesis import Synthesis

_HEADINGS = "unit", "logic cells", "LUTs", "flip-flops", "ROM bits", "block RAMs", "share"


def export_report(written: Export) -> str:
    folder = f"./{written.directory}" if written.directory.startswith("-") else written.directory
    return "\n".join(
        [
            wrapped(f"wrote {', '.join(written.files)} in") + f" {written.directory}",
            rom_size(written.image),
            f"The bench checks {written.calls:,} calls, which run {written.reached:,} of the "
            f"{written.words:,} microwords:",
            f"  cd {shlex.quote(folder)} && iverilog -o bench decsim.v bench.v && vvp bench",
        ]
    )


def export_json(written: Export) -> dict[str, object]:
    return {
        "directory": written.directory,
        "files": list(written.files),
        "calls": written.calls,
        "words_reached": written.reached,
        **rom_figures(written.image),
    }


def synthesis_report(found: Synthesis, placement: Placement | None = None) -> str:
    rows = [
        [
            name,
            *(f"{figure:,}" if figure else "-" for figure in astuple(size)),
            f"{size.logic_cells / found.total.logic_cells:.0%}",
        ]
        for name, size in (*found.units.items(), ("in all", found.total))
    ]
    latches = counted(found.latches, "latch", "latches") if found.latches else "no latches"
    notes = [f"Mapped unit by unit for the iCE40 by {found.tool}, with {latches}."]
    if placement is not None:
        notes.append(_clock(placement))
    return joined([table(_HEADINGS, rows), "\n".join(map(wrapped, notes))])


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

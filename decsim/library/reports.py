"""A function for each command that reports. It returns what the command's `--json` prints.

So scripts and programs rest on one promise, and the classes behind it stay free to change. Each
function imports what it needs when it runs, so that `import decsim` stays quick.
"""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from decsim.computer import Computer, File
from decsim.errors import unknown
from decsim.numbers.operands import Argument
from decsim.text.context import in_own_context

if TYPE_CHECKING:
    from decsim.lab.explore.grid import Vary

Report = dict[str, Any]

SAMPLE = ("low", "high", "y_low", "y_high", "count", "sampling", "seed", "whole_domain", "args")
OPTIONS = {
    "sweep": (
        *SAMPLE,
        *("edges", "exhaustive", "reference", "judge", "jobs", "checkpoint", "scheduler"),
    ),
    "profile": (*SAMPLE, "edges"),
    "explore": (
        *("low", "high", "count", "seed", "reference", "max_rel", "synth", "jobs"),
        *("precision", "firmware", "scheme", "machine", "settings", "load", "coeffs", "angle"),
        *("engine", "max_cycles"),
    ),
    "paper": ("machine", "settings", "count"),
}


@in_own_context
def sweep(computer: Computer, *functions: str, plot: File | None = None, **options: Any) -> Report:
    """Measure the errors of some functions, by default the paper's six."""
    from decsim.lab.sweep import sweeps
    from decsim.views.plot import check_target
    from decsim.views.sweep.data import sweep_json
    from decsim.views.sweep.plot import sweep_plot

    if plot is not None:
        check_target(plot)
    found = sweeps(computer, functions or _usual(), **_known("sweep", options))
    if plot is not None:
        sweep_plot(computer, found, plot)
    return _plain(sweep_json(found))


@in_own_context
def profile(
    computer: Computer,
    *functions: str,
    every_scheme: bool = False,
    annotate: bool = False,
    baseline: File | None = None,
    **options: Any,
) -> Report:
    """Count the clocks of some functions, by default the paper's six, and say where they go."""
    from decsim.lab.profile.baseline import Baseline
    from decsim.lab.profile.run import each_scheme, profiles
    from decsim.views.profile.data import profile_json

    old = None if baseline is None else Baseline(baseline)
    rivals = each_scheme(computer) if every_scheme else [computer]
    found = profiles(rivals, functions or _usual(), **_known("profile", options))
    return _plain(profile_json(found, old.changes(found) if old else (), annotate))


@in_own_context
def explore(*functions: str, vary: Vary | None = None, **options: Any) -> Report:
    """Measure each design of a grid. `vary` gives each key its values, or None for all."""
    from decsim.lab.explore import explore as measure
    from decsim.views.explore.data import explore_json

    return _plain(explore_json(measure(functions or _usual(), vary, **_known("explore", options))))


@in_own_context
def trace(computer: Computer, function: str, *args: Argument, output: File | None = None) -> Report:
    """Record a call. `output` names a .html, .vcd or .json file for all of its clocks."""
    from decsim.lab.trace import trace as record
    from decsim.text.files import write_text
    from decsim.views.trace import writer
    from decsim.views.trace.summary import summary_json

    write = None if output is None else writer(Path(output))
    traces = [record(computer, function, *args)]
    if write and output is not None:
        write_text(output, write(traces))
    return _plain(summary_json(traces))


@in_own_context
def paper(*topics: str, **options: Any) -> Report:
    """Try the paper's claims on some topics, or on all."""
    from decsim.lab.paper import check
    from decsim.views.paper import paper_json

    return _plain(paper_json(check(*topics, **_known("paper", options))))


@in_own_context
def rom(computer: Computer, output: File | None = None) -> Report:
    """The size and the symbols of the ROMs. `output` names a file for their image."""
    from decsim.asm.listing import rom_image
    from decsim.text.files import write_text
    from decsim.views.rom import rom_json

    if output is not None:
        write_text(output, rom_image(computer.image))
    return _plain(rom_json(computer.image))


@in_own_context
def write_rtl(computer: Computer, directory: File) -> Report:
    """Write the twin's Verilog, its ROM files and a test bench."""
    from decsim.rtl.flow import require_amaranth

    require_amaranth()
    from decsim.rtl.export import export
    from decsim.views.export import export_json

    return _plain(export_json(export(computer.image, directory, computer.max_cycles)))


@in_own_context
def synthesize(computer: Computer, place: bool = False) -> Report:
    """The twin's size on an iCE40 and, with `place`, an estimate of its clock."""
    from decsim.rtl.flow import require_synthesis

    require_synthesis()
    from decsim.rtl import placement, synthesis
    from decsim.views.synthesis import synthesis_json

    found = synthesis.synthesize(computer.image)
    return _plain(synthesis_json(found, placement.place(computer.image) if place else None))


def _usual() -> tuple[str, ...]:
    from decsim.lab.appendix import PAPER_FUNCTIONS

    return PAPER_FUNCTIONS


def _known(function: str, options: Mapping[str, Any]) -> Mapping[str, Any]:
    for name in options:
        if name not in OPTIONS[function]:
            raise unknown(f"option of {function}", name, OPTIONS[function])
    return options


def _plain(data: object) -> Report:
    from decsim.views.notation import from_json, to_json

    report: Report = from_json(to_json(data))
    return report

"""Traces as a figure: for each, a row of bars for each unit, on one axis of clocks."""

from __future__ import annotations

from collections.abc import Sequence
from textwrap import shorten
from typing import TYPE_CHECKING

from decsim.lab.trace import Stretch, Trace, total
from decsim.machine.isa import Unit
from decsim.text.files import PathLike
from decsim.text.writing import write_bytes
from decsim.views.computer import design
from decsim.views.plot import BLUE, GREEN, RED, Save, drawing
from decsim.views.trace.summary import steps, summary, units

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LETTERS = 130  # of names, across the whole axis


def trace_plot(
    traces: Sequence[Trace], path: PathLike | None = None, save: Save = write_bytes
) -> Figure:
    shown, longest = units(traces), max(1, *(trace.cycles for trace in traces))
    rows = [len(_named_rows(trace)) + len(shown) + 2 for trace in traces]
    with drawing(path, 10, 0.8 + 0.4 * len(rows) + 0.2 * sum(rows), save) as figure:
        figure.suptitle(f"Clocks: {design(traces[0].computer)}")
        grid = figure.subplots(len(traces), squeeze=False, sharex=True, height_ratios=rows)
        for trace, (axes,) in zip(traces, grid, strict=True):
            _timeline(axes, trace, shown, longest)
        grid[-1, 0].set(xlabel="clock", xlim=(0, longest))
    return figure


def _named_rows(trace: Trace) -> list[tuple[str, list[tuple[str, Stretch]]]]:
    """A formula's steps, and the routines at each depth, with the labels of their rows."""
    routines = [("" if depth else "routine", runs) for depth, runs in enumerate(trace.routines)]
    return [("step", steps(trace)), *routines] if steps(trace) else routines


def _timeline(axes: Axes, trace: Trace, shown: Sequence[Unit], longest: int) -> None:
    labels = []
    for row, (label, named) in enumerate(_named_rows(trace)):
        spans = [(run.start, run.end - run.start) for _, run in named]
        axes.broken_barh(spans, (row - 0.45, 0.9), facecolor="#ddd", edgecolor="white")
        for name, run in named:
            if len(name) < _LETTERS * (run.end - run.start) / longest:
                axes.text((run.start + run.end) / 2, row, name, ha="center", va="center", size=8)
        labels.append(label)
    bars = [(str(unit), trace.work.get(unit, []), BLUE) for unit in shown]
    bars += ("overlap", trace.overlaps, GREEN), ("stalled", [run for _, run in trace.stalls], RED)
    for row, (label, runs, colour) in enumerate(bars, len(labels)):
        spans = [(run.start, run.end - run.start) for run in runs]
        axes.broken_barh(spans, (row - 0.35, 0.7), facecolor=colour, linewidth=0)
        labels.append(f"{label} ({total(runs):,})")
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(labels) - 0.4, -0.6)
    axes.set_title(shorten(summary(trace), 120, placeholder="…"))
    axes.tick_params(left=False)
    axes.grid(False, axis="y")

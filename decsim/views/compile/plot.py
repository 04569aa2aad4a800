"""A compilation's plot: the error and the cycles at each argument that was verified."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from decsim.compiler.selection import Compilation
from decsim.lab.accuracy.error_columns import Floats, Mask
from decsim.lab.sampling.interval_map import Scale, Spacing
from decsim.lab.sampling.ordinals import integers, numbers_at, ordinal
from decsim.text.decimal_context import in_own_context
from decsim.text.files import PathLike
from decsim.text.notation import ulp_text, worst_of
from decsim.text.writing import write_bytes
from decsim.views.compile.report import heading
from decsim.views.computer import design
from decsim.views.plot import BLUE, GREEN, GREY, ORANGE, RED, Save, drawing
from decsim.views.sweep.axes import mark_arguments

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_CELLS = 40  # along each side of a map over x and y
_WIDE_DECADES = 3  # an interval of one sign that spans more is also drawn by decades


@in_own_context
def compile_plot(
    done: Compilation, path: PathLike | None = None, save: Save = write_bytes
) -> Figure:
    """Curves with the seams for a formula in x, and maps for one in x and y."""
    machine, whole = done.task.computer.description, done.whole
    scales = [Scale(machine, done.usual)]
    is_map = len(done.task.formula.variables) > 1
    decades = abs(whole.high.adjusted() - whole.low.adjusted()) if whole.low * whole.high > 0 else 0
    if whole != done.usual or decades > _WIDE_DECADES:
        scales.append(Scale(machine, whole, Spacing.LOG))
    size = (9, 4.4) if is_map else (5 + 3 * len(scales), 7.5)
    with drawing(path, *size, save) as page:
        route = done.kept.program.candidate.route
        page.suptitle(f"{heading(done)}, by {route}\n{design(done.task.computer)}")
        if is_map:
            _maps(page, done, scales[0])
        else:
            grid = page.subplots(3, len(scales), sharex="col", sharey="row", squeeze=False)
            for column, scale in enumerate(scales):
                _curves(list(grid[:, column]), done, scale, titled=column == 0)
    return page


def _shown(done: Compilation, scale: Scale) -> tuple[Mask, list[Floats]]:
    """The rows within a scale that have an error, and their position in each variable."""
    found, (low, high) = done.kept.found, scale.ends
    rows = ((found.ordinals >= low) & (found.ordinals <= high)).all(axis=1) & ~np.isnan(found.ulps)
    return rows, [scale.places(numbers_at(each, scale.machine)) for each in found.ordinals[rows].T]


def _curves(panels: list[Axes], done: Compilation, scale: Scale, titled: bool) -> None:
    kept, machine = done.kept, scale.machine
    rows, (x,) = _shown(done, scale)
    seams = [ordinal(seam, machine) for seam in kept.program.candidate.seams]
    seams = [seam for seam in seams if scale.ends[0] < seam < scale.ends[1]]
    places = scale.places(numbers_at(integers(seams, machine), machine))
    curves = (
        (
            kept.found.ulps,
            BLUE,
            "error in ulps",
            f"Results: {ulp_text(kept.max_ulp)} ulp, {worst_of(kept.count)}",
        ),
        (
            kept.found.unrounded,
            GREEN,
            "error in ulps",
            f"Before rounding: {kept.unrounded_ulp:.2g} ulp, the worst found",
        ),
        (kept.found.cycles, ORANGE, "cycles", f"Cycles: {kept.cycles.mean:.1f} as a mean"),
    )
    for axes, (values, colour, label, title) in zip(panels, curves, strict=True):
        axes.plot(x, values[rows], ".", color=colour, markersize=1, rasterized=True)
        edge = axes.get_xaxis_transform()
        axes.vlines(places, 0, 1, transform=edge, color=GREY, lw=0.4, zorder=1, label="seams")
        axes.grid(False, axis="x")
        if titled:
            axes.set(title=title, ylabel=label)
    top, limit = panels[0], done.task.max_ulp
    top.axhline(limit, color=RED, linestyle="--", linewidth=1, label=f"limit, {limit:g}")
    top.axhline(-limit, color=RED, linestyle="--", linewidth=1)
    if titled:
        handles = top.get_legend_handles_labels()[0][0 if seams else 1 :]
        top.legend(handles=handles, loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderpad=0)
    else:
        top.set_title("The whole interval, by decades")
    panels[-1].set(xlim=(-0.01, 1.01), ylim=(0, 1.05 * kept.found.cycles.max()))
    mark_arguments(panels[-1].xaxis, scale, "x")


def _maps(page: Figure, done: Compilation, scale: Scale) -> None:
    kept = done.kept
    rows, places = _shown(done, scale)
    x, y = (np.minimum((each * _CELLS).astype(int), _CELLS - 1) for each in places)
    maps = (
        (abs(kept.found.unrounded), "Before rounding: the most ulps in a cell"),
        (kept.found.cycles, "The most cycles in a cell"),
    )
    for axes, (values, title) in zip(page.subplots(1, 2), maps, strict=True):
        cells = np.full((_CELLS, _CELLS), np.nan)
        np.fmax.at(cells, (y, x), values[rows])
        page.colorbar(axes.imshow(cells, origin="lower", extent=(0, 1, 0, 1), aspect="auto"))
        axes.grid(False)
        axes.set_title(title)
        mark_arguments(axes.xaxis, scale, "x")
        mark_arguments(axes.yaxis, scale, "y")

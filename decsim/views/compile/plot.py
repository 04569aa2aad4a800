"""A compilation's plot: the error and the cycles at each argument that was verified."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from decsim.compiler.compilation import Compilation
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
    """Curves with the seams for one variable, and else maps over the first two that can vary."""
    machine, whole = done.task.computer.description, done.whole[0]
    scales = [Scale(machine, done.usual[0])]
    is_map = len(done.task.names) > 1
    decades = abs(whole.high.adjusted() - whole.low.adjusted()) if whole.low * whole.high > 0 else 0
    if whole != done.usual[0] or decades > _WIDE_DECADES:
        scales.append(Scale(machine, whole, Spacing.LOG))
    size = (9, 4.4) if is_map else (5 + 3 * len(scales), 7.5)
    with drawing(path, *size, save) as page:
        route = done.kept.program.candidate.route
        page.suptitle(f"{heading(done)}, by {route}\n{design(done.task.computer)}")
        if is_map:
            _maps(page, done)
        else:
            grid = page.subplots(3, len(scales), sharex="col", sharey="row", squeeze=False)
            for column, scale in enumerate(scales):
                _curves(list(grid[:, column]), done, scale, titled=column == 0)
    return page


def _shown(done: Compilation, scales: list[Scale]) -> tuple[Mask, list[Floats]]:
    """The rows within each variable's scale that have an error, and their positions on them."""
    found, machine = done.kept.found, scales[0].machine
    low, high = integers([each.ends for each in scales], machine).T
    rows = ((found.ordinals >= low) & (found.ordinals <= high)).all(axis=1) & ~np.isnan(found.ulps)
    columns = zip(scales, found.ordinals[rows].T, strict=True)
    return rows, [scale.places(numbers_at(each, machine)) for scale, each in columns]


def _curves(panels: list[Axes], done: Compilation, scale: Scale, titled: bool) -> None:
    kept, machine = done.kept, scale.machine
    rows, (x,) = _shown(done, [scale])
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
    mark_arguments(panels[-1].xaxis, scale, done.task.names[0])


def _maps(page: Figure, done: Compilation) -> None:
    kept, scales = done.kept, [Scale(done.task.computer.description, each) for each in done.usual]
    rows, places = _shown(done, scales)
    shown = sorted(range(len(scales)), key=lambda k: done.usual[k].low == done.usual[k].high)[:2]
    x, y = (np.minimum((places[k] * _CELLS).astype(int), _CELLS - 1) for k in shown)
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
        for axis, k in zip((axes.xaxis, axes.yaxis), shown, strict=True):
            mark_arguments(axis, scales[k], done.task.names[k])

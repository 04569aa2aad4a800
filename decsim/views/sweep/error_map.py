"""The error of a function of two arguments, as a map over x and y.

A cell has the colour of its worst call, so outliers show.
"""

from __future__ import annotations

from decimal import Decimal
from typing import TYPE_CHECKING

import numpy as np

from decsim.lab.accuracy.tally import MAP_SIDE
from decsim.lab.sampling.interval_map import Scale
from decsim.lab.sweep import Sweep
from decsim.views.plot import RED
from decsim.views.sweep.axes import mark_arguments, tick_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLOUR_LIMIT = 1e99  # matplotlib works in floats, and needs room above the largest error
_LINEAR_RANGE = 30  # colours go by the logarithm if the worst cell is so many times the median


def has_map(sweep: Sweep) -> bool:
    return sweep.plan.y_axis is not None and sweep.tally.is_mapped and bool(sweep.tally.cells)


def draw_map(axes: Axes, sweep: Sweep, measure: str, label: str) -> None:
    """Colour the cells by `measure`, "relative" or "ulps", and ring the worst."""
    from matplotlib.colors import LogNorm, Normalize
    from matplotlib.patheffects import withStroke
    from matplotlib.ticker import NullLocator

    assert sweep.plan.y_axis
    errors = np.full((MAP_SIDE, MAP_SIDE), np.nan)
    for place, cell in sweep.tally.cells.items():
        errors[divmod(place, MAP_SIDE)] = getattr(cell, measure)
    row, column = divmod(int(np.nanargmax(errors)), MAP_SIDE)
    if errors[row, column] > _COLOUR_LIMIT:
        label += f", cut off at {tick_label(Decimal(str(_COLOUR_LIMIT)))}"
    errors = np.minimum(errors, _COLOUR_LIMIT)

    worst = errors[row, column]
    usual = float(np.median(errors[errors > 0])) if worst else 0
    logarithmic = worst > _LINEAR_RANGE * usual
    if logarithmic:
        errors = np.maximum(errors, usual / 10)  # an exact cell must not look like an empty one
    norm = LogNorm(usual / 10, worst) if logarithmic else Normalize(0, worst or 1)
    image = axes.imshow(
        errors,
        "viridis",
        norm,
        aspect="auto",
        interpolation="nearest",
        origin="lower",
        extent=(0, 1, 0, 1),
    )
    bar = axes.figure.colorbar(image, ax=axes, label=label, extend="min" if logarithmic else None)
    bar.ax.yaxis.set_major_formatter(lambda value, _: tick_label(Decimal(f"{value:.3g}")))
    bar.ax.yaxis.set_minor_locator(NullLocator())

    axes.plot(
        (column + 0.5) / MAP_SIDE,
        (row + 0.5) / MAP_SIDE,
        "o",
        color=RED,
        fillstyle="none",
        markersize=14,
        clip_on=False,
        visible=bool(worst),
        path_effects=[withStroke(linewidth=3, foreground="white")],
    )
    axes.grid(visible=False)
    mark_arguments(axes.xaxis, sweep.plan.axis, "x", most=6)
    mark_arguments(axes.yaxis, sweep.plan.y_axis, "y")
    axes.set(xlim=_limits(sweep.plan.axis), ylim=_limits(sweep.plan.y_axis))


def _limits(axis: Scale) -> tuple[float, float]:
    """An argument with a single value has a single cell, which then fills its side."""
    return 0, 1 / MAP_SIDE if axis.interval.low == axis.interval.high else 1

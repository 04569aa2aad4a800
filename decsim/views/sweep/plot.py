"""A sweep's plot. Each column of a curve spans its least and greatest error, so outliers show."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from textwrap import fill
from typing import TYPE_CHECKING

import numpy as np

from decsim.computer import Computer
from decsim.lab.sweep import COLUMNS, Sweep
from decsim.text.decimal_context import in_own_context
from decsim.text.files import PathLike
from decsim.text.notation import figure, ulps
from decsim.text.writing import write_bytes
from decsim.views.computer import design
from decsim.views.plot import BLUE, GREY, INK, RED, Save, drawing
from decsim.views.sweep.axes import mark_arguments, tick_label
from decsim.views.sweep.error_map import draw_map, has_map
from decsim.views.sweep.wording import heading

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_AXIS_LIMIT = 1e99  # matplotlib works in floats, and needs room above the largest error


@in_own_context
def sweep_plot(
    computer: Computer,
    sweeps: Sequence[Sweep],
    path: PathLike | None = None,
    save: Save = write_bytes,
) -> Figure:
    """A panel for each function; a single function has a second one, in ulps."""
    panels = [(sweep, _measure(sweep)) for sweep in sweeps]
    if len(sweeps) == 1:
        panels.append((sweeps[0], "ulps"))
    maps = any(map(has_map, sweeps))
    across = 2 if maps or len(panels) > 3 else 1
    down = -(-len(panels) // across)
    with drawing(path, 5 + 3 * across, 0.6 + (4 if maps else 2.5) * down, save) as page:
        key = (
            "\nA cell shows its worst call, and is white if no call there has an error to measure."
        )
        page.suptitle(f"{fill(heading(computer, sweeps), 90)}\n{design(computer)}" + key * maps)
        for place, (sweep, measure) in enumerate(panels, 1):
            _panel(page.add_subplot(down, across, place), sweep, measure)
    return page


def _measure(sweep: Sweep) -> str:
    """The error to plot: relative, unless the paper bounds only the absolute one."""
    return "absolute" if sweep.paper and not sweep.paper.max_rel else "relative"


def _panel(axes: Axes, sweep: Sweep, measure: str) -> None:
    stats = getattr(sweep.tally.errors, measure)
    largest = ulps(stats.largest) if measure == "ulps" else figure(stats.largest)
    unit, count = " ulp" * (measure == "ulps"), sweep.tally.undecided.count
    undecided = f"; {count:,} undecided" if count else ""
    axes.set_title(f"{sweep.function}: {largest}{unit}, {sweep.basis}{undecided}")
    label = "error in ulps" if measure == "ulps" else f"{measure} error"
    if has_map(sweep):
        draw_map(axes, sweep, measure, label)
        return
    axes.set(ylabel=label, xlim=(-0.01, 1.01))
    mark_arguments(axes.xaxis, sweep.plan.axis, "x")
    if not sweep.tally.envelope:
        axes.set(title=f"{sweep.function}: no error to measure{undecided}", yticks=[])
        return
    if sweep.plan.y_axis:
        axes.set_xlabel(f"{axes.get_xlabel()}, for every y: the checkpoint was begun without a map")
    _curve(axes, sweep, measure)


def _curve(axes: Axes, sweep: Sweep, measure: str) -> None:
    envelope = sweep.tally.envelope
    columns = sorted(envelope)
    x = (np.array(columns) + 0.5) / COLUMNS
    bands = np.array([getattr(envelope[column], measure) for column in columns])
    low, high = np.clip(bands, -_AXIS_LIMIT, _AXIS_LIMIT).T
    if abs(bands).max() > _AXIS_LIMIT:
        axes.set_ylabel(f"{axes.get_ylabel()}, cut off at ±{tick_label(Decimal(str(_AXIS_LIMIT)))}")
    if len(columns) > 0.9 * COLUMNS:
        axes.fill_between(x, low, high, step="mid", color=BLUE, linewidth=0.8)
    else:
        axes.vlines(x, low, high, color=BLUE, linewidth=1)
        axes.plot([x, x], [low, high], ".", color=BLUE, markersize=2.5)
    axes.axhline(0, color=GREY, linewidth=0.6)

    bound, label = _bound(sweep, measure)
    if bound:
        axes.axhline(bound, color=RED, linestyle="--", linewidth=1, label=label)
        axes.axhline(-bound, color=RED, linestyle="--", linewidth=1)
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), borderpad=0, borderaxespad=0.5)
    sizes = np.maximum(-low, high)
    peak = int(np.argmax(sizes))
    top = high[peak] if high[peak] == sizes[peak] else low[peak]
    axes.plot(x[peak], top, "o", color=INK, fillstyle="none", markersize=7)

    # An outlier would flatten the rest of the curve, so beyond the usual error the axis is log.
    usual = max(
        float(np.median(sizes[sizes > 0])) if sizes.any() else 0, bound, sizes[peak] * 1e-30
    )
    if sizes[peak] > 100 * usual:
        threshold = 10 ** np.ceil(np.log10(usual))
        decades = np.log10(sizes[peak] / threshold)
        axes.set_yscale("symlog", linthresh=threshold, linscale=max(1, decades / 3))
        steps = threshold * 10 ** np.arange(0, decades + 1, np.ceil(decades / 3))
        axes.set_yticks([*-steps[::-1], 0, *steps])
        axes.set_ylim(-3 * sizes[peak], 3 * sizes[peak])
    axes.yaxis.set_major_formatter(lambda value, _: tick_label(Decimal(f"{value:.3g}")))


def _bound(sweep: Sweep, measure: str) -> tuple[float, str]:
    if measure == "ulps":
        return sweep.ulp_bound, "correct rounding"
    printed = sweep.paper and (
        sweep.paper.max_abs if measure == "absolute" else sweep.paper.max_rel
    )
    return (float(printed), f"the paper's bound, {printed:.1e}") if printed else (0.0, "")

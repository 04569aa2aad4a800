"""For each function: where each scheme's cycles go, and how they are distributed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from decsim.lab.profile import Phase, Profile
from decsim.text.files import PathLike
from decsim.text.writing import write_bytes
from decsim.views.computer import design
from decsim.views.plot import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, Save, drawing

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_COLOURS = dict(zip(Phase, (ORANGE, BLUE, GREEN, GREY, PURPLE), strict=True))
_BINS = 60


def profile_plot(
    profiles: Sequence[Profile], path: PathLike | None = None, save: Save = write_bytes
) -> Figure:
    by_scheme = profiles[0].by_scheme
    with drawing(path, 10, 1 + len(profiles) * (0.7 + 0.4 * len(by_scheme)), save) as figure:
        grid = figure.subplots(len(profiles), 2, squeeze=False, sharey=True, width_ratios=(3, 2))
        for profile, (left, right) in zip(profiles, grid, strict=True):
            _phases(left, profile)
            _distribution(right, profile)
        keys = {bars.get_label(): bars for left, _ in grid for bars in left.containers}
        shown = [phase for phase in Phase if phase in keys]
        figure.legend([keys[p] for p in shown], shown, loc="outside lower center", ncols=len(shown))
        figure.suptitle(f"Cycles: {design(next(iter(by_scheme.values())).computer)}")
    return figure


def _phases(axes: Axes, profile: Profile) -> None:
    rows, ends = range(len(profile.by_scheme)), np.zeros(len(profile.by_scheme))
    for phase, colour in _COLOURS.items():
        means = [each.by_phase()[phase].clocks / each.calls for each in profile.by_scheme.values()]
        if any(means):
            axes.barh(rows, means, 0.7, left=ends, color=colour, label=phase)
            ends = ends + means
    for row, end in enumerate(ends):
        axes.annotate(f" {end:.1f}", (end, row), va="center")
    axes.set(xlim=(0, 1.12 * ends.max()), ylim=(len(rows) - 0.5, -0.5))
    axes.set_yticks(rows, list(profile.by_scheme))
    axes.set_title(f"{profile.function}: mean, by phase")
    axes.grid(False, axis="y")


def _distribution(axes: Axes, profile: Profile) -> None:
    """A histogram for each scheme, with bins of whole cycles, and a line at the median."""
    low = min(cycles.min for cycles in profile.cycles.values())
    high = max(cycles.max for cycles in profile.cycles.values())
    step = (high - low) // _BINS + 1
    edges = np.arange(low - step, high + 2 * step + 1, step) - 0.5
    for row, counts in enumerate(profile.by_scheme.values()):
        calls, _ = np.histogram(list(counts.times), edges, weights=list(counts.times.values()))
        floor = row + 0.35
        axes.stairs(floor - 0.7 * calls / calls.max(), edges, baseline=floor, fill=True, fc="#bbb")
        axes.vlines(counts.cycles.median, floor - 0.7, floor, color=INK)
    axes.set_title(f"distribution and median of {profile.plan.count:,} calls")
    axes.tick_params(left=False)
    axes.grid(False, axis="y")

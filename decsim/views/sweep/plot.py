"""A sweep's error curve. Each column spans its least and greatest error, so outliers show."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

import numpy as np

from decsim.computer import Computer
from decsim.lab.sampling.interval_map import Scale, Spacing
from decsim.lab.sweep import COLUMNS, Sweep
from decsim.text.decimal_context import in_own_context
from decsim.text.files import PathLike, write_bytes
from decsim.text.notation import compact, figure, ulps
from decsim.views.computer import design
from decsim.views.plot import BLUE, GREY, INK, RED, Save, drawing
from decsim.views.sweep.report import arguments

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_AXIS_LIMIT = 1e99  # matplotlib works in floats, and needs room above the largest error


@in_own_context
def sweep_plot(
    computer: Computer, sweeps: Sequence[Sweep], path: PathLike, save: Save = write_bytes
) -> None:
    """A panel for each function; a single function has a second one, in ulps."""
    panels = [(sweep, _measure(sweep)) for sweep in sweeps]
    if len(sweeps) == 1:
        panels.append((sweeps[0], "ulps"))
    across = 1 if len(panels) <= 3 else 2
    down = -(-len(panels) // across)
    with drawing(path, 5 + 3 * across, 0.6 + 2.5 * down, save) as page:
        page.suptitle(f"Errors at {arguments(sweeps)}\n{design(computer)}")
        for place, (sweep, measure) in enumerate(panels, 1):
            _panel(page.add_subplot(down, across, place), sweep, measure)


def _measure(sweep: Sweep) -> str:
    """The error to plot: relative, unless the paper bounds only the absolute one."""
    return "absolute" if sweep.paper and not sweep.paper.max_rel else "relative"


def _panel(axes: Axes, sweep: Sweep, measure: str) -> None:
    envelope, stats = sweep.tally.envelope, getattr(sweep.tally.errors, measure)
    largest = ulps(stats.largest) if measure == "ulps" else figure(stats.largest)
    unit, count = " ulp" * (measure == "ulps"), sweep.tally.undecided.count
    undecided = f"; {count:,} undecided" if count else ""
    axes.set_title(f"{sweep.function}: at most {largest}{unit}{undecided}")
    axes.set_ylabel("error in ulps" if measure == "ulps" else f"{measure} error")
    axes.set_xlim(-0.01, 1.01)
    _mark_arguments(axes, sweep.plan.axis)
    if not envelope:
        axes.set(title=f"{sweep.function}: no error to measure{undecided}", yticks=[])
        return

    columns = sorted(envelope)
    x = (np.array(columns) + 0.5) / COLUMNS
    bands = np.array([getattr(envelope[column], measure) for column in columns])
    low, high = np.clip(bands, -_AXIS_LIMIT, _AXIS_LIMIT).T
    if abs(bands).max() > _AXIS_LIMIT:
        axes.set_ylabel(f"{axes.get_ylabel()}, cut off at ±{_tick(Decimal(str(_AXIS_LIMIT)))}")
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
    axes.yaxis.set_major_formatter(lambda value, _: _tick(Decimal(f"{value:.3g}")))


def _bound(sweep: Sweep, measure: str) -> tuple[float, str]:
    if measure == "ulps":
        return sweep.ulp_bound, "correct rounding"
    printed = sweep.paper and (
        sweep.paper.max_abs if measure == "absolute" else sweep.paper.max_rel
    )
    return (float(printed), f"the paper's bound, {printed:.1e}") if printed else (0.0, "")


def _mark_arguments(axes: Axes, axis: Scale) -> None:
    """Ticks are worked out in decimal: an interval may be too wide or too narrow for floats."""
    low, high = axis.interval.low, axis.interval.high
    name, origin = "x", Decimal(0)
    if low == high:
        values = [low]
    elif axis.spacing is Spacing.LOG and (low <= 0 <= high or not 0.05 < high / low < 20):
        values = _powers_of_ten(low, high, axis.machine.emax)
    else:
        power = (high - low).adjusted()
        if low.adjusted() - power > 4:
            name, origin = f"x − ({low})" if low < 0 else f"x − {low}", low
        start, end = (float((x - origin).scaleb(-power)) for x in (low, high))
        values = [Decimal(f"{tick:.7f}").scaleb(power) for tick in _round_values(7, start, end)]
    values = [value for value in values if low - origin <= value <= high - origin]
    axes.set_xticks(axis.places_of(values, origin), [_tick(value) for value in values])
    axes.set_xlabel(name)


def _powers_of_ten(low: Decimal, high: Decimal, emax: int) -> list[Decimal]:
    crosses = low <= 0 <= high
    top = max(abs(low), abs(high)).adjusted()
    bottom = -emax if crosses else min(abs(low), abs(high)).adjusted()
    bins = 4 if low < 0 < high else 8
    powers = _round_values(bins, bottom, top, integer=True)
    least = bottom + (top - bottom) / (2 * bins) * crosses  # leaves room for the label of 0
    sizes = [Decimal(1).scaleb(int(power)) for power in powers if least <= power <= top]
    return [*(-size for size in sizes), Decimal(0), *sizes]


def _round_values(bins: int, low: float, high: float, integer: bool = False) -> Sequence[float]:
    from matplotlib.ticker import MaxNLocator

    return MaxNLocator(bins, integer=integer, steps=[1, 2, 5, 10]).tick_values(low, high)


def _tick(value: Decimal) -> str:
    return compact(value, 5, zeros=3).replace("-", "−")

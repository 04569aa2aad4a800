"""The plots of an exploration, as a figure or as SVG. There a point links to its design's row."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import partial
from itertools import product
from typing import TYPE_CHECKING, Any

from decsim.lab.explore.findings import CYCLES, ERROR, Cost, Design, Exploration, Standing
from decsim.text.files import PathLike
from decsim.text.writing import write_bytes
from decsim.views import plot
from decsim.views.explore.wording import short, spelled

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_COLOURS = plot.BLUE, plot.RED, plot.GREEN, plot.ORANGE, plot.PURPLE
_MARKERS = "osD^vP"
_FADED: dict[str, Any] = {"alpha": 0.3, "markerfacecolor": "white"}  # a design that is ruled out
_LABEL_GAP = 0.05  # around a design's number, as a share of the plot
_MOST_TICKS = 10
_PANEL, _MARKER = (300, 210), 7  # the rough sizes of a plot and of a marker, in points
_ASIDE = sorted(
    product(range(-2 * _MARKER, 3 * _MARKER, _MARKER), repeat=2), key=lambda xy: math.hypot(*xy)
)
_LEAST, _MOST = Decimal("1e-99"), Decimal("1e99")  # an error may lie beyond a float's range


Panels = Sequence[Callable[["Axes"], None]]


def explore_plot(
    found: Exploration, path: PathLike | None = None, save: plot.Save = write_bytes
) -> Figure:
    """Each other cost against cycles."""
    panels = [partial(_trade_off, found, cost) for cost in found.costs if cost is not CYCLES]
    fills = {"unbeaten": {"color": plot.INK}, "others": {"color": plot.INK, "fillstyle": "none"}}
    return _figure(found, panels, fills, path, save)


def cost_plots(found: Exploration) -> str:
    return _svg(partial(explore_plot, found))


def key_plots(found: Exploration, keys: Sequence[str]) -> str:
    """Cycles along each key, with the others as in the favourite design."""
    panels = [partial(_cycles_along, found, key) for key in keys]
    return _svg(partial(_figure, found, panels, {}))


def _svg(draw: Callable[[PathLike, plot.Save], Figure]) -> str:
    saved = dict[object, bytes]()
    draw("plot.svg", saved.__setitem__)
    text = saved["plot.svg"].decode()
    return text[text.index("<svg") :].replace(' target="_blank"', "")


def _figure(
    found: Exploration,
    panels: Panels,
    fills: Mapping[str, Mapping[str, Any]],
    path: PathLike | None,
    save: plot.Save,
) -> Figure:
    """The panels, over a legend of the microcodes and of what a point's fill means."""
    from matplotlib.lines import Line2D

    if not all(map(found.may_win, found.designs)):
        fills = {**fills, "ruled out": {"color": plot.INK, **_FADED}}
    admitted = {design.microcode for design in found.designs if found.may_win(design)}
    entries = [
        (short(name), style if name in admitted else style | _FADED)
        for name, style in _styles(found).items()
    ]
    entries += [(name, {"marker": "h", **style}) for name, style in fills.items()]
    rows = -(-len(panels) // 2)
    with plot.drawing(path, 10, 3.7 * rows + 0.2 * (len(entries) // 4 + 1), save) as figure:
        for place, draw in enumerate(panels, 1):
            draw(figure.add_subplot(rows, min(len(panels), 2), place))
        handles = [Line2D([], [], linestyle="", **style) for _, style in entries]
        figure.legend(handles, [name for name, _ in entries], loc="outside lower center", ncols=4)
    return figure


def _styles(found: Exploration) -> dict[str, dict[str, Any]]:
    """A marker for each scheme, and a colour for each firmware or, with only one, each scheme."""
    firmwares, schemes = found.grid.axes["firmware"], [*found.grid.axes["scheme"], None]
    styles = {}
    for design in found.designs:
        scheme = schemes.index(design.point["scheme"])
        colour = firmwares.index(design.point["firmware"]) if len(firmwares) > 1 else scheme
        styles[design.microcode] = {
            "color": _COLOURS[colour % len(_COLOURS)],
            "marker": _MARKERS[scheme % len(_MARKERS)],
        }
    return styles


def _point_style(found: Exploration, design: Design, style: dict[str, Any]) -> dict[str, Any]:
    """A microcode's style for one design: filled if it is unbeaten, and pale if it is ruled out."""
    if found.standing(design) is Standing.UNBEATEN:
        return style | {"zorder": 4}
    hollow = style | {"markerfacecolor": "white", "zorder": 3}
    return hollow if found.may_win(design) else hollow | _FADED | {"zorder": 2.5}


def _trade_off(found: Exploration, cost: Cost, axes: Axes) -> None:
    from matplotlib.transforms import offset_copy

    styles = _styles(found)
    values = {each: Decimal(str(cost.of(each))) for each in found.designs}
    drawn = {each: value and min(max(value, _LEAST), _MOST) for each, value in values.items()}
    places = {each: (float(CYCLES.of(each)), float(value)) for each, value in drawn.items()}
    points = {}
    for number, (design, place) in enumerate(places.items(), 1):
        style = _point_style(found, design, styles[design.microcode])
        (points[design],) = axes.plot(*place, **style, url=f"#design-{number}")
    _scale(axes, "x", [x for x, _ in places.values()])
    _scale(axes, "y", [y for _, y in places.values()])
    axes.margins(0.08)
    if cost is ERROR and found.max_rel and any(map(found.exceeds_max_rel, found.designs)):
        limit = float(min(max(found.max_rel, _LEAST), _MOST))
        axes.axhline(limit, color=plot.GREY, linestyle=":", linewidth=1, zorder=2)
        axes.set_title(f"dotted: the limit of {found.max_rel:g}")
    clipped = "" if drawn == values else f", clipped to {_LEAST:e} … {_MOST:e}"
    axes.set(xlabel=CYCLES.meaning, ylabel=cost.meaning + clipped)
    axes.autoscale_view()
    shares = {each: (axes.transScale + axes.transLimits).transform(places[each]) for each in places}
    labelled: list[Any] = []
    figure = axes.get_figure(root=True)
    for design, shift in _shifts(found, shares).items():
        points[design].set_transform(offset_copy(axes.transData, figure, *shift, "points"))
        share = shares[design] + [shift[0] / _PANEL[0], shift[1] / _PANEL[1]]
        unbeaten = found.standing(design) is Standing.UNBEATEN
        if unbeaten and all(math.dist(share, at) > _LABEL_GAP for at in labelled):
            number, above = found.designs.index(design) + 1, (shift[0], shift[1] + 6)
            axes.annotate(
                str(number), places[design], above, textcoords="offset points", ha="center"
            )
            labelled.append(share)


def _shifts(found: Exploration, shares: Mapping[Design, Any]) -> dict[Design, tuple[int, int]]:
    """How far, in points, to move each marker off the others. Unbeaten designs are placed first."""
    taken: list[tuple[float, float]] = []
    shifts = {}
    for design in sorted(shares, key=lambda each: found.standing(each) is not Standing.UNBEATEN):
        x, y = shares[design] * _PANEL
        near = [at for at in taken if math.dist(at, (x, y)) < 4 * _MARKER]
        free = (
            (dx, dy)
            for dx, dy in _ASIDE
            if all(math.dist(at, (x + dx, y + dy)) >= _MARKER - 1 for at in near)
        )
        shifts[design] = dx, dy = next(free, (0, 0))
        taken.append((x + dx, y + dy))
    return shifts


def _cycles_along(found: Exploration, key: str, axes: Axes) -> None:
    values = found.grid.axes[key]
    held = {k: v for k, v in found.favourite.setting.items() if k != key}
    shown = [d for d in found.designs if held.items() <= d.point.items()]
    for name, style in _styles(found).items():
        line = [design for design in shown if design.microcode == name]
        places = [values.index(design.point[key]) for design in line]
        cycles = [float(CYCLES.of(design)) for design in line]
        admitted = [y if found.may_win(d) else math.nan for d, y in zip(line, cycles, strict=True)]
        if not all(map(found.may_win, line)):
            axes.plot(places, cycles, **style, **_FADED, zorder=1.8, linewidth=1.2)
        axes.plot(places, admitted, **style, linewidth=1.2)
    for change in found.changes:
        if change.key == key and held.items() <= change.before.setting.items():
            ends = (values.index(each.setting[key]) for each in (change.before, change.after))
            axes.axvline(sum(ends) / 2, color=plot.GREY, linestyle="--", linewidth=1)
    _scale(axes, "y", [float(CYCLES.of(design)) for design in shown])
    ticks = range(0, len(values), -(-len(values) // _MOST_TICKS))
    axes.set_xticks(ticks, [str(values[tick]) for tick in ticks])
    axes.set(xlabel=key, ylabel=CYCLES.meaning)
    axes.set_title(textwrap.fill(spelled(held), 60))


def _scale(axes: Axes, side: str, values: Sequence[float]) -> None:
    """Make an axis logarithmic if its values span a decade. Our plots have no mathtext."""
    from matplotlib.ticker import LogLocator, NullFormatter

    if min(values) > 0 and max(values) > 10 * min(values):
        axes.set(**{f"{side}scale": "log"})
        axis = axes.xaxis if side == "x" else axes.yaxis
        if max(values) < 1000 * min(values):
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(NullFormatter())

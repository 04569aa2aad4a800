"""The error curve with its extrema; the data under a model; the effect of autocorrection."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from math import nan
from textwrap import shorten
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from decsim.approx import Problem
from decsim.approx.analysis.error_curve import error_values
from decsim.approx.analysis.spline import Spline
from decsim.approx.analysis.zeros import mirrored
from decsim.approx.autocorrection import Autocorrection
from decsim.approx.fit_analysis import Study
from decsim.text.files import PathLike
from decsim.text.writing import write_bytes
from decsim.views.fit import wording
from decsim.views.plot import BLUE, GREEN, GREY, INK, ORANGE, RED, Save, drawing


def fit_plot(
    study: Study, name: str, path: PathLike | None = None, save: Save = write_bytes
) -> Figure:
    problem = study.fit.problem
    panels: list[Callable[[Axes], None]] = [partial(_error, study)]
    if isinstance(problem.function, Spline):
        panels.insert(0, partial(_model, study, problem.function))
    if effect := study.autocorrection:
        panels += [partial(_shifts, effect)]
        if effect.error_approximant:
            panels += [partial(_error_approximant, effect)]
    with drawing(path, 8, 1.2 + 2.6 * len(panels), save) as page:
        subject = wording.subject(problem, shorten(name, 60, placeholder="…"))
        page.suptitle(f"{subject}\n{wording.construction(study.fit)}")
        for row, panel in enumerate(panels, 1):
            axes = page.add_subplot(len(panels), 1, row)
            panel(axes)
            axes.set_xlabel("x, from the left end" if _origin(problem) else "x")
            if problem.grading:
                _label_graded(problem, axes)
            if axes.get_legend_handles_labels()[0]:
                axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=4, borderaxespad=0)
    return page


def _error(study: Study, axes: Axes) -> None:
    problem, evidence = study.fit.problem, study.fit.evidence
    places = [each.x for each in evidence.extrema]
    xs = _arguments(problem, places)
    for zero in mirrored(problem, evidence.zeros):
        xs = [x for x in xs if abs(x - zero.x) > max(zero.radius, zero.scale * 1e-12)]
    errors = error_values(problem.sampled, problem.error, study.fit.rational, xs)
    # Errors may lie far below the range of a float, so they are drawn in units of a power of ten.
    sizes = sorted(abs(error) for error in errors if error and problem.mp.isfinite(error))
    bounded = problem.mp.isfinite(evidence.max_error)
    reach = (sizes[-1] if bounded else 4 * sizes[len(sizes) * 9 // 10]) if sizes else problem.mp.one
    power = wording.decimal(reach, 3).adjusted()
    unit = problem.mp.mpf(10) ** power

    axes.axhline(0, color=GREY, linewidth=0.6)
    axes.plot(
        *_broken(problem, xs, _floats(errors, unit), evidence.poles), color=BLUE, linewidth=1.3
    )
    if bounded and places:
        heights = _floats((each.error for each in evidence.extrema), unit)
        label = "extrema" + ", on one side of 0" * (problem.span != (problem.low, problem.high))
        axes.plot(_across(problem, places), heights, "o", color=INK, markersize=3.5, label=label)
    if evidence.lower_bound:
        for side, label in ((1, "lower bound"), (-1, "")):
            level = side * float(evidence.lower_bound / unit)
            axes.axhline(level, color=RED, linestyle="--", linewidth=0.9, label=label)
    _mark_poles(problem, evidence.poles, axes)
    axes.set_ylim(-1.15 * float(reach / unit), 1.15 * float(reach / unit))
    axes.set_ylabel(wording.measure(problem) + f", in units of 1e{power}" * bool(power))
    axes.set_title(
        f"{problem.error} error: {wording.error(evidence.max_error)}"
        + ", the worst found" * bounded
    )


def _model(study: Study, spline: Spline, axes: Axes) -> None:
    problem, poles = study.fit.problem, study.fit.evidence.poles
    knots = [x for x, _ in study.residuals]
    xs = _arguments(problem, knots[:: 1 + len(knots) // 2000])
    axes.plot(
        _across(problem, xs), _floats(map(problem.f, xs)), color=GREY, linewidth=0.8, label="spline"
    )
    dots = _across(problem, knots), _floats(map(problem.f, knots))
    axes.plot(*dots, "o", color=INK, markersize=3 if len(knots) < 200 else 1, label="data")
    if poles:
        axes.set_ylim(axes.get_ylim())
    values = _floats(map(study.fit.rational, xs))
    axes.plot(*_broken(problem, xs, values, poles), color=BLUE, linewidth=1.3, label="R")
    _mark_poles(problem, poles, axes)
    axes.set(title=f"the model, through a {spline.kind} spline", ylabel="y")


def _shifts(effect: Autocorrection, axes: Axes) -> None:
    problem, rational = effect.first.problem, effect.first.rational
    xs = _arguments(problem)
    axes.axhline(float(effect.coefficient_shift), color=GREY, linestyle=":", label="coefficients")
    others = {"R, by noise": (effect.noisy, ORANGE), "R": (effect.second.rational, BLUE)}
    for label, (other, colour) in others.items():
        _sizes(problem, xs, [rational(x) - other(x) for x in xs], axes, colour, label)
    axes.set(title=f"shifts with {effect.perturbation}", ylabel="size of the shift")


def _error_approximant(effect: Autocorrection, axes: Axes) -> None:
    problem = effect.first.problem
    xs = _arguments(problem)
    shown = {"ΔP/ΔQ": (effect.error_approximant, GREEN), "R": (effect.first.rational, BLUE)}
    for label, (rational, colour) in shown.items():
        if rational:
            errors = error_values(problem.sampled, "absolute", rational, xs)
            _sizes(problem, xs, errors, axes, colour, label)
    axes.set(title="the error approximant", ylabel="distance from f")


def _sizes(
    problem: Problem, xs: Sequence[Any], values: Sequence[Any], axes: Axes, colour: str, label: str
) -> None:
    """Plot magnitudes on a logarithmic axis, whose lower end follows their median."""
    sizes = np.abs(_floats(values))
    positive = np.where(sizes > 0, sizes, nan)
    axes.plot(_across(problem, xs), positive, color=colour, linewidth=1.2, label=label)
    drawn = [ys[ys > 0] for line in axes.lines if (np.any(ys := np.array(line.get_ydata()) * 1.0))]
    if drawn := [ys for ys in drawn if ys.size]:
        axes.set_yscale("log")
        axes.set_ylim(min(map(np.median, drawn)) / 300, 5 * max(map(np.max, drawn)))
        axes.yaxis.set_major_formatter(lambda value, _: f"{value:.0e}")
        axes.yaxis.set_minor_formatter("")


def _mark_poles(problem: Problem, poles: Sequence[Any], axes: Axes) -> None:
    for k, pole in enumerate(_across(problem, poles)):
        axes.axvline(pole, color=RED, linestyle=":", label=None if k else "pole")


def _broken(problem: Problem, xs: Sequence[Any], ys: Any, poles: Sequence[Any]) -> tuple[Any, Any]:
    """A curve whose branches are not joined across the poles."""
    gaps = np.searchsorted(_across(problem, xs), _across(problem, poles))
    return np.insert(_across(problem, xs), gaps, nan), np.insert(ys, gaps, nan)


def _arguments(problem: Problem, extra: Iterable[Any] = ()) -> list[Any]:
    return sorted({*problem.chebyshev_points((problem.low, problem.high), 600), *extra})


def _origin(problem: Problem) -> Any:
    """Where the x axis starts: at the left end, if floats cannot tell the points apart."""
    if problem.grading:
        return 0
    return problem.low if abs(problem.low) > 1e4 * (problem.high - problem.low) else 0


def _label_graded(problem: Problem, axes: Axes) -> None:
    """Mark values of x on the axis of a long interval, which is even in `Problem.graded`."""
    low, high = problem.low, problem.high
    ticks = {problem.graded(x): wording.place(x, problem) for x in (low, high)}
    gap = (problem.graded(high) - problem.graded(low)) / 11
    inner = problem.chebyshev_points((low, high), 60)[1:-1]
    short = (problem.mp.mpf(str(wording.decimal(x, n))) for n in (1, 2, 4, 8) for x in inner)
    for x in problem.mp.zero, *short:
        if low < x < high and all(abs(problem.graded(x) - t) > gap for t in ticks):
            ticks[problem.graded(x)] = wording.place(x, problem)
    axes.set_xticks(_floats(ticks), list(ticks.values()))
    axes.set_xlabel("x, on a compressed scale")


def _across(problem: Problem, xs: Iterable[Any]) -> Any:
    if problem.grading:
        return _floats(map(problem.graded, xs))
    origin = _origin(problem)
    return _floats(x - origin for x in xs)


def _floats(values: Iterable[Any], unit: Any = 1) -> Any:
    return np.clip([float(value / unit) for value in values], -1e300, 1e300)

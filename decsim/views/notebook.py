"""What `Displayed` objects show: a line for `repr`, and HTML for a notebook's cell."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Callable, Sequence
from functools import singledispatch
from html import escape
from textwrap import shorten
from typing import TYPE_CHECKING, Any

import numpy as np

from decsim.approx import Fit, Spline, Study, study
from decsim.computer.map import MapResult
from decsim.computer.meter import Meter, flag_names
from decsim.computer.result import Result, call_text
from decsim.functions.formula import Formula
from decsim.lab.accuracy.calculation import judge
from decsim.lab.accuracy.single_result import Verdict
from decsim.lab.calculator import LineResult
from decsim.lab.sweep.arrays import ErrorArrays
from decsim.text import notation
from decsim.text.decimal_context import in_own_context
from decsim.views import html as markup
from decsim.views.calculation import formula_html
from decsim.views.fit import wording
from decsim.views.fit.plot import fit_plot
from decsim.views.fit.report import fit_report

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PLAYER_HEIGHT = 800  # pixels
_CALL_HEADINGS = ("call", "value", "flags", "cycles")


@in_own_context
def summary(found: Verdict | Fit | Study) -> str:
    if isinstance(found, Verdict):
        error = "" if found.ulp is None else f"{notation.ulps(found.ulp)} ulp, "
        return f"<Verdict {_call(found)}: {error}{found.outcome}>"
    fit = found.fit if isinstance(found, Study) else found
    problem = fit.problem
    subject = wording.subject(problem, shorten(_name(fit), 40, placeholder="…"))
    method = f"degrees ({problem.num}, {problem.den}) by {fit.method}"
    error = f"{problem.error} error {wording.error(fit.evidence.max_error)}"
    return f"<{type(found).__name__}: {subject}, {method}, {error}>"


@in_own_context
def figure(found: Fit | Study) -> Figure:
    studied = found if isinstance(found, Study) else study(found)
    return fit_plot(studied, _name(studied.fit))


@in_own_context
def html(value: object) -> str | None:
    return _html(value)


@singledispatch
def _html(report: Any) -> str | None:
    """A command's report, by the `forms` that it has. A trace's player gets a frame of its own."""
    if "timeline" in report.forms:
        return markup.frame(report.render("page"), "decsim trace", _PLAYER_HEIGHT)
    if "text" not in report.forms:
        return None
    plot = _picture(report.render("plot")) if "plot" in report.forms else ""
    return markup.document(report.render("text")) + plot


@_html.register
def _fit(found: Fit | Study) -> str:
    studied = found if isinstance(found, Study) else study(found)
    return markup.document(fit_report(studied, _name(studied.fit))) + _picture(figure(studied))


@_html.register
def _result(result: Result) -> str:
    return markup.table(_CALL_HEADINGS, [_cells(result)], left=(0, 2))


@_html.register
def _results(found: MapResult) -> str:
    rows = _ends(len(found), 10, lambda row: _cells(found[row]))
    return markup.table(_CALL_HEADINGS, rows, left=(0, 2), caption=found.summary)


@_html.register
def _calculation(done: LineResult) -> str:
    return formula_html(done, judge(done.computer, done), done.computer.description)


@_html.register
def _meter(meter: Meter) -> str:
    spent = meter.cycles_by_function.most_common()
    rows = [[name, f"{meter.calls[name]:,}", f"{cycles:,}"] for name, cycles in spent]
    return markup.table(["function", "calls", "cycles"], rows, caption=meter.summary)


@_html.register
def _verdict(verdict: Verdict) -> str:
    value, true = verdict.result.value, "-" if verdict.true is None else f"{verdict.true:g}"
    rows = [
        ("result", "-" if value is None else f"{value:g}"),
        ("true", "beyond the range" if verdict.beyond_range else true),
        ("relative error", notation.figure(verdict.relative)),
        ("ulps", notation.ulps(verdict.ulp)),
    ]
    return markup.table(("", ""), rows, left=(0, 1), caption=f"{_call(verdict)}: {verdict.outcome}")


@_html.register
def _arrays(arrays: ErrorArrays) -> str:
    def cells(row: int) -> list[str]:
        return [
            " ".join(map(str, np.atleast_1d(arrays.exact_arguments[row]))),
            "no result" if arrays.values[row] is None else str(arrays.values[row]),
            *(f"{column[row]:.3g}" for column in (arrays.errors, arrays.relative, arrays.ulps)),
            str(arrays.cycles[row]),
        ]

    headings = ("arguments", "values", "errors", "relative", "ulps", "cycles")
    return markup.table(headings, _ends(len(arrays), 5, cells), left=(), caption=arrays.summary)


def _ends(count: int, shown: int, cells: Callable[[int], list[str]]) -> Sequence[list[str]]:
    """All rows of a short table, and so many from each end of a long one."""
    if count <= 2 * shown:
        return [*map(cells, range(count))]
    return [*map(cells, range(shown)), ["…"] * len(cells(0)), *map(cells, range(-shown, 0))]


def _cells(result: Result) -> list[str]:
    value = "no result" if result.value is None else ", ".join(map(str, result.values))
    return [call_text(result), value, ", ".join(flag_names(result.flags)), f"{result.cycles:,}"]


def _call(verdict: Verdict) -> str:
    return f"{verdict.result.function}({', '.join(f'{x:g}' for x in verdict.result.args)})"


def _name(fit: Fit) -> str:
    function = fit.problem.function
    if isinstance(function, Formula):
        return function.text.strip()
    if isinstance(function, Spline):
        return f"a {function.kind} spline"
    return str(getattr(function, "__name__", type(function).__name__))


def _picture(drawn: Figure) -> str:
    from decsim.views.figure import png

    source = f"data:image/png;base64,{b64encode(png(drawn)).decode()}"
    title = escape(drawn.get_suptitle() or "plot")
    return f'<img src="{source}" alt="{title}" style="max-width:100%">'

"""A fit or a study as one line, as a figure, and as a notebook's cell."""

from __future__ import annotations

from functools import partial
from textwrap import shorten
from typing import TYPE_CHECKING

from decsim.approx import Fit, Spline, Study, study
from decsim.functions.formula import Formula
from decsim.text.decimal_context import in_own_context
from decsim.views.fit import notation
from decsim.views.fit.report import fit_report
from decsim.views.notebook import figure_html, report_html

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@in_own_context
def summary(found: Fit | Study) -> str:
    fit = found.fit if isinstance(found, Study) else found
    problem = fit.problem
    subject = notation.subject(problem, shorten(_name(fit), 40, placeholder="…"))
    error = f"{problem.error} error {notation.error(fit.evidence.max_error)}"
    return f"{subject}, degrees ({problem.num}, {problem.den}) by {fit.method}, {error}"


@in_own_context
def fit_figure(found: Fit | Study) -> Figure:
    from decsim.views.fit.plot import fit_plot

    studied = _studied(found)
    return fit_plot(studied, _name(studied.fit))


@in_own_context
def fit_html(found: Fit | Study) -> str:
    studied = _studied(found)
    report = report_html(partial(fit_report, studied, _name(studied.fit)))
    return report + figure_html(fit_figure(studied))


def _studied(found: Fit | Study) -> Study:
    return found if isinstance(found, Study) else study(found)


def _name(fit: Fit) -> str:
    function = fit.problem.function
    if isinstance(function, Formula):
        return function.text.strip()
    if isinstance(function, Spline):
        return f"a {function.kind} spline"
    return str(getattr(function, "__name__", type(function).__name__))

"""The report of a formula, step by step, as text and as HTML."""

from decsim.lab.accuracy.calculation import CalculationVerdict
from decsim.lab.accuracy.single_result import Verdict
from decsim.lab.calculator import LineResult
from decsim.machine.description import Description
from decsim.text.notation import figure, ulps
from decsim.views import html
from decsim.views.document import table
from decsim.views.run import call_text, summary_rows, values_text

_HEADINGS = ("step", "call", "result", "cycles", "error so far", "ulp", "flags")
_LEFT = (1, 2, 6)


def formula_report(done: LineResult, verdict: CalculationVerdict, machine: Description) -> str:
    """A row for each call; then the result, its error against the exact formula, and the totals."""
    lines = [done.expression]
    if done.steps:
        headings, rows = _steps(done, verdict, machine)
        lines += [f"  {line}" for line in table(headings, rows, left=_LEFT).splitlines()] + [""]
    return "\n".join(lines + summary_rows(done, [verdict.total], machine))


def formula_html(done: LineResult, verdict: CalculationVerdict, machine: Description) -> str:
    steps = html.table(*_steps(done, verdict, machine), left=_LEFT, caption=done.expression)
    return steps + html.text("\n".join(summary_rows(done, [verdict.total], machine)))


def _steps(
    done: LineResult, verdict: CalculationVerdict, machine: Description
) -> tuple[tuple[str, ...], list[list[str]]]:
    """Nearly every step is inexact, so only the other flags are shown, if there are any."""
    rows = [
        [
            str(number),
            call_text(step, machine),
            values_text(step.values, machine),
            str(step.cycles),
            *_error(so_far),
            ", ".join(sorted(step.flags - {"inexact"})),
        ]
        for number, (step, so_far) in enumerate(zip(done.steps, verdict.steps, strict=True), 1)
    ]
    if any(row[-1] for row in rows):
        return _HEADINGS, rows
    return _HEADINGS[:-1], [row[:-1] for row in rows]


def _error(verdict: Verdict | None) -> tuple[str, str]:
    if verdict is None:
        return "unknown", "-"
    if verdict.true is None:
        return "undefined" if verdict.decided else "undecided", "-"
    return ("-", "-") if verdict.beyond_range else (figure(verdict.error), ulps(verdict.ulp))

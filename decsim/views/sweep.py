"""Measured errors beside the paper's."""

from collections.abc import Sequence
from dataclasses import asdict, astuple

from decsim.computer import Computer
from decsim.lab.sweep import Sweep
from decsim.views.notation import design, figure, number, ulps
from decsim.views.table import table

_HEADINGS = ("function", "max abs", "mean abs", "max rel", "mean rel", "max ulp", "misrounded")


def sweep_report(computer: Computer, sweeps: Sequence[Sweep]) -> str:
    """The errors, each row over the paper's printed figures; then where they were measured."""
    digits = computer.description.digits
    errors, places, notes = [], [], []
    for sweep in sweeps:
        figures = map(figure, astuple(sweep.errors))
        errors.append([sweep.function, *figures, ulps(sweep.max_ulp), str(sweep.misrounded)])
        if sweep.paper:
            printed = (f"{value:.1e}" if value else "-" for value in astuple(sweep.paper))
            errors.append(["  paper", *printed])
        worst = sweep.worst[0].result.args if sweep.worst else ()
        ends = (number(end, digits) for end in astuple(sweep.interval))
        places.append([sweep.function, *ends, "\n".join(number(x, digits) for x in worst) or "-"])
        if sweep.no_result:
            notes.append(f"{sweep.function}: {sweep.no_result} of the calls had no result.")
    title = f"Errors against mpmath at {sweeps[0].count} arguments, scheme {computer.scheme}"
    return "\n\n".join(
        [
            f"{title}\n{design(computer)}",
            table(_HEADINGS, errors),
            table(("function", "from", "to", "most ulps at"), places),
            *notes,
        ]
    )


def sweep_json(sweeps: Sequence[Sweep]) -> dict[str, object]:
    return {"rows": [_row(sweep) for sweep in sweeps]}


def _row(sweep: Sweep) -> dict[str, object]:
    return {
        "function": sweep.function,
        "from": str(sweep.interval.low),
        "to": str(sweep.interval.high),
        "count": sweep.count,
        **asdict(sweep.errors),
        "max_ulp": sweep.max_ulp,
        "misrounded": sweep.misrounded,
        "no_result": sweep.no_result,
        "worst": [
            {
                "args": [str(arg) for arg in verdict.result.args],
                "result": str(verdict.result.value),
                "ulp": verdict.ulp,
            }
            for verdict in sweep.worst
        ],
        "paper": asdict(sweep.paper) if sweep.paper else None,
    }

"""What the workbench shows of the library's results, in the shapes of web/src/protocol.ts."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import zip_longest
from math import inf, isfinite
from typing import TYPE_CHECKING, Any

from decsim.asm.diagnostics import Diagnostic
from decsim.computer import Computer, Result
from decsim.computer.session import Session
from decsim.lab.calculator import LineResult
from decsim.machine.description import Description
from decsim.machine.isa import Address, Bit, Exponent, Register
from decsim.machine.modes import Mode
from decsim.machine.numbers.operands import spelled
from decsim.text.notation import figure, ulps, worst_of
from decsim.views import run
from decsim.views.computer import design

if TYPE_CHECKING:
    from decsim.lab.accuracy.calculation import CalculationVerdict
    from decsim.lab.accuracy.single_result import Verdict
    from decsim.lab.sweep.arrays import ErrorArrays

Shown = dict[str, Any]

_KINDS = {Register: "register", Exponent: "counter", Bit: "bit", Address: "table"}


def diagnostics(reports: Iterable[str]) -> list[Shown]:
    """Those that have a place."""
    return [
        {key: getattr(each.span, key) for key in ("file", "line", "start", "end")}
        | {"severity": each.severity, "message": each.message}
        for each in reports
        if isinstance(each, Diagnostic)
    ]


def assembled(computer: Computer, files: Collection[str]) -> Shown:
    image = computer.image
    kinds = {name: _KINDS[type(place)] for name, place in image.names.items() if "." not in name}
    kinds |= {name: "label" for name in image.labels if "." not in name}
    kinds |= dict.fromkeys(image.state, "state")
    spans = {span[:2] for origin in image.origins for span in origin.spans}
    return {
        "design": design(computer),
        "warnings": diagnostics(computer.warnings),
        "functions": [
            {
                "name": name,
                "operands": [each.name for each in image.parameters[name]],
                "results": len(entry.results),
                "loaded": name in computer.loaded_functions,
            }
            for name, entry in image.entries.items()
        ],
        "names": [{"name": name, "kind": kind} for name, kind in kinds.items()],
        "lines": {name: sorted(line for file, line in spans if file == name) for name in files},
        "words": len(image.words),
    }


def call(computer: Computer, result: Result, verdicts: Sequence[Verdict]) -> Shown:
    machine = computer.description
    return _outcome(result, verdicts, machine) | {
        "text": run.call_report(result, verdicts, machine)
    }


def formula(done: LineResult, verdict: CalculationVerdict | None) -> Shown:
    machine = done.computer.description
    text = run.formula_line(done, machine)
    if verdict:
        from decsim.views.calculation import formula_report

        text = formula_report(done, verdict, machine)
    steps = [
        {
            "call": run.call_text(step, machine),
            "value": run.values_text(step.values, machine),
            "cycles": step.cycles,
        }
        for step in done.steps
    ]
    return _outcome(done, [verdict.total if verdict else None], machine) | {
        "text": text,
        "steps": steps,
    }


def mode_set(mode: Mode) -> Shown:
    nothing: Shown = {"values": [], "flags": [], "steps": [], "cycles": 0, "microinstructions": 0}
    return nothing | {"text": f"mode {mode}"}


def kept(session: Session) -> Shown:
    image = session.computer.image
    machine, names = image.description, image.state_labels.values()
    state = {name: spelled(session.state[name], machine) for name in names}
    return {"state": state, "mode": session.current_mode._asdict()}


def _outcome(
    done: Result | LineResult, verdicts: Sequence[Verdict | None], machine: Description
) -> Shown:
    values = [
        {"value": run.value_text(value, machine), **_judged(verdict, machine)}
        for value, verdict in zip_longest(done.values, verdicts[: len(done.values)])
    ]
    counts = {"cycles": done.cycles, "microinstructions": done.microinstructions}
    return {"values": values, "flags": sorted(done.flags), "steps": [], **counts}


def _judged(verdict: Verdict | None, machine: Description) -> Shown:
    if verdict is None:
        return dict.fromkeys(("true", "error", "ulp", "correct"))
    has_error = verdict.error is not None and not verdict.beyond_range
    is_rounding = verdict.decided and not verdict.underflowed and verdict.result.value is not None
    return {
        "true": run.true_text(verdict, machine),
        "error": figure(verdict.error) if has_error else None,
        "ulp": ulps(verdict.ulp) if has_error and is_rounding and verdict.ulp is not None else None,
        "correct": verdict.correct if is_rounding else None,
    }


def tested(report: Mapping[str, Any], summary: str, text: str) -> Shown:
    keys = {"words_run": "wordsRun", "ways_taken": "waysTaken"}
    coverage = {
        each["file"]: [{keys.get(k, k): v for k, v in line.items()} for line in each["lines"]]
        for each in report["coverage"]["files"]
    }
    return {
        "passed": report["passed"],
        "summary": summary,
        "text": text,
        "cases": report["rows"],
        "percent": report["coverage"]["percent"],
        "coverage": coverage,
    }


def swept(computer: Computer, function: str, errors: ErrorArrays) -> Shown:
    """A call whose first argument is beyond a float's range has no place on the plot."""
    machine, rows = computer.description, errors.exact_arguments.reshape(len(errors), -1)
    points = [
        {
            "x": float(args[0]) if args[0].is_finite() else inf,
            "call": " ".join([function, *(spelled(arg, machine) for arg in args)]),
            "ulp": ulp if isfinite(ulp) else None,
            "cycles": cycles,
        }
        for args, ulp, cycles in zip(
            rows, errors.ulps.tolist(), errors.cycles.tolist(), strict=True
        )
    ]
    measured = [point for point in points if point["ulp"] is not None]
    text = f"{function}: no error was measured at any of {len(points):,} arguments."
    if measured:
        worst = max(measured, key=lambda point: abs(point["ulp"]))
        text = f"{ulps(Decimal(abs(worst['ulp'])))} ulp at {worst['call']}"
        text += f" is the {worst_of(len(points))}."
        if missing := len(points) - len(measured):
            text += f" Of those, {missing:,} have no result or no true value to compare."
    return {"points": [point for point in points if isfinite(point["x"])], "text": text}

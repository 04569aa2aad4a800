"""A trace's call, result and totals, as text and as JSON."""

from collections.abc import Sequence

from decsim.computer import Result
from decsim.errors import MachineFault
from decsim.lab.calculator import LineResult
from decsim.lab.trace import Stretch, Trace, TracedCall, total
from decsim.machine.isa import Unit
from decsim.machine.numbers.operands import spelled
from decsim.views.run import results_json, values_text

# The self-timed units come first, so that the summator is drawn right under the multiplier.
_ORDER = dict.fromkeys([Unit.DIVIDER, Unit.MULTIPLIER, *Unit])


def units(traces: Sequence[Trace]) -> list[Unit]:
    """The units that work in any of the traces, from top to bottom."""
    return [unit for unit in _ORDER if any(unit in trace.work for trace in traces)]


def call(trace: Trace) -> str:
    """The call as the machine got it, or the formula as it was written."""
    return _call(trace, trace.calls[0]) if trace.line.is_call else trace.line.text


def answer(trace: Trace) -> str:
    end = trace.outcome
    if isinstance(end, LineResult) and end.stopped:
        return end.stopped
    return _answer(trace, end)


def steps(trace: Trace) -> list[tuple[str, Stretch]]:
    """A formula's steps, each by its number and its part of the text. A lone call has none."""
    pairs = () if trace.line.is_call else zip(trace.line.steps, trace.calls, strict=False)
    return [(f"{count}: {step.text}", made.stretch) for count, (step, made) in enumerate(pairs, 1)]


def step_results(trace: Trace) -> list[str]:
    """The call that each of those steps made, and what it gave."""
    made = () if trace.line.is_call else trace.calls
    return [f"{_call(trace, each)} → {_answer(trace, each.outcome)}" for each in made]


def _call(trace: Trace, made: TracedCall) -> str:
    machine = trace.computer.description
    return " ".join([made.function, *(spelled(arg, machine) for arg in made.args)])


def _answer(trace: Trace, end: Result | LineResult | MachineFault) -> str:
    if isinstance(end, MachineFault):
        return "fault"
    if end.failed:
        return f"no result ({', '.join(sorted(end.flags))})"
    return values_text(end.values, trace.computer.description)


def summary(trace: Trace) -> str:
    return f"{trace.computer.scheme}: {call(trace)} → {answer(trace)}, {trace.cycles} cycles"


def summary_json(traces: Sequence[Trace]) -> dict[str, object]:
    line, rows = traces[0].line, [_row(trace) for trace in traces]
    if line.is_call:
        return {**_call_json(traces[0].calls[0]), "rows": rows}
    for row, trace in zip(rows, traces, strict=True):
        row["steps"] = [
            {
                "text": step.text,
                **_call_json(made),
                **_outcome_json(made.outcome),
                "start": made.stretch.start,
                "cycles": total([made.stretch]),
            }
            for step, made in zip(line.steps, trace.calls, strict=False)
        ]
    return {"function": line.text, "args": [], "expression": line.text, "rows": rows}


def _call_json(made: TracedCall) -> dict[str, object]:
    return {"function": made.function, "args": [str(arg) for arg in made.args]}


def _outcome_json(end: Result | LineResult | MachineFault) -> dict[str, object]:
    values, fault = ((), str(end)) if isinstance(end, MachineFault) else (end.values, None)
    failed = isinstance(end, MachineFault) or end.failed
    return {**results_json(values), "fault": fault, "failed": failed}


def _row(trace: Trace) -> dict[str, object]:
    return {
        "scheme": trace.computer.scheme,
        **_outcome_json(trace.outcome),
        "cycles": trace.cycles,
        "stalls": total([run for _, run in trace.stalls]),
        "overlap": total(trace.overlaps),
        "busy": {unit.value: total(runs) for unit, runs in trace.work.items()},
    }

"""A trace's call, result and totals, as text and as JSON."""

from collections.abc import Sequence

from decsim.errors import MachineFault
from decsim.lab.trace import Trace, total
from decsim.machine.isa import Unit
from decsim.text.notation import number

# The self-timed units come first, so that the summator is drawn right under the multiplier.
_ORDER = dict.fromkeys([Unit.DIVIDER, Unit.MULTIPLIER, *Unit])


def units(traces: Sequence[Trace]) -> list[Unit]:
    """The units that work in any of the traces, from top to bottom."""
    return [unit for unit in _ORDER if any(unit in trace.work for trace in traces)]


def call(trace: Trace) -> str:
    digits = trace.computer.description.digits
    return " ".join([trace.function, *(number(arg, digits) for arg in trace.args)])


def answer(trace: Trace) -> str:
    if isinstance(trace.outcome, MachineFault):
        return "fault"
    if trace.outcome.value is None:
        return f"no result ({', '.join(sorted(trace.outcome.flags))})"
    return number(trace.outcome.value, trace.computer.description.digits)


def summary(trace: Trace) -> str:
    return f"{trace.computer.scheme}: {call(trace)} → {answer(trace)}, {trace.cycles} cycles"


def summary_json(traces: Sequence[Trace]) -> dict[str, object]:
    return {
        "function": traces[0].function,
        "args": [str(arg) for arg in traces[0].args],
        "rows": [_row(trace) for trace in traces],
    }


def _row(trace: Trace) -> dict[str, object]:
    end = trace.outcome
    value, fault = (None, str(end)) if isinstance(end, MachineFault) else (end.value, None)
    return {
        "scheme": trace.computer.scheme,
        "result": None if value is None else str(value),
        "fault": fault,
        "cycles": trace.cycles,
        "stalls": total([run for _, run in trace.stalls]),
        "overlap": total(trace.overlaps),
        "busy": {unit.value: total(runs) for unit, runs in trace.work.items()},
    }

"""A compact timeline for the terminal: a row for each unit, and some clocks to a column."""

from collections import Counter
from collections.abc import Sequence
from textwrap import wrap

from decsim.lab.trace import Stretch, Trace, total
from decsim.machine.isa import Unit
from decsim.text.notation import PAGE, counted
from decsim.views.trace.summary import step_results, steps, summary, units

_LABEL, _COUNT = 11, 6
_HEIGHTS = " ▁▂▃▄▅▆▇█"
_TICK = 10  # columns
_SHOWN = (Unit.DIVIDER, Unit.MULTIPLIER, Unit.SUMMATOR, Unit.SHIFTER)  # those that can take long


def timeline(traces: Sequence[Trace], width: int = PAGE) -> str:
    """The traces, one under another on one axis."""
    longest = max(trace.cycles for trace in traces)
    scale = -(-longest // max(width - _LABEL - _COUNT - 1, _TICK))
    columns = -(-longest // scale)
    lines = []
    for trace in traces:
        lines += wrap(summary(trace), width, subsequent_indent="  ", break_long_words=False)
        lines += _steps(trace, scale, columns)
        for depth, routines in enumerate(trace.routines):
            if names := _names(routines, scale, columns):
                lines.append(f"{'' if depth else 'routine':{_LABEL}}{names}")
        rows = {str(unit): trace.work.get(unit, []) for unit in units(traces) if unit in _SHOWN}
        rows |= {"overlap": trace.overlaps, "stalled": [run for _, run in trace.stalls]}
        lines += (
            f"{label:{_LABEL}}{_bars(runs, scale, columns)}{total(runs):{_COUNT}}"
            for label, runs in rows.items()
        )
        lines.append("")
    ticks = range(0, columns, _TICK)
    lines += [
        " " * _LABEL + "".join("┬".ljust(_TICK, "─") for _ in ticks)[:columns],
        f"{'clock':{_LABEL}}" + "".join(f"{column * scale:<{_TICK}}" for column in ticks).rstrip(),
        f"A column is {counted(scale, 'clock')}. Overlap: the summator works under the multiplier.",
    ]
    return "\n".join(lines)


def _steps(trace: Trace, scale: int, columns: int) -> list[str]:
    """A line for each step of a formula, and a row that marks where each begins."""
    lines, row = [], ""
    for count, ((name, run), result) in enumerate(
        zip(steps(trace), step_results(trace), strict=True), 1
    ):
        lines.append(f"{f'step {count}':{_LABEL}}{result}, {counted(total([run]), 'cycle')}")
        row = row[: run.start // scale] + f"├{name}".ljust(columns, "─")
    return [*lines, f"{'step':{_LABEL}}{row[: -(-trace.cycles // scale)]}"] if lines else []


def _bars(runs: Sequence[Stretch], scale: int, columns: int) -> str:
    """A bar's height is the share of its clocks, rounded up so that a single one shows."""
    busy = Counter(time // scale for run in runs for time in range(run.start, run.end))
    return "".join(_HEIGHTS[-(-8 * busy[column] // scale)] for column in range(columns))


def _names(routines: Sequence[tuple[str, Stretch]], scale: int, columns: int) -> str:
    """The routines that are long enough to be named."""
    row = ""
    for name, run in routines:
        start, end = run.start // scale, min(run.end // scale, columns)
        if end - start > min(len(name), 3):
            row = row.ljust(start) + f"├{name}".ljust(end - start, "─")[: end - start]
    return row

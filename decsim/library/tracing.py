"""`trace`: every clock of one call."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

from decsim.computer import Computer, File
from decsim.host.typecheck import checked
from decsim.library import reports
from decsim.library.calls import warn
from decsim.library.output_paths import check_outputs
from decsim.machine.numbers.operands import Argument
from decsim.text.notation import PAGE
from decsim.text.writing import write_text


@checked
def trace(
    computer: Computer,
    function: str,
    *args: Argument,
    output: File | None = None,
    schemes: Iterable[str] = (),
    every_scheme: bool = False,
) -> reports.TraceReport:
    """Record a call or a formula, under the computer's own scheme, some `schemes` or every one.

    `output` names a .html, .vcd or .json file for all of its clocks.
    """
    from decsim.lab import trace as lab
    from decsim.views.trace import writer
    from decsim.views.trace.page import page
    from decsim.views.trace.plot import trace_plot
    from decsim.views.trace.summary import summary, summary_json
    from decsim.views.trace.terminal import timeline

    write = None if output is None else writer(Path(output))
    names = dict.fromkeys(name.strip().lower() for name in schemes)
    rivals = [computer if n == computer.scheme else computer.replace(scheme=n) for n in names]
    if every_scheme:
        rivals = computer.under_each_scheme()
    elif not rivals or not computer.uses_scheme:
        rivals = [computer]
    check_outputs([output], (), computer, *rivals)
    traces = [lab.trace(rival, function, *args) for rival in rivals]
    warn(list(traces[0].line.notices))
    if write and output is not None:
        write_text(output, write(traces))
    return reports.TraceReport.of(
        summary_json(traces),
        text=partial(timeline, traces, PAGE),
        timeline=partial(timeline, traces),
        page=partial(page, traces),
        plot=partial(trace_plot, traces),
        summary=partial(str, "\n".join(map(summary, traces))),
    )

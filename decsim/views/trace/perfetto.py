"""The Trace Event format, which Perfetto reads: a process for each scheme, a track for each unit.

The format counts microseconds, so a clock is written as one.
"""

import json
from collections.abc import Iterator, Sequence

from decsim.asm.listing import Disassembler
from decsim.lab.trace import Stretch, Trace
from decsim.views.trace.summary import steps, summary, units


def perfetto(traces: Sequence[Trace]) -> str:
    events = (event for pid, trace in enumerate(traces, 1) for event in _events(pid, trace))
    return '{"traceEvents": [\n' + ",\n".join(map(json.dumps, events)) + "\n]}\n"


def _events(pid: int, trace: Trace) -> Iterator[dict[str, object]]:
    image = trace.computer.image
    spell = Disassembler(image).instruction
    # Slices nest in the order of their starts, so a caller goes before what it calls.
    nested = [routine for depth in trace.routines for routine in depth]
    tracks: dict[str, Sequence[tuple[str, Stretch]]] = {}
    if not trace.line.is_call:
        tracks["steps"] = steps(trace)
    tracks["routines"] = sorted(nested, key=lambda routine: routine[1].start)
    for unit in units([trace]):
        tracks[unit] = [(spell(image.program[run.address][unit]), run) for run in trace.work[unit]]
    tracks["stalls"] = trace.stalls

    yield {"ph": "M", "name": "process_name", "pid": pid, "args": {"name": summary(trace)}}
    for order, (track, slices) in enumerate(tracks.items(), 1):
        where = {"pid": pid, "tid": 100 * pid + order}
        yield {"ph": "M", "name": "thread_name", **where, "args": {"name": track}}
        yield {"ph": "M", "name": "thread_sort_index", **where, "args": {"sort_index": order}}
        for name, run in slices:
            time = {"ts": run.start, "dur": run.end - run.start}
            args = {"source": image.origins[run.address].place, "address": run.address}
            yield {"ph": "X", "name": name, "cat": track, **where, **time, "args": args}

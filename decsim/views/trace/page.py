"""One HTML page that holds its traces, its style and its script, and needs no network."""

import json
from collections.abc import Sequence
from decimal import Decimal
from importlib.resources import files
from string import Template

from decsim.asm.listing import Disassembler, spell_number
from decsim.errors import MachineFault
from decsim.lab.trace import Trace, total
from decsim.machine.isa import Unit
from decsim.machine.number import Number
from decsim.text.notation import number
from decsim.views.computer import design
from decsim.views.trace.summary import answer, call, step_results, steps, units


def page(traces: Sequence[Trace]) -> str:
    first = traces[0]
    shown = {
        trace.computer.image.origins[address].spans[0].file: trace.computer.image
        for trace in traces
        for address in {moment.address for moment in trace.moments}
    }
    data = {
        "call": call(first),
        "design": design(first.computer),
        "digits": first.computer.description.digits,
        "length": first.computer.description.length,
        "units": units(traces),
        "sources": {
            file: image.sources[file].expandtabs().rstrip().split("\n")
            for file, image in shown.items()
        },
        "traces": [_trace(trace) for trace in traces],
    }
    # With no "<" in the data, nothing in users' source can end the element that holds it.
    return Template(_asset("page.html")).substitute(
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        style=_asset("page.css"),
        script="\n".join(
            map(_asset, ("data.js", "timeline.js", "panels.js", "units.js", "player.js"))
        ),
    )


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _trace(trace: Trace) -> dict[str, object]:
    disassembler = Disassembler(trace.computer.image)
    addresses = trace.changes(lambda at: at.address)
    return {
        "scheme": trace.computer.scheme,
        "answer": answer(trace),
        "fault": str(trace.outcome) if isinstance(trace.outcome, MachineFault) else None,
        "cycles": trace.cycles,
        "overlap": total(trace.overlaps),
        "words": {address: _word(trace, disassembler, address) for _, address in addresses},
        "addresses": addresses,
        "retired": [time + 1 for time, clock in enumerate(trace.clocks) if not clock.stall],
        "steps": [
            (*run, name, result)
            for (name, run), result in zip(steps(trace), step_results(trace), strict=True)
        ],
        "routines": [[(*run, name) for name, run in depth] for depth in trace.routines],
        "work": trace.work,
        "stalls": [(*run, unit) for unit, run in trace.stalls],
        "overlaps": trace.overlaps,
        "registers": [
            (name, [(time, spell_number(held), _value(held)) for time, held in changes])
            for name, changes in trace.registers().items()
            if len(changes) > 1 or any(changes[0][1].mantissa)
        ],
        "contents": {unit: _contents(trace, unit) for unit in trace.contents},
        "counters": [(name, each) for name, each in trace.counters().items() if len(each) > 1],
        "bits": [(name, each) for name, each in trace.bits().items() if len(each) > 1],
    }


def _contents(trace: Trace, unit: Unit) -> dict[str, object]:
    held = trace.contents[unit]
    return {
        "doing": trace.changes_of([each.doing for each in held]),
        "actions": [(*run, action) for action, run in trace.actions(unit)],
        "parts": [
            [
                (
                    time,
                    part.label,
                    "".join(map(str, part.tetrads)),
                    part.place,
                    part.in_use,
                    part.note,
                )
                for time, part in trace.changes_of(row)
            ]
            for row in zip(*(each.parts for each in held), strict=True)
        ],
    }


def _word(trace: Trace, disassembler: Disassembler, address: int) -> dict[str, object]:
    image = trace.computer.image
    origin = image.origins[address]
    return {
        "file": origin.spans[0].file,
        "line": origin.spans[0].line,
        "text": disassembler.word(address),
        "does": {unit: disassembler.instruction(op) for unit, op in image.program[address].items()},
    }


def _value(held: Number) -> str:
    """The register as a floating number."""
    length = len(held.mantissa)
    value = Decimal((held.negative, held.mantissa, held.exponent - length + 1))
    return number(value, length) if value else "0"

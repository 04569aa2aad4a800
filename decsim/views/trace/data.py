"""Traces as the JSON that the player reads. `web/player/data.js` has its types."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from decsim.asm.listing import Disassembler, spell_number
from decsim.errors import MachineFault
from decsim.lab.trace import Stretch, Trace, total
from decsim.machine.description import Description, DividerKind
from decsim.machine.image import Image
from decsim.machine.isa import DESTINATIONS, MODE_NAMES, REGISTERS, Place, Register, Unit
from decsim.machine.microword import Instruction, reads, writes
from decsim.machine.number import Number
from decsim.machine.numbers.ieee import special_name
from decsim.machine.numbers.operands import spelled, to_decimal
from decsim.text.notation import number
from decsim.views.computer import design
from decsim.views.trace.summary import answer, call, step_results, steps, units


def trace_data(traces: Sequence[Trace]) -> dict[str, Any]:
    first = traces[0]
    shown = {
        span.file: trace.computer.image
        for trace in traces
        for address in dict.fromkeys(moment.address for moment in trace.moments)
        for span in trace.computer.image.origins[address].spans
    }
    return {
        "call": call(first),
        "design": design(first.computer),
        "machine": _machine(first.computer.image),
        "units": units(traces),
        "sources": {
            file: image.sources.get(file, "").expandtabs().rstrip().split("\n")
            for file, image in shown.items()
        },
        "traces": [_trace(trace) for trace in traces],
    }


def _machine(image: Image) -> dict[str, object]:
    machine = image.description
    return {
        "digits": machine.digits,
        "length": machine.length,
        "adderTetrads": machine.adder_tetrads,
        "multiplier": machine.multiplier,
        "divider": machine.divider,
        "shifter": machine.shifter,
        "storeWords": image.state_words.start,
        "stateWords": len(image.state_words),
    }


def _trace(trace: Trace) -> dict[str, object]:
    image, machine = trace.computer.image, trace.computer.description
    disassembler = Disassembler(image)
    addresses = trace.changes(lambda at: at.address)
    ran = dict.fromkeys(address for _, address in addresses)
    numbers = [*trace.registers().items()]
    registers, state = numbers[: REGISTERS - 1], numbers[REGISTERS - 1 :]
    store = [(f"[{place}]", changes) for place, changes in enumerate(trace.store())]
    return {
        "scheme": trace.computer.scheme,
        "answer": answer(trace),
        "fault": str(trace.outcome) if isinstance(trace.outcome, MachineFault) else None,
        "cycles": trace.cycles,
        "overlap": total(trace.overlaps),
        "words": {address: _word(image, disassembler, address) for address in ran},
        "addresses": addresses,
        "retired": [time + 1 for time, clock in enumerate(trace.clocks) if not clock.stall],
        "steps": [
            (*run, name, result)
            for (name, run), result in zip(steps(trace), step_results(trace), strict=True)
        ],
        "routines": _routines(trace),
        "divisions": _divisions(trace),
        "work": trace.work,
        "stalls": [(*run, unit) for unit, run in trace.stalls],
        "overlaps": trace.overlaps,
        "registers": _numbers((each for each in registers if _is_used(each[1], machine)), machine),
        "store": _numbers((each for each in store if _is_used(each[1], machine)), machine),
        "state": _numbers(state, machine),
        "modes": [*trace.modes().items()],
        "counters": [
            (name, each)
            for name, each in trace.counters().items()
            if len(each) > 1 and name not in MODE_NAMES
        ],
        "bits": [(name, each) for name, each in trace.bits().items() if len(each) > 1],
        "contents": {unit: _contents(trace, unit) for unit in trace.contents},
        "sums": [
            (
                *run,
                *map(_digits, (each.a, each.b, each.total, each.carries)),
                each.made,
                each.subtract,
                each.kept,
            )
            for run, each in trace.sums()
        ],
        "shifts": [
            (*run, _digits(before), [*map(_digits, after)], *rest)
            for run, (before, after, *rest) in trace.shifts()
        ],
    }


def _routines(trace: Trace) -> list[object]:
    """One that is entered in its middle goes by that label, as `f_div.digit` does, which divides
    in fixed point."""
    labels = trace.computer.image.labels
    local = {address: label for label, address in labels.items() if "." in label}
    return [
        [
            (*run, name if labels.get(name) == run.address else local.get(run.address, name))
            for name, run in depth
        ]
        for depth in trace.routines
    ]


def _divisions(trace: Trace) -> list[Stretch]:
    """The stretches in which microcode divides, for want of a divider."""
    if trace.computer.description.divider is not DividerKind.MICROCODE:
        return []
    names = trace.computer.image.roles.division
    return sorted(run for depth in trace.routines for name, run in depth if name in names)


def _is_used(changes: Sequence[tuple[int, Number]], machine: Description) -> bool:
    first = changes[0][1]
    return len(changes) > 1 or any(first.mantissa) or (machine.ieee and bool(first.exponent))


def _numbers(
    signals: Iterable[tuple[str, list[tuple[int, Number]]]], machine: Description
) -> list[object]:
    return [
        (name, [(time, _held(held, machine), _value(held, machine)) for time, held in changes])
        for name, changes in signals
    ]


def _contents(trace: Trace, unit: Unit) -> dict[str, object]:
    held = trace.contents[unit]
    states = (at.multiplier if unit is Unit.MULTIPLIER else at.divider for at in trace.moments)
    adders = [state.adder or state.multiples.adder for state in states]
    return {
        "doing": trace.changes_of([each.doing for each in held]),
        "actions": [(*run, action) for action, run in trace.actions(unit)],
        "parts": [
            [
                (time, label, _digits(tetrads), *rest)
                for time, (label, tetrads, *rest) in trace.changes_of(row)
            ]
            for row in zip(*(each.parts for each in held), strict=True)
        ],
        "adder": [
            (time, _digits(adder.total), adder.carry) if adder else (time, "", False)
            for time, adder in trace.changes_of(adders)
        ],
    }


def _word(image: Image, disassembler: Disassembler, address: int) -> dict[str, object]:
    return {
        "places": [(span.file, span.line) for span in image.origins[address].spans],
        "operations": {
            unit: _operation(disassembler, instruction)
            for unit, instruction in image.program[address].items()
        },
    }


def _operation(disassembler: Disassembler, instruction: Instruction) -> dict[str, object]:
    def names(places: Iterable[Place]) -> list[str]:
        """A register stands for its sign and its exponent too."""
        owners = (Register(p.index) if p.index < REGISTERS else p for p in places if p.index)
        return [*dict.fromkeys(map(disassembler.operand, owners))]

    return {
        "text": disassembler.instruction(instruction),
        "operands": {
            slot: disassembler.operand(operand)
            for slot, operand in instruction.operands.items()
            if slot in ("a", "b", *DESTINATIONS)
        },
        "reads": names(reads(instruction)),
        "writes": names(writes(instruction)),
    }


def _digits(tetrads: Iterable[int]) -> str:
    return "".join(f"{digit:d}" for digit in tetrads)


def _held(held: Number, machine: Description) -> str:
    text, name = spell_number(held), special_name(held.exponent, machine)
    return f"{text.split()[0]} {name}" if name else text


def _value(held: Number, machine: Description) -> str:
    """The register as a floating number."""
    if machine.ieee:
        return spelled(to_decimal(held, machine), machine)
    length = len(held.mantissa)
    value = Decimal((held.negative, held.mantissa, held.exponent - length + 1))
    return number(value, length) if value else "0"

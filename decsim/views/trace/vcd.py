"""A value change dump, with a scope for each scheme. In hexadecimal, tetrads read as decimal."""

import io
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from decsim.lab.trace import Stretch, Trace
from decsim.machine.isa import ADDRESS_BITS, STACK_DEPTH, Unit
from decsim.machine.number import EXPONENT_BITS, Tetrads
from decsim.machine.numbers.operands import spelled, to_decimal
from decsim.views.trace.summary import call, steps

_PERIOD = 10  # of the clock, in the dump's 100 ns: a microsecond, as in Perfetto


class _Wire(NamedTuple):
    scope: tuple[str, ...]
    name: str
    bits: int | None
    changes: Sequence[tuple[int, int | str]]
    kind: str = "wire"  # viewers show an "integer" with its sign


class _Names:
    """Turns names into Verilog identifiers, adding underscores where two would be the same."""

    def __init__(self) -> None:
        self._paths: dict[tuple[str, ...], tuple[str, ...]] = {(): ("decsim",)}

    def spelled(self, path: tuple[str, ...]) -> tuple[str, ...]:
        if path not in self._paths:
            scope, name = self.spelled(path[:-1]), re.sub(r"\W", "_", _ascii(path[-1])) or "_"
            while (*scope, name) in self._paths.values():
                name += "_"
            self._paths[path] = (*scope, name)
        return self._paths[path]


def vcd(traces: Sequence[Trace]) -> str:
    from vcd import VCDWriter

    dump = io.StringIO()
    end = _PERIOD * max(trace.cycles for trace in traces)
    writer = VCDWriter(dump, "100 ns", date="", comment=_ascii(call(traces[0])), version="decsim")
    clock = writer.register_var("decsim", "clock", "wire", 1, init=1)
    events: list[tuple[int, object, int | str]] = [
        (time, clock, time % _PERIOD == 0) for time in range(0, end + 1, _PERIOD // 2)
    ]
    names = _Names()
    for trace in traces:
        for scope, name, bits, changes, kind in _wires(trace):
            *path, last = names.spelled((trace.computer.scheme, *scope, name))
            wire = writer.register_var(path, last, kind, bits)
            events += ((_PERIOD * time, wire, value) for time, value in changes)
    for time, variable, value in sorted(events, key=lambda event: event[0]):
        writer.change(variable, time, value)  # type: ignore[arg-type]
    writer.close(end)
    return dump.getvalue()


def _wires(trace: Trace) -> Iterator[_Wire]:
    origins, length = trace.computer.image.origins, trace.computer.description.length
    yield _Wire((), "running", 1, [(0, 1), (trace.cycles, 0)])
    yield _Wire((), "address", ADDRESS_BITS, trace.changes(lambda at: at.address))
    yield _Wire((), "depth", STACK_DEPTH.bit_length(), trace.changes(lambda at: len(at.stack)))
    routines = trace.changes(lambda at: origins[at.address].routine)
    yield _Wire((), "routine", None, [(time, _ascii(name)) for time, name in routines], "string")
    if begun := [(run.start, _ascii(name.replace(" ", ""))) for name, run in steps(trace)]:
        yield _Wire((), "step", None, begun, "string")
    products = [(time, _bcd(digits)) for time, digits in trace.changes(lambda at: at.product)]
    yield _Wire((), "product", 4 * (2 * length - 1), products)
    for unit in Unit:
        yield _Wire(("busy",), unit, 1, _pulses(trace.work.get(unit, [])))
        if stalls := [run for cause, run in trace.stalls if cause is unit]:
            yield _Wire(("stall",), unit, 1, _pulses(stalls))
    numbers = {("registers", name): values for name, values in trace.registers().items()}
    numbers |= {("store", f"word{place}"): values for place, values in enumerate(trace.store())}
    machine = trace.computer.description
    for scope, values in numbers.items():
        if machine.ieee:
            texts = [(t, spelled(to_decimal(v, machine), machine)) for t, v in values]
            yield _Wire(scope, "value", None, texts, "string")
        yield _Wire(scope, "sign", 1, [(t, v.negative) for t, v in values])
        exponents = [(t, v.exponent) for t, v in values]
        yield _Wire(scope, "exponent", EXPONENT_BITS, exponents, "integer")
        yield _Wire(scope, "mantissa", 4 * length, [(t, _bcd(v.mantissa)) for t, v in values])
    for name, counts in trace.counters().items():
        yield _Wire(("counters",), name, EXPONENT_BITS, counts, "integer")
    for name, states in trace.bits().items():
        yield _Wire(("bits",), name, 1, states)


def _pulses(runs: Sequence[Stretch]) -> list[tuple[int, int]]:
    levels = {0: 0}
    for run in runs:  # one that starts where the last ended keeps the wire high
        levels |= {run.start: 1, run.end: 0}
    return [*levels.items()]


def _bcd(tetrads: Tetrads) -> int:
    return int("".join(map(str, tetrads)), 16)


def _ascii(text: str) -> str:
    return text.encode("ascii", "backslashreplace").decode()

"""The twin beside the reference engine, clock by clock, to find their first difference."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from decsim.machine import core
from decsim.machine.image import Image
from decsim.machine.isa import BIT_NAMES, EXPONENT_NAMES, REGISTER_NAMES, Unit
from decsim.machine.number import Number, Tetrads
from decsim.rtl.simulation.simulators import AmaranthSimulator
from decsim.rtl.units.twin import Twin

Probe = Callable[[object], int]


class Simulation(AmaranthSimulator):
    """Shows the twin to a watcher before the first clock and after each. False ends the call."""

    def call(self, address, operands, max_cycles, watcher=lambda probe: True):
        self._watcher = watcher
        return super().call(address, operands, max_cycles)[0]

    def _busy(self, context):
        return self._watcher(context.get) and super()._busy(context)


class Difference(NamedTuple):
    clock: int  # the first of a call is 1; 0 is the state in which it starts
    address: int  # of the word that the clock was spent on
    place: str  # of that word in the source
    register: str
    twin: str
    reference: str

    def __str__(self) -> str:
        return (
            f"after clock {self.clock} (word {self.address}, {self.place}), {self.register} is "
            f"{self.twin} in the twin but {self.reference} in the reference engine"
        )


def first_difference(
    image: Image,
    address: int,
    operands: Sequence[Number],
    max_cycles: int,
    simulation: Simulation | None = None,
) -> Difference | None:
    """Run one call on both. `simulation` is the twin to judge: by default, a new one of `image`."""
    simulation = simulation or Simulation(image)
    twin, state = simulation.twin, core.start(image, address, operands)
    found, retired, spent_on = None, 0, address

    def agree(probe: Probe) -> bool:
        nonlocal found, retired, spent_on
        counted = ("the count of retired words", retired, state.microinstructions)
        for register, built, specified in (counted, *_pairs(twin, probe, state)):
            if built != specified:
                place = image.origins[spent_on].place
                found = Difference(
                    state.cycles, spent_on, place, register, str(built), str(specified)
                )
                return False
        if not state.sequencer.halted:
            retired += probe(twin.retire)
            spent_on = core.clock(image, state).address
        return True

    simulation.call(address, operands, max_cycles, agree)
    return found


def _pairs(twin: Twin, probe: Probe, state: core.State) -> Iterator[tuple[str, object, object]]:
    """Each register's name, and what it holds in the twin and in the reference engine."""
    file, registers = twin.registers, state.registers
    names = *REGISTER_NAMES, *EXPONENT_NAMES, *BIT_NAMES
    places = *file.mantissas.places, *file.exponents.places, *file.bits.places
    values: list[Tetrads | int] = [*registers.mantissas, *registers.exponents, *registers.bits]
    for name, place, value in zip(names, places, values, strict=True):
        yield name, *_alike(probe(place), value)

    for unit, specified, inner in (
        (Unit.MULTIPLIER, state.multiplier, ("high", "low", "digits_left")),
        (Unit.DIVIDER, state.divider, ("remainder", "quotient", "digits_left")),
    ):
        for name in inner if unit in twin.units else ():
            built = probe(getattr(twin.units[unit], name))
            yield f"{unit}.{name}", *_alike(built, getattr(specified, name))

    sequencer, stack = state.sequencer, twin.units[Unit.SEQUENCER].stack
    depth = probe(twin.units[Unit.SEQUENCER].depth)
    yield "fault", probe(twin.fault), int(sequencer.fault or 0)
    yield "busy", probe(twin.busy), int(not sequencer.halted)
    yield "done", probe(twin.done), int(sequencer.halted)
    yield "address", probe(twin.address), sequencer.address
    yield "the call stack", [probe(entry) for entry in stack[:depth]], list(sequencer.stack)


def _alike(built: int, specified: Tetrads | int) -> tuple[object, object]:
    """Both in one notation: tetrads as their digits, and the rest as integers."""
    if isinstance(specified, int):
        return built, int(specified)
    return f"{built:0{len(specified)}x}", "".join(map(str, specified))

"""Calls on the twin in Amaranth's own simulator, which needs no other tool."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence

from amaranth import Value
from amaranth.sim import Simulator, SimulatorContext

from decsim.machine.image import Image
from decsim.machine.isa import Flag
from decsim.machine.number import EXPONENT_BITS, Number, signed
from decsim.machine.outcome import Fault, Outcome, Stopped
from decsim.rtl.twin import Twin

Probe = Callable[[Value], int]
Watcher = Callable[[Probe], bool]


class Simulation:
    """One twin, built once, for any number of calls."""

    def __init__(self, image: Image) -> None:
        self.image, self.twin = image, Twin(image)
        self._simulator = Simulator(self.twin)
        self._simulator.add_clock(1e-6)
        self._used, self._turn = False, threading.Lock()

    def call(
        self,
        address: int,
        operands: Sequence[Number],
        max_cycles: int,
        watcher: Watcher = lambda probe: True,
    ) -> Outcome | Stopped:
        """`watcher` looks on before the first clock and after each. If it says False, the call is
        cut off there, as at the cycle limit.
        """
        with self._turn:
            self._call = address, operands, max_cycles, watcher
            # Each of these makes the bench's coroutine, which draws a warning if it never runs.
            if self._used:
                self._simulator.reset()
            else:
                self._simulator.add_testbench(self._bench)
            self._used = True
            self._simulator.run()
            return self._ended

    async def _bench(self, context: SimulatorContext) -> None:
        twin, (address, operands, max_cycles, watcher) = self.twin, self._call
        for port, operand in zip((twin.x, twin.y), operands, strict=False):
            context.set(port, operand.packed)
        context.set(twin.entry, address)
        context.set(twin.start, 1)
        await context.tick()
        context.set(twin.start, 0)
        cycles = retired = 0
        while watcher(context.get) and context.get(twin.busy) and cycles < max_cycles:
            cycles, retired = cycles + 1, retired + context.get(twin.retire)
            await context.tick()
        self._ended = self._outcome(context.get, cycles, retired)

    def _outcome(self, probe: Probe, cycles: int, retired: int) -> Outcome | Stopped:
        twin = self.twin
        if fault := probe(twin.fault) if probe(twin.done) else Fault.CYCLE_LIMIT:
            return Stopped(Fault(fault), probe(twin.address))
        flags = frozenset(flag for k, flag in enumerate(Flag) if probe(twin.flags[k]))
        result = unpacked(probe(twin.result), self.image.description.length)
        return Outcome(result, flags, cycles, retired)


def unpacked(bits: int, length: int) -> Number:
    """The inverse of `Number.packed`, for registers of `length` tetrads."""
    head = bits >> 4 * length
    mantissa = tuple(bits >> 4 * k & 15 for k in reversed(range(length)))
    return Number(bool(head >> EXPONENT_BITS), signed(head), mantissa)

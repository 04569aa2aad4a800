"""Counts the calls that a computer runs."""

from __future__ import annotations

import threading
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from decsim.machine.isa import Flag
from decsim.text.display import Displayed
from decsim.text.notation import counted

_LOCK = threading.Lock()  # for all meters, so that they and their computers can be pickled


class Meter(Displayed):
    """What a computer ran inside a `with computer.meter()`. It can be read at any time."""

    def __init__(self) -> None:
        self.calls: Counter[str] = Counter()  # by function
        self.cycles_by_function: Counter[str] = Counter()
        self.cycles = 0
        self.microinstructions = 0
        self.flags: frozenset[Flag] = frozenset()

    def __repr__(self) -> str:
        return f"<Meter: {self.summary}>"

    @property
    def summary(self) -> str:
        return cost_summary(self.calls.total(), self.cycles, self.flags)


class Meters:
    """The meters that are open on one computer."""

    def __init__(self) -> None:
        self.open: list[Meter] = []

    def __reduce__(self) -> tuple[type[Meters], tuple[()]]:
        """A copy of a computer starts with none."""
        return Meters, ()

    @contextmanager
    def opened(self) -> Iterator[Meter]:
        meter = Meter()
        with _LOCK:
            self.open.append(meter)
        try:
            yield meter
        finally:
            with _LOCK:
                self.open.remove(meter)

    def count(
        self, function: str, calls: int, cycles: int, words: int, flags: frozenset[Flag]
    ) -> None:
        with _LOCK:
            for meter in self.open:
                meter.calls[function] += calls
                meter.cycles_by_function[function] += cycles
                meter.cycles += cycles
                meter.microinstructions += words
                meter.flags |= flags


def flag_names(flags: Iterable[Flag]) -> list[str]:
    """The names of some flags, in their usual order."""
    return [flag.value for flag in sorted(flags, key=list(Flag).index)]


def cost_summary(calls: int, cycles: int, flags: Iterable[Flag]) -> str:
    """Such as `3 calls, 912 cycles, inexact`."""
    return ", ".join([counted(calls, "call"), counted(cycles, "cycle"), *flag_names(flags)])

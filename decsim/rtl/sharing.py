"""Which mantissa ports can be one. Their selectors are the largest part of the machine.

Two units that no word names together never need the register file in the same clock: the multiplier
and the divider touch it only as their word retires. One selector, or one bus, serves both.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from decsim.machine.isa import DESTINATIONS, SLOTS, Kind
from decsim.rtl.decoder import DecodedUnit


class Port(NamedTuple):
    """The slots that share it, the words that use it, and the registers that it reaches."""

    slots: tuple[tuple[DecodedUnit, str], ...]
    words: frozenset[int]
    registers: frozenset[int]


def mantissa_ports(units: Iterable[DecodedUnit], writing: bool) -> list[Port]:
    """Each slot, the widest first, joins the free port that reaches most of its registers."""
    alone = [
        _port(unit, slot)
        for unit in units
        for slot, kind in SLOTS[unit.unit].items()
        if kind is Kind.REGISTER and (slot in DESTINATIONS) == writing
    ]
    ports: list[Port] = []
    for new in sorted(alone, key=lambda port: -len(port.registers)):
        free = [port for port in ports if not port.words & new.words]
        best = max(free, key=lambda port: len(port.registers & new.registers), default=None)
        if best and len(best.registers & new.registers) > 1:  # joining costs a choice itself
            ports.remove(best)
            new = Port(
                best.slots + new.slots, best.words | new.words, best.registers | new.registers
            )
        ports.append(new)
    return ports


def _port(unit: DecodedUnit, slot: str) -> Port:
    words = frozenset(k for k, word in enumerate(unit.image.program) if unit.unit in word)
    return Port(((unit, slot),), words, frozenset(unit.places(slot) - {0}))

"""The register file: mantissas, exponents and counters, and single bits, all in flip-flops.

    the units' slots ──▶ read selectors ──▶ operands, within the clock
    their write ports ─▶ write selectors ─▶ flip-flops, on the edge at which the word retires

`begin` loads x and y and clears all else. The file is cut to the microcode: a port reaches only
the places that some word names in its slot, and a place that nothing writes is a constant 0.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In

from decsim.machine.description import Description
from decsim.machine.isa import (
    ADDRESS_BITS,
    ARGUMENTS,
    BIT_NAMES,
    DESTINATIONS,
    EXPONENT_NAMES,
    REGISTER_NAMES,
    SLOTS,
    Exponent,
    Kind,
    Unit,
)
from decsim.rtl.decoder import WHOLE_NUMBERS, DecodedUnit
from decsim.rtl.gates import INTEGER, number_layout, one_of


class Bank:
    """Places of one shape, with what writes each."""

    def __init__(self, names: Sequence[str], shape: Any) -> None:
        self.places = [Signal(shape, name=name.replace(".", "_")) for name in names]
        self.writers: dict[int, list[tuple[Value, Value]]] = {}

    def write(self, index: int, enable: Value, data: Value) -> None:
        self.writers.setdefault(index, []).append((enable, data))

    def read(self, code: Value, indices: Iterable[int]) -> Value:
        built = sorted(self.writers.keys() & indices)
        return one_of((code == index, self.places[index]) for index in built)

    def next(self, index: int) -> Value:
        """What a place will hold after this clock. No two operations of a word write one place."""
        return Mux(self.written(index), one_of(self.writers[index]), self.places[index])

    def written(self, index: int) -> Value:
        return Cat(enable for enable, _ in self.writers[index]).any()


class Registers(wiring.Component):
    """It drives the operand ports of `units`, and follows their write ports."""

    def __init__(self, machine: Description, units: Sequence[DecodedUnit]) -> None:
        number = number_layout(machine)
        super().__init__({"begin": In(1), "x": In(number), "y": In(number), "retire": In(1)})
        self._units = units
        self.mantissas = Bank(REGISTER_NAMES, 4 * machine.length)
        self.exponents = Bank(EXPONENT_NAMES, INTEGER)
        self.bits = Bank(BIT_NAMES, 1)
        self._parts = {
            "mantissa": self.mantissas,
            "exponent": self.exponents,
            "negative": self.bits,
        }
        self._enables: list[Any] = []
        for index, operand in zip(ARGUMENTS, (self.x, self.y), strict=True):
            for part, bank in self._parts.items():
                bank.write(index, self.begin, operand[part])
        for unit in units:
            self._add_writers(unit)

    def number(self, index: int) -> Value:
        return Cat(bank.places[index] for bank in self._parts.values())

    def _add_writers(self, unit: DecodedUnit) -> None:
        for bit in unit.status:
            port = getattr(unit, bit.name.lower())
            self.bits.write(bit, self.retire & port.enable, port.data)
        banks = {Kind.REGISTER: self.mantissas, Kind.EXPONENT: self.exponents, Kind.BIT: self.bits}
        for slot, kind in SLOTS[unit.unit].items():
            if slot not in DESTINATIONS:
                continue
            port, (code, operands) = getattr(unit, slot), unit.source(slot)
            for index in sorted({operand.index for operand in operands}):
                enable = Signal(name=f"{unit.unit}_{slot}_is_{index}")
                self._enables.append(enable.eq(self.retire & port.enable & (code == index)))
                if unit.unit in WHOLE_NUMBERS:
                    for part, bank in self._parts.items():
                        bank.write(index, enable, port.data[part])
                else:
                    banks[kind].write(index, enable, port.data)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.reading = reading = Module()
        m.submodules.writing = writing = Module()
        writing.d.comb += self._enables
        for bank in self._parts.values():
            for index, writers in bank.writers.items():
                with writing.If(self.begin | bank.written(index)):  # with no writer, it takes 0
                    writing.d.sync += bank.places[index].eq(one_of(writers))
        for unit in self._units:
            side = writing if unit.unit is Unit.SEQUENCER else reading
            for slot in SLOTS[unit.unit]:
                if slot not in DESTINATIONS:
                    side.d.comb += getattr(unit, slot).eq(self._operand(unit, slot))
        return m

    def _operand(self, unit: DecodedUnit, slot: str) -> Value:
        """The value of an operand, from its code as `machine.microword` gives it."""
        code, operands = unit.source(slot)
        match SLOTS[unit.unit][slot]:
            case Kind.REGISTER:
                indices = {register.index for register in operands}
                if unit.unit not in WHOLE_NUMBERS:
                    return self.mantissas.read(code, indices)
                parts = self._parts.values()
                return Cat(_fitted(bank.read(code, indices), bank.places[0]) for bank in parts)
            case Kind.BIT if unit.unit is Unit.SEQUENCER:
                built = sorted(self.bits.writers.keys() & {bit.index for bit in operands})
                return one_of((code[:-1] == k, self.bits.next(k)) for k in built) ^ code[-1]
            case Kind.BIT:
                return self.bits.read(code[:-1], {bit.index for bit in operands}) ^ code[-1]
            case Kind.SHORT | Kind.LONG:
                indices = {operand.index for operand in operands if isinstance(operand, Exponent)}
                named = self.exponents.read(code[: Kind.EXPONENT.bits], indices)
                return Mux(code[-1], code[:-1].as_signed(), named)
            case Kind.ADDRESS:
                return self.exponents.read(code[ADDRESS_BITS:], {each.base for each in operands})
            case _:
                return code


def _fitted(value: Value, like: Value) -> Value:
    return (value | Const(0, like.shape()))[: len(like)]

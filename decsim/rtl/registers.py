"""The register file: mantissas, exponents and counters, and single bits, all in flip-flops.

    the units' slots ──▶ read selectors ──▶ operands, within the clock
    their write ports ─▶ write selectors ─▶ flip-flops, on the edge at which the word retires

`begin` loads x and y and clears all else. The file is cut to the microcode: a port reaches only
the places that some word names in its slot, and a place that nothing writes is a constant 0.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from operator import or_
from typing import Any, NamedTuple

from amaranth import Cat, Module, Mux, Signal, Value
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
        """No two operations of a word write one place, so one `enable` at most is high."""
        self.writers.setdefault(index, []).append((enable, data))

    def written(self, index: int) -> Value:
        return Cat(enable for enable, _ in self.writers[index]).any()

    def read(self, code: Value, indices: Iterable[int], afterwards: bool = False) -> Value:
        """What a place holds in this clock, or `afterwards`."""
        built = sorted(self.writers.keys() & indices)
        return one_of((code == k, self._next(k) if afterwards else self.places[k]) for k in built)

    def _next(self, index: int) -> Value:
        return Mux(self.written(index), one_of(self.writers[index]), self.places[index])


class RegisterFile(wiring.Component):
    """It drives the operand ports of `units`, and follows their write ports."""

    def __init__(self, machine: Description, units: Sequence[DecodedUnit]) -> None:
        number = number_layout(machine)
        super().__init__({"begin": In(1), "x": In(number), "y": In(number), "retire": In(1)})
        self._units = units
        self.mantissas = Bank(REGISTER_NAMES, 4 * machine.length)
        self.exponents = Bank(EXPONENT_NAMES, INTEGER)
        self.bits = Bank(BIT_NAMES, 1)
        self._heads = {"exponent": self.exponents, "negative": self.bits}
        self._parts = {"mantissa": self.mantissas, **self._heads}
        self._wires: list[Any] = []
        for index, operand in zip(ARGUMENTS, (self.x, self.y), strict=True):
            for part, bank in self._parts.items():
                bank.write(index, self.begin, operand[part])
        self._write_mantissas()
        for unit in units:
            self._write_exponents_and_bits(unit)

    def number(self, index: int) -> Value:
        return Cat(bank.places[index] for bank in self._parts.values())

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.reading = reading = Module()
        m.submodules.writing = writing = Module()
        writing.d.comb += self._wires
        for bank in self._parts.values():
            for index, writers in bank.writers.items():
                with writing.If(self.begin | bank.written(index)):  # with no writer, it takes 0
                    writing.d.sync += bank.places[index].eq(one_of(writers))
        reading.d.comb += list(self._read_mantissas())
        for unit in self._units:
            side = writing if unit.unit is Unit.SEQUENCER else reading
            side.d.comb += list(self._read_exponents_and_bits(unit))
        return m

    def _wire(self, name: str, value: Value) -> Value:
        wire = Signal(len(value), name=name)
        self._wires.append(wire.eq(value))
        return wire

    def _writes(self, unit: DecodedUnit, slot: str, index: int) -> Value:
        return self.retire & getattr(unit, slot).enable & (unit.code(slot) == index)

    def _write_mantissas(self) -> None:
        for port in mantissa_ports(self._units, writing=True):
            units = [unit for unit, _ in port.slots]
            name = "_".join(unit.unit for unit in units)
            sources = [(unit.named, _mantissa(unit, unit.d.data)) for unit in units]
            data = self._wire(f"{name}_data", one_of(sources)) if sources[1:] else sources[0][1]
            for index in sorted(port.registers):
                enables = (self._writes(u, "d", index) for u in units if index in u.places("d"))
                enable = self._wire(f"{name}_writes_r{index}", Cat(enables).any())
                self.mantissas.write(index, enable, data)

    def _write_exponents_and_bits(self, unit: DecodedUnit) -> None:
        for bit in unit.status:
            port = getattr(unit, bit.name.lower())
            self.bits.write(bit, self.retire & port.enable, port.data)
        for slot, bank in (("e", self.exponents), ("t", self.bits)):
            for index in sorted(unit.places(slot)):
                bank.write(index, self._writes(unit, slot, index), getattr(unit, slot).data)
        for index in sorted(unit.places("d")) if unit.unit in WHOLE_NUMBERS else ():
            for part, bank in self._heads.items():
                bank.write(index, self._writes(unit, "d", index), unit.d.data[part])

    def _read_mantissas(self) -> Iterator[Any]:
        for port in mantissa_ports(self._units, writing=False):
            name = "_".join(f"{unit.unit}_{slot}" for unit, slot in port.slots)
            code = reduce(or_, (unit.code(slot) for unit, slot in port.slots))
            data = Signal.like(self.mantissas.places[0], name=name)
            yield data.eq(self.mantissas.read(code, port.registers))
            yield [_mantissa(unit, getattr(unit, slot)).eq(data) for unit, slot in port.slots]

    def _read_exponents_and_bits(self, unit: DecodedUnit) -> Iterator[Any]:
        for slot, kind in unit.slots.items():
            if slot in DESTINATIONS:
                continue
            port, code, places = getattr(unit, slot), unit.code(slot), unit.places(slot)
            match kind:
                case Kind.REGISTER if unit.unit in WHOLE_NUMBERS:
                    yield [port[p].eq(bank.read(code, places)) for p, bank in self._heads.items()]
                case Kind.BIT:
                    decides_last = unit.unit is Unit.SEQUENCER
                    yield port.eq(self.bits.read(code[:-1], places, decides_last) ^ code[-1])
                case Kind.SHORT | Kind.LONG:
                    named = self.exponents.read(code[: Kind.EXPONENT.bits], places)
                    yield port.eq(Mux(code[-1], code[:-1].as_signed(), named))
                case Kind.ADDRESS:
                    yield port.eq(self.exponents.read(code[ADDRESS_BITS:], places))
                case Kind.LABEL:
                    yield port.eq(code)


def _mantissa(unit: DecodedUnit, port: Value) -> Value:
    return port.mantissa if unit.unit in WHOLE_NUMBERS else port


class Port(NamedTuple):
    """The slots that share it, the words that use it, and the registers that it reaches."""

    slots: tuple[tuple[DecodedUnit, str], ...]
    words: frozenset[int]
    registers: frozenset[int]


def mantissa_ports(units: Iterable[DecodedUnit], writing: bool) -> list[Port]:
    """Group the slots: each, widest first, joins the free port with most of its registers.

    Selectors are the largest part of the machine. Two units that no word names together can share
    one, as the multiplier and the divider use the register file only when their word retires.
    """
    alone = [
        _port(unit, slot)
        for unit in units
        for slot, kind in unit.slots.items()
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

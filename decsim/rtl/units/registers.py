"""The register file: mantissas, exponents and counters, and single bits, all in flip-flops.

    the units' slots ──▶ read selectors ──▶ operands, within the clock
    their write ports ─▶ write selectors ─▶ flip-flops, on the edge at which the word retires

`begin` loads the operands and clears all else but the modes, which outlast a reset too. The file is
cut to the microcode: a port reaches only the places that some word names in its slot, and a place
that nothing writes is a constant 0.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from amaranth import Cat, Const, Module, Mux, ResetSignal, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from decsim.functions.record import VARIABLES
from decsim.machine.image import Image
from decsim.machine.isa import (
    ADDRESS_BITS,
    ARGUMENTS,
    BIT_NAMES,
    DESTINATIONS,
    REGISTER_NAMES,
    Kind,
    Unit,
)
from decsim.machine.modes import MODE_COUNTERS, MODE_COUNTS
from decsim.rtl.units.crossbar import Crossbar
from decsim.rtl.units.decoder import IMMEDIATE, WHOLE_NUMBERS, DecodedUnit
from decsim.rtl.units.gates import INTEGER, number_layout, one_of

_BEGIN = -1  # stands for the loading of operands among the addresses of microwords


MODE_FIELDS = {"rounding": slice(0, 3), "angle": slice(3, 5)}  # in the ports
MODE_BITS = 5


def mode_ports(image: Image) -> dict[str, wiring.Member]:
    ports = {"mode": Out(MODE_BITS), "mode_in": In(MODE_BITS), "mode_write": In(1), "clear": In(1)}
    return ports if image.dynamic else {}


class Write(NamedTuple):
    """One way in which a place is written. No two operations of a word write one place."""

    source: str
    data: Value
    chosen: Value  # known early in the clock, so it steers the selectors
    enable: Value  # may come late, as that of `trysub` does
    words: set[int]


class Bank:
    """Places of one shape, with what writes each."""

    def __init__(self, name: str, names: Sequence[str], shape: Any) -> None:
        self.name = name
        self.places = [Signal(shape, name=name.replace(".", "_")) for name in names]
        self.writes: dict[int, list[Write]] = {}

    def written(self, index: int) -> Value:
        return Cat(write.chosen & write.enable for write in self.writes[index]).any()

    def incoming(self, index: int) -> Value:
        """What a place is being written with, by a selector of its own."""
        return one_of((write.chosen & write.enable, write.data) for write in self.writes[index])

    def crossbar(self, registered: bool) -> Crossbar:
        name = f"{self.name}_{'write' if registered else 'read'}"
        return Crossbar(name, len(self.places[0]), registered)


class RegisterFile(wiring.Component):
    """It drives the operand ports of `units`, and follows their write ports."""

    def __init__(self, image: Image, units: Sequence[DecodedUnit]) -> None:
        machine, names = image.description, VARIABLES[: image.most_operands]
        ports = {name: In(number_layout(machine)) for name in names}
        super().__init__({"begin": In(1), **ports, "retire": In(1), **mode_ports(image)})
        self.operands = [getattr(self, name) for name in names]
        self._units, self._arguments = units, ARGUMENTS[: len(names)]
        self._modes = {MODE_COUNTERS[key]: MODE_FIELDS[key] for key in image.dynamic}
        self.no_mode = Signal()
        self.mantissas = Bank("mantissa", REGISTER_NAMES, 4 * machine.length)
        self.exponents = Bank("exponent", image.exponent_names, INTEGER)
        self.exponents.writes = {index: [] for index in self._modes}
        self.bits = Bank("bit", BIT_NAMES, 1)
        self._parts = {
            "mantissa": self.mantissas,
            "exponent": self.exponents,
            "negative": self.bits,
        }
        for index, name in zip(self._arguments, names, strict=True):
            for part, bank in self._parts.items():
                operand = getattr(self, name)[part]
                bank.writes[index] = [Write(name, operand, self.begin, Const(1), {_BEGIN})]
        for unit in units:
            for bank, index, write in self._writes(unit):
                bank.writes.setdefault(index, []).append(write)

    def number(self, index: int) -> Value:
        return Cat(bank.places[index] for bank in self._parts.values())

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.reading = reading = Module()
        m.submodules.writing = writing = Module()
        for bank in self.mantissas, self.exponents:
            self._read(reading, bank)
            crossbar = bank.crossbar(registered=True)
            for index, writes in bank.writes.items():
                for source, data, chosen, _, words in writes:
                    crossbar.connect(source, data, bank.places[index].name, chosen, words)
            incoming = crossbar.build(writing)
            for index in bank.writes:
                name = bank.places[index].name
                if index in self._modes:
                    self._store_mode(writing, index, incoming.get(name, Const(0, INTEGER)))
                else:
                    self._store(writing, bank, index, incoming[name])
        for index in self.bits.writes:
            self._store(writing, self.bits, index, self.bits.incoming(index))
        for unit in self._units:
            self._read_bits_and_label(writing if unit.unit is Unit.SEQUENCER else reading, unit)
        return m

    def _ports(self, unit: DecodedUnit, slot: str, port: Value) -> Iterator[tuple[Bank, Value]]:
        """The banks that a slot names, each with its part of the slot's port."""
        match unit.slots[slot]:
            case Kind.REGISTER if unit.unit in WHOLE_NUMBERS:
                yield from ((bank, port[part]) for part, bank in self._parts.items())
            case Kind.REGISTER:
                yield self.mantissas, port
            case Kind.BIT:
                yield self.bits, port
            case Kind.EXPONENT | Kind.SHORT | Kind.LONG | Kind.ADDRESS:
                yield self.exponents, port

    def _writes(self, unit: DecodedUnit) -> Iterator[tuple[Bank, int, Write]]:
        for bit in unit.status:
            port = getattr(unit, bit.name.lower())
            yield self.bits, bit, Write(unit.unit, port.data, self.retire, port.enable, set())
        for slot in filter(DESTINATIONS.__contains__, unit.slots):
            port = getattr(unit, slot)
            for index, words in sorted(unit.uses(slot).items()):
                chosen = self.retire & (unit.code(slot) == index)
                for bank, data in self._ports(unit, slot, port.data):
                    yield bank, index, Write(unit.unit, data, chosen, port.enable, words)

    def _store(self, m: Module, bank: Bank, index: int, incoming: Value) -> None:
        place = bank.places[index]
        if index in self._arguments:  # `begin` is one of its writes
            with m.If(bank.written(index)):
                m.d.sync += place.eq(incoming)
        else:
            with m.If(self.begin):
                m.d.sync += place.eq(0)
            with m.Elif(bank.written(index)):
                m.d.sync += place.eq(incoming)

    def _store_mode(self, m: Module, index: int, incoming: Value) -> None:
        """A number that is no mode is ignored. From microcode it is a fault too."""
        bits, count = self._modes[index], MODE_COUNTS[index]
        held = Signal(bits.stop - bits.start, reset_less=True, name=f"mode_{bits.start}")
        m.d.comb += [self.exponents.places[index].eq(held), self.mode[bits].eq(held)]
        with m.If(self.mode_write & (self.mode_in[bits] < count)):
            m.d.sync += held.eq(self.mode_in[bits])
        with m.Elif(self.clear):
            m.d.sync += held.eq(0)
        with m.Elif(self.exponents.written(index) & ~ResetSignal()):
            with m.If(incoming.as_unsigned() < count):
                m.d.sync += held.eq(incoming)
            with m.Else():
                m.d.comb += self.no_mode.eq(1)

    def _sources(self, unit: DecodedUnit, bank: Bank) -> Iterator[tuple[str, Value]]:
        """A unit's slots that read a bank, each with the port that it drives."""
        for slot in unit.slots:
            if slot not in DESTINATIONS:
                ports = self._ports(unit, slot, getattr(unit, slot))
                yield from ((slot, port) for read, port in ports if read is bank)

    def _read(self, m: Module, bank: Bank) -> None:
        crossbar, ports = bank.crossbar(registered=False), {}
        for unit in self._units:
            for slot, port in self._sources(unit, bank):
                sink, code = f"{unit.unit}_{slot}", unit.code(slot)
                ports[sink] = port
                for index, words in sorted(unit.uses(slot).items()):
                    if index == IMMEDIATE:
                        crossbar.connect(f"{sink}_n", code[:-1].as_signed(), sink, code[-1], words)
                    elif index in bank.writes:
                        place, when = bank.places[index], _names(unit.slots[slot], code, index)
                        crossbar.connect(place.name, place, sink, when, words)
                    else:
                        crossbar.connect_zero(sink, words)
        m.d.comb += [ports[sink].eq(value) for sink, value in crossbar.build(m).items()]

    def _read_bits_and_label(self, m: Module, unit: DecodedUnit) -> None:
        """The sequencer sees a bit as the word leaves it."""
        bits = self.bits
        for slot, port in self._sources(unit, bits):
            code, choices = unit.code(slot), []
            for index in sorted(unit.uses(slot).keys() & bits.writes):
                value = bits.places[index]
                if unit.unit is Unit.SEQUENCER:
                    value = Mux(bits.written(index), bits.incoming(index), value)
                choices.append((_names(unit.slots[slot], code, index), value))
            inverted = code[-1] if unit.slots[slot] is Kind.BIT else 0
            m.d.comb += port.eq(one_of(choices) ^ inverted)
        if unit.unit is Unit.SEQUENCER:
            m.d.comb += unit.label.eq(unit.code("label"))


def _names(kind: Kind, code: Value, index: int) -> Value:
    """Whether an operand's code names a place."""
    match kind:
        case Kind.BIT:
            return code[:-1] == index
        case Kind.SHORT | Kind.LONG:
            return ~code[-1] & (code[: Kind.EXPONENT.bits] == index)
        case Kind.ADDRESS:
            return code[ADDRESS_BITS:] == index
    return code == index

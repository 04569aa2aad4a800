"""The register file: mantissas, exponents and counters, and single bits, all in flip-flops.

    the units' slots ──▶ read selectors ──▶ operands, within the clock
    their write ports ─▶ write selectors ─▶ flip-flops, on the edge at which the word retires

`begin` loads the operands and clears all else but the modes, which outlast a reset too. The file is
cut to the microcode: a port reaches only the places that some word names in its slot, and a place
that nothing writes is a constant 0. Which word does what is decoded by `ControlSignals`.
"""

from collections.abc import Iterator, Sequence, Set
from typing import Any, NamedTuple

from amaranth import Cat, Const, Module, Mux, ResetSignal, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from decsim.functions.record import VARIABLES
from decsim.machine.image import Image
from decsim.machine.isa import (
    ARGUMENTS,
    BIT_NAMES,
    DESTINATIONS,
    OPERATIONS,
    REGISTER_NAMES,
    Kind,
    Status,
    Unit,
)
from decsim.machine.modes import MODE_COUNTERS, MODE_COUNTS
from decsim.rtl.units.control_rom import ControlRom
from decsim.rtl.units.control_signals import ControlSignals
from decsim.rtl.units.crossbar import Crossbar
from decsim.rtl.units.decoder import IMMEDIATE, WHOLE_NUMBERS, DecodedUnit
from decsim.rtl.units.gates import INTEGER, kept_apart, number_layout, one_of
from decsim.rtl.units.operands import lent_slot

_BEGIN = -1  # stands for the loading of operands among the addresses of microwords


MODE_FIELDS = {"rounding": slice(0, 3), "angle": slice(3, 5)}  # in the ports
MODE_BITS = 5


def mode_ports(image: Image) -> dict[str, wiring.Member]:
    ports = {"mode": Out(MODE_BITS), "mode_in": In(MODE_BITS), "mode_write": In(1), "clear": In(1)}
    return ports if image.dynamic else {}


class Write(NamedTuple):
    """One way in which a place is written. Only `sticky` is written twice by one word."""

    source: str
    data: Value
    words: set[int]
    enable: Value | None = None  # it may come late, as that of `trysub` does


class Bank:
    """Places of one shape, with what writes each."""

    def __init__(self, name: str, names: Sequence[str], shape: Any) -> None:
        self.name = name
        self.places = [Signal(shape, name=name.replace(".", "_")) for name in names]
        self.writes: dict[int, list[Write]] = {}


class RegisterFile(wiring.Component):
    """It drives the operand ports of `units`, and follows their write ports."""

    def __init__(self, image: Image, units: Sequence[DecodedUnit]) -> None:
        machine, names = image.description, VARIABLES[: image.most_operands]
        ports = {name: In(number_layout(machine)) for name in names}
        control = ControlRom(image)
        ports["held"] = In(control.bits)  # the word as the control ROM holds it
        super().__init__({"begin": In(1), **ports, "retire": In(1), **mode_ports(image)})
        self._words = control.words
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
                bank.writes[index] = [Write(name, operand, {_BEGIN})]
        for unit in units:
            for bank, index, write in self._writes(unit):
                bank.writes.setdefault(index, []).append(write)

    def number(self, index: int) -> Value:
        return Cat(bank.places[index] for bank in self._parts.values())

    def elaborate(self, platform: object) -> Module:
        m = Module()
        self._control = ControlSignals(self._words, self.held)
        m.submodules.control = self._control.module
        m.submodules.reading = reading = Module()
        m.submodules.writing = writing = Module()
        for bank in self.mantissas, self.exponents:
            self._read(reading, bank)
            bits = len(bank.places[0])
            crossbar = Crossbar(f"{bank.name}_write", bits, self._steering, registered=True)
            for index, writes in bank.writes.items():
                for source, data, words, _ in writes:
                    crossbar.connect(source, data, bank.places[index].name, words)
            incoming = crossbar.build(writing)
            for index in bank.writes:
                name = bank.places[index].name
                if index in self._modes:
                    self._store_mode(writing, index, incoming.get(name, Const(0, INTEGER)))
                else:
                    self._store(writing, bank, index, incoming[name])
        for index, writes in self.bits.writes.items():
            self._store(writing, self.bits, index, self._incoming_bit(writes))
        for unit in self._units:
            if unit.unit is Unit.SEQUENCER:
                self._read_condition(writing, unit)
            else:
                self._read_bits(reading, unit)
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
            data, enable = (Const(1), port) if bit is Status.STICKY else (port, None)
            if words := unit.words([op.name for op in OPERATIONS.values() if bit in op.status]):
                yield self.bits, bit, Write(unit.unit, data, words, enable)
        for slot in filter(DESTINATIONS.__contains__, unit.slots):
            for source, port, operations, enable in unit.sources(slot):
                for index, words in sorted(unit.uses(slot, operations).items()):
                    for bank, data in self._ports(unit, slot, port):
                        yield bank, index, Write(source, data, words, enable)

    def _steering(self, high: Set[int], low: Set[int]) -> Value:
        signal = self._control.signal(high - {_BEGIN}, low - {_BEGIN})
        return Mux(self.begin, _BEGIN in high, signal) if _BEGIN in high | low else signal

    def _is_written(self, writes: Sequence[Write]) -> Value:
        """The word in progress makes one of these writes, when it retires."""
        surely = set().union(*(each.words for each in writes if each.enable is None)) - {_BEGIN}
        perhaps = (self._control.signal(w.words) & w.enable for w in writes if w.enable is not None)
        return Cat(self._control.signal(surely), *perhaps).any()

    def _incoming_bit(self, writes: Sequence[Write]) -> Value:
        """What a bit is written with, if it is."""
        used = set().union(*(each.words for each in writes))
        return one_of(
            (self._steering(words, used - words) & (1 if enable is None else enable), data)
            for _, data, words, enable in writes
        )

    def _store(self, m: Module, bank: Bank, index: int, incoming: Value) -> None:
        place = bank.places[index]
        with m.If(self.begin | self.retire & self._is_written(bank.writes[index])):
            m.d.sync += place.eq(incoming)
        if index not in self._arguments:  # or `begin` is one of its writes
            with m.If(self.begin):
                m.d.sync += place.eq(0)

    def _store_mode(self, m: Module, index: int, incoming: Value) -> None:
        """A number that is no mode is ignored. From microcode it is a fault too."""
        bits, count = self._modes[index], MODE_COUNTS[index]
        held = Signal(bits.stop - bits.start, reset_less=True, name=f"mode_{bits.start}")
        m.d.comb += [self.exponents.places[index].eq(held), self.mode[bits].eq(held)]
        with m.If(self.mode_write & (self.mode_in[bits] < count)):
            m.d.sync += held.eq(self.mode_in[bits])
        with m.Elif(self.clear):
            m.d.sync += held.eq(0)
        with m.Elif(self.retire & self._is_written(self.exponents.writes[index]) & ~ResetSignal()):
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
        decode = self._control.signal
        crossbar, ports = Crossbar(f"{bank.name}_read", len(bank.places[0]), decode), {}
        for unit in self._units:
            for slot, port in self._sources(unit, bank):
                sink, code = f"{unit.unit}_{slot}", unit.code(slot)
                ports[sink] = port
                for index, words in sorted(unit.uses(slot).items()):
                    for at in sorted(words) if bank is self.mantissas else ():
                        if lent := lent_slot(unit.image.program[at], unit.unit, slot):
                            crossbar.connect_sinks(f"{Unit.SUMMATOR}_{lent}", sink, {at})
                            words.remove(at)
                    if not words:
                        continue
                    if index == IMMEDIATE:
                        crossbar.connect(f"~{sink}", code[:-1].as_signed(), sink, words)
                    elif index in bank.writes:
                        crossbar.connect(bank.places[index].name, bank.places[index], sink, words)
                    else:
                        crossbar.connect_zero(sink, words)
        m.d.comb += [ports[sink].eq(value) for sink, value in crossbar.build(m).items()]

    def _read_bits(self, m: Module, unit: DecodedUnit) -> None:
        for slot, port in self._sources(unit, self.bits):
            code, inverted = unit.code(slot), Const(0)
            if unit.slots[slot] is Kind.BIT:
                code, inverted = code[:-1], code[-1]
            indices = sorted(unit.uses(slot).keys() & self.bits.writes)
            m.d.comb += port.eq(
                one_of((code == k, self.bits.places[k]) for k in indices) ^ inverted
            )

    def _read_condition(self, m: Module, sequencer: DecodedUnit) -> None:
        """The sequencer sees a bit as the word leaves it, so it may come straight from a unit."""
        uses, stored, arriving = sequencer.uses("when"), [], []
        branches = set().union(*uses.values())

        def chosen(words: Set[int]) -> Value:
            return self._control.signal(words, branches - words)

        for index in sorted(uses.keys() & self.bits.writes):
            words, value = uses[index], self.bits.places[index]
            writes = [each for each in self.bits.writes[index] if each.words & words]
            if any(each.enable is not None for each in writes):
                value = Mux(self._is_written(writes), self._incoming_bit(writes), value)
            else:
                arriving += [(chosen(each.words & words), each.data) for each in writes]
                words = words.difference(*(each.words for each in writes))
            stored.append((chosen(words), value))
        terms = [Cat(one_of(stored), Const(1)), *map(Cat, arriving)]
        when = kept_apart(m, "when", _condition, sequencer.code("when")[-1], *terms)
        m.d.comb += [sequencer.when.eq(when), sequencer.label.eq(sequencer.code("label"))]


def _condition(inverted: Value, *terms: Value) -> Value:
    return Cat(term.all() for term in terms).any() ^ inverted

"""The top level: the units round the register file, on one clock.

    start ──▶┌──────┐──▶ busy, done
    entry ──▶│ Twin │──▶ result, flags, fault
    x, y ───▶└──────┘──▶ address, retire

    clock    ↑     ↑     ↑     ↑     ↑
    start  ▔▔▔▔╲__________________________
    busy   __╱▔▔▔▔▔▔▔▔▔▔▔▔▔▔▔▔▔╲__________     a call of three cycles
    done   ____________________╱▔▔▔▔▔▔▔▔▔▔

`start` is taken, with `entry`, `x` and `y`, on an edge at which `busy` is low. `busy` is then high
for the call's cycles, and `done` from then until the next start. There is no cycle limit: the
caller ends a call with the reset.

`x`, `y` and `result` are as `Number.packed`. Bit k of `flags` is the k-th `Flag`. `fault` is 0 or a
`Fault`. `address` is that of the word in progress, or of the last one; it retires in a clock with
`retire` high.

A twin has these ports only if its microcode needs them:

    more_operands   the third operand in the lowest bits, then the fourth, …
    more_results    the second result, then the third, …; 0 for those that a call does not give
    state           the word of state numbered `state_word`, by the next edge, while `busy` is low
    state_write     then writes `state_in` to that word
    mode            the rounding's number in bits 2:0, and the angle unit's in 4:3
    mode_write      sets them to `mode_in`, while `busy` is low
    clear           makes the state and the modes 0, which a reset does not
"""

from amaranth import Cat, Const, Module, Mux, ResetInserter, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from decsim.machine.image import Image
from decsim.machine.isa import ADDRESS_BITS, FLAG_BITS, RESULT, Unit
from decsim.machine.outcome import Fault
from decsim.rtl.units.bus import Bus, state_ports
from decsim.rtl.units.constant_rom import ConstantRom, store_ports
from decsim.rtl.units.decoder import DecodedUnit
from decsim.rtl.units.divider import DividerCircuit
from decsim.rtl.units.gates import one_of
from decsim.rtl.units.multiplier import MultiplierCircuit
from decsim.rtl.units.one_clock_units import ExponentUnit, Logic
from decsim.rtl.units.registers import RegisterFile, mode_ports
from decsim.rtl.units.sequencer import FAULT_BITS, SequencerCircuit
from decsim.rtl.units.shifter import Shifter
from decsim.rtl.units.summator import Summator

_HARDWARE = {
    Unit.SUMMATOR: Summator,
    Unit.MULTIPLIER: MultiplierCircuit,
    Unit.DIVIDER: DividerCircuit,
    Unit.SHIFTER: Shifter,
    Unit.EXPONENT: ExponentUnit,
    Unit.ROM: ConstantRom,
    Unit.BUS: Bus,
    Unit.LOGIC: Logic,
    Unit.SEQUENCER: SequencerCircuit,
}
_BACKGROUND = (Unit.MULTIPLIER, Unit.DIVIDER)  # a word waits for these first,
_HOLDING = (Unit.SUMMATOR, Unit.SHIFTER)  # and is then held by these


class Twin(wiring.Component):
    """Its submodules are `registers`, and one named for each `Unit` that the machine has."""

    def __init__(self, image: Image) -> None:
        self._image, number = image, image.constant_bits
        operands, results = image.most_operands - 2, image.most_results - 1
        super().__init__(
            {
                "start": In(1),
                "entry": In(ADDRESS_BITS),
                "x": In(number),
                "y": In(number),
                "busy": Out(1),
                "done": Out(1),
                "result": Out(number),
                "flags": Out(len(FLAG_BITS)),
                "fault": Out(FAULT_BITS),
                "address": Out(ADDRESS_BITS),
                "retire": Out(1),
                **({"more_operands": In(operands * number)} if operands else {}),
                **({"more_results": Out(results * number)} if results else {}),
                **state_ports(image),
                **mode_ports(image),
            }
        )
        self.units: dict[Unit, DecodedUnit] = {
            unit: _HARDWARE[unit](image) for unit in image.layout.fields
        }
        self.registers = RegisterFile(image, list(self.units.values()))

    def elaborate(self, platform: object) -> Module:
        m, registers, sequencer = Module(), self.registers, self.units[Unit.SEQUENCER]
        bus, begin, run = self.units[Unit.BUS], Signal(), Signal()
        m.submodules.registers = registers
        for name, unit in self.units.items():
            m.submodules[name.value] = ResetInserter(begin)(unit) if name in _BACKGROUND else unit
            m.d.comb += unit.field.eq(sequencer.word[unit.field_bits])

        awaited = [unit for name, unit in self.units.items() if name in _BACKGROUND]
        holding = [self.units[name] for name in _HOLDING]
        m.d.comb += [
            begin.eq(self.start & ~self.busy),
            run.eq(self.busy & ~Cat(unit.stall for unit in awaited).any()),
            self.retire.eq(run & ~Cat(unit.stall for unit in holding).any()),
            [unit.run.eq(run) for unit in holding],
            [unit.retire.eq(self.retire) for unit in (*awaited, *holding, bus, sequencer)],
            bus.begin.eq(begin),
            registers.retire.eq(self.retire),
            registers.begin.eq(begin),
            registers.held.eq(sequencer.held),
            registers.x.eq(self.x),
            registers.y.eq(self.y),
            sequencer.begin.eq(begin),
            sequencer.entry.eq(self.entry),
            sequencer.unit_fault.eq(self._unit_fault()),
            self.busy.eq(sequencer.busy),
            self.done.eq(sequencer.done),
            self.fault.eq(sequencer.fault),
            self.address.eq(sequencer.address),
            self.flags.eq(Cat(registers.bits.places[index] for index in FLAG_BITS.values())),
        ]
        self._connect_store(m)
        self._connect_more_operands(m)
        self._connect_results(m, begin)
        self._connect_kept(m)
        return m

    def _unit_fault(self) -> Value:
        """The first of the word's faults, in the order of the units."""
        fault = Mux(self.units[Unit.BUS].missing, Fault.NO_SUCH_WORD, 0) if self._image.state else 0
        fault = Mux(self.units[Unit.ROM].missing, Fault.NO_SUCH_CONSTANT, fault)
        return (
            Mux(self.registers.no_mode, Fault.NO_SUCH_MODE, fault) if self._image.dynamic else fault
        )

    def _connect_store(self, m: Module) -> None:
        for name, member in store_ports(self._image).items():
            rom, bus = (getattr(self.units[unit], name) for unit in (Unit.ROM, Unit.BUS))
            m.d.comb += rom.eq(bus) if member.flow == In else bus.eq(rom)

    def _connect_more_operands(self, m: Module) -> None:
        """An entry point that does not take one finds 0 there, so the port may be left open."""
        for k, port in enumerate(self.registers.operands[2:]):
            takers = (each.address for each in self._image.entries.values() if each.arity > k + 2)
            given = self.more_operands.word_select(k, len(self.x))
            m.d.comb += port.eq(Mux(self.entry.matches(*takers), given, 0))

    def _connect_results(self, m: Module, begin: Value) -> None:
        """Where the entry points differ in their results' registers, a call remembers its own."""
        results_at, number = self._image.results_at, self.registers.number
        lists = list(dict.fromkeys(results_at.values())) or [(RESULT,)]
        chosen = Signal(len(lists)) if len(lists) > 1 else Const(1)
        if len(lists) > 1:
            entries = ([at for at, each in results_at.items() if each == own] for own in lists)
            with m.If(begin):
                m.d.sync += chosen.eq(Cat(self.entry.matches(*each) for each in entries))
        results = [Signal.like(self.result) for _ in range(self._image.most_results)]
        for k, result in enumerate(results):
            choices = (
                (chosen[n], number(each[k])) for n, each in enumerate(lists) if k < len(each)
            )
            m.d.comb += result.eq(one_of(choices))
        m.d.comb += self.result.eq(results[0])
        if results[1:]:
            m.d.comb += self.more_results.eq(Cat(results[1:]))

    def _connect_kept(self, m: Module) -> None:
        bus = self.units[Unit.BUS]
        for inner, ports in (bus, state_ports), (self.registers, mode_ports):
            for name, member in ports(self._image).items():
                own, theirs = getattr(self, name), getattr(inner, name)
                given = own & ~self.busy if name == "mode_write" else own
                m.d.comb += theirs.eq(given) if member.flow == In else own.eq(theirs)
        if self._image.state:
            m.d.comb += bus.busy.eq(self.busy)

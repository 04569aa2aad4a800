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
"""

from amaranth import Cat, Module, ResetInserter, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from decsim.machine.image import Image
from decsim.machine.isa import ADDRESS_BITS, FLAG_BITS, RESULT, Unit
from decsim.rtl.units.bus import Bus
from decsim.rtl.units.decoder import DecodedUnit
from decsim.rtl.units.divider import DividerCircuit
from decsim.rtl.units.multiplier import MultiplierCircuit
from decsim.rtl.units.one_clock_units import ConstantRom, ExponentUnit, Logic
from decsim.rtl.units.registers import RegisterFile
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
        number = image.constant_bits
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
            }
        )
        self.units: dict[Unit, DecodedUnit] = {
            unit: _HARDWARE[unit](image) for unit in image.layout.fields
        }
        self.registers = RegisterFile(image.description, list(self.units.values()))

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
            registers.x.eq(self.x),
            registers.y.eq(self.y),
            sequencer.begin.eq(begin),
            sequencer.entry.eq(self.entry),
            sequencer.no_constant.eq(self.units[Unit.ROM].missing),
            self.busy.eq(sequencer.busy),
            self.done.eq(sequencer.done),
            self.fault.eq(sequencer.fault),
            self.address.eq(sequencer.address),
            self.result.eq(registers.number(RESULT)),
            self.flags.eq(Cat(registers.bits.places[index] for index in FLAG_BITS.values())),
        ]
        return m

"""The summator.

    a, b, c ──▶ adder ──▶ d, carry, zero, spill

It works while `run` is high, and holds the word with `stall` until the last clock of one pass.
"""

from amaranth import Module
from amaranth.lib.wiring import In, Out

from decsim.machine.image import Image
from decsim.machine.isa import Unit
from decsim.rtl.units.adder import Adder
from decsim.rtl.units.decoder import DecodedUnit, Source


class Summator(DecodedUnit):
    def __init__(self, image: Image) -> None:
        super().__init__(image, Unit.SUMMATOR, run=In(1), retire=In(1), stall=Out(1))

    def sources(self, slot: str) -> list[Source]:
        return [
            Source(self.unit, self.d, ("add", "sub")),
            Source(self.unit, self.d, ("trysub",), ~self.carry),
        ]

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.adder = adder = Adder(self.machine, looks_ahead=True)
        m.d.comb += [
            adder.a.eq(self.a),
            adder.b.eq(self.b),
            adder.carry_in.eq(self.c),
            adder.subtract.eq(~self.does("add")),
            adder.run.eq(self.run & self.named),
            adder.take.eq(self.retire),
            self.stall.eq(self.named & ~adder.last),
            self.d.eq(adder.total),
            self.carry.eq(adder.carry_out),
            self.zero.eq(adder.zero),
            self.spill.eq(adder.spill),
        ]
        return m

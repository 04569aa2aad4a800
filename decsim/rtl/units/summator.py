"""The summator.

    a, b, c ──▶ adder ──▶ d, carry, zero, spill

It works while `run` is high, and holds the word with `stall` until the last clock of one pass.
"""

from amaranth import Module
from amaranth.lib.wiring import In, Out

from decsim.machine.image import Image
from decsim.machine.isa import Status, Unit
from decsim.rtl.units.adder import Adder
from decsim.rtl.units.decoder import DecodedUnit
from decsim.rtl.units.gates import tetrads


class Summator(DecodedUnit):
    def __init__(self, image: Image) -> None:
        status = Status.CARRY, Status.ZERO, Status.SPILL
        super().__init__(image, Unit.SUMMATOR, *status, run=In(1), retire=In(1), stall=Out(1))

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.adder = adder = Adder(self.machine)
        status = {
            Status.CARRY: adder.carry_out,
            Status.ZERO: adder.total == 0,
            Status.SPILL: tetrads(adder.total)[0].any(),
        }
        m.d.comb += [
            adder.a.eq(self.a),
            adder.b.eq(self.b),
            adder.carry_in.eq(self.c),
            adder.subtract.eq(~self.does("add")),
            adder.run.eq(self.run & self.named),
            adder.take.eq(self.retire),
            self.stall.eq(self.named & ~adder.last),
            self.d.data.eq(adder.total),
            self.d.enable.eq(self.does("add", "sub") | self.does("trysub") & ~adder.carry_out),
            self.report(self.named, status),
        ]
        return m

"""The divider, which only a machine with `divider = "digit"` has.

    b ──▶ multiples ──▶ nine comparators ──▶ a digit ──▶ quotient ──▶ d
                             ▲                  │
    a ──▶ remainder ─────────┴──▶ adder, less that multiple; shifted left ──▶ remainder, sticky

It takes its operands as the word with `divide` retires, and then works by itself: eight passes to
store the multiples, and `width` passes. Meanwhile `stall` is high for any word that names it.
"""

from amaranth import Cat, Module, Mux, Signal
from amaranth.lib.wiring import In, Out

from decsim.machine.image import Image
from decsim.machine.isa import Unit
from decsim.rtl.units.adder import Adder, MultiplesCircuit
from decsim.rtl.units.decoder import DecodedUnit


class DividerCircuit(DecodedUnit):
    def __init__(self, image: Image) -> None:
        super().__init__(image, Unit.DIVIDER, retire=In(1), stall=Out(1))
        self.remainder = Signal(4 * self.machine.length)
        self.quotient = Signal(4 * self.machine.width)
        self.digits_left = Signal(range(self.machine.length))

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.adder = adder = Adder(self.machine)
        m.submodules.multiples = multiples = MultiplesCircuit(self.machine)
        digit = Signal(4)
        for k, multiple in multiples.stored.items():
            with m.If(multiple <= self.remainder):  # 8421 code orders as binary does
                m.d.comb += digit.eq(k)
        m.d.comb += [
            multiples.load.eq(self.retire & self.does("divide")),
            multiples.a.eq(self.b[:-4]),
            multiples.store.eq(adder.take & ~multiples.full),
            multiples.total.eq(adder.total),
            multiples.digit.eq(Mux(multiples.full, digit, 1)),
            adder.a.eq(Mux(multiples.full, self.remainder, multiples.latest)),
            adder.b.eq(multiples.multiple),
            adder.subtract.eq(multiples.full),
            adder.run.eq(self.digits_left != 0),
            adder.take.eq(adder.run & adder.last),
            self.stall.eq(self.named & adder.run),
            self.d.eq(self.quotient),
            self.sticky.eq(self.remainder.any()),
        ]
        with m.If(multiples.load):
            m.d.sync += [
                self.remainder.eq(self.a),
                self.quotient.eq(0),
                self.digits_left.eq(self.machine.width),
            ]
        with m.Elif(adder.take & multiples.full):
            m.d.sync += [
                self.remainder.eq(adder.total.shift_left(4)),
                self.quotient.eq(Cat(digit, self.quotient)),
                self.digits_left.eq(self.digits_left - 1),
            ]
        return m

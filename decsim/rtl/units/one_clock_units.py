"""The units that take one clock: the exponent unit and the logic unit."""

from amaranth import Cat, Const, Module, Mux, Signal, signed

from decsim.machine.image import Image
from decsim.machine.isa import Unit
from decsim.machine.number import EXPONENT_BITS
from decsim.rtl.units.decoder import DecodedUnit
from decsim.rtl.units.gates import one_of


class ExponentUnit(DecodedUnit):
    """
    x ──▶ 17-bit adder, and-gates, or a shift ──▶ e: the result, wrapped to 16 bits
    y ──┘                                     └─▶ less, equal, greater: before it is wrapped
    """

    def __init__(self, image: Image) -> None:
        super().__init__(image, Unit.EXPONENT)

    def elaborate(self, platform: object) -> Module:
        m, subtract, result = Module(), Signal(), Signal(signed(EXPONENT_BITS + 1))
        m.d.comb += subtract.eq(self.does("esub", "ecompare"))
        addend = Cat(
            subtract, Mux(subtract, ~self.y, self.y)
        ).as_signed()  # the low bits carry 1 in
        total = (Cat(Const(1), self.x).as_signed() + addend)[1:]
        other = Mux(self.does("eand"), self.x & self.y, self.y.shift_right(1))
        with m.If(self.does("eand", "ehalf")):
            m.d.comb += result.eq(other)
        with m.Else():
            m.d.comb += result.eq(total)
        m.d.comb += [
            self.e.eq(result),
            self.less.eq(result[-1]),
            self.equal.eq(result == 0),
            self.greater.eq(~self.less & ~self.equal),
        ]
        return m


class Logic(DecodedUnit):
    """p, q ──▶ one gate ──▶ t"""

    def __init__(self, image: Image) -> None:
        super().__init__(image, Unit.LOGIC)

    def elaborate(self, platform: object) -> Module:
        m, p, q = Module(), self.p, self.q
        gates = {"set": p, "both": p & q, "either": p | q, "differ": p ^ q}
        m.d.comb += self.t.eq(one_of((self.does(name), gate) for name, gate in gates.items()))
        return m

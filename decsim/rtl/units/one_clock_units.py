"""The units that take one clock: the exponent unit, the logic unit and the constant ROM."""

from amaranth import Cat, Const, Module, Mux, Signal, signed
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import Out

from decsim.machine.image import Image
from decsim.machine.isa import ADDRESS_BITS, Status, Unit
from decsim.machine.number import EXPONENT_BITS
from decsim.rtl.units.decoder import DecodedUnit
from decsim.rtl.units.gates import one_of


class ExponentUnit(DecodedUnit):
    """
    x ──▶ 17-bit adder, and-gates, or a shift ──▶ e: the result, wrapped to 16 bits
    y ──┘                                     └─▶ less, equal, greater: before it is wrapped
    """

    def __init__(self, image: Image) -> None:
        super().__init__(image, Unit.EXPONENT, Status.LESS, Status.EQUAL, Status.GREATER)

    def elaborate(self, platform: object) -> Module:
        m, subtract, result = Module(), Signal(), Signal(signed(EXPONENT_BITS + 1))
        m.d.comb += subtract.eq(self.does("esub", "ecompare"))
        with m.If(self.does("eand")):
            m.d.comb += result.eq(self.x & self.y)
        with m.Elif(self.does("ehalf")):
            m.d.comb += result.eq(self.y.shift_right(1))
        with m.Else():  # `eset` has no x, which therefore reads 0; the low bits carry 1 in
            addend = Cat(subtract, Mux(subtract, ~self.y, self.y)).as_signed()
            m.d.comb += result.eq((Cat(Const(1), self.x).as_signed() + addend)[1:])
        less, equal = result[-1], result == 0
        status = {Status.LESS: less, Status.EQUAL: equal, Status.GREATER: ~less & ~equal}
        m.d.comb += [
            self.e.data.eq(result),
            self.e.enable.eq(self.named & ~self.does("ecompare")),
            self.report(self.named, status),
        ]
        return m


class Logic(DecodedUnit):
    """p, q ──▶ one gate ──▶ t"""

    def __init__(self, image: Image) -> None:
        super().__init__(image, Unit.LOGIC)

    def elaborate(self, platform: object) -> Module:
        m, p, q = Module(), self.p, self.q
        gates = {"set": p, "both": p & q, "either": p | q, "differ": p ^ q}
        m.d.comb += [
            self.t.data.eq(one_of((self.does(name), gate) for name, gate in gates.items())),
            self.t.enable.eq(self.named),
        ]
        return m


class ConstantRom(DecodedUnit):
    """address ──▶ ROM ──▶ d, or `missing`. The port has the base, and the field the offset.

    It is read without a clock, and so is made of logic: its address may come from a counter that
    the word before has only just written.
    """

    def __init__(self, image: Image) -> None:
        super().__init__(image, Unit.ROM, missing=Out(1))

    def elaborate(self, platform: object) -> Module:
        m, constants = Module(), [constant.packed for constant in self.image.constants]
        place = Signal(signed(EXPONENT_BITS + 1))
        exists = place.as_unsigned() < len(constants)
        m.d.comb += [
            place.eq(self.address + self.field.address[:ADDRESS_BITS]),
            self.d.enable.eq(self.named & exists),
            self.missing.eq(self.named & ~exists),
        ]
        if constants:
            rom = Memory(shape=self.image.constant_bits, depth=len(constants), init=constants)
            m.submodules.constants = rom
            port = rom.read_port(domain="comb")
            m.d.comb += [port.addr.eq(place), self.d.data.eq(port.data)]
        return m

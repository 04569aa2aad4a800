"""The two units that write a whole number, with its sign and exponent, in one clock.

    address ──▶ constant ROM ──▶ d, or `missing`
    a ────────▶ bus ───────────▶ d

The constant ROM is read without a clock, and so is made of logic: its address may come from a
counter that the word before has only just written.
"""

from __future__ import annotations

from amaranth import Module, Signal, signed
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import Out

from decsim.machine.image import Image
from decsim.machine.isa import ADDRESS_BITS, Unit
from decsim.machine.number import EXPONENT_BITS
from decsim.rtl.decoder import DecodedUnit


class ConstantRom(DecodedUnit):
    """The port `address` has the base, from a counter. The offset is in the field."""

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


class Bus(DecodedUnit):
    def __init__(self, image: Image) -> None:
        super().__init__(image, Unit.BUS)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.d.comb += [self.d.data.eq(self.a), self.d.enable.eq(self.named)]
        return m

"""The constant ROM, whose block RAM holds the store too.

    address, the base; the offset ──┐
    the bus's word of the store ────┴──▶ constants │ store │ 0 ──▶ d, or `recalled`

An address may come from a counter that the word before has only just written, and yet the number
is due in the same clock. So the memory is read on the falling edge, in the middle of that clock.
It has a second port for reading only if some word has both a `load` and a `recall`.
"""

from amaranth import Cat, ClockDomain, ClockSignal, Module, Mux, Signal, Value, signed
from amaranth.lib import wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

from decsim.machine.image import Image
from decsim.machine.isa import ADDRESS_BITS, Unit
from decsim.machine.number import EXPONENT_BITS
from decsim.rtl.units.decoder import DecodedUnit, Source
from decsim.rtl.units.gates import is_below

_MOST_IN_LOGIC = 16  # constants: one look-up table for each of their bits


def has_one_port(image: Image) -> bool:
    both = (word for word in image.program if Unit.ROM in word and Unit.BUS in word)
    return all(word[Unit.BUS].name != "recall" for word in both)


def store_ports(image: Image) -> dict[str, wiring.Member]:
    """As the memory has them. A word that is not `held` reads 0."""
    number, word = image.constant_bits, range(image.store_words)
    reading = {"recalls": In(1), "word": In(word), "held": In(1), "recalled": Out(number)}
    writing = {"write": In(1), "saved": In(number)}
    return {**reading, **writing} if image.store_words else {}


class ConstantRom(DecodedUnit):
    def __init__(self, image: Image) -> None:
        super().__init__(image, Unit.ROM, missing=Out(1), **store_ports(image))

    def sources(self, slot: str) -> list[Source]:
        return [Source(self.unit, self.d, enable=~self.missing)]

    def elaborate(self, platform: object) -> Module:
        m, constants = Module(), [constant.packed for constant in self.image.constants]
        place = Signal(signed(EXPONENT_BITS + 1))
        m.d.comb += [
            place.eq(self.address + self.field.address[:ADDRESS_BITS]),
            self.missing.eq(self.named & ~is_below(place, len(constants))),
        ]
        if constants or self.image.store_words:
            self._memory(m, constants, place)
        return m

    def _memory(self, m: Module, constants: list[int], place: Value) -> None:
        """The store and its zeros begin at powers of two, so their addresses need no adder."""
        words = self.image.store_words
        word_bits = max(words - 1, 0).bit_length()
        bits = max((len(constants) - 1).bit_length(), word_bits + 1)
        depth = (1 << bits) + (2 << word_bits) if words else len(constants)
        m.domains.falling = ClockDomain(clk_edge="neg", reset_less=True, local=True)
        attrs = {"ram_style": "block"} if words or depth > _MOST_IN_LOGIC else {}
        memory = Memory(shape=self.image.constant_bits, depth=depth, init=constants, attrs=attrs)
        m.submodules.constants = memory
        first = memory.read_port(domain="falling")
        m.d.comb += [
            ClockSignal("falling").eq(ClockSignal()),
            first.addr.eq(place[:bits]),
            self.d.eq(first.data),
        ]
        if not words:
            return
        written = self.word | 1 << bits
        read = Cat(self.word, ~self.held) | 1 << bits
        second = first if has_one_port(self.image) else memory.read_port(domain="falling")
        port = memory.write_port()
        m.d.comb += [
            second.addr.eq(Mux(self.recalls, read, place[:bits]) if second is first else read),
            self.recalled.eq(second.data),
            port.addr.eq(written),
            port.data.eq(self.saved),
            port.en.eq(self.write),
        ]

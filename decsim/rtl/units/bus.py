"""The bus, which copies a whole number with its sign and exponent, and the store on it.

    a ──┬──────────────────┬──▶ d
        └──▶ store[n] ─────┘

The store's words lie in the constant ROM's memory. One bit a word says whether this call has saved
anything there; `begin` clears those bits. Those of the words of state outlast `begin` and a reset,
and only `clear` clears them.
"""

from amaranth import Cat, Module, Mux, ResetSignal, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from decsim.machine.image import Image
from decsim.machine.isa import ARRAY_SIZE_BITS, MAX_STORE_WORDS, STORE_OPERATIONS, Unit
from decsim.rtl.units.constant_rom import has_one_port, store_ports
from decsim.rtl.units.decoder import DecodedUnit, Source
from decsim.rtl.units.gates import is_below, kept_apart, number_layout

STATE_WORD_BITS = (MAX_STORE_WORDS - 1).bit_length()


def state_ports(image: Image) -> dict[str, wiring.Member]:
    number = image.constant_bits
    ports = {"state_word": In(STATE_WORD_BITS), "state": Out(number), "state_in": In(number)}
    return {**ports, "state_write": In(1), "clear": In(1)} if image.state else {}


class Bus(DecodedUnit):
    def __init__(self, image: Image) -> None:
        more = {"busy": In(1), "missing": Out(1), **state_ports(image)} if image.state else {}
        more |= {name: port.flip() for name, port in store_ports(image).items()}
        super().__init__(image, Unit.BUS, begin=In(1), retire=In(1), **more)

    def sources(self, slot: str) -> list[Source]:
        """A recalled word goes to the registers as a constant does, if they share a port."""
        if not self.image.store_words:
            return super().sources(slot)
        moved, recalled = self.d, number_layout(self.machine)(self.recalled)
        memory = Unit.ROM if has_one_port(self.image) else "store"
        return [Source(Unit.BUS, moved, ("move",)), Source(memory, recalled, ("recall",))]

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.d.comb += self.d.eq(self.a)
        if self.image.state or self.used & {*STORE_OPERATIONS}:
            self._address_store(m)
        return m

    def _address_store(self, m: Module) -> None:
        words, scratch = self.image.store_words, self.image.state_words.start
        saved, kept = Signal(scratch), Signal(words - scratch, reset_less=True)
        exists, place = Signal(), Signal(range(words))
        index, first, size = self.n.as_unsigned(), 0, words
        m.d.comb += self.recalls.eq(self.does("recall"))
        data, write = Value.cast(self.a), self.retire & self.does("save")
        if self.image.state:  # between calls, the ports have the store
            array = self.code("array")
            index = Mux(self.busy, index, self.state_word)
            first = Mux(self.busy, array[ARRAY_SIZE_BITS:], scratch)
            size = Mux(self.busy, Mux(array.any(), array[:ARRAY_SIZE_BITS], words), len(kept))
            data = Mux(self.busy, data, self.state_in)
            write = Mux(self.busy, write & ~ResetSignal(), self.state_write)
            m.d.comb += [
                self.recalls.eq(self.does("recall") | ~self.busy),
                self.state.eq(self.recalled),
                self.missing.eq(self.does(*STORE_OPERATIONS) & ~exists),
            ]
            with m.If(self.clear):
                m.d.sync += kept.eq(0)
            with m.Elif(self.write):
                m.d.sync += kept.eq(kept | (1 << place)[scratch:])
        m.d.comb += [
            exists.eq(index < size if self.image.state else is_below(index, words)),
            place.eq(first + index if self.image.state else index),
            self.word.eq(place),
            self.held.eq(kept_apart(m, "held", _is_set, exists, Cat(saved, kept), place)),
            self.saved.eq(data),
            self.write.eq(write & exists),
        ]
        with m.If(self.begin):
            m.d.sync += saved.eq(0)
        with m.Elif(self.write):
            m.d.sync += saved.eq(saved | 1 << place)


def _is_set(exists: Value, bits: Value, place: Value) -> Value:
    return exists & (bits >> place)[0]

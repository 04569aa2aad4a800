"""The bus, which copies a whole number with its sign and exponent, and the store on it.

    a ──┬──────────────────┬──▶ d
        └──▶ store[n] ─────┘

The store is read without a clock, since n may be a counter that the word before has only just
written. One bit a word says whether this call has saved anything there; `begin` clears those bits.
Those of the words of state outlast `begin` and a reset, and only `clear` clears them.
"""

from amaranth import Cat, Module, Mux, ResetSignal, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

from decsim.machine.image import Image
from decsim.machine.isa import ARRAY_SIZE_BITS, MAX_STORE_WORDS, STORE_OPERATIONS, Unit
from decsim.rtl.units.decoder import DecodedUnit

STATE_WORD_BITS = (MAX_STORE_WORDS - 1).bit_length()


def state_ports(image: Image) -> dict[str, wiring.Member]:
    number = image.constant_bits
    ports = {"state_word": In(STATE_WORD_BITS), "state": Out(number), "state_in": In(number)}
    return {**ports, "state_write": In(1), "clear": In(1)} if image.state else {}


class Bus(DecodedUnit):
    def __init__(self, image: Image) -> None:
        more = {"busy": In(1), "missing": Out(1), **state_ports(image)} if image.state else {}
        super().__init__(image, Unit.BUS, begin=In(1), retire=In(1), **more)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        if self.image.state or self.used & {*STORE_OPERATIONS}:
            data = Mux(self.does("move"), self.a, self._store(m))
            m.d.comb += [self.d.data.eq(data), self.d.enable.eq(self.does("move", "recall"))]
        else:
            m.d.comb += [self.d.data.eq(self.a), self.d.enable.eq(self.named)]
        return m

    def _store(self, m: Module) -> Value:
        """Build the store, and return its word n."""
        words, scratch = self.image.store_words, self.image.state_words.start
        m.submodules.store = store = Memory(shape=self.image.constant_bits, depth=words, init=[])
        writing, reading = store.write_port(), store.read_port(domain="comb")
        saved, kept = Signal(scratch), Signal(words - scratch, reset_less=True)
        exists, place = Signal(), Signal(range(words))
        held = Mux(exists & (Cat(saved, kept) >> place)[0], reading.data, 0)
        index, first, size = self.n.as_unsigned(), 0, words
        data, write = Value.cast(self.a), self.retire & self.does("save")
        if self.image.state:  # between calls, the ports have the store
            array = self.code("array")
            index = Mux(self.busy, index, self.state_word)
            first = Mux(self.busy, array[ARRAY_SIZE_BITS:], scratch)
            size = Mux(self.busy, Mux(array.any(), array[:ARRAY_SIZE_BITS], words), len(kept))
            data = Mux(self.busy, data, self.state_in)
            write = Mux(self.busy, write & ~ResetSignal(), self.state_write)
            m.d.comb += [
                self.state.eq(held),
                self.missing.eq(self.does(*STORE_OPERATIONS) & ~exists),
            ]
            with m.If(self.clear):
                m.d.sync += kept.eq(0)
            with m.Elif(writing.en):
                m.d.sync += kept.eq(kept | (1 << place)[scratch:])
        m.d.comb += [
            exists.eq(index < size),
            place.eq(Mux(exists, first + index, 0)),
            reading.addr.eq(place),
            writing.addr.eq(place),
            writing.data.eq(data),
            writing.en.eq(write & exists),
        ]
        with m.If(self.begin):
            m.d.sync += saved.eq(0)
        with m.Elif(writing.en):
            m.d.sync += saved.eq(saved | 1 << place)
        return held

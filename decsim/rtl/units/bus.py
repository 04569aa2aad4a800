"""The bus, which copies a whole number with its sign and exponent, and the store on it.

    a ──┬──────────────────┬──▶ d
        └──▶ store[n] ─────┘

The store is read without a clock, since n may be a counter that the word before has only just
written. One bit a word says whether this call has saved anything there; `begin` clears those bits.
"""

from amaranth import Module, Mux, Signal, Value
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In

from decsim.machine.image import Image
from decsim.machine.isa import STORE_OPERATIONS, Unit
from decsim.rtl.units.decoder import DecodedUnit


class Bus(DecodedUnit):
    def __init__(self, image: Image) -> None:
        super().__init__(image, Unit.BUS, begin=In(1), retire=In(1))

    def elaborate(self, platform: object) -> Module:
        m = Module()
        if self.used & {*STORE_OPERATIONS}:
            data = Mux(self.does("move"), self.a, self._store(m))
            m.d.comb += [self.d.data.eq(data), self.d.enable.eq(self.does("move", "recall"))]
        else:
            m.d.comb += [self.d.data.eq(self.a), self.d.enable.eq(self.named)]
        return m

    def _store(self, m: Module) -> Value:
        """Build the store, and return its word n."""
        words = self.image.store_words
        m.submodules.store = store = Memory(shape=self.image.constant_bits, depth=words, init=[])
        writing, reading = store.write_port(), store.read_port(domain="comb")
        saved, exists, place = Signal(words), Signal(), Signal(range(words))
        m.d.comb += [
            exists.eq(self.n.as_unsigned() < words),
            place.eq(Mux(exists, self.n, 0)),
            reading.addr.eq(place),
            writing.addr.eq(place),
            writing.data.eq(self.a),
            writing.en.eq(self.retire & self.does("save") & exists),
        ]
        with m.If(self.begin):
            m.d.sync += saved.eq(0)
        with m.Elif(writing.en):
            m.d.sync += saved.eq(saved | 1 << place)
        return Mux(exists & (saved >> place)[0], reading.data, 0)

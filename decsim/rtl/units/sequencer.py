"""The sequencer, with the control ROM.

    begin, entry ──┐
    label, when ───┤ next address ──▶ control ROM ──▶ word
    stack ─────────┘       └────────▶ address, busy, done, fault

`when` is the bit as the word leaves it. The ROM is read on the clock edge that retires a word, at
the address of the next, so it can be block RAM and yet a taken branch costs nothing more.
"""

from amaranth import Module, Mux, Signal, Value
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

from decsim.machine.image import Image
from decsim.machine.isa import ADDRESS_BITS, STACK_DEPTH, Unit
from decsim.machine.outcome import Fault
from decsim.rtl.units.decoder import DecodedUnit

FAULT_BITS = max(Fault).bit_length()


class SequencerCircuit(DecodedUnit):
    def __init__(self, image: Image) -> None:
        super().__init__(
            image,
            Unit.SEQUENCER,
            begin=In(1),
            entry=In(ADDRESS_BITS),
            retire=In(1),
            unit_fault=In(FAULT_BITS),
            word=Out(image.word_bits),
            address=Out(range(max(len(image.words), 2))),
            busy=Out(1),
            done=Out(1),
            fault=Out(FAULT_BITS),
        )
        places = range(len(image.words) + 1)  # a call in the last word pushes the end of the ROM
        self.stack = [Signal(places, name=f"stack_{k}") for k in range(STACK_DEPTH)]  # 0: the top
        self.depth = Signal(range(STACK_DEPTH + 1))

    def elaborate(self, platform: object) -> Module:
        m, words = Module(), self.image.words
        rom = Memory(shape=self.image.word_bits, depth=len(words), init=words)
        m.submodules.microcode = rom
        fetch = rom.read_port()
        following, target = Signal.like(self.stack[0]), Signal(ADDRESS_BITS + 1)
        taken, ends, fault = Signal(), Signal(), Signal(FAULT_BITS)
        m.d.comb += [
            self.word.eq(fetch.data),
            following.eq(self.address + 1),
            target.eq(Mux(self.does("return"), self.stack[0], self.label)),
            taken.eq(self.named & self.when),
        ]

        # The condition comes late in the clock, so both ways are judged before it chooses one.
        with m.If(self.begin):
            m.d.comb += fault.eq(self._beyond(self.entry))
        with m.Elif(self.unit_fault.any()):
            m.d.comb += fault.eq(self.unit_fault)
        with m.Elif(~taken):
            m.d.comb += fault.eq(self._beyond(following))
        with m.Elif(self.does("halt") | self.does("return") & (self.depth == 0)):
            m.d.comb += ends.eq(1)
        with m.Elif(self.does("call") & (self.depth == STACK_DEPTH)):
            m.d.comb += fault.eq(Fault.STACK_OVERFLOW)
        with m.Else():
            m.d.comb += fault.eq(self._beyond(target))

        steps, stops = self.begin | self.retire, ends | fault.any()
        m.d.comb += [
            fetch.addr.eq(Mux(self.begin, self.entry, Mux(taken, target, following))),
            fetch.en.eq(steps & ~stops),
        ]
        with m.If(steps):
            m.d.sync += [self.busy.eq(~stops), self.done.eq(stops), self.fault.eq(fault)]
        with m.If(fetch.en):
            m.d.sync += self.address.eq(fetch.addr)
        with m.If(self.begin):
            m.d.sync += self.depth.eq(0)
        with m.Elif(fetch.en & taken & self.does("call")):
            m.d.sync += [
                a.eq(b) for a, b in zip(self.stack, [following, *self.stack], strict=False)
            ]
            m.d.sync += self.depth.eq(self.depth + 1)
        with m.Elif(fetch.en & taken & self.does("return")):
            m.d.sync += [a.eq(b) for a, b in zip(self.stack, self.stack[1:], strict=False)]
            m.d.sync += self.depth.eq(self.depth - 1)
        return m

    def _beyond(self, address: Value) -> Value:
        return Mux(address < len(self.image.words), 0, Fault.END_OF_ROM)

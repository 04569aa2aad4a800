"""The sequencer, with the control ROM.

    begin, entry ──┐
    label, when ───┤ next address ──▶ control ROM ──▶ word
    stack ─────────┘       └────────▶ address, busy, done, fault

`when` is the bit as the word leaves it. The ROM is read on the clock edge that retires a word, at
the address of the next, so it can be block RAM and yet a taken branch costs nothing more.
"""

from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

from decsim.machine.image import Image
from decsim.machine.isa import ADDRESS_BITS, STACK_DEPTH, Unit
from decsim.machine.outcome import Fault
from decsim.rtl.units.control_rom import ControlRom
from decsim.rtl.units.decoder import DecodedUnit
from decsim.rtl.units.gates import is_below, kept_apart, one_of

FAULT_BITS = max(Fault).bit_length()


class SequencerCircuit(DecodedUnit):
    def __init__(self, image: Image) -> None:
        self._contents = ControlRom(image)
        super().__init__(
            image,
            Unit.SEQUENCER,
            begin=In(1),
            entry=In(ADDRESS_BITS),
            retire=In(1),
            unit_fault=In(FAULT_BITS),
            word=Out(image.word_bits),
            held=Out(self._contents.bits),
            address=Out(range(max(len(image.words), 2))),
            busy=Out(1),
            done=Out(1),
            fault=Out(FAULT_BITS),
        )
        places = range(len(image.words) + 1)  # a call in the last word pushes the end of the ROM
        self.stack = [
            Signal(places, name=f"stack_{k}", reset_less=True) for k in range(STACK_DEPTH)
        ]
        self.depth = Signal(range(STACK_DEPTH + 1))

    def elaborate(self, platform: object) -> Module:
        m, contents = Module(), self._contents
        rom = Memory(shape=contents.bits, depth=contents.depth, init=contents.words)
        m.submodules.microcode = rom
        fetch = rom.read_port()
        contents.decode(m, fetch.data, self.word)
        following, top = Signal.like(self.stack[0]), Signal.like(self.stack[0])
        m.d.comb += [
            self.held.eq(fetch.data),
            following.eq(self.address + 1),
            top.eq(one_of((self.depth == k + 1, each) for k, each in enumerate(self.stack))),
        ]
        for k, each in enumerate(self.stack):  # only `depth` tells whether the call was taken
            with m.If(self.depth == k):
                m.d.sync += each.eq(following)

        # The condition comes late in the clock, so both ways are worked out before it chooses one.
        calls, returns = self.does("call"), self.does("return")
        ends = self.does("halt") | returns & (self.depth == 0)
        overflow = Mux(calls & (self.depth == STACK_DEPTH), Fault.STACK_OVERFLOW, 0)
        onward = self._step(
            Mux(self.begin, self.entry, following),
            self.depth,
            Mux(self.begin, 0, self.unit_fault),
        )
        depth = self.depth + calls - returns
        taken = self._step(Mux(returns, top, self.label), depth, overflow, ends)
        may_branch = self.named & ~self.begin & ~self.unit_fault.any()
        step = kept_apart(
            m, "step", lambda a, b, c, d: Mux(a & b, c, d), self.when, may_branch, taken, onward
        )

        state = Cat(self.address, self.depth, self.fault, self.busy, self.done)
        m.d.comb += [fetch.addr.eq(step[len(state) :]), fetch.en.eq(self.begin | self.retire)]
        with m.If(fetch.en):
            m.d.sync += state.eq(step)
        with m.If(self.begin):
            m.d.sync += self.depth.eq(0)
        return m

    def _step(self, address: Value, depth: Value, fault: Value, ends: Value | int = 0) -> Value:
        """The sequencer's next state, and after that the address to fetch."""
        is_beyond = ~is_below(address, len(self.image.words)) & ~Value.cast(ends)
        fault = Mux(fault.any(), fault, Mux(is_beyond, Fault.END_OF_ROM, 0))
        stops, bits = fault.any() | ends, len(self.address)
        address = Cat(address, Const(0, bits))[:bits]
        kept = Mux(stops, self.address, address), Mux(stops, self.depth, depth)[: len(self.depth)]
        return Cat(*kept, Cat(fault, Const(0, FAULT_BITS))[:FAULT_BITS], ~stops, stops, address)

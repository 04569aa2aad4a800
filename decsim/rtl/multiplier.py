"""The multiplier.

    a ──▶ multiplicand, or its multiples ──▶ adder ──▶ high │ low ──▶ d, normal, sticky
    b ──▶ low, whose last tetrad steers        ▲────────┘

It takes its operands as the word with `multiply` retires, and then works by itself:

    shift-add   a pass for each unit of low's last tetrad, then a clock to shift; `width` times
    digit       eight passes to store the multiples; then `width` passes, each with its shift

Meanwhile `stall` is high for any word that names it.
"""

from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib.wiring import In, Out

from decsim.machine.description import MultiplierKind
from decsim.machine.image import Image
from decsim.machine.isa import Status, Unit
from decsim.rtl.adder import Adder, MultiplesCircuit
from decsim.rtl.decoder import DecodedUnit
from decsim.rtl.gates import one_of, tetrads


class MultiplierCircuit(DecodedUnit):
    def __init__(self, image: Image) -> None:
        status = Status.NORMAL, Status.STICKY
        super().__init__(image, Unit.MULTIPLIER, *status, retire=In(1), stall=Out(1))
        self.high = Signal(4 * self.machine.length)
        self.low = Signal(4 * self.machine.width)
        self.digits_left = Signal(range(self.machine.length))

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.adder = adder = Adder(self.machine)
        begin, busy = Signal(), Signal()
        m.d.comb += [
            begin.eq(self.retire & self.does("multiply")),
            busy.eq(self.digits_left != 0),
            self.stall.eq(self.named & busy),
            adder.take.eq(adder.run & adder.last),
        ]
        by_digit = self.machine.multiplier is MultiplierKind.DIGIT
        (self._by_digit if by_digit else self._shift_add)(m, adder, begin, busy)
        with m.If(begin):
            m.d.sync += [
                self.high.eq(0),
                self.low.eq(self.b[:-4]),
                self.digits_left.eq(self.machine.width),
            ]
        self._collect(m)
        return m

    def _shift_add(self, m: Module, adder: Adder, begin: Value, busy: Value) -> None:
        multiplicand, digit = Signal.like(self.low), self.low[:4]
        m.d.comb += [
            adder.a.eq(self.high),
            adder.b.eq(multiplicand),
            adder.run.eq(busy & digit.any()),
        ]
        with m.If(begin):
            m.d.sync += multiplicand.eq(self.a[:-4])
        with m.If(adder.take):
            m.d.sync += [self.high.eq(adder.total), digit.eq(digit - 1)]
        with m.Elif(busy & ~adder.run):
            self._shift(m, self.high)

    def _by_digit(self, m: Module, adder: Adder, begin: Value, busy: Value) -> None:
        m.submodules.multiples = multiples = MultiplesCircuit(self.machine)
        m.d.comb += [
            multiples.load.eq(begin),
            multiples.a.eq(self.a[:-4]),
            multiples.store.eq(adder.take & ~multiples.full),
            multiples.total.eq(adder.total),
            multiples.digit.eq(Mux(multiples.full, self.low[:4], 1)),
            adder.a.eq(Mux(multiples.full, self.high, multiples.latest)),
            adder.b.eq(multiples.multiple),
            adder.run.eq(busy),
        ]
        with m.If(adder.take & multiples.full):
            self._shift(m, adder.total)

    def _shift(self, m: Module, high: Value) -> None:
        m.d.sync += [
            Cat(self.low, self.high).eq(Cat(self.low, high)[4:]),
            self.digits_left.eq(self.digits_left - 1),
        ]

    def _collect(self, m: Module) -> None:
        high, low = self.high, self.low
        taken = {"high": high, "low": low, "tenfold": Cat(low[-4:], high[:-4])}
        dropped = self.does("high") & low[-4:].any() | self.does("high", "tenfold") & low[:-4].any()
        m.d.comb += [
            self.d.data.eq(one_of((self.does(name), value) for name, value in taken.items())),
            self.d.enable.eq(self.does(*taken)),
            self.report(self.d.enable, {Status.NORMAL: tetrads(high)[1].any()}),
            self.report(dropped, {Status.STICKY: Const(1)}),
        ]

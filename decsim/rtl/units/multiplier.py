"""The multiplier.

    a ──▶ multiplicand, or its multiples ──▶ adder ──▶ high │ low ──▶ d, normal, sticky
    b ──▶ low, whose last tetrad steers        ▲────────┘

It takes its operands as the word with `multiply` retires, and then works by itself:

    shift-add   a pass for each unit of low's last tetrad, then a clock to shift; `width` times
    signed      the same for that tetrad recoded to −5 … 5, and a last pass if b is 0.5 or more
    digit       eight passes to store the multiples; then `width` passes, each with its shift
    array       `multiplier_clocks` clocks, with a tetrad of low for each row of adders in each

Meanwhile `stall` is high for any word that names it.
"""

from amaranth import Cat, Const, Module, Mux, Signal, Value, signed
from amaranth.lib.wiring import In, Out

from decsim.machine.description import MultiplierKind
from decsim.machine.image import Image
from decsim.machine.isa import Unit
from decsim.machine.multiplier import recoded
from decsim.rtl.units.adder import Adder, MultiplesCircuit
from decsim.rtl.units.array import AdderArray
from decsim.rtl.units.decoder import DecodedUnit, Source
from decsim.rtl.units.gates import tetrads, truth_table


class MultiplierCircuit(DecodedUnit):
    def __init__(self, image: Image) -> None:
        super().__init__(image, Unit.MULTIPLIER, retire=In(1), stall=Out(1))
        self.high = Signal(4 * self.machine.length)
        self.low = Signal(4 * self.machine.width)
        self.digits_left = Signal(range(self.machine.length))
        array = self.machine.multiplier is MultiplierKind.ARRAY
        self.count = Signal(range(self.machine.multiplier_clocks + 1) if array else signed(4))

    def sources(self, slot: str) -> list[Source]:
        """The register file's selectors choose among the parts of the product."""
        high, low = self.high, self.low
        parts = {"high": high, "low": low, "tenfold": Cat(low[-4:], high[:-4])}
        return [Source(name, part, (name,)) for name, part in parts.items()]

    def elaborate(self, platform: object) -> Module:
        m, kind = Module(), self.machine.multiplier
        begin, busy, shifting = Signal(), Signal(), self.digits_left != 0
        counts = kind in (MultiplierKind.SIGNED, MultiplierKind.ARRAY)
        m.d.comb += [
            begin.eq(self.retire & self.does("multiply")),
            busy.eq(shifting | self.count.any() if counts else shifting),
            self.stall.eq(self.named & busy),
        ]
        circuits = {
            MultiplierKind.SHIFT_ADD: self._shift_add,
            MultiplierKind.SIGNED: self._signed,
            MultiplierKind.DIGIT: self._by_digit,
            MultiplierKind.ARRAY: self._array,
        }
        circuits[kind](m, begin, busy)
        with m.If(begin):
            m.d.sync += [
                self.high.eq(0),
                self.low.eq(self.b[:-4]),
                self.digits_left.eq(self.machine.width),
            ]
        m.d.comb += [
            self.normal.eq(tetrads(self.high)[1].any()),
            self.sticky.eq(self.does("high") & self.low[-4:].any() | self.low[:-4].any()),
        ]
        return m

    def _adder(self, m: Module) -> Adder:
        m.submodules.adder = adder = Adder(self.machine)
        m.d.comb += adder.take.eq(adder.run & adder.last)
        return adder

    def _shift_add(self, m: Module, begin: Value, busy: Value) -> None:
        adder = self._adder(m)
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

    def _signed(self, m: Module, begin: Value, busy: Value) -> None:
        adder, count = self._adder(m), self.count
        multiplicand = Signal.like(self.low)
        m.d.comb += [
            adder.a.eq(self.high),
            adder.b.eq(multiplicand),
            adder.subtract.eq(count[-1]),
            adder.run.eq(count.any()),
        ]
        with m.If(adder.take):
            m.d.sync += [self.high.eq(adder.total), count.eq(count + Mux(count[-1], 1, -1))]
        with m.Elif(busy & ~adder.run):
            negative = _five_or_more(self.high[-4:])
            self._shift(m, Cat(self.high, Mux(negative, 9, 0)))
            before = Mux(self.digits_left == 1, 0, self.low[4:8])
            m.d.sync += count.eq(_recoded(before, _five_or_more(self.low[:4])))
        with m.If(begin):
            m.d.sync += [multiplicand.eq(self.a[:-4]), count.eq(_recoded(self.b[:4], Const(0)))]

    def _array(self, m: Module, begin: Value, busy: Value) -> None:
        m.submodules.array = array = AdderArray(self.machine)
        multiplicand, register = Signal.like(self.low), Cat(self.low, self.high)
        rows, left = self.machine.array_rows, self.digits_left
        m.d.comb += [array.a.eq(multiplicand), array.register.eq(register)]
        with m.If(left >= rows):
            m.d.sync += [register.eq(array.after[rows - 1]), left.eq(left - rows)]
        if rest := self.machine.width % rows:
            with m.Elif(left.any()):
                m.d.sync += [register.eq(array.after[rest - 1]), left.eq(0)]
        with m.If(begin):
            m.d.sync += [
                multiplicand.eq(self.a[:-4]),
                self.count.eq(self.machine.multiplier_clocks),
            ]
        with m.Elif(busy):
            m.d.sync += self.count.eq(self.count - 1)

    def _by_digit(self, m: Module, begin: Value, busy: Value) -> None:
        adder = self._adder(m)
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


def _five_or_more(digit: Value) -> Value:
    return truth_table(digit, 1, lambda row: row >= 5)


def _recoded(digit: Value, raised: Value) -> Value:
    """`raised` says that the digit after this one is 5 or more."""
    return truth_table(Cat(digit, raised), 4, lambda row: recoded(row % 16, 5 * (row // 16)))

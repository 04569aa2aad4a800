"""A BCD adder, and the store of multiples that the `digit` multiplier and divider fill with one.

    a, b ──▶ `adder_tetrads` of each ──▶ decimal adder ──▶ the tetrads made so far ──▶ total
                                           ▲      │
                                           └ carry┘

A pass takes `pass_clocks` clocks with `run` high, and its operands must stand still meanwhile.
In the last of them `last` is high, and `total` and `carry_out` are valid. The adder stays there
until `take` readies it for the next pass.
"""

from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from decsim.machine.description import Description
from decsim.rtl.units.gates import one_of, truth_table


class Adder(wiring.Component):
    def __init__(self, machine: Description) -> None:
        self.machine, bits = machine, 4 * machine.length
        operands = {"a": In(bits), "b": In(bits), "subtract": In(1), "carry_in": In(1)}
        results = {"total": Out(bits), "carry_out": Out(1)}  # a borrow, when subtracting
        super().__init__({**operands, **results, "run": In(1), "take": In(1), "last": Out(1)})

    def elaborate(self, platform: object) -> Module:
        m, clocks, bits = Module(), self.machine.pass_clocks, 4 * self.machine.adder_tetrads
        if clocks == 1:
            total, carries = self._add(m, self.a, self.b, self.carry_in)
            m.d.comb += [self.total.eq(total), self.carry_out.eq(carries[-1]), self.last.eq(1)]
            return m

        step, carry, made = Signal(range(clocks)), Signal(), Signal(bits * (clocks - 1))
        a, b = Signal(bits), Signal(bits)
        for part, whole in ((a, self.a), (b, self.b)):
            m.d.comb += part.eq(
                one_of((step == k, whole[k * bits :][:bits]) for k in range(clocks))
            )
        total, carries = self._add(m, a, b, Mux(step == 0, self.carry_in, carry))
        m.d.comb += [
            self.total.eq(Cat(made, total)),
            self.carry_out.eq(carries[(self.machine.length - 1) % self.machine.adder_tetrads]),
            self.last.eq(step == clocks - 1),
        ]
        with m.If(self.take):
            m.d.sync += step.eq(0)
        with m.Elif(self.run & ~self.last):
            m.d.sync += [step.eq(step + 1), carry.eq(carries[-1]), made.eq(Cat(made, total)[bits:])]
        return m

    def _add(self, m: Module, a: Value, b: Value, carry: Value) -> tuple[Value, list[Value]]:
        """The total, and the carry out of each tetrad from the low end, on one binary carry chain.

        With b + 6, or 15 − b, in place of b, a tetrad carries in binary just when it does in
        decimal, and one that does not carry is 6 too great. A fifth bit after each tetrad passes
        the carry on, and shows it.
        """
        lows = range(0, len(a), 4)
        addend, binary = Signal(5 * len(lows)), Signal(5 * len(lows))
        for k, low in enumerate(lows):
            digit = b[low : low + 4]
            excess = truth_table(digit, 4, lambda digit: digit + 6)
            m.d.comb += addend[5 * k :][:4].eq(Mux(self.subtract, ~digit, excess))
        augend = Cat(Cat(a[low : low + 4], Const(1)) for low in lows)
        m.d.comb += binary.eq((Cat(Const(1), augend) + Cat(carry ^ self.subtract, addend))[1:])
        sums = [binary[5 * k :][:5] for k in range(len(lows))]
        total = Cat(Cat(s[0], truth_table(s[1:], 3, _corrected)) for s in sums)
        return total, [~s[4] ^ self.subtract for s in sums]


def _corrected(row: int) -> int:
    """The upper three bits of a tetrad, less 6 if the bit above them says that it did not carry."""
    return row - 3 if row & 8 else row


class MultiplesCircuit(wiring.Component):
    """1·a … 9·a. `load` takes a; then the unit's adder makes `latest` + a until the store is
    `full`, and each `store` pushes that `total` in. `multiple` is `digit`·a.
    """

    def __init__(self, machine: Description) -> None:
        bits = 4 * machine.length
        self.stored = {k: Signal(bits, name=f"times_{k}") for k in range(1, 10)}
        filling = {"store": In(1), "total": In(bits), "latest": Out(bits), "full": Out(1)}
        reading = {"digit": In(4), "multiple": Out(bits)}
        super().__init__({"load": In(1), "a": In(bits - 4), **filling, **reading})

    def elaborate(self, platform: object) -> Module:
        m, stored, missing = Module(), self.stored, Signal(range(9))
        m.d.comb += [
            self.full.eq(missing == 0),
            self.latest.eq(stored[9]),
            self.multiple.eq(one_of((self.digit == k, value) for k, value in stored.items())),
        ]
        with m.If(self.load):
            m.d.sync += [stored[1].eq(self.a), stored[9].eq(self.a), missing.eq(8)]
        with m.Elif(self.store):
            m.d.sync += [stored[9].eq(self.total), missing.eq(missing - 1)]
        with m.If(self.store):
            m.d.sync += [stored[k].eq(stored[k + 1]) for k in range(2, 9)]
        return m

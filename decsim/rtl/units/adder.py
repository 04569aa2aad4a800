"""A BCD adder, and the store of multiples that the `digit` multiplier and divider fill with one.

    a, b ──▶ `adder_tetrads` of each ──▶ decimal adder ──▶ the tetrads made so far ──▶ total
                                           ▲      │
                                           └ carry┘

A pass takes `pass_clocks` clocks with `run` high, and its operands must stand still meanwhile.
In the last of them `last` is high, and `total` and `carry_out` are valid. The adder stays there
until `take` readies it for the next pass.
"""

from typing import NamedTuple

from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from decsim.machine.description import Description
from decsim.rtl.units.gates import kept_apart, one_of, truth_table


class Addition(NamedTuple):
    total: Value
    carries: list[Value]  # out of each tetrad, from the low end
    zero: Value
    spill: Value  # the first tetrad is not 0


class Adder(wiring.Component):
    """One that `looks_ahead` is half as large again, and leaves time for selectors round it."""

    def __init__(self, machine: Description, *, looks_ahead: bool = False) -> None:
        self.machine, bits = machine, 4 * machine.length
        self._add = self._look_ahead if looks_ahead else self._ripple
        operands = {"a": In(bits), "b": In(bits), "subtract": In(1), "carry_in": In(1)}
        results = {
            "total": Out(bits),
            "zero": Out(1),
            "spill": Out(1),
            "carry_out": Out(1),
        }  # or a borrow
        super().__init__({**operands, **results, "run": In(1), "take": In(1), "last": Out(1)})

    def elaborate(self, platform: object) -> Module:
        m, clocks, bits = Module(), self.machine.pass_clocks, 4 * self.machine.adder_tetrads
        if clocks == 1:
            total, carries, zero, spill = self._add(m, self.a, self.b, self.carry_in)
            m.d.comb += [self.total.eq(total), self.zero.eq(zero), self.spill.eq(spill)]
            m.d.comb += [self.carry_out.eq(carries[-1]), self.last.eq(1)]
            return m

        step, carry, made = Signal(range(clocks)), Signal(), Signal(bits * (clocks - 1))
        a, b = Signal(bits), Signal(bits)
        for part, whole in ((a, self.a), (b, self.b)):
            m.d.comb += part.eq(
                one_of((step == k, whole[k * bits :][:bits]) for k in range(clocks))
            )
        total, carries, *_ = self._add(m, a, b, Mux(step == 0, self.carry_in, carry))
        m.d.comb += [
            self.total.eq(Cat(made, total)),
            self.zero.eq(self.total == 0),
            self.spill.eq(self.total[-4:].any()),
            self.carry_out.eq(carries[(self.machine.length - 1) % self.machine.adder_tetrads]),
            self.last.eq(step == clocks - 1),
        ]
        with m.If(self.take):
            m.d.sync += step.eq(0)
        with m.Elif(self.run & ~self.last):
            m.d.sync += [step.eq(step + 1), carry.eq(carries[-1]), made.eq(Cat(made, total)[bits:])]
        return m

    def _addend(self, digit: Value) -> Value:
        """With b + 6, or 15 − b, in place of b, a tetrad carries in binary just when it does in
        decimal, and one that does not carry is 6 too great."""
        return Mux(self.subtract, ~digit, truth_table(digit, 4, lambda digit: digit + 6))

    def _ripple(self, m: Module, a: Value, b: Value, carry: Value) -> Addition:
        """On one binary carry chain. A fifth bit after each tetrad passes the carry on, and shows
        it."""
        lows = range(0, len(a), 4)
        addend, binary = Signal(5 * len(lows)), Signal(5 * len(lows))
        for k, low in enumerate(lows):
            m.d.comb += addend[5 * k :][:4].eq(self._addend(b[low : low + 4]))
        augend = Cat(Cat(a[low : low + 4], Const(1)) for low in lows)
        m.d.comb += binary.eq(_binary_sum(augend, addend, carry ^ self.subtract))
        sums = [binary[5 * k :][:5] for k in range(len(lows))]
        total = Cat(Cat(s[0], truth_table(s[1:], 3, _corrected)) for s in sums)
        return Addition(total, [~s[4] ^ self.subtract for s in sums], total == 0, total[-4:].any())

    def _look_ahead(self, m: Module, a: Value, b: Value, carry: Value) -> Addition:
        """Each tetrad is added by itself. It makes a carry if that sum passes 15, and passes one on
        if it is 15; so the carries' own chain has one link for each tetrad.

        The total is 0 if each of those sums is 15 after a tetrad that carries, or else 6 or 16.
        """
        count = len(a) // 4
        sums = [Signal(5, name=f"sum_{k}") for k in range(count)]
        for k, each in enumerate(sums):
            m.d.comb += each.eq(a.word_select(k, 4) + self._addend(b.word_select(k, 4)))
        near_zero = kept_apart(m, "near_zero", _are_near_zero, *sums)
        makes, passes, first = Cat(s[4] for s in sums), Signal(count), carry ^ self.subtract
        m.d.comb += passes.eq(makes | Cat(near_zero[k] & s[3] & s[0] for k, s in enumerate(sums)))
        carries = Signal(count + 1)
        m.d.comb += carries.eq(_binary_sum(makes, passes, first) ^ makes ^ passes)
        zeros = map(_is_zero, near_zero, sums, Cat(first, passes))
        zero = kept_apart(m, "zero", Value.all, Cat(zeros))
        digits = (_digit(m, f"digit_{k}", s, *carries[k : k + 2]) for k, s in enumerate(sums))
        first_tetrad = near_zero[-1], sums[-1], carries[-2]
        spill = kept_apart(m, "spill", lambda *each: ~_is_zero(*each), *first_tetrad)
        return Addition(Cat(digits), [each ^ self.subtract for each in carries[1:]], zero, spill)


def _binary_sum(a: Value, b: Value, carry: Value) -> Value:
    return (Cat(Const(1), a) + Cat(carry, b))[1:]


def _are_near_zero(*sums: Value) -> Value:
    """Whether each is 6, 15 or 16, but for its lowest bit."""
    return Cat(truth_table(each[1:], 1, lambda upper: upper in (3, 7, 8)) for each in sums)


def _digit(m: Module, name: str, binary: Value, carry_in: Value, carry_out: Value) -> Value:
    """A tetrad of the total: its binary sum, plus the carry into it, plus 10 if none leaves it."""
    low = kept_apart(m, name, _low_bits, binary[:2], carry_in, carry_out)
    return Cat(low[:2], binary[2] ^ low[2], binary[3] ^ ~carry_out ^ binary[2] & low[2])


def _low_bits(binary: Value, carry_in: Value, carry_out: Value) -> Value:
    inputs = Cat(binary, carry_in, ~carry_out)
    return truth_table(inputs, 3, lambda row: row % 4 + row // 4 % 2 + row // 8 * 2)


def _is_zero(near_zero: Value, binary: Value, carry_in: Value) -> Value:
    return near_zero & (binary[0] == carry_in) & (binary[3] == carry_in)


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

"""The shifter.

    a, n ──▶ rotator and mask, or a register that moves a tetrad a clock ──▶ d, lost, sticky
    v ─────▶ one tetrad in, or out; or the count of zeros ─────────────────▶ d, e

A barrel shifter takes one clock. A serial one works while `run` is high, and holds the word with
`stall` until the clock of its last move. For `put`, the port `a` reads the register d.
"""

from typing import NamedTuple

from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib.wiring import In, Out

from decsim.machine.description import ShifterKind
from decsim.machine.image import Image
from decsim.machine.isa import Unit
from decsim.rtl.units.decoder import DecodedUnit
from decsim.rtl.units.gates import is_below, joined, kept_apart, one_of, tetrads, truth_table


class Shifted(NamedTuple):
    mantissa: Value
    cleared: Value  # bit k: tetrad k of `mantissa` counts as 0
    lost: Value
    zeros: Value
    tetrad: Value  # number n, if there is one


class Shifter(DecodedUnit):
    def __init__(self, image: Image) -> None:
        super().__init__(image, Unit.SHIFTER, run=In(1), retire=In(1), stall=Out(1))

    def elaborate(self, platform: object) -> Module:
        m, length, n = Module(), self.machine.length, self.n
        reached = Signal(length + 1)  # bit k: n is at least k
        digit, right, put = Signal(4), Signal(), Signal()
        m.d.comb += [
            reached.eq(Cat(~n[-1] & ~is_below(n[:-1], k) for k in range(length + 1))),
            digit.eq(Mux(put, _clamped(self.v, 9), 0)),
            right.eq(self.does("shr")),
            put.eq(self.does("put")),
        ]
        circuit = self._serial if self.machine.shifter is ShifterKind.SERIAL else self._barrel
        mantissa, cleared, lost, zeros, tetrad = circuit(m, reached[1:], right)
        replaced = Mux(put, reached[:-1] & ~reached[1:], cleared)
        m.d.comb += [
            self.d.eq(kept_apart(m, "put", _replaced, mantissa, replaced, digit)),
            self.e.eq(Mux(self.does("get"), Mux(reached[0] & ~reached[-1], tetrad, 0), zeros)),
            self.lost.eq(lost),
            self.sticky.eq(lost),
        ]
        return m

    def _barrel(self, m: Module, passed: Value, right: Value) -> Shifted:
        """One rotator serves both ways, and `get`; a mask clears the tetrads that came round."""
        length, turn = self.machine.length, Signal(range(self.machine.length))
        count, turns = self.n[: len(turn)], ~self.does("put") & ~self.n[-1]
        back = truth_table(count, len(turn), lambda n: (length - n) % (1 << len(turn)))
        m.d.comb += turn.eq(Mux(turns, Mux(right, back, count), 0))
        rotated = self.a
        for stage, turned in enumerate(turn):
            choices = rotated.rotate_left(4 << stage), rotated
            rotated = kept_apart(m, f"rotated_{stage}", Mux, turned, *choices)
        zeros = Signal(range(length), init=self.machine.width)
        for number, tetrad in reversed(list(enumerate(tetrads(self.a)[1:]))):
            with m.If(tetrad.any()):
                m.d.comb += zeros.eq(number)
        lost = (Cat(tetrad.any() for tetrad in tetrads(self.a))[::-1] & passed).any()
        return Shifted(rotated, Mux(right, passed, passed[::-1]), lost, zeros, rotated[-4:])

    def _serial(self, m: Module, passed: Value, right: Value) -> Shifted:
        """Zeros are counted by shifting left, until a digit stands after the point."""
        distance = Signal(range(self.machine.length + 1))
        m.d.comb += distance.eq(Mux(self.does("shl", "shr"), _clamped(self.n, len(passed)), 0))
        held, before, after = (Signal.like(self.a, name=n) for n in ("held", "before", "after"))
        moved, moves = Signal.like(distance), Signal.like(distance)
        was_lost, lost, moving, last = Signal(), Signal(), Signal(), Signal()
        counting, (_, first, second, *_) = self.does("zeros"), tetrads(before)
        m.d.comb += [
            before.eq(Mux(moved == 0, self.a, held)),
            moving.eq(Mux(counting, first == 0, distance != 0)),
            after.eq(Mux(moving, Mux(right, before[4:], before.shift_left(4)), before)),
            moves.eq(moved + moving),
            lost.eq(was_lost | moving & before[:4].any()),
            last.eq(Mux(counting, second.any() | (moves == self.machine.width), moves == distance)),
            self.stall.eq(moving & ~last),
        ]
        with m.If(self.retire):
            m.d.sync += [moved.eq(0), was_lost.eq(0)]
        with m.Elif(self.run & self.stall):
            m.d.sync += [held.eq(after), moved.eq(moves), was_lost.eq(lost)]
        place = self.n[: len(distance)]
        tetrad = one_of((place == k, each) for k, each in enumerate(tetrads(self.a)))
        return Shifted(after, Const(0), lost, moves, tetrad)


def _replaced(mantissa: Value, places: Value, digit: Value) -> Value:
    return joined(Mux(places[k], digit, tetrad) for k, tetrad in enumerate(tetrads(mantissa)))


def _clamped(integer: Value, most: int) -> Value:
    bits = most.bit_length()
    small = truth_table(integer[:bits], bits, lambda value: min(value, most))
    return Mux(integer[-1], 0, Mux(integer[bits:].any(), most, small))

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
from decsim.machine.isa import Operand, Status, Unit
from decsim.machine.microword import Instruction
from decsim.rtl.units.decoder import DecodedUnit
from decsim.rtl.units.gates import joined, one_of, tetrads, truth_table


class Shifted(NamedTuple):
    mantissa: Value
    lost: Value
    zeros: Value


class Shifter(DecodedUnit):
    def __init__(self, image: Image) -> None:
        status = Status.LOST, Status.STICKY
        super().__init__(image, Unit.SHIFTER, *status, run=In(1), retire=In(1), stall=Out(1))

    def code(self, slot: str) -> Value:
        code = super().code(slot)
        return Mux(self.does("put"), self.field.d, code) if slot == "a" else code

    def _operand(self, instruction: Instruction, slot: str) -> Operand | None:
        return instruction.operands.get("d" if (instruction.name, slot) == ("put", "a") else slot)

    def elaborate(self, platform: object) -> Module:
        m, length = Module(), self.machine.length
        place, distance = Signal(range(length + 1)), Signal(range(length + 1))
        digit, right, put = Signal(4), Signal(), Signal()
        m.d.comb += [
            place.eq(_clamped(self.n, length, if_negative=length)),  # `length` is no tetrad's place
            distance.eq(Mux(self.does("shl", "shr") & ~self.n[-1], place, 0)),
            digit.eq(_clamped(self.v, 9, if_negative=0)),
            right.eq(self.does("shr")),
            put.eq(self.does("put")),
        ]
        serial = self.machine.shifter is ShifterKind.SERIAL
        mantissa, lost, zeros = (self._serial if serial else self._barrel)(m, distance, right)
        written = (Mux(put & (place == k), digit, t) for k, t in enumerate(tetrads(mantissa)))
        got = one_of((place == k, tetrad) for k, tetrad in enumerate(tetrads(self.a)))
        m.d.comb += [
            self.d.data.eq(joined(written)),
            self.d.enable.eq(self.does("shl", "shr", "put")),
            self.e.data.eq(Mux(self.does("get"), got, zeros)),
            self.e.enable.eq(self.does("get", "zeros")),
            self.report(right, {Status.LOST: lost}),
            self.report(right & lost, {Status.STICKY: Const(1)}),
        ]
        return m

    def _barrel(self, m: Module, distance: Value, right: Value) -> Shifted:
        """One rotator serves both ways; a mask clears the tetrads that came round."""
        length = self.machine.length
        turn, wrapped = Signal.like(distance), Signal(length)
        last = truth_table(distance, length, lambda n: (1 << n) - 1)
        m.d.comb += [
            turn.eq(Mux(right, truth_table(distance, len(turn), lambda n: -n % length), distance)),
            wrapped.eq(Mux(right, last, last[::-1])),  # bit k is for tetrad k
        ]
        rotated = self.a
        for stage, turned in enumerate(turn):
            before, rotated = rotated, Signal.like(self.a, name=f"rotated_{stage}")
            m.d.comb += rotated.eq(Mux(turned, before.rotate_left(4 << stage), before))
        mantissa, zeros = Signal.like(self.a), Signal(range(length), init=self.machine.width)
        m.d.comb += mantissa.eq(
            joined(Mux(wrapped[k], 0, tetrad) for k, tetrad in enumerate(tetrads(rotated)))
        )
        for count, tetrad in reversed(list(enumerate(tetrads(self.a)[1:]))):
            with m.If(tetrad.any()):
                m.d.comb += zeros.eq(count)
        occupied = Cat(tetrad.any() for tetrad in tetrads(self.a))
        return Shifted(mantissa, (occupied[::-1] & last).any(), zeros)

    def _serial(self, m: Module, distance: Value, right: Value) -> Shifted:
        """Zeros are counted by shifting left, until a digit stands after the point."""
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
        return Shifted(after, lost, moves)


def _clamped(integer: Value, most: int, if_negative: int) -> Value:
    bits = most.bit_length()
    small = truth_table(integer[:bits], bits, lambda value: min(value, most))
    return Mux(integer[-1], if_negative, Mux(integer[bits:].any(), most, small))

"""The shifter: moves a mantissa by whole tetrads, and reads or writes one tetrad.

    a ──┤ shifter ├── d, and after a right shift the status bits lost and sticky
    n ──┘    └─────── e: a tetrad, or a count of zeros

A barrel shifter takes one clock. A serial one takes a clock for each tetrad moved or each zero
counted, and at least one, while the sequencer holds the word. `get` and `put` take one clock.

A shift is held to 0…length, and the digit for `put` to 0…9. A tetrad that the register does not
have reads as 0, and ignores `put`.
"""

from __future__ import annotations

from typing import NamedTuple

from decsim.machine.description import Description, ShifterKind
from decsim.machine.isa import Status
from decsim.machine.microword import Instruction
from decsim.machine.number import Tetrads
from decsim.machine.registers import Registers


class Shift(NamedTuple):
    tetrads: Tetrads
    distance: int
    right: bool = False
    moved: int = 0
    lost: bool = False

    @property
    def done(self) -> bool:
        return self.moved == self.distance

    def tick(self, machine: Description) -> Shift:
        tetrads, distance, right, moved, lost = self
        step = min(distance, 1) if machine.shifter is ShifterKind.SERIAL else distance
        if right:
            kept = len(tetrads) - step
            tetrads, lost = (0,) * step + tetrads[:kept], lost or any(tetrads[kept:])
        else:
            tetrads = tetrads[step:] + (0,) * step
        return Shift(tetrads, distance, right, moved + step, lost)


def begin(instruction: Instruction, old: Registers) -> Shift:
    name, operands = instruction
    tetrads = old.mantissa(operands["d" if name == "put" else "a"])
    if name in ("shl", "shr"):
        distance = min(max(old.integer(operands["n"]), 0), len(tetrads))
        return Shift(tetrads, distance, right=name == "shr")
    if name == "zeros":
        fraction = tetrads[1:]
        return Shift(tetrads, next((k for k, digit in enumerate(fraction) if digit), len(fraction)))
    return Shift(tetrads, 0)


def finish(instruction: Instruction, shift: Shift, old: Registers, new: Registers) -> None:
    name, operands = instruction
    tetrads = shift.tetrads
    if name in ("shl", "shr"):
        new.mantissas[operands["d"].index] = tetrads
        if name == "shr":
            new.bits[Status.LOST] = shift.lost
            new.bits[Status.STICKY] |= shift.lost
    elif name == "zeros":
        new.exponents[operands["e"].index] = shift.moved
    else:
        place = old.integer(operands["n"])
        exists = 0 <= place < len(tetrads)
        if name == "get":
            new.exponents[operands["e"].index] = tetrads[place] if exists else 0
        elif exists:
            digit = min(max(old.integer(operands["v"]), 0), 9)
            new.mantissas[operands["d"].index] = (*tetrads[:place], digit, *tetrads[place + 1 :])

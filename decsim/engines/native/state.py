"""The layout of the machine's state in compiled code, and how a microword accesses it."""

from collections.abc import Callable, Set

from decsim.engines.native.bcd import Tetrads
from decsim.engines.native.binary import Integers
from decsim.engines.native.ir import Cell, IrFunction, Value
from decsim.machine.isa import (
    BIT_NAMES,
    EXPONENT_NAMES,
    MAX_STORE_WORDS,
    MODE_NAMES,
    REGISTERS,
    STACK_DEPTH,
    Bit,
    Exponent,
    Place,
    Register,
    Status,
)
from decsim.machine.outcome import Fault

BYTES = 4608  # enough for the longest registers and the largest store

Mantissas = Tetrads | Integers


class StateCells:
    """Cells in the memory at `%state`, made in a function's first block.

    The multiplier and the divider have their results at once, and a clock at which they are ready.
    """

    def __init__(self, code: IrFunction, arithmetic: Mantissas) -> None:
        self.code, self.arithmetic, self.machine = code, arithmetic, arithmetic.machine
        self.wide = arithmetic.bits
        self.size = 0
        self.high, self.low, self.quotient, self.remainder = self._allot(self.wide, 4)
        mantissas = self._allot(self.wide, REGISTERS)
        self.multiplier_ready, self.divider_ready, self.depth, self.saved = self._allot(64, 4)
        exponents = self._allot(32, len(EXPONENT_NAMES + MODE_NAMES))
        self.stack = self._array(32, STACK_DEPTH)
        bits = self._allot(8, len(BIT_NAMES))
        self._cleared = self.size
        self.size += -self.size % 8
        mantissa, exponent, sign = (self._array(n, MAX_STORE_WORDS + 1) for n in (self.wide, 32, 8))
        self.store = sign, exponent, mantissa  # `saved` marks the words that hold anything
        self.cells: dict[Place, Cell] = {
            **{Register(k): cell for k, cell in enumerate(mantissas)},
            **{Exponent(k): cell for k, cell in enumerate(exponents)},
            **{Bit(k): cell for k, cell in enumerate(bits)},
        }

    def _allot(self, bits: int, count: int) -> list[Cell]:
        memory, start = Cell(self.code, 8, "%state"), self.size
        self.size += count * bits // 8
        return [memory.at(at)._replace(bits=bits) for at in range(start, self.size, bits // 8)]

    def _array(self, bits: int, count: int) -> Cell:
        first = Cell(self.code, 8, "%state").at(self.size)._replace(bits=bits)
        self.size += count * bits // 8
        return first

    def clear(self) -> None:
        self.code.emit(f"call void @llvm.memset(ptr %state, i8 0, i64 {self._cleared}, i1 false)")


class Word:
    """The registers during one word: reads see them as they were, and writes wait for `retire`."""

    def __init__(self, state: StateCells, wanted: Set[int]) -> None:
        self.state, self.code, self.machine = state, state.code, state.machine
        self.arithmetic, self._wanted = state.arithmetic, wanted
        self._new: dict[Place, Value] = {}
        self.faults: list[tuple[Value, Fault]] = []  # with conditions; the word retires first

    def mantissa(self, register: Register) -> Value:
        return self._old(register)

    def integer(self, operand: Exponent | int) -> Value:
        return self.code.constant(32, operand) if isinstance(operand, int) else self._old(operand)

    def bit(self, bit: Bit) -> Value:
        return self._old(Bit(bit.index)).sized(1) ^ int(bit.inverted)

    def new_bit(self, bit: Bit) -> Value:
        """A bit after this word's writes, which is what the sequencer tests."""
        new = self._new.get(Bit(bit.index))
        return self.bit(bit) if new is None else new ^ int(bit.inverted)

    def write(self, place: Place, value: Value) -> None:
        self._new[place] = value

    def report(self, status: Status, value: Callable[[], Value]) -> None:
        """Set a status bit, if anything can read it before it is set again."""
        if status in self._wanted:
            self._new[Bit(status)] = value()

    def drop(self, nonzero: Value) -> None:
        """Set `sticky` if the digits that an operation dropped were not all zero."""
        self._new[Bit(Status.STICKY)] = self.new_bit(Bit(Status.STICKY)) | nonzero

    def retire(self, read_later: Set[int]) -> None:
        for place, value in self._new.items():
            if not isinstance(place, Bit) or place.index not in self._wanted - read_later:
                self.state.cells[place].store(value)

    def _old(self, place: Place) -> Value:
        cell = self.state.cells[place]
        return cell.load() if place.index else self.code.constant(cell.bits, 0)

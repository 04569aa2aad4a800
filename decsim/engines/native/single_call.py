"""Runs one call on a translated image, without the arrays of a batch."""

import ctypes
from collections.abc import Callable, Sequence
from struct import Struct

from decsim.engines.native import columns, state
from decsim.engines.native.columns import GROUP
from decsim.engines.native.compiler import Library
from decsim.engines.native.cycle_log import LIMIT, RECORDS
from decsim.machine.description import Description
from decsim.machine.isa import ARGUMENTS, Flag
from decsim.machine.numbers.columns import FLAG_SETS, NO_RESULT_MASK

# The result's sign, exponent, head and tail, if any; the flags, cycles and microinstructions.
Ending = tuple[tuple[int, int, int, int] | None, frozenset[Flag], int, int]


class _Buffers:
    """The memory of one running call, and the addresses of its four parts."""

    def __init__(self, number_size: int, max_cycles: int) -> None:
        sizes = (
            state.BYTES // 8,
            RECORDS,
            len(ARGUMENTS) * number_size,
            len(columns.REPORT) + number_size,
        )
        self.parts = [(ctypes.c_int64 * size)() for size in sizes]
        _, control, self.operands, self.results = self.parts
        control[LIMIT] = max_cycles
        self.addresses = [ctypes.addressof(part) for part in self.parts]


class SingleCalls:
    """Rows are laid out as in `columns`. Threads may share it: a call has buffers to itself."""

    def __init__(
        self, library: Library, run: Callable[..., int], machine: Description, max_cycles: int
    ) -> None:
        self._library = library  # keeps the code of `run` in memory
        self._run, self._max_cycles = run, max_cycles
        self._size = size = columns.number_size(machine)
        self._write = Struct(f"{len(ARGUMENTS) * size}q").pack_into
        self._read = Struct(f"{len(columns.REPORT) + size}q").unpack_from
        self._zeros = [0] * (len(ARGUMENTS) * size)
        self._idle: list[_Buffers] = []

    def run(self, address: int, args: Sequence[tuple[int, int]]) -> Ending | None:
        """Run on each argument's exponent and signed head. None at a fault or the cycle limit."""
        row, start = self._zeros.copy(), 0
        for exponent, head in args:
            row[start], row[start + 1] = head < 0, exponent
            head, place = abs(head), start + 3
            while head >= GROUP:
                head, row[place] = divmod(head, GROUP)
                place += 1
            row[place] = head
            start += self._size

        try:
            buffers = self._idle.pop()
        except IndexError:
            buffers = _Buffers(self._size, self._max_cycles)
        memory, control, inputs, outputs = buffers.addresses
        self._write(buffers.operands, 0, *row)
        ended = self._run(memory, control, address, 1, inputs, outputs)
        flags, cycles, words, negative, exponent, tail, *groups = self._read(buffers.results)
        self._idle.append(buffers)
        if not ended:
            return None

        head = groups.pop()
        while groups:
            head = head * GROUP + groups.pop()
        register = None if flags & NO_RESULT_MASK else (negative, exponent, head, tail)
        return register, FLAG_SETS[flags], cycles, words

"""Runs one call on a translated image, from `Decimal`s to a `Decimal`, without arrays between."""

import ctypes
from collections.abc import Callable, Sequence
from decimal import Decimal
from struct import Struct

from decsim.machine.description import Description
from decsim.machine.isa import ARGUMENTS, Flag
from decsim.native import columns, state
from decsim.native.compiler import Library
from decsim.native.cycle_log import LIMIT, RECORDS
from decsim.numbers import operands
from decsim.numbers.columns import FLAG_SETS, NO_RESULT_MASK

Ending = tuple[Decimal | None, frozenset[Flag], int, int]  # with cycles and microinstructions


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
        self._run, self._machine, self._max_cycles = run, machine, max_cycles
        self._size = size = columns.number_size(machine)
        self._write = Struct(f"{len(ARGUMENTS) * size}q").pack_into
        self._read = Struct(f"{len(columns.REPORT) + size}q").unpack_from
        self._zeros = [0] * (len(ARGUMENTS) * size)
        self._tail_scale: int = 10**machine.guard
        self._idle: list[_Buffers] = []

    def run(self, address: int, args: Sequence[Decimal]) -> Ending | None:
        """How a call on machine numbers ended; None if it faulted or reached the cycle limit."""
        machine, size = self._machine, self._size
        row, start = self._zeros.copy(), 0
        for value in args:
            if value:
                exponent = value.adjusted() + 1
                head = abs(int(operands.EXACT.scaleb(value, machine.digits - exponent)))
                row[start], row[start + 1] = value.is_signed(), exponent
                place = start + 3
                while head:
                    head, row[place] = divmod(head, columns.GROUP)
                    place += 1
            start += size

        try:
            buffers = self._idle.pop()
        except IndexError:
            buffers = _Buffers(size, self._max_cycles)
        memory, control, inputs, outputs = buffers.addresses
        self._write(buffers.operands, 0, *row)
        ended = self._run(memory, control, address, 1, inputs, outputs)
        flags, cycles, words, negative, exponent, tail, *groups = self._read(buffers.results)
        self._idle.append(buffers)

        if not ended:
            return None
        if flags & NO_RESULT_MASK:
            return None, FLAG_SETS[flags], cycles, words
        head = 0
        for group in reversed(groups):
            head = head * columns.GROUP + group
        mantissa = str(head * self._tail_scale + tail)
        result = operands.from_digits(negative, exponent, mantissa, machine)
        return result, FLAG_SETS[flags], cycles, words

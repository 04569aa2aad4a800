"""Runs one call on a translated image, without the arrays of a batch."""

import ctypes
from collections.abc import Sequence
from struct import Struct

from decsim.engines.native import columns, state
from decsim.engines.native.bcd import GROUP
from decsim.engines.native.compiler import Library
from decsim.engines.native.cycle_log import LIMIT, RECORDS, SESSION
from decsim.machine.image import Entry, Image
from decsim.machine.isa import ADDRESS_BITS, Flag
from decsim.machine.numbers.columns import FLAG_SETS

# Each result's sign, exponent, head and tail; the flags, cycles and microinstructions.
Ending = tuple[list[tuple[int, int, int, int]], frozenset[Flag], int, int]

# ctypes is slow to convert arguments of declared types, so `run` gets its own ready made.
_RUN, _ONE = ctypes.CFUNCTYPE(ctypes.c_int64), ctypes.c_int64(1)


class _Buffers:
    """The memory of one running call, and the addresses of its four parts."""

    def __init__(self, image: Image, max_cycles: int) -> None:
        size = columns.number_size(image.description)
        rows = image.most_operands * size, len(columns.REPORT) + image.most_results * size
        self.parts = [(ctypes.c_int64 * size)() for size in (state.BYTES // 8, RECORDS, *rows)]
        _, self.control, self.operands, self.results = self.parts
        self.control[LIMIT] = max_cycles
        self.addresses = tuple(map(ctypes.byref, self.parts))
        self.session = 0


class SingleCalls:
    """Rows are laid out as in `columns`. Threads may share it: a call has buffers to itself."""

    def __init__(self, library: Library, image: Image, max_cycles: int) -> None:
        self._library = library  # keeps the code of `run` in memory
        self._run = _RUN(library.address("run"))
        self._image, self._max_cycles = image, max_cycles
        self._size = size = columns.number_size(image.description)
        # Each of these is indexed by the number of operands, or of results.
        self._zeros = [[0] * (count * size) for count in range(image.most_operands + 1)]
        self._write = [Struct(f"{len(row)}q").pack_into for row in self._zeros]
        starts = [len(columns.REPORT) + count * size for count in range(image.most_results + 1)]
        # Where each result begins, and where its head's groups are, the highest first.
        places = [(start, tuple(range(start + size - 1, start + 2, -1))) for start in starts]
        self._read = [(Struct(f"{end}q").unpack_from, places[:n]) for n, end in enumerate(starts)]
        self._idle: list[_Buffers] = []

    def run(
        self, entry: Entry, args: Sequence[tuple[bool, int, int]], session: int
    ) -> Ending | None:
        """Run on each argument's sign, exponent and head, with a session's address or 0.

        None at a fault or the cycle limit; the session is then as it was.
        """
        address, arity, results = entry
        row, start, size = self._zeros[arity].copy(), 0, self._size
        for negative, exponent, head in args:
            row[start], row[start + 1], place = negative, exponent, start + 3
            while head >= GROUP:
                head, row[place] = divmod(head, GROUP)
                place += 1
            row[place] = head
            start += size

        try:
            buffers = self._idle.pop()
        except IndexError:
            buffers = _Buffers(self._image, self._max_cycles)
        if buffers.session != session:
            buffers.session = buffers.control[SESSION] = session
        memory, control, inputs, outputs = buffers.addresses
        self._write[arity](buffers.operands, 0, *row)
        ended = self._run(memory, control, arity << ADDRESS_BITS | address, _ONE, inputs, outputs)
        read, places = self._read[len(results)]
        found = read(buffers.results)
        self._idle.append(buffers)
        if not ended:
            return None

        registers = []
        for start, groups in places:
            head = 0
            for place in groups:
                head = head * GROUP + found[place]
            registers.append((found[start], found[start + 1], head, found[start + 2]))
        return registers, FLAG_SETS[found[0]], found[1], found[2]

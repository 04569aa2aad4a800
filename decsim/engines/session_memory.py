"""What a session keeps between calls, in a block of memory that compiled code can copy.

The block has the words' mantissas, their exponents, the two modes, and the words' signs. A second
block follows it, in which a call that faults leaves the same.
"""

from __future__ import annotations

import ctypes
import sys
from struct import Struct

from decsim.machine.image import Image
from decsim.machine.isa import MODE_NAMES
from decsim.machine.number import Number, tetrads
from decsim.machine.outcome import Kept


def mantissa_bytes(length: int) -> int:
    """Whole host words, with room for a carry above the tetrads."""
    return -(-(length + 1) // 16) * 8


class BlockLayout:
    """Where each part of the block begins, and in `size` where the next block does."""

    def __init__(self, image: Image) -> None:
        words = len(image.state_words)
        self.exponents = words * mantissa_bytes(image.description.length)
        self.modes = self.exponents + 4 * words
        self.signs = self.modes + 4 * len(MODE_NAMES)
        self.size = -(-(self.signs + words) // 8) * 8


class SessionMemory:
    def __init__(self, image: Image) -> None:
        self._image, self._size = image, (layout := BlockLayout(image)).size
        self._block = (ctypes.c_int64 * (2 * layout.size // 8))()
        self.address = ctypes.addressof(self._block)
        self.modes = memoryview(self._block).cast("B")[layout.modes : layout.signs].cast("i")
        self._words, self._wide = len(image.state_words), mantissa_bytes(image.description.length)
        integers = self._words + len(MODE_NAMES)
        self._form = Struct(f"={f'{self._wide}s' * self._words}{integers}i{self._words}?")

    @property
    def kept(self) -> Kept:
        fields, count = self._form.unpack_from(self._block), self._words
        length = self._image.description.length
        digits = (int(f"{int.from_bytes(raw, sys.byteorder):x}") for raw in fields[:count])
        parts = fields[len(fields) - count :], fields[count:], (tetrads(n, length) for n in digits)
        return Kept(tuple(map(Number, *parts)), tuple(self.modes) if self._image.dynamic else ())

    @kept.setter
    def kept(self, kept: Kept) -> None:
        codes = (int("".join(map(str, word.mantissa)), 16) for word in kept.words)
        self._form.pack_into(
            self._block,
            0,
            *(code.to_bytes(self._wide, sys.byteorder) for code in codes),
            *(word.exponent for word in kept.words),
            *(kept.modes or self.modes),
            *(word.negative for word in kept.words),
        )

    def take(self, other: SessionMemory, faulted: bool = False) -> None:
        """Hold what another does, or what a call that faulted has left there."""
        ctypes.memmove(self.address, other.address + faulted * self._size, self._size)

    def copy(self) -> SessionMemory:
        other = SessionMemory(self._image)
        other.take(self)
        return other

"""Signals that depend on the microword alone, each made from as few of its bits as will do."""

from collections.abc import Iterable, Sequence, Set
from functools import partial

from amaranth import Cat, Const, Module, Mux, Value

from decsim.rtl.units.gates import kept_apart, truth_table

_TABLE_BITS = 4  # the inputs of one look-up table


class ControlSignals:
    """`held` is the one of `words` that is in progress. A set of words is kept as a bit mask.

    `module` has the signals that take one table. Each is kept apart, so that it stays just one.
    """

    def __init__(self, words: Sequence[int], held: Value) -> None:
        self._held, self._every = held, (1 << len(words)) - 1
        self.module, self._single = Module(), dict[tuple[int, ...], Value]()
        self._columns = [
            _mask(at for at, word in enumerate(words) if word >> bit & 1)
            for bit in range(len(held))
        ]
        varying = [k for k, column in enumerate(self._columns) if 0 < column < self._every]
        windows = (varying[k : k + _TABLE_BITS] for k in range(len(varying)))
        self._tables = [(bits, self._rows(bits)) for bits in windows]

    def signal(self, high: Set[int], low: Set[int] | None = None) -> Value:
        """High in some words, low in others (by default, in all others), and free in the rest."""
        ones = _mask(high)
        return self._separate(
            ones, self._every & ~ones if low is None else _mask(low), is_whole=True
        )

    def _rows(self, bits: Sequence[int]) -> dict[int, int]:
        """The words in which these bits have each value."""
        rows = {0: self._every}
        for k, bit in enumerate(bits):
            parts = (0, ~self._columns[bit]), (1 << k, self._columns[bit])
            rows = {
                row | one: w & part for row, w in rows.items() for one, part in parts if w & part
            }
        return rows

    def _separate(self, high: int, low: int, *, is_whole: bool = False) -> Value:
        """One table decides as many of the words as it can, and the rest are decided likewise."""
        if not high or not low:
            return Const(bool(high), 1)

        def undecided(rows: dict[int, int]) -> int:
            return sum(each for each in rows.values() if each & high and each & low) & (high | low)

        bits, rows = min(self._tables, key=lambda table: undecided(table[1]).bit_count())
        if (left := undecided(rows)) == high | low:
            return self._split(high, low)
        inputs = Cat(self._held[bit] for bit in bits)
        ones = tuple(row for row, words in sorted(rows.items()) if words & high & ~left)
        if is_whole and not left:
            if (key := (bits[0], *ones)) not in self._single:
                name = f"table_{len(self._single)}"
                self._single[key] = kept_apart(self.module, name, partial(_among, ones), inputs)
            return self._single[key]
        surely = _among(ones, inputs)
        if not left:
            return surely
        perhaps = truth_table(inputs, 1, lambda row: not rows.get(row, 0) & low & ~left)
        return surely | perhaps & self._separate(high & left, low & left)

    def _split(self, high: int, low: int) -> Value:
        """By the bit that leaves the fewest pairs of a high and a low word on one side."""

        def pairs(bit: int) -> int:
            sides = self._columns[bit], ~self._columns[bit]
            return sum((high & side).bit_count() * (low & side).bit_count() for side in sides)

        bit = min(range(len(self._columns)), key=pairs)
        sides = self._columns[bit], ~self._columns[bit]
        return Mux(self._held[bit], *(self._separate(high & side, low & side) for side in sides))


def _among(rows: Sequence[int], inputs: Value) -> Value:
    return truth_table(inputs, 1, rows.__contains__)


def _mask(words: Iterable[int]) -> int:
    return sum(1 << at for at in words)

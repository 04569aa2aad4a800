"""The parts of a plan: random samples, exhaustive ranges, and the user's own arguments."""

import hashlib
import math
import os
import re
import tempfile
import weakref
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import ROUND_DOWN, Decimal
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from decsim.computer import Computer
from decsim.errors import DecsimError
from decsim.lab.sampling.interval_map import Scale
from decsim.lab.sampling.intervals import Interval
from decsim.lab.sampling.ordinals import integers, numbers_at, ordinal, shortened, tens, value_at
from decsim.lab.sampling.rng import Rng
from decsim.machine.description import Description
from decsim.machine.numbers.columns import Numbers
from decsim.text.files import PathLike, display_name, first_lines
from decsim.text.notation import counted
from decsim.text.numbers import is_special, looks_like_number, parse_number
from decsim.text.tables import read_table
from decsim.text.tables.cells import table_lines

Rows = tuple[Numbers, ...]  # a column for each argument
Arguments = PathLike | Iterable[object]  # a table's file, or a number or a tuple for each call

_WIDTH = 17  # bytes, enough for an ordinal at 34 digits and the greatest emax
_TEXT_WIDTH = 44  # and for the text of any IEEE operand
_CELL = re.compile(r"[^\s,]+")


class Part(Protocol):
    @property
    def count(self) -> int: ...

    @property
    def ordered(self) -> bool:
        """Whether there is one argument, and it never descends."""

    def rows(self, start: int, stop: int) -> Rows: ...


@dataclass(frozen=True)
class Sample:
    """Both ends of the first scale, and a random point in each of the equal cells between.

    An even grid would have short mantissas, which multiply faster and round better than most.
    The other arguments, and the first too unless `stratified`, are drawn from their whole scales.
    """

    scales: tuple[Scale, ...]
    count: int
    rng: Rng
    stratified: bool = True

    @property
    def ordered(self) -> bool:
        return self.stratified and len(self.scales) == 1

    def rows(self, start: int, stop: int) -> Rows:
        row = np.arange(start, stop, dtype=np.int64)
        columns = []
        for column, scale in enumerate(self.scales):
            places = (self.rng / column).uniform(row)
            digits = self.rng / column / "digits"
            if column or not self.stratified:
                ordinals = scale.ordinals(places, digits)
            elif self.count <= 2:
                ordinals = scale.ordinals((row + places) / self.count, digits)
            else:
                ordinals = scale.ordinals(
                    np.clip((row - 1 + places) / (self.count - 2), 0, 1), digits
                )
                ordinals[row == 0], ordinals[row == self.count - 1] = scale.ends
            columns.append(numbers_at(ordinals, scale.machine))
        return tuple(columns)


@dataclass(frozen=True)
class WithWholeOperand:
    """Another part's rows, with one operand cut to a whole number."""

    part: Part
    operand: int
    ordered = False

    @property
    def count(self) -> int:
        return self.part.count

    def rows(self, start: int, stop: int) -> Rows:
        columns = list(self.part.rows(start, stop))
        whole = [value.to_integral_value(ROUND_DOWN) for value in columns[self.operand].decimals()]
        columns[self.operand] = Numbers.of_operands(whole, columns[0].machine)
        return tuple(columns)


@dataclass(frozen=True)
class WithCohorts:
    """Another part's rows on an IEEE machine. Half of the operands drop their trailing zeros."""

    part: Part
    rng: Rng

    @property
    def count(self) -> int:
        return self.part.count

    @property
    def ordered(self) -> bool:
        return self.part.ordered

    def rows(self, start: int, stop: int) -> Rows:
        row, columns = np.arange(start, stop, dtype=np.int64), []
        for place, column in enumerate(self.part.rows(start, stop)):
            chosen = ((self.rng / place).uniform(row) < 0.5) & (column.head % 10 == 0)
            zeros = np.zeros_like(row)
            zeros[chosen] = (column.head[chosen, None] % tens(column.machine)[1:] == 0).sum(axis=1)
            columns.append(shortened(column, zeros))
        return tuple(columns)


@dataclass(frozen=True)
class Exhaustive:
    """Every number of an interval; of several intervals, every combination."""

    scales: tuple[Scale, ...]

    @property
    def count(self) -> int:
        return math.prod(high - low + 1 for low, high in (scale.ends for scale in self.scales))

    @property
    def ordered(self) -> bool:
        return len(self.scales) == 1

    def rows(self, start: int, stop: int) -> Rows:
        row = np.arange(start, stop, dtype=np.int64)
        columns = []
        for scale in reversed(self.scales):
            low, high = scale.ends
            row, step = np.divmod(row, high - low + 1)
            columns.append(numbers_at(integers(step, scale.machine) + low, scale.machine))
        return tuple(reversed(columns))


@dataclass(frozen=True, eq=False)
class Explicit:
    """Rows that are held in memory, as ordinals."""

    machine: Description
    ordinals: NDArray[Any]
    ordered: bool

    @property
    def count(self) -> int:
        return len(self.ordinals)

    def rows(self, start: int, stop: int) -> Rows:
        return tuple(numbers_at(column, self.machine) for column in self.ordinals[start:stop].T)


@dataclass(frozen=True, eq=False)
class ExplicitOperands:
    """Rows of an IEEE machine that are held in memory. No ordinal tells a cohort or a NaN."""

    machine: Description
    calls: Sequence[Sequence[Decimal]]
    ordered: bool

    @property
    def count(self) -> int:
        return len(self.calls)

    def rows(self, start: int, stop: int) -> Rows:
        columns = zip(*self.calls[start:stop], strict=True)
        return tuple(Numbers.of_operands(column, self.machine) for column in columns)


class Listed:
    """The user's arguments, spooled to disk as ordinals, or on an IEEE machine as texts.

    `rounded` counts those too long.
    """

    def __init__(self, computer: Computer, args: Arguments, arity: int) -> None:
        self.machine, self.arity = computer.description, arity
        self.count = self.rounded = 0
        self.ordered = arity == 1
        self._spool = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self._spool.close)
        digest = hashlib.sha256()
        lows: list[int] = []
        highs: list[int] = []
        for where, values in _calls(args, arity, self.machine.ieee):
            try:
                if len(values) != arity:
                    raise DecsimError(
                        f"a call needs {counted(arity, 'argument')}, not {len(values)}"
                    )
                taken = [computer.operand(value) for value in values]
            except DecsimError as error:
                raise DecsimError(f"{where}: {error}") from None
            exact = (
                parse_number(x, self.machine.ieee) if isinstance(x, str) else x for x in values
            )
            self.rounded += sum(
                not a.is_nan() and a != b for a, b in zip(taken, exact, strict=True)
            )
            row = [ordinal(value, self.machine) if value.is_finite() else 0 for value in taken]
            lows, highs = list(map(min, lows or row, row)), list(map(max, highs or row, row))
            self.ordered &= row[:1] == highs[:1]
            self.count += 1
            record = b"".join(place.to_bytes(_WIDTH, signed=True) for place in row)
            if self.machine.ieee:
                self.ordered &= all(value.is_finite() for value in taken)
                record = "".join(str(value).upper().ljust(_TEXT_WIDTH) for value in taken).encode()
            self._spool.write(record)
            digest.update(record)
        if not self.count:
            raise DecsimError("args is empty; give at least one argument")
        self.digest = digest.hexdigest()
        self.intervals = tuple(
            Interval(value_at(low, self.machine), value_at(high, self.machine))
            for low, high in zip(lows, highs, strict=True)
        )

    def load(self, start: int, stop: int) -> Part:
        """Some of the rows, in a form that can go to another process."""
        size = self.arity * (_TEXT_WIDTH if self.machine.ieee else _WIDTH)
        self._spool.seek(start * size)
        data = self._spool.read((stop - start) * size)
        if self.machine.ieee:
            texts = (data[row * size : (row + 1) * size].decode() for row in range(stop - start))
            calls = [[*map(Decimal, text.split())] for text in texts]
            return ExplicitOperands(self.machine, calls, self.ordered)
        flat = [
            int.from_bytes(data[at : at + _WIDTH], signed=True)
            for at in range(0, len(data), _WIDTH)
        ]
        return Explicit(
            self.machine, integers(flat, self.machine).reshape(-1, self.arity), self.ordered
        )

    def rows(self, start: int, stop: int) -> Rows:
        return self.load(start, stop).rows(0, stop - start)


def _calls(args: Arguments, arity: int, special: bool) -> Iterator[tuple[str, list[Any]]]:
    """The arguments of each call, after its place for an error message."""
    if isinstance(args, str | os.PathLike):
        name = display_name(args)
        if special and _is_bare_table(args, arity):  # `read_table` knows only the real numbers
            rows = (line for line in table_lines(args) if line.text)
            yield from ((f"{name}:{row.number}", _CELL.findall(row.text)) for row in rows)
            return
        for line, values in read_table(args, arity):
            yield f"{name}:{line}", list(values)
        return
    for index, call in enumerate(args):
        row = call if isinstance(call, Iterable) and not isinstance(call, str | bytes) else [call]
        yield f"args[{index}]", [int(x) if isinstance(x, np.integer) else x for x in row]


def _is_bare_table(path: PathLike, arity: int) -> bool:
    """Whether a file's first lines have just a call's arguments each, or a comment."""
    rows = [cells for line in first_lines(path) if (cells := _CELL.findall(line.split("#")[0]))]
    return bool(rows) and all(
        len(row) == arity and all(looks_like_number(cell) or is_special(cell) for cell in row)
        for row in rows[: max(len(rows) - 1, 1)]  # the last may have been cut short
    )

"""One function over columns of arguments: reading the columns, and the results."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from decimal import Decimal
from operator import index
from typing import Any, overload

import numpy as np

from decsim.computer.meter import cost_summary
from decsim.computer.result import Result, given
from decsim.errors import DecsimError
from decsim.machine.description import Description
from decsim.machine.isa import Flag
from decsim.machine.modes import Mode
from decsim.machine.numbers import ieee, operands
from decsim.machine.numbers.columns import FLAG_SETS, NO_RESULT_MASK, Outcomes
from decsim.text.display import Displayed

Reader = Callable[[Any], Decimal]  # an argument → the machine number that stands for it


class MapResult(Displayed):
    """The results of `Computer.map`, by column. Indexing and iterating give `Result`s."""

    def __init__(
        self,
        function: str,
        args: Sequence[list[Decimal]],
        outcomes: Outcomes,
        mode: Mode | None = None,
    ) -> None:
        self.function = function
        self.args = tuple(args)  # a list for each argument, as the machine got it
        self._mode = mode
        # A list for each result of the entry; `values` is the first.
        found = [column.decimals() for column in outcomes.results]
        self.results: tuple[list[Decimal | None], ...] = tuple([*column] for column in found)
        may_lack = outcomes.flags & NO_RESULT_MASK != 0
        if found[1:]:
            may_lack |= outcomes.values.exponent > ieee.INFINITE
        for row in np.flatnonzero(may_lack).tolist() if found else ():
            machine = outcomes.values.machine
            values = given([each[row] for each in found], FLAG_SETS[outcomes.flags[row]], machine)
            for column, value in zip(self.results, values, strict=True):
                column[row] = value
        self.values = self.results[0] if self.results else [None] * len(outcomes.flags)
        self.flags: list[frozenset[Flag]] = [FLAG_SETS[masks] for masks in outcomes.flags.tolist()]
        self.cycles = outcomes.cycles
        self.microinstructions = outcomes.microinstructions

    def __len__(self) -> int:
        return len(self.values)

    @overload
    def __getitem__(self, row: int) -> Result: ...
    @overload
    def __getitem__(self, row: slice) -> list[Result]: ...
    def __getitem__(self, row: int | slice) -> Result | list[Result]:
        if isinstance(row, slice):
            return [self[each] for each in range(len(self))[row]]
        args = tuple(column[index(row)] for column in self.args)
        counts = int(self.cycles[row]), int(self.microinstructions[row])
        values = tuple(column[row] for column in self.results)
        first, flags = self.values[row], self.flags[row]
        return Result(self.function, args, first, flags, *counts, values, self._mode)

    def __iter__(self) -> Iterator[Result]:
        return (self[row] for row in range(len(self)))

    def __repr__(self) -> str:
        shown = self.values if len(self) <= 3 else [*self.values[:2], "...", self.values[-1]]
        return f"<MapResult {self.function} [{', '.join(map(str, shown))}]: {self.summary}>"

    @property
    def summary(self) -> str:
        return cost_summary(len(self), int(self.cycles.sum()), frozenset().union(*self.flags))


def read_columns(
    function: str, columns: Sequence[Any], machine: Description, read: Reader
) -> list[list[Decimal]]:
    """Columns of machine numbers, all of one length. A single argument is repeated to fill it."""
    found: list[list[Decimal] | Decimal] = []
    for number, column in enumerate(columns, 1):
        place = f"{function}, column {number}"
        if (items := _items(column, place)) is None:
            single = column[()] if isinstance(column, np.ndarray) else column
            found.append(_read_at(place, read, single))
        elif (values := _read_quickly(items, machine)) is not None:
            found.append(values)
        else:
            found.append([_read_at(f"{place}, index {k}", read, x) for k, x in enumerate(items)])
    lengths = [len(column) for column in found if isinstance(column, list)] or [1]
    if len(set(lengths)) > 1:
        listed = " and ".join(f"{length:,}" for length in lengths)
        raise DecsimError(f"{function}: the columns must be of one length, not {listed}")
    return [column if isinstance(column, list) else [column] * lengths[0] for column in found]


def _items(column: Any, place: str) -> list[Any] | None:
    """A column's items, or None if it is a single argument."""
    dimensions = getattr(column, "ndim", 1)
    if isinstance(column, str | bytes) or not isinstance(column, Iterable) or dimensions == 0:
        return None
    if dimensions > 1:
        raise DecsimError(f"{place}: a column has one dimension, not {dimensions}; use .ravel()")
    if isinstance(column, Set | Mapping):
        raise DecsimError(f"{place}: a column is a list or an array, not a {type(column).__name__}")
    if isinstance(column, np.ndarray) and column.dtype.kind in "iufU":
        return list(column.tolist())
    return list(column)


def _read_at(place: str, read: Reader, argument: object) -> Decimal:
    try:
        return read(argument)
    except DecsimError as error:
        raise DecsimError(f"{place}: {error}") from None


def _read_quickly(items: list[Any], machine: Description) -> list[Decimal] | None:
    """`operands.operand` of each item, if all are plain numbers within the machine's range."""
    kinds = set(map(type, items))
    if kinds == {str} and all(map(operands.PLAIN_NUMBER.fullmatch, items)):
        items = list(map(Decimal, items))
    elif not (kinds == {int} or (kinds == {Decimal} and all(map(Decimal.is_finite, items)))):
        return None
    if machine.ieee:
        return [*map(ieee.context(machine).create_decimal, items)]
    values, zero = map(operands.input_context(machine).plus, items), Decimal(0)
    rounded = [value or zero for value in values]
    return rounded if max(map(abs, map(Decimal.adjusted, rounded))) <= machine.emax else None

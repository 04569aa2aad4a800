"""Arguments with their true values, which are worked out once and serve every route."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from decsim.compiler.task import Task
from decsim.errors import DecsimError
from decsim.functions.record import Function
from decsim.functions.reference import TrueValue, formula_value
from decsim.host.time_limit import check_time
from decsim.lab.accuracy.chunk import Oracle
from decsim.lab.accuracy.error_columns import Mask, TrueKind, TrueValues
from decsim.lab.sampling.ordinals import integers, last_ordinal, normalised, numbers_at, ordinal
from decsim.machine.numbers.columns import Numbers

Ordinals = NDArray[Any]  # a row for each call, and a column for each variable

_CHUNK = 500  # rows between two looks at the time limit


@dataclass(frozen=True)
class Batch:
    """Calls and their true values. Outside the task's interval, these are `TrueKind.INVALID`."""

    ordinals: Ordinals
    args: list[Numbers]
    true: TrueValues

    def __len__(self) -> int:
        return len(self.ordinals)

    @property
    def in_range(self) -> Mask:
        """The rows whose true value exists, and is zero or within the machine's range."""
        true, emax = self.true, self.args[0].machine.emax
        return (true.kind <= TrueKind.HIGH) & (abs(true.exponent - 1) <= emax)


class _MeasuringOracle(Oracle):
    """True values that are close enough to measure errors by.

    To show on which side of 1 erf(50) lies would take thousands of bits, and change no error.
    """

    def value(self, args: Sequence[Decimal], more_digits: int = 0) -> TrueValue:
        check_time()
        digits, emax = self.machine.digits + more_digits, self.machine.emax
        try:
            return formula_value(self.record.formula, args, digits, emax, decide=False)
        except DecsimError:  # an argument is too large for a function of the formula
            return TrueValue(None, decided=False)


class BatchMaker:
    """Makes the batches of one task. `low` and `high` have the ordinal of each variable's end."""

    def __init__(self, task: Task) -> None:
        self.machine = machine = task.computer.description
        self.arity = len(task.names)
        self.spans = [(ordinal(low, machine), ordinal(high, machine)) for low, high in task.box]
        self.low, self.high = integers(self.spans, machine).T
        record = Function(task.name, arity=self.arity, formula=task.formula)
        self.oracle: Oracle = _MeasuringOracle(record, task.numbers)

    def batch(self, ordinals: Ordinals | Sequence[Sequence[int]]) -> Batch:
        """The rows as they are given, but that each is held within the machine's range."""
        last = last_ordinal(self.machine)
        rows = np.clip(integers(ordinals, self.machine).reshape(-1, self.arity), -last, last)
        args = [numbers_at(column, self.machine) for column in rows.T]
        true = TrueValues.unknown(len(rows), self.machine)
        true.kind[:] = TrueKind.INVALID
        inside = np.flatnonzero(((rows >= self.low) & (rows <= self.high)).all(axis=1))
        for start in range(0, len(inside), _CHUNK):
            check_time()
            chunk = inside[start : start + _CHUNK]
            true[chunk] = self.oracle.quick([normalised(arg[chunk]) for arg in args])
        return Batch(rows, args, true)

    def at(self, points: Iterable[Sequence[Decimal]]) -> Batch:
        return self.batch([[ordinal(x, self.machine) for x in point] for point in points])

    def distinct(self, rows: Iterable[Sequence[int]]) -> Batch:
        """Each row once, in ascending order."""
        return self.batch(sorted({tuple(row) for row in rows}))

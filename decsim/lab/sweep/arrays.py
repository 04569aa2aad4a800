"""A sweep's errors at each argument. A sweep keeps only totals, so its calls are run again."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from decsim.computer import Computer
from decsim.errors import DecsimError
from decsim.functions.record import Reference
from decsim.lab.accuracy.chunk import JudgedChunk, Oracle, one_result
from decsim.lab.accuracy.error_columns import Floats, Integers, Measure, scaled
from decsim.lab.accuracy.single_result import known_record
from decsim.lab.sampling import Plan
from decsim.machine.numbers.columns import Numbers
from decsim.text.decimal_context import in_own_context
from decsim.text.display import Displayed
from decsim.text.notation import counted

MAX_ROWS = 10_000_000  # about 3 GB
_CHUNK = 20_000


@dataclass(frozen=True, eq=False, repr=False)
class ErrorArrays(Displayed):
    """A row for each call, in the sweep's order.

    The errors have the sign of result − true, and are NaN where the sweep measures none. With two
    arguments, `arguments` and `exact_arguments` have two columns.
    """

    function: str
    arguments: Floats
    exact_arguments: NDArray[np.object_]  # Decimals
    values: NDArray[np.object_]  # Decimals, and None for no result
    errors: Floats
    relative: Floats
    ulps: Floats
    cycles: Integers

    def __len__(self) -> int:
        return len(self.cycles)

    def __repr__(self) -> str:
        return f"<ErrorArrays: {self.summary}>"

    @property
    def summary(self) -> str:
        return f"{self.function} at {counted(len(self), 'argument')}"


@in_own_context
def error_arrays(
    computer: Computer, plan: Plan, reference: Reference | None = None, judge: str = "screened"
) -> ErrorArrays:
    """Run and judge each call of a plan, in this process."""
    if plan.count > MAX_ROWS:
        raise DecsimError(
            f"the sweep of {plan.function} has {plan.count:,} calls, and arrays hold at most "
            f"{MAX_ROWS:,}; narrow the interval or take a sample"
        )
    record = known_record(computer, plan.function, reference, plan.result)
    chunks = _chunk_columns(computer, plan, Oracle(record, computer.description, judge != "mpmath"))
    exact, *rest = map(np.concatenate, zip(*chunks, strict=True))
    exact = exact[:, 0] if exact.shape[1] == 1 else exact
    quiet = (
        np.where(np.vectorize(Decimal.is_snan)(exact), np.nan, exact)
        if computer.description.ieee
        else exact
    )
    return ErrorArrays(plan.label, quiet.astype(float), exact, *rest)


def _chunk_columns(computer: Computer, plan: Plan, oracle: Oracle) -> Iterator[list[NDArray[Any]]]:
    """For each chunk, the fields of `ErrorArrays` from `exact_arguments` on."""
    for chunk in plan.chunks(_CHUNK):
        args = [arg[int(chunk.overlaps) :] for arg in chunk.rows()]
        outcomes = one_result(computer.call_many(plan.function, *args), plan.result)
        errors = JudgedChunk(oracle, args, outcomes).refined(np.arange(chunk.count))
        yield [
            np.column_stack([_decimals(arg) for arg in args]),
            np.where(
                errors.present | oracle.machine.ieee, _decimals(outcomes.values), np.array(None)
            ),
            *map(_floats, (errors.absolute, errors.relative, errors.ulps)),
            outcomes.cycles.astype(np.int64),
        ]


def _decimals(numbers: Numbers) -> NDArray[np.object_]:
    return np.array([numbers.decimal(row) for row in range(len(numbers))], object)


def _floats(measure: Measure) -> Floats:
    values = scaled(measure.size, measure.power) + 0.0  # adding 0 turns −0 into 0
    return np.where(measure.counts, values, np.nan)

"""Profiling on the native engine: code that records each word's clocks, and the records' reader.

The records lie in the memory after `control`. Those beyond its capacity are only counted.
"""

import numpy as np
from numpy.typing import NDArray

from decsim.engines.native.ir import Cell, IrFunction, Value
from decsim.engines.native.state import Mantissas, StateCells
from decsim.machine.cycle_log import SLOW_UNITS, Reading
from decsim.machine.image import Image
from decsim.machine.isa import Unit

# `control` holds the cycle limit, which is read afresh at each word so that another thread can
# stop the run, and the address of a session's memory or 0. After a fault it also says which, and at
# what address.
LIMIT, SESSION, FAULT, ADDRESS, CAPACITY, COUNT, RECORDS = range(7)
_FIELDS = ("address", "fetched", "started", "retired", "shifting")
RECORD_SIZE = len(_FIELDS) + 3


def record(code: IrFunction, *values: Value) -> None:
    """Code that records a word, before the word has changed the state."""
    code.emit(f"call fastcc void @record(ptr %state, ptr %control, {', '.join(map(str, values))})")


def record_subroutine(arithmetic: Mantissas) -> IrFunction:
    parameters = ", ".join(["ptr %state", "ptr %control", *(f"i64 %{name}" for name in _FIELDS)])
    code = IrFunction(f"internal fastcc void @record({parameters}) noinline nounwind")
    state, control = StateCells(code, arithmetic), Cell(code, 64, "%control")
    count = control.at(COUNT).load()
    control.at(COUNT).store(count + 1)
    with code.when(~count.below(control.at(CAPACITY).load()), rare=True):
        code.emit("ret void")
    row = control.at(count * RECORD_SIZE + RECORDS)
    values = [Value(code, 64, f"%{name}") for name in _FIELDS]
    found = [cell.load() for cell in (state.depth, state.multiplier_ready, state.divider_ready)]
    for column, value in enumerate(values + found):
        row.at(column).store(value)
    code.emit("ret void")
    return code


def readings(image: Image, control: NDArray[np.int64]) -> NDArray[np.int64]:
    """A row for each field of `Reading`, and a column for each record."""
    records = control[RECORDS:].reshape(-1, RECORD_SIZE)[: control[COUNT]].T.copy()
    address, fetched, started, retired, shifting, depth, product_at, quotient_at = records
    uses = {unit: np.array([unit in word for word in image.program]) for unit in SLOW_UNITS}
    clocks = retired - fetched
    adding = uses[Unit.SUMMATOR][address] * image.description.pass_clocks
    multiplying = np.clip(product_at - fetched, 0, clocks)
    # Where two units hold a word, the multiplier is blamed first, and the summator first.
    for_product = uses[Unit.MULTIPLIER][address] * multiplying
    for_sum = np.maximum(adding - 1, 0)
    columns = {
        "address": address,
        "depth": depth,
        "clocks": clocks,
        "overlap": np.clip(product_at - started, 0, adding),
        "summator_busy": adding,
        "multiplier_busy": multiplying,
        "divider_busy": np.clip(quotient_at - fetched, 0, clocks),
        "shifter_busy": shifting,
        "summator_stalls": for_sum,
        "multiplier_stalls": for_product,
        "divider_stalls": started - fetched - for_product,
        "shifter_stalls": retired - started - 1 - for_sum,
    }
    return np.array([columns[name] for name in Reading._fields])

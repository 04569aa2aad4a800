"""Packs numpy columns into rows of 64-bit integers for the compiled code, and unpacks them.

A number is its sign, its exponent, its guard digits, and its other digits in groups of sixteen,
the lowest first. A result has `REPORT` before that.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from decsim.engines.native.bcd import GROUP, GROUP_DIGITS
from decsim.engines.native.ir import Cell
from decsim.engines.native.state import StateCells
from decsim.machine.description import Description
from decsim.machine.isa import Bit, Exponent, Register
from decsim.machine.numbers.columns import Numbers, head_type

REPORT = ("flags", "cycles", "microinstructions")


def number_size(machine: Description) -> int:
    return 3 + -(-(machine.digits + 1) // GROUP_DIGITS)


def pack(numbers: Numbers, rows: NDArray[np.int64]) -> None:
    rows[:, 0], rows[:, 1], rows[:, 2] = numbers.negative, numbers.exponent, numbers.tail
    rest: NDArray[Any] = numbers.head
    for column in range(3, rows.shape[1] - 1):
        rows[:, column], rest = rest % GROUP, rest // GROUP
    rows[:, -1] = rest


def unpack(rows: NDArray[np.int64], machine: Description) -> Numbers:
    head = rows[:, -1].astype(head_type(machine))
    for column in reversed(range(3, rows.shape[1] - 1)):
        head = head * GROUP + rows[:, column].astype(head.dtype)
    return Numbers(machine, rows[:, 0] != 0, rows[:, 1].copy(), head, rows[:, 2].copy())


def read_register(state: StateCells, index: int, row: Cell) -> None:
    """Code that fills a register from a row."""
    tail, *groups = (row.at(column).load() for column in range(2, number_size(state.machine)))
    state.cells[Bit(index)].store(row.load())
    state.cells[Exponent(index)].store(row.at(1).load())
    state.cells[Register(index)].store(state.arithmetic.from_groups(tail, groups))


def write_register(state: StateCells, index: int, row: Cell) -> None:
    """Code that fills a row from a register."""
    machine, mantissa = state.machine, state.cells[Register(index)].load()
    row.store(state.cells[Bit(index)].load())
    row.at(1).store(state.cells[Exponent(index)].load().sized(64, signed=True))
    for column, group in enumerate(state.arithmetic.to_groups(mantissa, number_size(machine) - 3)):
        row.at(2 + column).store(group)

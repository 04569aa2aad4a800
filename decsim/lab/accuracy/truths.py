"""True values in bulk, each placed between two machine numbers."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from decsim.lab.accuracy.tally import EXACT
from decsim.machine.description import Description
from decsim.numbers.columns import Numbers, head_type

Mask = NDArray[np.bool_]
Integers = NDArray[np.int64]
Floats = NDArray[np.float64]

FINE = 1e-15  # the doubt, in ulps, that is left by holding a fraction of an ulp in a float


class TrueKind(IntEnum):
    """What is known of a true value. The first four say where it lies in its ulp."""

    EXACT = 0
    LOW = 1
    TIE = 2
    HIGH = 3
    POLE = 4
    INVALID = 5
    UNDEFINED = 6  # one of the two before; a formula does not say which
    UNDECIDED = 7  # balls cannot tell what a formula's value is, nor whether it has one
    UNKNOWN = 8  # left to a later means


@dataclass(frozen=True)
class Truths:
    """Values ±(whole + fraction ± doubt)·10^(exponent − digits), filled in as they become known.

    `whole` has exactly `digits` digits, or is 0 for zero. All but `fraction` is certain, except
    that an infinite doubt stands for a value far outside the machine's range, and that a
    `near` value may lie on either side of the machine number or tie that it is given as.
    """

    kind: Integers
    negative: Mask
    exponent: Integers
    whole: NDArray[Any]
    fraction: Floats
    doubt: Floats
    near: Mask

    @staticmethod
    def unknown(count: int, machine: Description) -> Truths:
        types = np.bool_, np.int64, head_type(machine), np.float64, np.float64, np.bool_
        return Truths(
            np.full(count, TrueKind.UNKNOWN, np.int64), *(np.zeros(count, t) for t in types)
        )

    def __getitem__(self, which: Any) -> Truths:
        return Truths(*(column[which] for column in vars(self).values()))

    def __setitem__(self, which: Any, other: Truths) -> None:
        *values, near = vars(other).values()
        self.put(which, *values, near=near)

    def put(self, which: Any, *values: Any, near: Mask | bool = False) -> None:
        """Set the rows' columns, in the order of the fields."""
        for column, value in zip(vars(self).values(), (*values, near), strict=True):
            column[which] = value

    def put_decimal(self, row: int, value: Decimal, digits: int) -> None:
        if not value:
            self.put(row, TrueKind.EXACT, False, 0, 0, 0, 0)
            return
        exponent = value.adjusted() + 1
        whole, rest = EXACT.divmod(EXACT.scaleb(value.copy_abs(), digits - exponent), 1)
        kind = TrueKind.TIE + int(rest.compare(Decimal("0.5"))) if rest else TrueKind.EXACT
        self.put(row, kind, value < 0, exponent, int(whole), float(rest), FINE if rest else 0)


def decimal_at(numbers: Numbers, row: int) -> Decimal:
    """A machine number, more quickly than by way of its tetrads."""
    sign, power = "-" * int(numbers.negative[row]), numbers.exponent[row] - numbers.machine.digits
    return EXACT.normalize(Decimal(f"{sign}{numbers.head[row]}E{power}"))


def signs(negative: Mask) -> Integers:
    return 1 - 2 * negative.astype(np.int64)

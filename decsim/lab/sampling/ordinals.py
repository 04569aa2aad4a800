"""Ordinals number the machine's values: zero is 0, the least positive 1, and its negative −1."""

from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from decsim.machine.description import Description
from decsim.machine.numbers.columns import Numbers, head_type


def per_decade(machine: Description) -> int:
    return int(9 * 10 ** (machine.digits - 1))


def last_ordinal(machine: Description) -> int:
    return (2 * machine.emax + 1) * per_decade(machine)


def ordinal(value: Decimal, machine: Description) -> int:
    """The ordinal of a value, cut to `digits`. Beyond the range, that of the range's end."""
    if not value:
        return 0
    head = int(
        "".join(map(str, value.as_tuple().digits)).ljust(machine.digits, "0")[: machine.digits]
    )
    size = per_decade(machine)
    count = (value.adjusted() + machine.emax) * size + head - size // 9 + 1
    return min(max(count, 1), last_ordinal(machine)) * (-1 if value < 0 else 1)


def value_at(place: int, machine: Description) -> Decimal:
    return numbers_at(integers([place], machine), machine).decimal(0)


def integers(values: Any, machine: Description) -> NDArray[Any]:
    """An array that can hold ordinals and their differences: int64 if that is wide enough."""
    return np.asarray(values, np.int64 if last_ordinal(machine) < 2**62 else object)


def numbers_at(ordinals: NDArray[Any], machine: Description) -> Numbers:
    size = per_decade(machine)
    steps = np.abs(ordinals) - 1
    decade = steps // size
    present = ordinals != 0
    head = (steps - decade * size + size // 9).astype(head_type(machine))
    exponent = decade.astype(np.int64) + 1 - machine.emax
    return Numbers(
        machine, ordinals < 0, exponent * present, head * present, np.zeros_like(exponent)
    )


def ordinals_of(numbers: Numbers) -> NDArray[Any]:
    machine = numbers.machine
    size = per_decade(machine)
    decade = integers(numbers.exponent + machine.emax - 1, machine)
    count = (decade * size + numbers.head - size // 9 + 1) * (numbers.head != 0)
    return np.asarray(np.where(numbers.negative, -count, count))

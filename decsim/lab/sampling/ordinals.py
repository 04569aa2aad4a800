"""Ordinals number the machine's values: zero is 0, the least positive 1, and its negative −1.

On an IEEE machine the subnormals come first. A cohort has one ordinal, and so have the two zeros.
"""

from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from decsim.machine.description import Description
from decsim.machine.numbers import ieee
from decsim.machine.numbers.columns import Numbers, head_type


def per_decade(machine: Description) -> int:
    return int(9 * 10 ** (machine.digits - 1))


def least_decade(machine: Description) -> int:
    """The power of ten that is the least positive number."""
    return 2 - machine.emax - machine.digits if machine.ieee else -machine.emax


def decade_start(decade: int, machine: Description) -> int:
    """The ordinal of 10^decade, which is at least the least positive number."""
    size = per_decade(machine)
    if not machine.ieee:
        return (decade + machine.emax) * size + 1
    normal = decade + machine.emax - 1
    return int(10 ** (decade - least_decade(machine))) if normal < 0 else normal * size + size // 9


def last_ordinal(machine: Description) -> int:
    return decade_start(machine.emax + 1, machine) - 1


def ordinal(value: Decimal, machine: Description) -> int:
    """The ordinal of a value, cut to `digits`. Beyond the range, that of the range's end."""
    if not value:
        return 0
    head = int(
        "".join(map(str, value.as_tuple().digits)).ljust(machine.digits, "0")[: machine.digits]
    )
    if machine.ieee and (lacking := 1 - machine.emax - value.adjusted()) > 0:
        count = head // int(10 ** min(lacking, machine.digits))
    else:
        count = decade_start(value.adjusted(), machine) + head - per_decade(machine) // 9
    return min(max(count, 1), last_ordinal(machine)) * (-1 if value < 0 else 1)


def value_at(place: int, machine: Description) -> Decimal:
    return normalised(numbers_at(integers([place], machine), machine)).decimal(0)


def integers(values: Any, machine: Description) -> NDArray[Any]:
    """An array that can hold ordinals and their differences: int64 if that is wide enough."""
    return np.asarray(values, np.int64 if last_ordinal(machine) < 2**62 else object)


def numbers_at(ordinals: NDArray[Any], machine: Description) -> Numbers:
    """On an IEEE machine, each with the longest coefficient of its cohort."""
    size = per_decade(machine)
    if machine.ieee:
        decade = np.maximum(np.abs(ordinals) - size // 9, 0) // size
        head = (np.abs(ordinals) - decade * size).astype(head_type(machine))
        exponent = np.where(head == 0, machine.digits, decade.astype(np.int64) + 2 - machine.emax)
        return Numbers(machine, ordinals < 0, exponent, head, np.zeros_like(exponent))
    steps = np.abs(ordinals) - 1
    decade = steps // size
    present = ordinals != 0
    head = (steps - decade * size + size // 9).astype(head_type(machine))
    exponent = decade.astype(np.int64) + 1 - machine.emax
    return Numbers(
        machine, ordinals < 0, exponent * present, head * present, np.zeros_like(exponent)
    )


def ordinals_of(numbers: Numbers) -> NDArray[Any]:
    """An infinity or a NaN has that of the range's end."""
    machine = numbers.machine
    size = per_decade(machine)
    if machine.ieee:
        shift = np.minimum(_leading_zeros(numbers), numbers.exponent + machine.emax - 2)
        special = numbers.exponent >= ieee.INFINITE
        decade = integers((numbers.exponent - shift + machine.emax - 2) * ~special, machine)
        count = (decade * size + numbers.head * tens(machine)[shift]) * (numbers.head != 0)
        count[special] = last_ordinal(machine)
        return np.asarray(np.where(numbers.negative, -count, count))
    decade = integers(numbers.exponent + machine.emax - 1, machine)
    count = (decade * size + numbers.head - size // 9 + 1) * (numbers.head != 0)
    return np.asarray(np.where(numbers.negative, -count, count))


def tens(machine: Description) -> NDArray[Any]:
    """The powers of ten from 1 to 10^digits, in the type of a head."""
    return np.array([10**power for power in range(machine.digits + 1)], head_type(machine))


def normalised(numbers: Numbers) -> Numbers:
    """An IEEE machine's operands on a plain one whose range holds them. Others stay as they are.

    A zero loses its sign. An infinity or a NaN keeps its exponent, and has the least head.
    """
    machine = numbers.machine
    if not machine.ieee:
        return numbers
    special = numbers.exponent >= ieee.INFINITE
    shift = _leading_zeros(numbers) * ~special
    head = numbers.head * tens(machine)[shift]
    head[special] = 10 ** (machine.digits - 1)
    plain, present = replace(machine, ieee=False, emax=machine.emax + machine.digits), head != 0
    exponent = (numbers.exponent - shift) * present
    return Numbers(plain, numbers.negative & present, exponent, head, numbers.tail)


def shortened(numbers: Numbers, places: NDArray[np.int64]) -> Numbers:
    """An IEEE machine's numbers without their last digits, as far as the exponents allow."""
    places = np.clip(numbers.machine.emax + 1 - numbers.exponent, 0, places)
    head = numbers.head // tens(numbers.machine)[places]
    return replace(numbers, head=head, exponent=numbers.exponent + places)


def _leading_zeros(numbers: Numbers) -> NDArray[np.int64]:
    length = np.searchsorted(tens(numbers.machine), numbers.head, "right")
    return np.asarray(numbers.machine.digits - length, np.int64)

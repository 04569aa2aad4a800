"""The longest that each unit can take on operands that lie in intervals."""

from functools import lru_cache

from decsim.lab.bound.intervals import Cell
from decsim.machine.description import Description, MultiplierKind
from decsim.machine.multiplier import recoded
from decsim.machine.number import tetrads

_STORING_PASSES = 8  # for the multiples 2 … 9


def quotient_clocks(machine: Description) -> int:
    return (_STORING_PASSES + machine.width) * machine.pass_clocks


@lru_cache(maxsize=4096)
def product_clocks(b: Cell, machine: Description) -> int:
    """Of a product whose second factor is b, less its carry tetrad."""
    if machine.multiplier is MultiplierKind.ARRAY:
        return machine.multiplier_clocks
    if machine.multiplier is MultiplierKind.DIGIT:
        return quotient_clocks(machine)
    (low, high, zeros), width = b, machine.width
    digits = tetrads(high, machine.length)[1:]
    unknown = max(0, min(len(str(high)), width) - zeros)
    if machine.multiplier is MultiplierKind.SHIFT_ADD:
        passes = sum(digits) if low == high else 9 * unknown
    elif low == high:
        passes = sum(abs(recoded(*pair)) for pair in zip(digits, (*digits[1:], 0), strict=True))
    else:
        passes = min(5 * unknown + 1, 5 * width)
    return passes * machine.pass_clocks + width

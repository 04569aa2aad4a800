"""What a function tends to at a point where it has no value, such as sin(x)/x at 0.

A limit is estimated from values ever nearer to the point, and is not proved.
"""

from collections.abc import Callable, Sequence
from decimal import Decimal, localcontext
from itertools import pairwise
from math import inf
from typing import Any

from decsim.functions.formula import Formula
from decsim.functions.reference import SPARE_DIGITS, TINY, formula_value
from decsim.text.decimal_context import wide_context

# The distances that are tried are these powers of the accuracy that is asked for. So a limit other
# than 0 is found if f nears it as fast as the sixteenth root of the distance.
DEPTHS = (1, 2, 4, 8, 16, 32)


def limit(
    beside: Callable[[int, Any], Any], sides: Sequence[int], depths: Sequence[Any], accuracy: Any
) -> Any:
    """The limit from all those sides (−1 and 1) that have values; inf at a pole; or else None.

    `beside(side, depth)` is the value at a distance that shrinks with the depth, or None. The
    values may be `Decimal`s or exact balls.
    """
    found = []
    for side in sides:
        values: list[Any] = []
        for depth in depths:
            if (value := beside(side, depth)) is None:
                break
            values.append(value)
            if values[1:] and abs(value - values[-2]) <= accuracy * abs(value):
                found.append(value)
                values.clear()
                break
        if len(values) > 1:
            sizes = [abs(value) for value in values[-3:]]
            steps = list(pairwise(sizes))
            if all(5 * near > 6 * far for far, near in steps):
                return inf
            if not all(4 * near < far for far, near in steps):
                return None
            found.append(0 * sizes[0])
    agree = found and abs(found[0] - found[-1]) <= 2 * accuracy * abs(found[0])
    return (found[0] + found[-1]) / 2 if agree else None


def formula_limit(formula: Formula, x: Decimal, digits: int, emax: int) -> Decimal | None:
    """A formula's limit at x to so many digits, for a machine of this range; infinite at a pole."""

    def beside(side: int, depth: int) -> Decimal | None:
        point = x + Decimal(side).scaleb(x.adjusted() - depth * (digits + 2))
        found = formula_value(formula, [point], digits, emax, decide=False).value
        return Decimal(0) if found and abs(found) <= TINY else found

    with localcontext(wide_context((DEPTHS[-1] + 2) * (digits + SPARE_DIGITS))):
        found = limit(beside, (-1, 1), DEPTHS, Decimal(1).scaleb(-digits - 1))
        if found is None or found is inf:
            return None if found is None else Decimal("Infinity")
        return wide_context(digits).normalize(found) if abs(found.adjusted()) < 10**5 else None

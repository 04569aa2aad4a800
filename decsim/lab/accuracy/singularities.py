"""The limit of a formula at a removable singularity, such as sin(x)/x at 0."""

from collections.abc import Sequence
from decimal import Decimal

from decsim.functions.record import Function
from decsim.lab.accuracy.reference import TINY, formula_value
from decsim.machine.description import Description
from decsim.text.decimal_context import wide_context

_SPARE_DIGITS = 10  # beyond the machine's, to which the values beside the point must agree
_ROOT = 4  # a limit is found if f approaches it as fast as this root of the distance


def removable_limit(
    record: Function, args: Sequence[Decimal], machine: Description
) -> Decimal | None:
    """The finite limit of a formula in one variable, at an argument where it has no value.

    It is estimated from two points on each side that has values. None if they do not agree.
    """
    if not record.formula or len(args) != 1:
        return None
    (x,), digits = args, machine.digits + _SPARE_DIGITS
    places = _ROOT * (digits + 2)
    exact, short = wide_context(3 * places), wide_context(digits)

    def beside(side: int, places: int) -> Decimal | None:
        point = exact.add(x, exact.scaleb(side, x.adjusted() - places))
        found = formula_value(record.formula, [point], machine.digits, machine.emax, decide=False)
        return found.value

    limits = set()
    for side in (-1, 1):
        if (near := beside(side, places)) is None:
            continue
        if (nearer := beside(side, 2 * places)) is None:
            return None
        if nearer.copy_abs() <= max(exact.scaleb(near.copy_abs(), -digits), TINY):
            limits.add(Decimal(0))
        elif short.plus(near) == short.plus(nearer):
            limits.add(short.normalize(nearer))
        else:
            return None
    if len(limits) != 1:
        return None
    limit = limits.pop()
    return limit if abs(limit.adjusted()) <= machine.emax else None

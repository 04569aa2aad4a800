"""Reading an end of an interval: a number, or a constant formula such as -pi/2 or 90deg."""

import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

import mpmath

from decsim.errors import DecsimError
from decsim.functions.formula import Formula
from decsim.text.expressions import looks_like_formula
from decsim.text.numbers import parse_number

INFINITY = re.compile(r"\s*([-+−]?)\s*(?:inf|infinity|∞)\s*", re.IGNORECASE)


def read_end(end: object, context: Any, angle: str = "rad") -> Any:
    """An end at the precision of an mpmath context. A float stands for the digits it prints."""
    try:
        if isinstance(end, str | Decimal | Fraction):
            with context.extraprec(64):
                value = Formula(str(end), (), angle)(context=context)
        else:
            value = context.mpf(str(end) if isinstance(end, float) else end)
    except (TypeError, ValueError):
        value = context.nan
    if not context.isfinite(value):
        why = ", which has no real value" if isinstance(end, str) else ""
        raise DecsimError(f"an end of the interval must be a finite real number, not {end}{why}")
    return +value


def read_decimal_end(end: object, digits: int, angle: str = "rad") -> Decimal:
    """An end for a machine of so many digits: a number exactly, a formula to twice the digits."""
    text = str(end)
    if not looks_like_formula(text):
        return parse_number(text)
    context = mpmath.MPContext()
    context.dps = 3 * digits + 20
    # Fewer digits than were computed, so that 1/10 is 0.1 and not its binary neighbour.
    return Decimal(context.nstr(read_end(text, context, angle), 2 * digits))

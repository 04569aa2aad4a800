"""Constant formulas, such as pi/4 or 30deg, correctly rounded to decimal numbers."""

from contextlib import suppress
from decimal import Context, Decimal
from fractions import Fraction
from typing import NamedTuple

from decsim.errors import DecsimError
from decsim.functions import enclosure
from decsim.functions.catalogue import FORMULA_FUNCTIONS, canonical
from decsim.functions.exact import Exact, Undefined
from decsim.functions.flint_functions import fraction
from decsim.functions.formula import Formula, FormulaError
from decsim.functions.precision_lock import settled
from decsim.text.expressions import UNIT_NAMES, Call
from decsim.text.walk import subexpressions

_BITS = (256, 1024, 4096, 16384)  # the precisions tried in turn


class Rounded(NamedTuple):
    value: Decimal
    exact: bool


def round_constant(text: str, context: Context, angle: str) -> Rounded:
    """A constant's true value, rounded once by a `decimal` context. Angles go to the unit `angle`.

    A value that is not known exactly is enclosed ever more tightly, until both ends round alike.
    """
    formula = Formula(text, (), angle)
    if angle != "rad":
        _refuse_circular_functions(formula, UNIT_NAMES[angle])

    def attempt() -> Rounded | None:
        value = enclosure.evaluate(formula, ())
        if isinstance(value, Exact) and value.rational:
            rounded = _round(value.ratio, context)
            return Rounded(rounded, Fraction(rounded) == value.ratio)
        if (ball := enclosure.ball(value)).rel_accuracy_bits() <= 0:
            return None
        low, high = (_round(fraction(x), context) for x in (ball.lower(), ball.upper()))
        return Rounded(low, exact=False) if low == high else None

    try:
        with suppress(enclosure.NoFlintForm):
            if found := settled(attempt, bool, _BITS):
                return found
    except Undefined:
        raise DecsimError(f"{text!r} has no real value") from None
    raise DecsimError(f"cannot decide how {text!r} rounds; write it more simply, or as a number")


def _refuse_circular_functions(formula: Formula, unit: str) -> None:
    """A formula's functions work in radians, which nobody expects of a computer in degrees."""
    for node in subexpressions(formula.tree):
        if isinstance(node, Call) and FORMULA_FUNCTIONS[canonical(node.function.name)].angle:
            message = f"in {unit}, a constant cannot use {node.function.name}"
            raise FormulaError(node.function.span, message, "run the whole call as a formula")


def _round(ratio: Fraction, context: Context) -> Decimal:
    return context.divide(ratio.numerator, ratio.denominator)

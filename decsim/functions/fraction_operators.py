"""What the operators and functions of an expression mean, on exact fractions.

The assembler, the debugger and the constant parts of formulas all compute here, so that one text
has one value. Each function takes the span that an error should point at.
"""

import math
import operator
from collections.abc import Callable, Mapping
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import cache, partial
from typing import Any

from decsim.errors import suggest
from decsim.functions.catalogue import CATALOGUE, POWER, long_form
from decsim.functions.exact import Exact, Undefined, remainder
from decsim.text.expressions import Call, SourceError, Span

PRECISION = 200  # digits of an irrational value: four of the longest registers
MAX_BITS = 100_000  # in a numerator or a denominator

PI = ("pi", "π")

_NOISY_DIGITS = 5  # at the end of a value that went through binary floats


class TooLarge(SourceError):
    """A number that would need more than `MAX_BITS` as a fraction."""


def bits(value: Fraction) -> int:
    """The length of a fraction's numerator or denominator, whichever is longer."""
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def decade(value: Fraction) -> int:
    """The p for which 0.1 ≤ |value| ÷ 10ᵖ < 1; 0 for zero."""
    if not value:
        return 0
    estimate = math.floor(math.log10(abs(value.numerator)) - math.log10(value.denominator))
    return next(p for p in range(estimate - 1, estimate + 3) if abs(value) < Fraction(10) ** p)


_EXACT: dict[str, Callable[..., Fraction | int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "//": operator.floordiv,
    "%": operator.mod,
    "^": operator.pow,
    "abs": abs,
    "floor": math.floor,
    "ceil": math.ceil,
    "trunc": math.trunc,
    "fma": lambda x, y, z: x * y + z,
    "decade": decade,
    "min": min,
    "max": max,
    "fmod": partial(remainder, int),
    "remainder": partial(remainder, round),
}
_EXACT_ARITIES = {"abs": 1, "decade": 1}


def called(node: Call, others: Mapping[str, int]) -> str:
    """The name of the function in a call, which must be in `arities()` or among `others`."""
    written = node.function.name
    name = written if written in others else long_form(written)
    known = others if name in others else {**arities(), **others}
    if name not in known:
        raise SourceError(node.function.span, f"no function named '{name}'", suggest(name, known))
    if len(node.arguments) != known[name]:
        count = {1: "one argument", 2: "two arguments"}.get(known[name], f"{known[name]} arguments")
        raise SourceError(node.span, f"'{name}' takes {count}")
    return name


def arities() -> dict[str, int]:
    """The functions that `apply` knows: the catalogue's, and those that are exact on fractions."""
    return {name: each.arity for name, each in CATALOGUE.items() if each.mpmath} | _EXACT_ARITIES


def is_rational(operation: str, *operands: Fraction) -> bool:
    """Whether an operation needs only fractions. If not, its value may be rounded."""
    return operands[1].denominator == 1 if operation == "^" else operation in _EXACT


def apply(span: Span, operation: str, *operands: Fraction, precision: int = PRECISION) -> Fraction:
    """The value of an arithmetic operator, of a function in `arities()`, or of "pi"."""
    operation = "^" if operation == POWER.name else operation
    rational = is_rational(operation, *operands)
    if operation == "^":
        base, power = operands
        check_size(span, (bits(base) - 1 if rational else abs(decade(base)) + 1) * abs(power))
    elif operation in CATALOGUE:
        record = CATALOGUE[operation]
        if record.exponential_base and not record.asymptotes:
            check_size(span, 2 * abs(operands[0]))
    try:
        value = _EXACT[operation](*operands) if rational else real(operation, precision, *operands)
    except ZeroDivisionError:
        raise SourceError(span, "division by zero") from None
    if value is None:
        raise SourceError(span, f"'{span.excerpt}' has no real value")
    check_size(span, bits(value := Fraction(value)))
    return value


def check_size(span: Span, length: Fraction | int) -> None:
    """Refuse a number of that length in bits, if it is too long."""
    if length > MAX_BITS:
        raise TooLarge(span, f"this number needs more than {MAX_BITS:,} bits")


@cache
def mpmath_context(precision: int) -> Any:
    import mpmath

    context = mpmath.MPContext()
    context.dps = precision
    return context


def real(operation: str, precision: int, *operands: Fraction) -> Fraction | None:
    """The value of "pi", "^" or a function to `precision` digits; None if it has no real one."""
    record = POWER if operation == "^" else CATALOGUE.get(operation)
    lost = decade(operands[0]) if record and record.angle == "argument" else 0  # with whole turns
    context = mpmath_context(precision + lost if lost > _NOISY_DIGITS else precision)
    if record and record.decimal and record.symbolic:  # it is exact, as `roundto` is
        with suppress(Undefined):
            return Fraction(record.symbolic(*map(Exact, operands)).ratio)
        return None
    args = (context.mpf(x.numerator) / x.denominator for x in operands)
    value = record.mpmath(context, *args) if record and record.mpmath else +context.pi
    if not isinstance(value, context.mpf) or not context.isfinite(value):
        return None
    return to_fraction(value, precision)


def to_fraction(value: Any, precision: int) -> Fraction:
    """An mpmath number, or the short decimal that matches its sure digits: sqrt(0.01) is 0.1."""
    context = value.context
    mantissa, exponent = value.man_exp
    binary = int(context.sign(value)) * abs(int(mantissa)) * Fraction(2) ** int(exponent)
    short = Fraction(Decimal(context.nstr(value, PRECISION // 2)))
    return (
        short if abs(short - binary) * 10 ** (precision - _NOISY_DIGITS) < abs(binary) else binary
    )

"""Conversions between mpmath's numbers, flint's balls, exact fractions and decimals.

Users see mpmath's numbers. The computation is on flint's, which are many times faster.
"""

from decimal import ROUND_CEILING, ROUND_HALF_EVEN, Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any

import mpmath
from flint import arb

from decsim.errors import DecsimError
from decsim.functions.formula import MAX_BITS
from decsim.text.decimal_context import wide_context

MAX_DIGITS = 1000


def exact(value: Any) -> Fraction:
    """A finite mpf as an exact fraction."""
    if value and abs(value.context.mag(value)) > 2 * MAX_BITS:
        raise DecsimError(
            f"a coefficient is beyond 2^±{2 * MAX_BITS}, and cannot be written down; "
            "scale the function, or choose another interval"
        )
    return Fraction(*map(int, value.as_integer_ratio()))  # they are gmpy2's, if that is installed


def to_decimal(value: Fraction, digits: int, rounding: str = ROUND_HALF_EVEN) -> Decimal:
    """The value to so many significant digits, without trailing zeros."""
    if not isinstance(digits, int) or not 1 <= digits <= MAX_DIGITS:
        raise DecsimError(f"a coefficient can have 1 to {MAX_DIGITS} digits, not {digits}")
    context = wide_context(digits, rounding)
    return context.normalize(context.divide(value.numerator, value.denominator))


def rounded_up(error: Any) -> str:
    """An error to three digits, never understated."""
    return f"{to_decimal(exact(error), 3, ROUND_CEILING):.2e}" if error else "0.0"


@lru_cache(maxsize=8)
def binary_context(bits: int) -> Any:
    """An mpmath context of so many bits, which its users must not change."""
    mp = mpmath.MPContext()
    mp.prec = bits
    return mp


def to_ball(value: Any) -> Any:
    """A finite mpf as an exact ball."""
    sign, mantissa, exponent, _ = value._mpf_
    return arb((-int(mantissa) if sign else int(mantissa), int(exponent)))


def to_mpf(mp: Any, ball: Any) -> Any:
    """The midpoint of a finite ball, rounded to the context's precision."""
    mantissa, exponent = ball.mid().man_exp()
    return mp.mpf((int(mantissa), int(exponent)))

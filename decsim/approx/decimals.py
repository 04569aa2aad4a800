"""An approximant's coefficients as exact fractions, and as decimals of a given length."""

from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_HALF_EVEN, Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any

import mpmath

from decsim.approx.problem import MAX_DIGITS, Problem
from decsim.approx.rational import Rational
from decsim.errors import DecsimError
from decsim.functions.formula import MAX_BITS
from decsim.text.context import wide_context


def exact(value: Any) -> Fraction:
    """A finite mpf, with nothing lost."""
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


def scaled(rational: Rational, monic: bool) -> tuple[list[Fraction], list[Fraction]]:
    """P and Q, with Q's highest non-zero coefficient 1 if `monic`, and otherwise its lowest."""
    unit = exact([b for b in rational.denominator if b][-1 if monic else 0])
    return (
        [exact(a) / unit for a in rational.numerator],
        [exact(b) / unit for b in rational.denominator],
    )


def from_decimals(
    problem: Problem,
    numerator: Sequence[Decimal | Fraction],
    denominator: Sequence[Decimal | Fraction],
) -> Rational:
    """Held at the precision at which errors are measured, since the working one would move them."""
    mp = _context(problem.survey.bits)
    top, bottom = (tuple(mp.mpf(Fraction(c)) for c in side) for side in (numerator, denominator))
    return Rational(top, bottom, problem.form)


@lru_cache(maxsize=8)
def _context(bits: int) -> Any:
    mp = mpmath.MPContext()
    mp.prec = bits
    return mp

"""An estimate of what short registers cost an approximant, for the assembler's warning."""

from collections.abc import Sequence
from decimal import ROUND_DOWN, Decimal, localcontext
from fractions import Fraction

from decsim.coefficients.approximant import Approximant
from decsim.text.decimal_context import wide_context

_SAMPLES = 23
_SPARE_DIGITS = 200  # of the values that stand for the exact ones


def roundoff(approximant: Approximant, width: int, as_fraction: bool) -> Decimal:
    """The largest change of P/Q at samples of the interval, over its largest size there.

    The change comes of cutting every step to `width` digits, in the continued fraction or else in
    Horner's rule. It is 0 if the interval is not known.
    """
    if not approximant.ends:
        return Decimal(0)
    low, high = approximant.ends
    changes, sizes = [Decimal(0)], [Decimal(0)]
    for k in range(_SAMPLES):
        t = low + (high - low) * Fraction(2 * k + 1, 2 * _SAMPLES) - approximant.centre
        z = t if approximant.form == "general" else t * t
        try:
            with localcontext(wide_context(width, ROUND_DOWN)):
                short = _fraction(approximant, z) if as_fraction else _quotient(approximant, z)
            with localcontext(wide_context(width + _SPARE_DIGITS)):
                exact = _quotient(approximant, z)
                change, size = abs(short - exact), abs(exact)
        except ArithmeticError:  # a denominator is 0 at this sample
            continue
        if change.is_finite():
            changes.append(change)
            sizes.append(size)
    return wide_context(2).divide(max(changes), max(sizes) or 1)


def _held(value: Fraction) -> Decimal:
    return Decimal(value.numerator) / value.denominator


def _horner(polynomial: Sequence[Fraction], z: Fraction) -> Decimal:
    value, factor = Decimal(0), _held(z)
    for coefficient in reversed(polynomial):
        value = value * factor + _held(coefficient)
    return value


def _quotient(approximant: Approximant, z: Fraction) -> Decimal:
    return _horner(approximant.numerator, z) / _horner(approximant.denominator, z)


def _fraction(approximant: Approximant, z: Fraction) -> Decimal:
    (_, head), *levels = approximant.levels
    tail = Decimal(0)
    for above, storey in reversed(levels):
        tail = _held(above) / (_horner(storey, z) + tail)
    return _horner(head, z) + tail

"""An estimate of what short registers cost an approximant, for the assembler's warning."""

from decimal import ROUND_DOWN, Decimal, localcontext
from fractions import Fraction

from decsim.coefficients.approximant import Approximant
from decsim.coefficients.forms import Arithmetic, Jacobi, Powers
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
    quotient, on = Powers(approximant.numerator, approximant.denominator), _InContext()
    form: Powers | Jacobi = quotient
    if as_fraction:
        (_, head), *levels = approximant.levels
        form = Jacobi(head, tuple(levels))
    changes, sizes = [Decimal(0)], [Decimal(0)]
    for k in range(_SAMPLES):
        t = low + (high - low) * Fraction(2 * k + 1, 2 * _SAMPLES) - approximant.centre
        z = t if approximant.form == "general" else t * t
        try:
            with localcontext(wide_context(width, ROUND_DOWN)):
                short = form.evaluate(on.number(z), on)
            with localcontext(wide_context(width + _SPARE_DIGITS)):
                exact = quotient.evaluate(on.number(z), on)
                change, size = abs(short - exact), abs(exact)
        except ArithmeticError:  # a denominator is 0 at this sample
            continue
        if change.is_finite():
            changes.append(change)
            sizes.append(size)
    return wide_context(2).divide(max(changes), max(sizes) or 1)


class _InContext(Arithmetic):
    """Decimal arithmetic in the current context."""

    def number(self, value: Fraction) -> Decimal:
        return Decimal(value.numerator) / value.denominator

"""The true value of a user's formula, decided by balls at rising precision.

A value is exact only where `enclosure` shows it to be. One that is merely very near a short number
is placed on its side of that number, or else is reported as undecided.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import ROUND_05UP, Decimal
from fractions import Fraction
from functools import lru_cache

from flint import arb

from decsim.functions.formula import Formula
from decsim.functions.precision import workprec
from decsim.lab.accuracy.enclosure import Exact, NoFiniteBall, Undefined, ball, evaluate
from decsim.lab.accuracy.truth import HUGE, SPARE_DIGITS, TINY, digits_lost
from decsim.text.context import wide_context
from decsim.text.expressions import parse_expression

MAX_SPARE_BITS = 8192  # beyond what the argument and the machine's range call for
_BITS_A_DIGIT = 4

_parsed = lru_cache(maxsize=16)(parse_expression)


@dataclass(frozen=True)
class Reference:
    """A value as `truth.true_value` gives it, with None where there is none.

    If it is not `decided`, then the true one is too near `value` to be told from it, or, with None,
    nothing is known of it.
    """

    value: Decimal | None
    decided: bool = True


def formula_value(formula: Formula, args: Sequence[Decimal], digits: int, emax: int) -> Reference:
    """The formula's value, for judging a machine of `digits` and `emax`."""
    variables = dict(zip(formula.variables, map(Fraction, args), strict=True))
    found = Reference(None, decided=False)
    for bits in _precisions(digits + SPARE_DIGITS + sum(map(digits_lost, args)), emax):
        with workprec(bits):
            try:
                value = evaluate(_parsed(formula.text), variables)
            except Undefined:
                return Reference(None)
            except NoFiniteBall:
                continue
            if isinstance(value, Exact) and value.rational:
                cut = wide_context(digits + SPARE_DIGITS, ROUND_05UP)
                return Reference(cut.divide(*value.ratio.as_integer_ratio()))
            if (found := _from_ball(ball(value), digits, emax)).decided:
                break
    return found


def _precisions(digits: int, emax: int) -> Iterator[int]:
    bits = _BITS_A_DIGIT * digits + 64
    most = bits + _BITS_A_DIGIT * emax + MAX_SPARE_BITS
    while bits < most:
        yield bits
        bits *= 3
    yield most


def _from_ball(value: arb, digits: int, emax: int) -> Reference:
    size, ten = abs(value), arb(10)
    if value.contains(0):
        return Reference(Decimal(0) if size < ten ** -(emax + 1) else None, decided=False)
    sign = -1 if value < 0 else 1
    if size > ten ** HUGE.adjusted():
        return Reference(HUGE.copy_sign(sign))
    if size < ten ** TINY.adjusted():
        return Reference(TINY.copy_sign(sign))
    if size.rel_accuracy_bits() < 1:
        return Reference(None, decided=False)

    cut = wide_context(digits + SPARE_DIGITS, ROUND_05UP)
    shift = cut.prec + 2 - int(float(size.mid().log() / arb.const_log10()))
    scaled = size * ten**shift
    if not scaled.contains_integer():
        mantissa, exponent = map(int, scaled.mid().man_exp())
        below = mantissa >> -exponent
        return Reference(cut.scaleb(sign * (10 * below + 1), -shift - 1))  # 1 stands for the rest
    if (whole := scaled.unique_fmpz()) is None:
        return Reference(None, decided=False)
    # Which side of this number the value lies on matters only for a machine number or a tie.
    figures = str(whole).rstrip("0")
    short = len(figures.removesuffix("5")) <= digits
    return Reference(cut.normalize(cut.scaleb(sign * int(whole), -shift)), decided=not short)

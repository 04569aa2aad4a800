"""The true value of one call: by mpmath for a function's record, and by balls for a formula.

A true value is exact only where it is shown to be (sin 30°, log10 1000, 4^0.5). Otherwise it is cut
by ROUND_05UP, which keeps a trace of what was cut, so that rounding it again to the machine's
digits, in any mode, gives the correctly rounded result.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import ROUND_05UP, Context, Decimal
from fractions import Fraction
from math import inf
from numbers import Number, Rational
from typing import Any

import mpmath

from decsim.errors import DecsimError
from decsim.functions.exact import Exact, Undefined
from decsim.functions.formula import Formula
from decsim.functions.global_mpmath import global_precision
from decsim.functions.precision_lock import FLINT_LOCK, settled
from decsim.functions.record import VARIABLES, Form, Function, Reference, Region
from decsim.text.decimal_context import wide_context

SPARE_DIGITS = 25
MAX_SPARE_BITS = 8192  # beyond what the argument and the machine's range call for
_BITS_A_DIGIT = 4
_FLOAT_DIGITS = 15  # those of a Python float that can be trusted

# These stand in for magnitudes far outside every machine's range, such as that of exp 1e99.
HUGE = Decimal("1e999999")
TINY = Decimal("1e-999999")

Args = Sequence[Decimal]

_mp = mpmath.MPContext()  # used only under FLINT_LOCK


@dataclass(frozen=True)
class TrueValue:
    """A value, with None at a pole or outside the real domain.

    If it is not `decided`, then the true one is too near `value` to be told from it, or, with None,
    nothing is known of it.
    """

    value: Decimal | None
    decided: bool = True


_UNKNOWN = TrueValue(None, decided=False)


def with_reference(record: Function, reference: Reference) -> Function:
    """A record that is sampled like this one, and takes its true values from `reference`."""
    sampled = replace(record, formula=None, python=None, monotonic=0, flint=None)
    if isinstance(reference, str):
        return replace(sampled, formula=Formula(reference, VARIABLES[: record.arity]))
    if not callable(reference):
        raise DecsimError(
            f"a reference is a formula, such as 'exp(-x^2)', or a function, not {reference!r}"
        )
    return replace(sampled, python=reference)


def true_value(record: Function, args: Args, digits: int, emax: int) -> TrueValue:
    """The value to `digits + SPARE_DIGITS` digits, for judging a machine of `digits` and `emax`."""
    if record.formula:
        return formula_value(record.formula, args, digits, emax)
    if function := record.python:
        return _estimated_value(lambda _, *xs: _call(function, xs), args, digits, emax)
    if outside_domain(record, args) or record.pole(*args):
        return TrueValue(None)
    if record.decimal:
        return TrueValue(record.decimal(cut_context(digits), *args))
    if record.exact and (exact := record.exact(*args)) is not None:
        return TrueValue(Decimal(exact))
    if far := _far_out_of_range(record, args[0]):
        return far
    assert record.mpmath
    if not (record.exact or record.is_value):
        return _estimated_value(record.mpmath, args, digits, emax)

    with FLINT_LOCK:
        _mp.dps = _working_digits(args, digits) + 10
        found = _real(record.mpmath, _mp, args)
        return TrueValue(None if found is None else _cut_value(record, found, args, digits))


def _far_out_of_range(record: Function, x: Decimal) -> TrueValue | None:
    """An exponential's stand-in value at an argument on which mpmath would spend seconds."""
    if x.adjusted() > len(str(HUGE.adjusted())):
        for region, value, _, side in record.limits:
            if region is Region.OUT_OF_RANGE and side in (0, 1 if x > 0 else -1):
                return TrueValue(HUGE.copy_sign(1 if value == inf else -1) if value else TINY)
    return None


def outside_domain(record: Function, args: Args) -> bool:
    """Whether the record says that `invalid` is due."""
    low, high = map(Decimal.from_float, record.domain)
    return not low <= args[0] <= high or record.invalid(*args)


def cut_context(digits: int) -> Context:
    return wide_context(digits + SPARE_DIGITS, ROUND_05UP)


def _working_digits(args: Args, digits: int) -> int:
    """The precision that some arguments call for.

    One may lie as near to a zero of the function as its length allows. A large one loses a digit
    a decade in reduction. For a small one, sin x differs from x only by a part in x². Of two,
    one may count only by the square of their ratio, as in hypot.
    """
    up = min(len(args), 2)
    lost = (2 * len(x.as_tuple().digits) + max(up * x.adjusted(), -2 * x.adjusted()) for x in args)
    return digits + SPARE_DIGITS + sum(lost)


def _real(form: Form, mp: Any, args: Args) -> Any:
    """An mpmath form's value at the context's precision; None unless it is real and finite."""
    try:
        value = form(mp, *(mp.fdiv(*arg.as_integer_ratio()) for arg in args))
    except (ZeroDivisionError, ValueError):
        return None
    if value is None or not mp.isfinite(value) or mp.im(value):
        return None
    return value if isinstance(value, float) else mp.re(value)


def _cut_value(record: Function, found: Any, args: Args, digits: int) -> Decimal:
    """mpmath's value as a `Decimal`, on the right side of an asymptote, and exact if it is so."""
    if abs(_mp.mag(found)) > 4 * HUGE.adjusted():
        size = HUGE if abs(found) > 1 else TINY
    else:
        work = wide_context(_mp.dps)
        size = work.multiply(abs(int(found.man)), work.power(2, int(found.exp)))
    size = min(max(size, TINY), HUGE) if found else Decimal(0)
    value, cut = size.copy_negate() if found < 0 else size, cut_context(digits)
    for bound in record.asymptotes:
        if value >= bound > 0 or value <= bound < 0:  # nearer to it than any precision shows
            return cut.next_toward(Decimal(bound), 0)
    short = wide_context(cut.prec).normalize(value)
    return short if record.is_value and record.is_value(short, *args) else cut.plus(value)


def formula_value(
    formula: Any, args: Args, digits: int, emax: int, *, decide: bool = True
) -> TrueValue:
    """A formula's value, by balls at rising precision.

    Without `decide`, the first ball that is narrow enough serves, even if it leaves open on which
    side of a machine number or a tie the value lies.
    """
    from decsim.functions.enclosure import NoFlintForm, evaluate

    point = [Exact(Fraction(arg)) for arg in args]
    try:
        found = settled(
            lambda: true_value_of(evaluate(formula, point), digits, emax),
            lambda found: found.decided or (found.value is not None and not decide),
            rising_precisions(args, digits, emax),
        )
    except Undefined:
        return TrueValue(None)
    except NoFlintForm:
        return _estimated_value(lambda mp, *xs: formula(*xs), args, digits, emax)
    return found or _UNKNOWN


def _estimated_value(form: Form, args: Args, digits: int, emax: int) -> TrueValue:
    """Decide a value by mpmath alone. Its error is estimated from a run at twice the precision."""
    from flint import arb, ctx

    def at(bits: int) -> Any:
        with global_precision(bits):  # a user's function reads the global context
            return _real(form, mpmath.mp, args)

    found = _UNKNOWN

    def attempt() -> bool:
        nonlocal found
        rough, fine = at(ctx.prec // 2), at(ctx.prec)
        if fine is None or isinstance(fine, float):
            found = TrueValue(None) if fine is None else _from_float(fine, digits)
            return True  # more precision does nothing for a float
        if rough is not None:
            radius = abs(arb(fine) - arb(rough)) + abs(arb(fine)) / 2 ** (ctx.prec // 2)
            found = true_value_of(arb(fine) + radius * arb(0, 1), digits, emax)
        with suppress(Exception):  # only a rational function takes fractions, and gives one
            if not found.decided and isinstance(
                ratio := form(None, *map(Fraction, args)), Rational
            ):
                found = true_value_of(Exact(Fraction(ratio)), digits, emax)
        return found.decided

    with suppress(OverflowError, mpmath.mp.NoConvergence):
        settled(attempt, bool, (2 * bits for bits in rising_precisions(args, digits, emax)))
    return found


def _call(function: Callable[..., Any], args: Sequence[Any]) -> Any:
    """Call a user's reference function. Its arithmetic errors pass, and others are explained."""
    name = f"the reference {getattr(function, '__name__', function)}"
    try:
        value = function(*args)
    except (ArithmeticError, ValueError, mpmath.mp.NoConvergence):
        raise
    except Exception as error:
        given = f"given mpmath's {', '.join(mpmath.nstr(arg, 17) for arg in args)}"
        raise DecsimError(f"{name}, {given}, raised {type(error).__name__}: {error}") from error
    if not (value is None or isinstance(value, Number)):
        raise DecsimError(f"{name} must return a number, not {value!r}")
    return value


def _from_float(value: float, digits: int) -> TrueValue:
    if digits > _FLOAT_DIGITS - 2:
        raise DecsimError(
            f"the reference returns a float, which is too short to judge {digits} digits; "
            "compute it with mpmath's functions"
        )
    near = wide_context(_FLOAT_DIGITS).normalize(Decimal.from_float(value))
    if _is_boundary("".join(map(str, near.as_tuple().digits)), digits):
        return TrueValue(near, decided=False)
    return TrueValue(Decimal(str(value)))


def rising_precisions(args: Args, digits: int, emax: int) -> Iterator[int]:
    bits = _BITS_A_DIGIT * _working_digits(args, digits) + 64
    most = bits + _BITS_A_DIGIT * emax + MAX_SPARE_BITS
    while bits < most:
        yield bits
        bits *= 3
    yield most


def true_value_of(value: Any, digits: int, emax: int) -> TrueValue:
    """What a value of `functions.enclosure` shows of the true one."""
    from flint import arb

    from decsim.functions.enclosure import Huge, ball

    if isinstance(value, Huge):
        return TrueValue(HUGE.copy_sign(value.sign))
    if isinstance(value, Exact) and value.rational:
        return TrueValue(cut_context(digits).divide(*value.ratio.as_integer_ratio()))
    value = ball(value)
    size, ten = abs(value), arb(10)
    vague = TrueValue(Decimal(0) if size < ten ** -(emax + 1) else None, decided=False)
    if value.contains(0):
        return vague
    sign = -1 if value < 0 else 1
    if size > ten ** HUGE.adjusted():
        return TrueValue(HUGE.copy_sign(sign))
    if size < ten ** TINY.adjusted():
        return TrueValue(TINY.copy_sign(sign))
    if size.rel_accuracy_bits() < 1:
        return vague

    cut = cut_context(digits)
    shift = cut.prec + 2 - int(float(size.mid().log() / arb.const_log10()))
    scaled = size * ten**shift
    if not scaled.contains_integer():
        mantissa, exponent = map(int, scaled.mid().man_exp())
        below = mantissa >> -exponent
        return TrueValue(cut.scaleb(sign * (10 * below + 1), -shift - 1))  # 1 stands for the rest
    if (whole := scaled.unique_fmpz()) is None:
        return vague
    short = _is_boundary(str(whole), digits)
    return TrueValue(cut.normalize(cut.scaleb(sign * int(whole), -shift)), decided=not short)


def _is_boundary(figures: str, digits: int) -> bool:
    """Whether these are the digits of a machine number or a tie, where rounding changes."""
    return len(figures.rstrip("0").removesuffix("5")) <= digits

"""What a function makes of its arguments' bounds, before the error of the routine itself."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from flint import arb, arb_series

from decsim.compiler import ranges
from decsim.compiler.proof.balls import size, to_ball, to_range, upper
from decsim.compiler.proof.bounds import FAR, Bounds, NoBound, OutsideDomain, span
from decsim.compiler.ranges import ONE, ZERO, Range
from decsim.functions.formula import Formula, NoBall
from decsim.functions.record import Function

_LARGE = Decimal("1e30")  # flint's exponentials are finite up to here
_HALF = Decimal("0.5")

# Bounds on |x·f′(x)/f(x)| for |x| ≤ m, which hold over any number of decades.
_CONDITIONS: dict[str, Callable[[Decimal], Decimal]] = {
    **dict.fromkeys(("atan", "asinh", "tanh", "cbrt"), lambda m: ONE),
    **dict.fromkeys(("expm1", "sinh", "cosh"), lambda m: 1 + m),
}
_LOGARITHMS = ("ln", "log2", "log10")  # for each, |x·f′(x)| is below 3/2


def of_function(formula: Formula, record: Function | None, a: Bounds) -> Bounds:
    """f(a), by the mean value theorem. `record` is that of an elementary function, if f is one."""
    if record:
        a = _in_domain(record, a)
    low, high, _ = a.range
    slope = _slope(formula, to_ball(low, high))
    rises = record.monotonic if record and record.monotonic else (slope > 0) - (slope < 0)
    found = _between_ends(formula, low, high, rises) if rises else _values(formula, low, high)
    if not a.absolute:
        return a.derived(found, ZERO, ZERO)

    steepest = size(slope)
    if record and record.monotonic:  # each of these is steepest at an end, or at 0
        points = low, high, *[ZERO] * a.range.has_zero
        steepest = min(steepest, max(size(_slope(formula, to_ball(x))) for x in points))
    absolute, relative = steepest * a.absolute, FAR
    if record and record.name in _LOGARITHMS and a.relative < _HALF:
        absolute = min(absolute, 3 * _grown(a.relative) / 2)
    elif record and ranges.is_exponential(record):
        relative = _grown(a.absolute * ranges.log_of_base(record))
    elif a.relative < _HALF:
        relative = _grown(_condition(formula, record, a.range, steepest) * _grown(a.relative))
    if steepest >= FAR and min(absolute, relative) >= 1 and not (record and record.monotonic):
        raise NoBound(f"{formula.text} may be singular")
    return a.derived(found, absolute if steepest < FAR or absolute < 1 else FAR, relative)


def of_power(base: Bounds, exponent: Bounds) -> Bounds:
    """Through ln |xʸ| = y·ln |x|."""
    if not (base.keeps_sign and exponent.keeps_sign) and base.range.low <= 0:
        raise NoBound("a power's base or exponent may have the wrong sign")
    if exponent.absolute and base.range.low <= 0:
        raise NoBound("a power's base may not be positive, and its exponent is not exact")
    change = exponent.range.most * _grown(base.relative)
    if exponent.absolute:
        change += exponent.absolute * max(abs(end.ln()) for end in base.range[:2])
    found = ranges.power(base.range, exponent.range)
    return base.derived(found if base.knows_least else span(*found[:2]), FAR, _grown(change))


def of_pair(name: str, a: Bounds, b: Bounds) -> Bounds:
    """Another function of two arguments."""
    if name in ("min", "max"):
        pick = min if name == "min" else max
        found = span(pick(a.range.low, b.range.low), pick(a.range.high, b.range.high))
        both = a.hull(b)
        return a.derived(found, both.absolute, both.relative if both.keeps_sign else FAR)
    if name == "atan2" and max(a.relative, b.relative) < _HALF:  # neither error is magnified
        return a.derived(
            span(Decimal(-200), Decimal(200)), FAR, _grown(2 * (a.relative + b.relative))
        )
    if a.absolute or b.absolute:
        raise NoBound(f"{name} jumps, and its arguments are not exact")
    return a.derived(span(-FAR, FAR), ZERO, ZERO)


def _grown(change: Decimal) -> Decimal:
    """A bound both on eˣ − 1 and on −ln(1 − x)."""
    return change / (1 - change) if change < _HALF else FAR


def _in_domain(record: Function, a: Bounds) -> Bounds:
    first, last = (max(-FAR, min(FAR, Decimal(end))) for end in record.domain)
    low, high, _ = a.range
    if first <= low and high <= last:
        return a
    if a.absolute and not (a.keeps_sign and not first and high <= last):
        raise NoBound(f"the argument of {record.name} may lie just outside its domain")
    if high < first or last < low:
        raise OutsideDomain
    return Bounds(span(max(low, first), min(high, last)), a.absolute, a.relative, a.digits, a.width)


def _slope(formula: Formula, x: Any) -> Any:
    try:
        series = formula.ball(arb_series([x, 1], prec=2))
    except NoBall:
        return arb.nan()
    return series[1] if series[0].is_finite() else arb.nan()


def _values(formula: Formula, low: Decimal, high: Decimal) -> Range:
    try:
        return to_range(formula.clipped_ball(to_ball(low, high)))
    except (NoBall, ValueError, ZeroDivisionError):
        return span(-FAR, FAR)


def _between_ends(formula: Formula, low: Decimal, high: Decimal, rises: int) -> Range:
    """A value at a pole, or one that is too large for flint, is taken to be unbounded."""

    def most(sign: int, x: Decimal, nearer: Decimal) -> Decimal:
        found = upper(sign * formula.clipped_ball(to_ball(x)))
        return found if found < FAR or x == nearer else most(sign, nearer, nearer)

    ends = (low, min(low, _LARGE)), (high, max(high, -_LARGE))
    bottom, top = ends if rises > 0 else ends[::-1]
    return span(-most(-1, *bottom), most(1, *top))


def _condition(formula: Formula, record: Function | None, a: Range, steepest: Decimal) -> Decimal:
    """A bound on |x·f′(x)/f(x)|. Where f(0) is 0, f(x)/x is the slope at some point before x."""
    if record and record.name in _CONDITIONS:
        return _CONDITIONS[record.name](a.most)
    if record and record.name == "log1p" and a.low >= 0:
        return ONE
    if not _values(formula, ZERO, ZERO).most:
        least = to_range(_slope(formula, to_ball(min(a.low, ZERO), max(a.high, ZERO)))).nearest
        return steepest / least if least else FAR
    return FAR

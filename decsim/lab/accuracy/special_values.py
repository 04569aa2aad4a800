"""True values by IEEE 754's rules: infinities, NaNs and the signs of zeros (§6, §7 and §9.2)."""

from collections.abc import Callable, Sequence
from decimal import ROUND_05UP, Context, Decimal
from fractions import Fraction

from decsim.functions.catalogue import CATALOGUE
from decsim.functions.record import Function
from decsim.functions.reference import SPARE_DIGITS, TrueValue, outside_domain, true_value
from decsim.machine.description import Description
from decsim.text.decimal_context import wide_context
from decsim.text.expressions import HALF_TURNS

Args = Sequence[Decimal]

INFINITY, NAN, _ZERO, _ONE = map(Decimal, ("Infinity", "NaN", "0", "1"))

_OPERATIONS: dict[str, Callable[..., Decimal]] = {
    "add": Context.add,
    "sub": Context.subtract,
    "mul": Context.multiply,
    "div": Context.divide,
    "fma": Context.fma,
    "cmp": Context.compare,
    "min": Context.min,
    "max": Context.max,
    "fmod": Context.remainder,
    "remainder": Context.remainder_near,
}
_TO_PLACES = ("floor", "ceil", "trunc", "roundto")  # these keep the sign of any argument
_AT_INFINITIES = {  # at −∞ and at +∞
    name: ends
    for names, ends in {
        "sqrt ln log2 log10 log1p acosh": ("NaN", "Inf"),
        "exp exp2 exp10": ("0", "Inf"),
        "expm1": ("-1", "Inf"),
        "cbrt sinh asinh floor ceil trunc roundto": ("-Inf", "Inf"),
        "cosh": ("Inf", "Inf"),
        "tanh": ("-1", "1"),
        "sin cos tan asin acos atanh": ("NaN", "NaN"),
    }.items()
    for name in names.split()
}


def reach(machine: Description) -> int:
    """The decades on either side of 1 that hold all of a machine's numbers."""
    return machine.emax + machine.digits * machine.ieee


def ieee_value(
    record: Function, args: Args, machine: Description, result: Decimal | None = None
) -> TrueValue | None:
    """The true value, or None at an infinity of which nothing is known.

    Its `value` is None where a formula has none: that may be a pole or not. Where a formula leaves
    the sign of a zero open, it is that of `result`.
    """
    name = "" if record.formula or record.python else record.name
    if name in _OPERATIONS:
        return TrueValue(_operation(name, args, machine))
    if any(x.is_snan() for x in args):
        return TrueValue(NAN)
    if name == "pow" and (value := _power(*args)) is not None:
        return TrueValue(value)
    if name == "hypot" and any(x.is_infinite() for x in args):
        return TrueValue(INFINITY)
    if any(x.is_nan() for x in args):
        return TrueValue(NAN)
    if name == "atan2" or (name == "atan" and args[0].is_infinite()):
        return _direction(record, args[0], args[1] if name == "atan2" else _ONE, machine)
    if name == "roundto" and (args[1].is_infinite() or record.invalid(*args)):
        return TrueValue(NAN)
    if any(x.is_infinite() for x in args):
        ends = _AT_INFINITIES.get(name)
        return TrueValue(Decimal(ends[args[0] > 0])) if ends else None

    found = true_value(record, args, machine.digits, reach(machine))
    if found.value is None and found.decided and name:
        if outside_domain(record, args):
            return TrueValue(NAN)
        return TrueValue(_pole(record, args[0])) if name in _AT_INFINITIES else found
    if found.value is None or found.value:
        return found
    if name:
        keeps_sign = name in _TO_PLACES or (len(args) == 1 and not args[0])
        return TrueValue(_ZERO.copy_sign(args[0] if keeps_sign else _ONE), found.decided)
    sign = args[0] if _rises_through_zero(record, args, machine) else result
    return TrueValue(_ZERO.copy_sign(_ONE if sign is None else sign), found.decided)


def is_invalid(record: Function, args: Args) -> bool:
    """Whether a call whose true value is a NaN raises `invalid`. A quiet NaN passes without it."""
    if any(x.is_snan() for x in args) or not any(x.is_nan() for x in args):
        return True
    return record.name == "fma" and {x.copy_abs() for x in args[:2]} == {_ZERO, INFINITY}


def _operation(name: str, args: Args, machine: Description) -> Decimal:
    """The rounding mode gives the sign of a zero sum. A remainder needs the whole quotient."""
    digits = machine.digits + SPARE_DIGITS + 2 * reach(machine) * (name in ("fmod", "remainder"))
    context = wide_context(digits, ROUND_05UP).copy()
    context.clear_traps()
    if not (value := _OPERATIONS[name](context, *args)):
        context.rounding = f"ROUND_{machine.first_rounding.name}"
        return _ZERO.copy_sign(_OPERATIONS[name](context, *args))
    return value


def _power(x: Decimal, y: Decimal) -> Decimal | None:
    """The special cases of x^y. Neither is a NaN that signals."""
    if y == 0 or x == 1 or (x == -1 and y.is_infinite()):
        return _ONE
    if x.is_nan() or y.is_nan():
        return NAN
    if y.is_infinite():
        return INFINITY if (x.copy_abs() > 1) == (y > 0) else _ZERO
    if x and x.is_finite():
        return None
    size = INFINITY if bool(x) == (y > 0) else _ZERO
    return size.copy_sign(x) if Fraction(y) % 2 == 1 else size


def _direction(record: Function, y: Decimal, x: Decimal, machine: Description) -> TrueValue:
    """atan2. Beside an infinity a number counts as 0, and an infinity as 1."""
    if y.is_infinite() or x.is_infinite():
        y, x = (Decimal(int(each.is_infinite())).copy_sign(each) for each in (y, x))
    unit = next((unit for unit, half in HALF_TURNS.items() if half == record.half_turn), "rad")
    point = y.copy_abs(), (x or _ZERO) if y else _ONE.copy_sign(x)
    found = true_value(CATALOGUE["atan2"].for_angle(unit), point, machine.digits, reach(machine))
    return found if found.value is None else TrueValue(found.value.copy_sign(y), found.decided)


def _pole(record: Function, x: Decimal) -> Decimal:
    if record.name == "tan":  # as tanPi: +∞ at a quarter of a turn, and −∞ at three quarters
        is_positive = Fraction(x) % (2 * record.half_turn) < record.half_turn
    else:
        is_positive = record.name == "atanh" and x > 0
    return INFINITY if is_positive else INFINITY.copy_negate()


def _rises_through_zero(record: Function, args: Args, machine: Description) -> bool:
    """Whether the one argument is a zero, and the values beside it have their arguments' signs."""
    if len(args) != 1 or args[0]:
        return False
    sides = (Decimal(f"{sign}1e-{machine.digits}") for sign in "-+")
    below, above = (true_value(record, [x], machine.digits, reach(machine)).value for x in sides)
    return below is not None and above is not None and below < 0 < above

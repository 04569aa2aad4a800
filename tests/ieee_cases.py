"""Seeded operands for the IEEE firmwares, and what Python's `decimal` makes of them."""

import decimal
from decimal import Context, Decimal

from decsim.machine.description import ROUNDINGS

FORMATS = {"decimal32": (7, 96), "decimal64": (16, 384), "decimal128": (34, 6144)}
MODES = [str(mode) for mode in ROUNDINGS]
FLAGS = {
    decimal.Inexact: "inexact",
    decimal.Underflow: "underflow",
    decimal.Overflow: "overflow",
    decimal.DivisionByZero: "divide-by-zero",
    decimal.InvalidOperation: "invalid",
}
CLASSES = [
    "sNaN",
    "NaN",
    "-Infinity",
    "-Normal",
    "-Subnormal",
    "-Zero",
    "+Zero",
    "+Subnormal",
    "+Normal",
    "+Infinity",
]


def context(firmware, mode="half-even"):
    digits, emax = FORMATS[firmware]
    rounding = f"ROUND_{mode.upper().replace('-', '_')}"
    return Context(digits, rounding, 1 - emax, emax, clamp=1, traps=[])


def _with(c, **changes):
    """A context that differs in some fields, and whose flags are then passed on."""

    def run(method, *args):
        other = c.copy()
        for key, value in changes.items():
            setattr(other, key, value)
        value = getattr(other, method)(*args)
        c.flags.update(other.flags)
        return value

    return run


def _exact_remainder(method):
    return lambda c, x, y: c.create_decimal(
        _with(c, prec=3 * c.Emax, clamp=0, Emax=10**6, Emin=-(10**6))(method, x, y)
    )


def _whole(rounding):
    return lambda c, x: _with(c, rounding=rounding)("to_integral_value", x)


def _sqrt(c, x):
    """`decimal` rounds a root to the nearest in every mode."""
    long = _with(c, prec=3 * c.prec, clamp=0, Emax=10**6, Emin=-(10**6))("sqrt", x)
    return c.create_decimal(long)


def _roundto(c, x, n):
    if x.is_nan() or n.is_nan():
        return c.add(x, n)
    if n.is_infinite() or n != n.to_integral_value():
        return c.sqrt(-1)
    places = -int(max(min(n, 10_000), -10_000))
    if x.is_infinite() or x.as_tuple().exponent >= places:
        return x
    wide = Context(c.prec + 1, c.rounding, -(10**6), 10**6, traps=[])
    return c.create_decimal(wide.quantize(x, Decimal((0, (1,), places))))


OPERATIONS = {
    "add": (2, Context.add),
    "sub": (2, Context.subtract),
    "mul": (2, Context.multiply),
    "div": (2, Context.divide),
    "fma": (3, Context.fma),
    "sqrt": (1, _sqrt),
    "canonical": (1, Context.canonical),
    "quantize": (2, Context.quantize),
    "samequantum": (2, lambda c, x, y: Decimal(int(c.same_quantum(x, y)))),
    "tointegral": (1, Context.to_integral_value),
    "tointegralx": (1, Context.to_integral_exact),
    "floor": (1, _whole(decimal.ROUND_FLOOR)),
    "ceil": (1, _whole(decimal.ROUND_CEILING)),
    "trunc": (1, _whole(decimal.ROUND_DOWN)),
    "roundto": (2, _roundto),
    "reduce": (1, Context.normalize),
    "scaleb": (2, Context.scaleb),
    "logb": (1, Context.logb),
    "cmp": (2, Context.compare),
    "comparesig": (2, Context.compare_signal),
    "comparetotal": (2, Context.compare_total),
    "comparetotmag": (2, Context.compare_total_mag),
    "min": (2, Context.min),
    "max": (2, Context.max),
    "minmag": (2, Context.min_mag),
    "maxmag": (2, Context.max_mag),
    "nextminus": (1, Context.next_minus),
    "nextplus": (1, Context.next_plus),
    "nexttoward": (2, Context.next_toward),
    "copy": (1, Context.copy_decimal),
    "copyabs": (1, Context.copy_abs),
    "copynegate": (1, Context.copy_negate),
    "copysign": (2, Context.copy_sign),
    "abs": (1, Context.abs),
    "minus": (1, Context.minus),
    "plus": (1, Context.plus),
    "class": (1, lambda c, x: Decimal(CLASSES.index(c.number_class(x)))),
    "shift": (2, Context.shift),
    "rotate": (2, Context.rotate),
    "logical_and": (2, Context.logical_and),
    "logical_or": (2, Context.logical_or),
    "logical_xor": (2, Context.logical_xor),
    "logical_invert": (1, Context.logical_invert),
    "fmod": (2, _exact_remainder("remainder")),
    "remainder": (2, _exact_remainder("remainder_near")),
    "rem": (2, Context.remainder),
    "remnear": (2, Context.remainder_near),
    "divideint": (2, Context.divide_int),
}


def due(c, name, args):
    """The text of the result, and the flags."""
    c.clear_flags()
    value = OPERATIONS[name][1](c, *args)
    return str(value), {flag for signal, flag in FLAGS.items() if c.flags[signal]}


def number(chance, c, near=None):
    """A number of the format, often at an end of its range, or with an exponent `near` one."""
    sign, kind = chance.choice("+-"), chance.random()
    if kind < 0.04:
        payload = chance.choice(["", "7", "9" * (c.prec - 1)])
        return Decimal(sign + chance.choice(["Inf", "Inf", f"NaN{payload}", f"sNaN{payload}"]))
    length = chance.choice([c.prec, c.prec, chance.randint(1, c.prec), chance.randint(1, 3)])
    alphabet = chance.choice(["0123456789", "0123456789", "9", "09", "05", "0", "001", "49"])
    digits = chance.choice("123456789159") + "".join(chance.choices(alphabet, k=length - 1))
    if near is None or chance.random() < 0.1:
        ends = [c.Etiny(), c.Etop(), c.Etiny() // 2, c.Etop() // 2]
        near = chance.choice([0, 0, -c.prec, chance.randint(c.Etiny(), c.Etop()), *ends])
    step = chance.choice([0, chance.randint(-2, 2), chance.randint(-c.prec - 9, c.prec + 9)])
    exponent = min(max(near + step, c.Etiny()), c.Etop())
    return Decimal(f"{sign}{'0' if kind < 0.1 else digits}E{exponent}")


def operands(chance, c, name):
    """Rich in ties, cancellation, cohorts and the ends of the range."""
    x, kind = number(chance, c), chance.random()
    near = x.as_tuple().exponent if x.is_finite() else None
    y = number(chance, c, near if name not in ("mul", "fma", "div") or kind < 0.2 else None)
    if name.startswith("logical") and kind < 0.9:
        x, y = (Decimal(f"{chance.getrandbits(chance.randint(1, c.prec)):b}") for _ in "xy")
    elif name in ("shift", "rotate", "scaleb", "roundto") and kind < 0.9:
        most = chance.choice([c.prec + 1, 2 * (c.Emax + c.prec) + 1 if name == "scaleb" else 3])
        y = Decimal(chance.choice([chance.randint(-most, most), most, 1 - most]))
    elif name == "sqrt" and kind < 0.8:
        x = c.multiply(x, x) if kind < 0.4 else x.copy_abs()
    elif name == "div" and kind > 0.7:
        x = c.multiply(x, y)
    elif name != "fma" and kind > 0.7:
        y = chance.choice([c.next_plus, c.normalize, c.copy_decimal, c.next_minus])(x)
        y = y.copy_negate() if chance.random() < 0.5 else y
    product = c.multiply(x, y)
    z = number(chance, c, product.as_tuple().exponent if product.is_finite() else None)
    return (x, y, product.copy_negate() if kind > 0.7 else z)[: OPERATIONS[name][0]]


# The special cases of the functions, for decimal64
PI, HALF_PI = "3.141592653589793", "1.570796326794897"
ODD = ["sin", "tan", "asin", "atan", "sinh", "tanh", "asinh", "atanh", "expm1", "log1p", "cbrt"]
LOGARITHMS, EXPONENTIALS = ("ln", "log2", "log10"), ("exp", "exp2", "exp10")
SPECIAL = [
    *(f"{f} {zero} -> {zero[:-3]}" for f in ODD for zero in ("0E+9", "-0E-9")),
    *(f"{f} -0E+99 -> 1" for f in (*EXPONENTIALS, "cos", "cosh")),
    *(f"{f} {x} -> -Infinity divide-by-zero" for f in LOGARITHMS for x in ("0", "-0E+5")),
    *(f"{f} {x} -> NaN invalid" for f in (*LOGARITHMS, "log1p", "acosh") for x in ("-2", "-inf")),
    *(f"{f} inf -> Infinity" for f in (*LOGARITHMS, *EXPONENTIALS, "log1p", "expm1", "acosh")),
    *(f"{f} 1.000 -> 0" for f in (*LOGARITHMS, "acos", "acosh")),
    *(f"{f} -inf -> 0" for f in EXPONENTIALS),
    *(f"{f} -inf -> -Infinity" for f in ("sinh", "asinh", "cbrt")),
    *(f"{f} inf -> NaN invalid" for f in ("sin", "cos", "tan", "asin", "acos", "atanh")),
    *(f"{f} -NaN7 -> -NaN7" for f in (*ODD, *LOGARITHMS, *EXPONENTIALS, "cos", "cosh", "acosh")),
    *(f"{f} -sNaN7 -> -NaN7 invalid" for f in (*ODD, *LOGARITHMS, *EXPONENTIALS, "acos", "cosh")),
    *f"""expm1 -inf -> -1; cosh -inf -> Infinity; tanh -inf -> -1; atan -inf -> -{HALF_PI} inexact
    log1p -1 -> -Infinity divide-by-zero; atanh 1 -> Infinity divide-by-zero
    atanh -1.0 -> -Infinity divide-by-zero; asin 1.1 -> NaN invalid; acos -0 -> {HALF_PI} inexact
    log10 1E+300 -> 300; log10 1E-398 -> -398; log2 0.125 -> -3; exp10 -398 -> 1E-398
    exp10 20 -> 1.000000000000000E+20; exp2 10 -> 1024; cbrt -27.000 -> -3
    exp 886.5 -> Infinity overflow inexact; exp -1E+300 -> 0E-398 underflow inexact
    sinh -900 -> -Infinity overflow inexact; sin -1E-398 -> -1E-398 underflow inexact
    atan2 0 1 -> 0; atan2 -0 0 -> -0; atan2 -0 -0 -> -{PI} inexact; atan2 0 -5 -> {PI} inexact
    atan2 -3 0 -> -{HALF_PI} inexact; atan2 3 -0 -> {HALF_PI} inexact; atan2 -3 inf -> -0
    atan2 3 -inf -> {PI} inexact; atan2 -inf 7 -> -{HALF_PI} inexact; atan2 1 NaN2 -> NaN2
    atan2 inf inf -> 0.7853981633974483 inexact; atan2 -inf -inf -> -2.356194490192345 inexact
    atan2 -1E-300 1E+300 -> -0E-398 underflow inexact
    hypot 3.0 -4.00 -> 5.00; hypot -0 0E-3 -> 0.000; hypot -inf NaN -> Infinity
    hypot NaN1 inf -> Infinity; hypot inf sNaN3 -> NaN3 invalid; hypot 1 NaN4 -> NaN4
    hypot 3E-398 4E-398 -> 5E-398; hypot 9E+384 9E+384 -> Infinity overflow inexact
    pow NaN 0 -> 1; pow inf -0 -> 1; pow 0 0 -> 1; pow sNaN 0 -> NaN invalid; pow 1.0 NaN -> 1
    pow -1 NaN5 -> NaN5; pow NaN6 2 -> NaN6; pow 1 sNaN -> NaN invalid; pow -1 -inf -> 1
    pow -0 -3 -> -Infinity divide-by-zero; pow -0 -2 -> Infinity divide-by-zero
    pow -0 -0.5 -> Infinity divide-by-zero; pow -0 -inf -> Infinity; pow -0 inf -> 0
    pow -0 3 -> -0; pow -0 2.5 -> 0; pow 0 4 -> 0; pow -0.5 inf -> 0; pow 0.5 -inf -> Infinity
    pow -2 inf -> Infinity; pow 2 -inf -> 0; pow -inf inf -> Infinity; pow inf -1 -> 0
    pow inf 0.5 -> Infinity; pow -inf -3 -> -0; pow -inf 3 -> -Infinity; pow -inf 2 -> Infinity
    pow -inf -0.5 -> 0; pow -inf 1E+20 -> Infinity; pow -2 0.5 -> NaN invalid; pow -2 3 -> -8
    pow 2.50 2 -> 6.2500; pow 4.00 0.5 -> 2.0; pow 1E+3 2 -> 1E+6; pow 2.0 -1 -> 0.5
    pow 16.0 0.25 -> 2.0; pow -10 385 -> -Infinity overflow inexact; pow 0.1 398 -> 1E-398
    pow -0.1 399 -> -0E-398 underflow inexact; pow 2 1E+300 -> Infinity overflow inexact""".replace(
        "\n", ";"
    ).split(";"),
]

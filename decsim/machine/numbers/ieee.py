"""The numbers of a machine whose firmware declares `.ieee`, in its registers and out again.

The coefficient fills the first `digits` places of the mantissa, with any zeros in front. So a
register has its usual value, and its exponent is `digits` more than the number's own. Three
exponents above all others stand for the special values; a NaN's coefficient is its payload.
"""

import re
from decimal import ROUND_05UP, Context, Decimal
from functools import cache

from decsim.errors import DecsimError
from decsim.machine.description import Description, Rounding
from decsim.machine.number import Number, tetrads
from decsim.text.decimal_context import wide_context

INFINITE = 24576  # as in firmware/ieee/all.uasm
SIGNALLING, QUIET = INFINITE + 1, INFINITE + 2
# By the number that the entry `class` gives
_SIZES = ("Zero", "Subnormal", "Normal", "Infinity")
CLASSES = ("sNaN", "NaN", *(f"-{each}" for each in _SIZES[::-1]), *(f"+{each}" for each in _SIZES))

_SPECIAL = {"F": INFINITE, "N": SIGNALLING, "n": QUIET}  # by the exponent that `as_tuple` gives
_NAMES = {INFINITE: "Infinity", SIGNALLING: "sNaN", QUIET: "NaN"}
_FAR = 16_000  # beyond any format's exponents, and within those that the microcode takes
_TEXT = re.compile(
    r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(?:e([-+]?)0*([0-9]+))?"
    r"|[-+]?(?:inf|infinity|s?nan0*([0-9]*))",
    re.IGNORECASE | re.ASCII,
)


def context(machine: Description) -> Context:
    """The machine's format and first rounding, with no traps. It is shared: ignore its flags."""
    return _context(machine.digits, machine.emax, machine.first_rounding)


@cache
def _context(digits: int, emax: int, rounding: Rounding) -> Context:
    mode = f"ROUND_{rounding.name}"
    return Context(digits, mode, 1 - emax, emax, capitals=1, clamp=1, flags=[], traps=[])


def operand(exact: Decimal, machine: Description) -> Decimal:
    """A value as the format holds it: rounded, which may give 0 or an infinity, in its cohort."""
    if exact.is_nan() and len(exact.as_tuple().digits) >= machine.digits:
        raise DecsimError(f"the payload of {exact} has more than {machine.digits - 1} digits")
    return context(machine).create_decimal(exact)


def conversion(text: str, machine: Description) -> tuple[str, Decimal]:
    """The entry and the unrounded operand by which the machine converts a text, as in §5.12.

    A text that is no number stands for a NaN that signals.
    """
    found = _TEXT.fullmatch(text)
    if not found or len(found[4] or "") >= machine.digits:
        return "plus", Decimal("sNaN")
    if found[3] and len(found[3]) > 12:  # beyond `decimal`, and as good as any smaller one
        text = f"{found[1]}E{found[2]}{10**12}"
    return "canonical", Decimal(text)


def parts(value: Decimal, machine: Description) -> tuple[bool, int, int]:
    """The sign, the register's exponent and the coefficient of a number of the format."""
    negative, digits, exponent = value.as_tuple()
    held = _SPECIAL[exponent] if isinstance(exponent, str) else exponent + machine.digits
    return bool(negative), held, int("".join(map(str, digits)) or 0)


def to_number(value: Decimal, machine: Description) -> Number:
    """Any value. A long one runs on into the guard digits, and rounds there as it would whole."""
    if len(value.as_tuple().digits) > machine.width:
        value = wide_context(machine.width, ROUND_05UP).plus(value)
    negative, exponent, coefficient = parts(value, machine)
    beyond = max(len(str(coefficient)) - machine.digits, 0)
    if value.is_finite():
        exponent = max(-_FAR, min(exponent + beyond, _FAR))
    mantissa = tetrads(coefficient * 10 ** (machine.guard - beyond), machine.length)
    return Number(negative, exponent, mantissa)


def special_name(exponent: int, machine: Description) -> str | None:
    """`inf`, `snan` or `nan`, if a register's exponent stands for that."""
    name = _NAMES.get(exponent) if machine.ieee else None
    return name and name.lower().removesuffix("inity")


def value(negative: int, exponent: int, head: int, tail: int, machine: Description) -> Decimal:
    """What a register holds, given its first `digits` places and its guard digits."""
    sign = "-" if negative else ""
    if exponent in _NAMES:
        return Decimal(f"{sign}{_NAMES[exponent]}{head if head and exponent > INFINITE else ''}")
    more = f"{tail:0{machine.guard}}".rstrip("0")
    return Decimal(f"{sign}{head}{more}E{exponent - machine.digits - len(more)}")

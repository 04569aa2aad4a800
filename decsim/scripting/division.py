"""An integer quotient and its exact remainder, made of a firmware's four operations."""

from collections.abc import Callable
from decimal import Decimal

from decsim.errors import DecsimError

Run = Callable[..., Decimal]  # runs a function on the machine, and gives its value


def divide_whole(run: Run, x: Decimal, y: Decimal, digits: int) -> tuple[Decimal, Decimal]:
    """`divmod` as `decimal` has it: the quotient is cut toward zero; the remainder has x's sign.

    This is long division, a digit at a time, since `x - y·int(x/y)` would round three times.
    """
    if not y:
        run("div", x, y)  # for the firmware's own flag
    rest, divisor = (run("sub", 0, value) if value.is_signed() else value for value in (x, y))
    quotient = Decimal(0)
    for place in reversed(range(x.adjusted() - y.adjusted() + 1 if x else 0)):
        digit, rest = _next_digit(run, rest, run("mul", divisor, _power(place)))
        if digit and place >= digits:
            raise DecsimError(f"the integer quotient of {x} by {y} has more than {digits} digits")
        quotient = run("add", run("mul", quotient, 10), digit)
    if x.is_signed() != y.is_signed():
        quotient = run("sub", 0, quotient)
    return quotient, run("sub", 0, rest) if x.is_signed() else rest


def _next_digit(run: Run, rest: Decimal, divisor: Decimal) -> tuple[int, Decimal]:
    """How often the divisor goes into `rest`, which is less than ten times it, and what is left."""
    upper, lower = divisor, Decimal(0)
    if rest.adjusted() > divisor.adjusted():
        # A difference could need one digit too many, so the divisor's last digit is taken apart.
        decade = _power(divisor.adjusted() + 1)
        upper = run("sub", run("add", divisor, decade), decade)
        lower = run("sub", divisor, upper)
        if run("cmp", run("add", upper, lower), divisor):
            raise DecsimError(
                f"the last digit of {divisor} underflows; the key emax sets the range"
            )
    digit, owed = 0, Decimal(0)
    while run("cmp", less := run("sub", rest, upper), more := run("add", owed, lower)) >= 0:
        digit, rest, owed = digit + 1, less, more
    return digit, run("sub", rest, owed)


def _power(exponent: int) -> Decimal:
    return Decimal((0, (1,), exponent))

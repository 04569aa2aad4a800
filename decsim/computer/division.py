"""An integer quotient and its exact remainder, made of a firmware's four operations."""

from collections.abc import Callable
from decimal import Decimal

from decsim.errors import DecsimError
from decsim.machine.description import Description

Run = Callable[..., Decimal]  # runs a function on the machine, and gives its value


def divide_whole(run: Run, x: Decimal, y: Decimal, machine: Description) -> tuple[Decimal, Decimal]:
    """`divmod` as `decimal` has it: the quotient is cut toward zero; the remainder has x's sign.

    This is long division, a digit at a time, since `x - y·int(x/y)` would round three times. It
    works near the top of the range, so that no last digit underflows on the way.
    """
    if not y:
        run("div", x, y)  # for the firmware's own flag
    first = x.adjusted() - y.adjusted()
    if not x or first < 0:
        return Decimal(0), x
    top = machine.emax - 1
    if any(top + 1 - len(each.normalize().as_tuple().digits) < -machine.emax for each in (x, y)):
        raise DecsimError(f"the digits of {x} and {y} span more than the range; raise emax")
    rest, divisor = (
        _scaled(run, run("sub", 0, each) if each < 0 else each, top - each.adjusted(), machine)
        for each in (x, y)
    )
    quotient = Decimal(0)
    for place in range(first, -1, -1):
        digit, rest = _next_digit(run, rest if place == first else run("mul", rest, 10), divisor)
        if digit and place >= machine.digits:
            raise DecsimError(
                f"the integer quotient of {x} by {y} has more than {machine.digits} digits"
            )
        quotient = run("add", run("mul", quotient, 10), digit)
    rest = _scaled(run, rest, y.adjusted() - top, machine)
    if x.is_signed() != y.is_signed():
        quotient = run("sub", 0, quotient)
    return quotient, run("sub", 0, rest) if x.is_signed() else rest


def _scaled(run: Run, value: Decimal, decades: int, machine: Description) -> Decimal:
    """value·10^decades, by factors that the machine can hold."""
    while step := max(-machine.emax, min(decades, machine.emax)):
        value, decades = run("mul", value, _power(step)), decades - step
    return value


def _next_digit(run: Run, rest: Decimal, divisor: Decimal) -> tuple[int, Decimal]:
    """How often the divisor goes into `rest`, which is less than ten times it, and what is left."""
    upper, lower = divisor, Decimal(0)
    if rest.adjusted() > divisor.adjusted():
        # A difference could need one digit too many, so the divisor's last digit is taken apart.
        decade = _power(divisor.adjusted() + 1)
        upper = run("sub", run("add", divisor, decade), decade)
        lower = run("sub", divisor, upper)
    digit, owed = 0, Decimal(0)
    while run("cmp", less := run("sub", rest, upper), more := run("add", owed, lower)) >= 0:
        digit, rest, owed = digit + 1, less, more
    return digit, run("sub", rest, owed)


def _power(exponent: int) -> Decimal:
    return Decimal((0, (1,), exponent))

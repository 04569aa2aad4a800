"""add, sub, mul, div and cmp against `decimal`; sqrt against integer arithmetic."""

import decimal
from decimal import Decimal
from math import isqrt

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from machines import computer

MODES = ("half-even", "half-up", "half-down", "down", "up", "floor", "ceiling")
METHODS = {"add": "add", "sub": "subtract", "mul": "multiply", "div": "divide", "cmp": "compare"}

# Every length once. Each mode meets the least guard twice, and every emax.
MACHINES = [
    {
        "digits": digits,
        "rounding": MODES[digits % 7],
        "guard": (2, 3, 2, 14)[digits % 4],
        "emax": (9, 99, 6144)[digits % 3],
    }
    for digits in range(7, 35)
]


def root(x):
    """√x to 40 places or more, and a last digit 1 if it goes on: it rounds as √x itself does."""
    _, digits, exponent = x.as_tuple()
    scale = 80 + exponent % 2
    square = int("".join(map(str, digits))) * 10**scale
    whole = isqrt(square)
    return Decimal(f"{whole}{int(whole**2 != square)}e{(exponent - scale) // 2 - 1}")


def expected(machine, function, *args):
    if function == "sqrt" and args[0] < 0:
        return None, {"invalid"}
    if function == "div" and not args[1]:
        return None, {"divide-by-zero" if args[0] else "invalid"}
    context = decimal.Context(machine.digits, f"ROUND_{machine.rounding.name}")
    if function == "sqrt":
        value = context.plus(root(*args))
    else:
        value = getattr(context, METHODS[function])(*args)
    if value and value.adjusted() > machine.emax:
        return None, {"overflow"}
    if value and value.adjusted() < -machine.emax:
        return 0, {"underflow", "inexact"}
    return value, {"inexact"} if context.flags[decimal.Inexact] else set()


def check(machine, function, *args):
    args = [Decimal(arg) for arg in args]
    result = machine.call(function, *args)
    assert (result.value, result.flags) == expected(machine.description, function, *args), result
    assert result.value != 0 or not result.value.is_signed()


@st.composite
def pairs(draw, digits, emax):
    """Operands that favour carries, ties, cancellation, zeros and the ends of the range."""
    mantissas = st.one_of(
        st.integers(10 ** (digits - 1), 10**digits - 1).map(str),
        st.text("059", min_size=1, max_size=digits),
        st.sampled_from(["0", "1", "2", "5", "9" * digits, "1".ljust(digits - 1, "0") + "1"]),
    )
    exponents = st.integers(-3, 3) | st.integers(-emax, emax) | st.sampled_from([-emax, emax])
    first, exponent = draw(mantissas), draw(exponents)
    near = first[:-1] + draw(st.sampled_from("0123456789"))
    second = draw(mantissas | st.sampled_from([first, near]))
    gap = draw(st.integers(0, 1) | st.integers(digits - 1, digits + 4) | exponents)

    def number(mantissa, decade):
        mantissa = str(int(mantissa))
        sign = draw(st.sampled_from("+-"))
        return Decimal(f"{sign}{mantissa[0]}.{mantissa[1:]}e{max(-emax, min(emax, decade))}")

    return number(first, exponent), number(second, exponent - gap)


@pytest.mark.parametrize("keys", MACHINES, ids=lambda keys: "-".join(map(str, keys.values())))
@settings(max_examples=15)
@given(data=st.data())
def test_arithmetic_is_correctly_rounded(keys, data):
    machine = computer(**keys)
    x, y = data.draw(pairs(keys["digits"], keys["emax"]))
    for function in METHODS:
        check(machine, function, x, y)
    check(machine, "sqrt", x.copy_abs())


HARD = [
    # ties after an even digit, an odd one and all nines; then just beside a tie
    "add 1000000 0.5", "add 1000001 0.5", "add 9999999 0.5", "sub 1000002 0.5",
    "add 1000000 0.5000001", "add 1000001 0.4999999", "mul 1000001 1.5", "mul 1000003 1.5",
    "div 2000001 2", "div 2000003 2", "sub 1 5e-8", "sub 1 5.000001e-8", "sub 1 4.999999e-8",
    # cancellation, far exponents, zeros
    "sub 1.234567 1.234567", "sub 1 0.9999999", "add 1e99 1e-99", "sub 1e99 1e-99",
    "sub 1e-99 1e99", "add 1e-99 0e99", "add 0e-99 1e99", "sub 0 1e-99", "mul 0e99 1e99",
    "div 0 1e-99", "div 1 0", "div 0 0", "cmp 0e9 0e-9", "cmp 1e-99 0", "cmp 1.000001e-99 1e-99",
    # the range is checked after rounding
    "add 9.999999e99 5e92", "add 9.999999e99 1e-99", "mul 1e50 1e50", "div 1e99 0.1",
    "mul 1e-50 1e-49", "mul 1e-50 1e-50", "mul 9.999999e-51 1.000001e-49", "div 1e-99 1.000001",
    "mul 9.999998e-51 1e-49", "mul 3.333333e-50 3e-50", "sub 1.000001e-99 1e-99",
    # exact roots, and roots within a hair of a machine number or a tie
    "sqrt 0", "sqrt 4", "sqrt 9.998244", "sqrt 1e-98", "sqrt 1e99", "sqrt 1.000001",
    "sqrt 1.000002", "sqrt 0.9999999", "sqrt 0.9999998", "sqrt 9.999999",
]  # fmt: skip


@pytest.mark.parametrize("rounding", MODES)
def test_hard_cases_with_the_least_guard(rounding):
    machine = computer(digits=7, guard=2, rounding=rounding)
    for function, *args in map(str.split, HARD):
        check(machine, function, *args)
        check(machine, function, *(Decimal(arg).copy_negate() for arg in args))


@pytest.mark.parametrize("rounding", MODES)
def test_a_tie_and_its_nearest_neighbours(rounding):
    """Some differ from the tie only beyond the register, which `sticky` alone remembers."""
    machine = computer(digits=7, guard=2, rounding=rounding)
    for x in ("1.000001", "1.000002", "-1.000001", "-9.999999"):
        for y in ("5e-7", "5.1e-7", "4.9e-7", "5.000001e-7", "4.999999e-7", "6e-7", "1e-13"):
            check(machine, "add", x, Decimal(y).copy_sign(Decimal(x)))

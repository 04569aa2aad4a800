"""Faults that calculators and libraries have been reported to have, each tested as a kind."""

import decimal
import random
from decimal import Decimal

import mpmath
import pytest
from machines import computer
from vectors import rows


def precise(digits, **keys):
    return computer(firmware="precise", digits=digits, emax=999, **keys)


def test_every_reported_case_is_correctly_rounded():
    reported = rows("reported.tsv")
    assert len(reported) == 18
    for row in reported:
        machine = precise(int(row["digits"]), angle=row["angle"])
        result = machine.call(row["function"], *row["args"].split())
        if row["true_value"] == "invalid":
            assert (result.value, result.flags) == (None, {"invalid"})
        else:
            rounded = decimal.Context(int(row["digits"])).create_decimal(row["true_value"])
            assert result.value == rounded, row


def _nines_and_zeros(draw):
    """Arguments whose results end in long runs, where carries travel."""
    for _ in range(20):
        yield "exp", mpmath.nstr(mpmath.ln(Decimal(draw.randrange(101, 999)) / 100), 10)
        yield "atan", f"{draw.randrange(1, 99)}e-{draw.randrange(2, 7)}"


KINDS = {
    "digit patterns": (10, "deg", _nines_and_zeros),
    "the ends of the range": (
        10,
        "rad",
        lambda draw: (
            ("exp", f"{sign}{draw.uniform(2290, 2300):.6f}") for sign in "+-" for _ in range(15)
        ),
    ),
    "next to right angles": (
        10,
        "deg",
        lambda draw: (
            (name, 90 * k + sign * Decimal(10) ** -places)
            for name, k in (("cos", 1), ("sin", 2), ("tan", 3), ("cos", 7))
            for places in range(1, 8)
            for sign in (-1, 1)
        ),
    ),
    "π cut short": (
        34,
        "rad",
        lambda draw: (("sin", "3.141592653589793238462643383279502"[:n]) for n in range(3, 36)),
    ),
    "large angles": (10, "deg", lambda draw: (("sin", f"7e{k}") for k in range(3, 999, 41))),
    "arguments that no binary float holds": (
        34,
        "rad",
        lambda draw: (("ln", draw.randrange(10**k)) for k in range(17, 34)),
    ),
    "small arguments": (
        16,
        "rad",
        lambda draw: (("sin", f"{draw.randrange(10**16)}e-{k}") for k in range(16, 45)),
    ),
    "small integers": (10, "rad", lambda draw: (("ln", k) for k in range(2, 40))),
    "the ends of a domain": (
        10,
        "rad",
        lambda draw: (
            ("acos", sign * (1 - Decimal(10) ** -k)) for k in range(1, 11) for sign in (-1, 1)
        ),
    ),
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.slow
def test_the_kind_is_correctly_rounded(kind):
    digits, angle, cases = KINDS[kind]
    mp = mpmath.MPContext()
    mp.dps = 1100
    for name, x in cases(random.Random(kind)):
        result = precise(digits, angle=angle).call(name, x)
        unit = mp.pi / 180 if angle == "deg" else 1
        argument = mp.mpf(str(result.args[0])) * (unit if name in ("sin", "cos", "tan") else 1)
        true = getattr(mp, name)(argument) / (unit if name in ("atan", "acos") else 1)
        assert result.value == decimal.Context(digits).create_decimal(mp.nstr(true, 80)), (name, x)


def test_a_negative_base_takes_integer_powers_alone():
    machine = precise(10)
    for power in ("1", "-3", "1e1", "123456789", "1234567891", "1e10", "1.234567891e309"):
        assert machine.call("pow", -1, power).value == (-1) ** (int(Decimal(power)) % 2)
    for power in ("0.5", "-1.5", "1e-999", "123456789.5", "0.9999999999"):
        assert machine.call("pow", -1, power).flags == {"invalid"}

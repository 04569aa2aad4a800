"""Arguments as people type them, against mpmath and `decimal`."""

import random
from decimal import Context, Decimal

import mpmath
import pytest

from decsim.errors import DecsimError
from decsim.machine.description import ROUNDINGS, Description, Rounding
from decsim.machine.numbers.arguments import join_words, read_argument
from decsim.text.expressions import parse_expression


@pytest.mark.parametrize("rounding", ROUNDINGS)
def test_a_constant_is_rounded_once_in_the_machines_mode(rounding):
    rng, mp = random.Random(14), mpmath.MPContext()
    mp.dps = 90
    for _ in range(10):
        digits, n = rng.randint(7, 34), rng.randint(1, 999)
        context = Context(digits, f"ROUND_{rounding.name}")
        machine = Description(digits=digits, rounding=rounding)
        for text, angle, true in [
            (f"-pi/{n}", "rad", -mp.pi / n),
            (f"{n}deg", "rad", mp.radians(n)),
            (f"{n}rad", "deg", mp.degrees(n)),
            (f"sqrt({n}) + e", "rad", mp.sqrt(n) + mp.e),
        ]:
            value, notice = read_argument(text, machine, angle)
            assert value == context.plus(Decimal(mp.nstr(true, 80)))
            assert text in notice and str(value) in notice


@pytest.mark.parametrize("rounding", [Rounding.FLOOR, Rounding.CEILING])
@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1_000", "1000"),
        ("1_0.2_5e0_1", "102.5"),
        ("1/10", "0.1"),
        ("sqrt(0.01)", "0.1"),
        ("-30°", "-30"),
        ("22,5 DEG", "22.5"),
        ("90deg-30deg", "60"),
        ("2*(1+2)deg", "6"),
        ("pi/4rad", "45"),
    ],
)
def test_an_exact_value_is_not_rounded(text, value, rounding):
    reading = read_argument(text, Description(rounding=rounding), "deg")
    assert reading.value == Decimal(value)
    assert "rounded" not in (reading.notice or "")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        *((text, "is not a number") for text in ["_1", "1_", "1__0", "1_.5", "1e", "deg"]),
        ("1/0", "has no real value"),
        ("2pi", r"write \* to multiply"),
        ("10^200", "outside the machine's range"),
        ("60deg/30deg", "already has a unit"),
        ("e-e", "cannot decide"),
        ("sin(30)", "in degrees, a constant cannot use sin"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(DecsimError, match=message):
        read_argument(text, Description(), "deg")


def test_a_unit_joins_the_word_before_it():
    assert join_words(["30", "deg", "0.31D", "01", "2"]) == ["30 deg", "0.31D 01", "2"]


def test_underscores_in_a_formula():
    tree = parse_expression("1_000 * .000_1e1_0")
    assert (tree.left.value, tree.right.value) == (1000, 1_000_000)

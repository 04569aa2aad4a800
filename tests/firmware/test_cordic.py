"""The `cordic` firmware: errors against mpmath, exact cases, flags, and no dead word."""

import math
import random
from decimal import Decimal

import mpmath
import pytest
from machines import clocks, computer

from decsim.lab.sampling import Sampling
from decsim.lab.sweep import sweeps

RANGES = {
    ("log10", "ln"): (2, 100),
    ("exp10", "exp", "atan"): (0.1, 10),
    ("sin", "cos", "tan"): (1, 89),
    ("asin", "acos"): (0.1, 0.99),
}
FUNCTIONS = [name for names in RANGES for name in names]

# Between them, these lists execute every word of firmware/cordic/.
INEXACT = (
    "log10 37.25, log10 0.0042, log10 1.0000372, ln 2.5, ln 0.31, ln 8e77, ln 0.9731, ln 1.07, "
    "log10 0.5, ln 0.9999999, exp10 3.217, exp10 -0.58, exp10 -1e-40, exp 0.37, exp -7.25, "
    "exp 123.456, exp 1e-40, sin 0.7312, sin -100.3, sin 0.003217, sin 3.1e-40, sin 7654321, "
    "cos 0.02, cos -1.2, cos 200.7, cos 1e-40, tan 0.4321, tan -1.3, tan 61.7, tan 0.0009999999, "
    "tan 2e-40, tan 355, atan 0.3, atan -7.7, atan 1.5, atan 0.0004321, atan 3e-40, atan 9e40, "
    "asin 0.3, asin -0.9, asin 0.9999999, acos 0.2, acos -0.8, acos 0.9999999"
)
EXACT = {
    "rad": "log10 1e-99=-99, log10 1=0, log10 1000=3, ln 1=0, exp10 -99=1e-99, exp10 0=1, "
    "exp10 99=1e99, exp 0=1, sin 0=0, cos 0=1, tan 0=0, atan 0=0, asin 0=0, acos 1=0",
    "deg": "sin 30=0.5, sin -150=-0.5, sin 90=1, sin 180=0, sin 9e99=0, cos 0=1, cos 60=0.5, "
    "cos 90=0, cos -540=-1, tan 45=1, tan 135=-1, tan 180=0, atan -1=-45, asin 1=90, "
    "asin -0.5=-30, acos 0.5=60, acos 0=90, acos -0.5=120, acos -1=180",
}
FLAGGED = [
    ("rad", "invalid", "log10 -1, ln -2e-9, asin 1.000000001, acos -9e99"),
    ("rad", "divide-by-zero", "log10 0, ln 0"),
    ("rad", "overflow", "exp 231, exp 15000, exp 9e99, exp10 100, exp10 9e99"),
    ("rad", "underflow inexact", "exp -229, exp -9e99, exp10 -99.5, exp10 -9e99"),
    ("rad", "inexact", "asin 1, acos -1, acos 0, sin 1.570796327, sin 1e15"),
    ("rad", "inexact precision-loss", "sin 1e17, cos -1e30, tan 9e99"),
    ("deg", "divide-by-zero", "tan 90, tan -270"),
    ("deg", "inexact", "sin 89.99999999, sin 89.9999999, sin 89.999999"),
]


def cordic(angle="rad", engine="reference", **keys):
    return computer(firmware="cordic", angle=angle, engine=engine, **keys)


def calls(texts):
    return [text.split("=")[0].split() for text in texts.split(", ")]


def ulps(machine, name, argument):
    """The error of one call, at the argument as the machine got it."""
    result = machine.call(name, argument)
    with mpmath.workdps(120):
        x, degrees = mpmath.mpf(str(result.args[0])), machine.angle == "deg"
        x = mpmath.radians(x) if degrees and name in ("sin", "cos", "tan") else x
        true = 10**x if name == "exp10" else getattr(mpmath, name)(x)
        true = mpmath.degrees(true) if degrees and name in ("atan", "asin", "acos") else true
        last_place = Decimal(str(true)).adjusted() + 1 - machine.description.digits
        error = mpmath.mpf(str(result.value)) - true
        return abs(error) / mpmath.mpf(10) ** last_place


@pytest.mark.parametrize("angle", ["rad", "deg"])
def test_ten_digits_are_within_an_ulp_on_the_ranges_of_the_race(angle):
    machine, draw = cordic(angle), random.Random(angle)
    for names, ends in RANGES.items():
        low, high = map(math.radians, ends) if "sin" in names and angle == "rad" else ends
        for name in names:
            for x in low, high, *(draw.uniform(low, high) for _ in range(12)):
                assert ulps(machine, name, str(x)) < 1, (name, x)


@pytest.mark.slow
def test_in_degrees_the_whole_domain_is_within_an_ulp_and_has_the_right_flags(unsplit):
    machine = cordic("deg", "native")
    for found in sweeps(machine, FUNCTIONS, Sampling(whole_domain=True, count=1000), jobs=1):
        assert found.max_ulp < 1, found.function
        assert not found.tally.wrongly_raised and not found.tally.missed, found.function


@pytest.mark.parametrize(
    ("angle", "digits", "guard"),
    [("rad", 10, 3), ("rad", 7, 2), ("deg", 7, 14), ("deg", 16, 3), ("rad", 34, 14)],
)
def test_every_path_at_several_lengths(angle, digits, guard):
    machine = cordic(angle, digits=digits, guard=guard)
    for name, argument in calls(INEXACT):
        assert ulps(machine, name, argument) < (2 if guard == 2 else 1), (name, argument)


@pytest.mark.parametrize("rounding", ["half-even", "up"])
@pytest.mark.parametrize("angle", EXACT)
def test_exact_cases_are_exact(angle, rounding):
    for case in EXACT[angle].split(", "):
        text, value = case.split("=")
        result = cordic(angle, rounding=rounding).call(*text.split())
        assert (result.value, result.flags) == (Decimal(value), set()), case


@pytest.mark.parametrize(("angle", "flags", "texts"), FLAGGED)
def test_flags(angle, flags, texts):
    for call in calls(texts):
        assert cordic(angle).call(*call).flags == set(flags.split()), call


def test_rounding_up_never_takes_a_sine_past_1():
    for k in range(6300, 6350):
        assert cordic(rounding="up").call("sin", f"1.57079{k}").value == 1


def test_the_divider_changes_no_result():
    for call in calls(INEXACT):
        assert cordic(divider="digit").call(*call).value == cordic().call(*call).value, call


@pytest.mark.parametrize("angle", ["rad", "deg"])
def test_every_word_is_executed(angle):
    machine = cordic(angle)
    lists = [INEXACT, *EXACT.values(), *(texts for _, _, texts in FLAGGED)]
    executed = {c.address for call in calls(", ".join(lists)) for c in clocks(machine, *call)}
    own = {
        address: origin.place
        for address, origin in enumerate(machine.image.origins)
        if "cordic" in str(origin.place)
    }
    assert len(own) > 200
    assert [place for address, place in own.items() if address not in executed] == []

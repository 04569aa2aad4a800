"""The `precise` firmware against mpmath: small seeded sweeps, and the cases that must be exact."""

import decimal
import random
from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest
from machines import computer

from decsim.functions.catalogue import PAPER_FUNCTIONS
from decsim.lab.sampling import Sampling
from decsim.lab.sweep import sweep, sweeps
from decsim.machine.description import ROUNDINGS
from tools.correct_rounding import ANGULAR, BINARY, FUNCTIONS

ODD = ("sin", "tan", "asin", "atan", "sinh", "tanh", "asinh", "atanh", "cbrt")


def precise(**keys):
    return computer(firmware="precise", **keys)


def call(text, **keys):
    result = precise(engine="reference", **keys).call(*text.split())
    return result.value, result.flags


def swept(firmware, keys):
    machine = computer(firmware=firmware, **keys)
    names = ANGULAR if "angle" in keys else FUNCTIONS
    edges = machine.description.emax == 20
    return sweeps(machine, names, Sampling(whole_domain=True, edges=edges, count=300), jobs=1)


@pytest.mark.slow
@pytest.mark.parametrize(
    "keys",
    [
        {"digits": 7, "emax": 20},
        {"digits": 12, "scheme": "horner", "rounding": "floor"},
        {"digits": 16, "emax": 6144, "rounding": "half-even"},
        {"digits": 34, "emax": 6144, "rounding": "half-even"},
        {"digits": 10, "emax": 20, "angle": "deg", "rounding": "ceiling"},
    ],
    ids=str,
)
def test_every_function_is_correctly_rounded_over_its_whole_domain(keys, unsplit):
    for found in swept("precise", keys):
        tally = found.tally
        assert (tally.misrounded, tally.precision_loss) == (0, 0), (found.function, tally.worst)
        assert not tally.wrongly_raised and not tally.missed, found.function


@pytest.mark.parametrize(
    "keys", [{"digits": 10, "emax": 20}, {"digits": 34, "emax": 6144}], ids=str
)
@pytest.mark.slow
def test_without_the_second_try_every_function_is_within_its_bound(keys, unsplit):
    for found in swept("precise-small", keys):
        bound = "0.6" if found.function == "pow" else "0.5001"
        assert not found.failures(max_ulp=bound), found.function
        assert not found.tally.missed and not found.tally.precision_loss, found.function
        assert found.function in ("pow", "hypot") or not found.tally.wrongly_raised, found.function


@pytest.mark.parametrize("function", PAPER_FUNCTIONS)
def test_none_of_a_hundred_thousand_neighbours_is_misrounded(function, unsplit):
    machine = precise(digits=7, emax=20)
    tally = sweep(machine, function, low="0.99", high="1", exhaustive=True, jobs=1).tally
    assert (tally.count, tally.misrounded, tally.precision_loss) == (100_001, 0, 0)


EXACT = {
    "rad": "log10 1e-99=-99, log10 1=0, log10 1000=3, exp10 -99=1e-99, exp10 0=1, exp10 99=1e99, "
    "ln 1=0, exp 0=1, acos 1=0, cos 0=1, cosh 0=1, acosh 1=0, pow 2 2=4, pow -2 3=-8, "
    "pow -2 -4=0.0625, pow 2 33=8589934592, pow 5 -33=8.589934592e-24, pow 1.1 9=2.357947691, "
    "pow 10 -99=1e-99, pow 1e-6 0.5=0.001, pow 1 9e99=1, pow -1 9e99=1, pow -1 9999999999=-1, "
    "pow 4 0.5=2, pow 1.21 0.5=1.1, pow 16 0.25=2, log2 1024=10, log2 0.125=-3, exp2 -3=0.125, "
    "log1p 0=0, expm1 0=0, cbrt -8=-2, hypot 3 4=5, hypot 3e99 -4e99=5e99, atan2 0 0=0, "
    "fmod -7 2=-1, fmod 1e99 7=6, remainder 7 2=-1, remainder 5 2=1, "
    + ", ".join(f"{name} 0=0" for name in ODD),
    "deg": "sin 30=0.5, sin -150=-0.5, sin 90=1, sin 180=0, sin 9e99=0, "
    "cos 60=0.5, cos 90=0, cos -540=-1, cos 2.4e50=-0.5, tan 45=1, tan 135=-1, tan 180=0, "
    "asin 1=90, asin -0.5=-30, acos 0.5=60, acos 0=90, acos -0.5=120, acos -1=180, acos 1=0, "
    "atan -1=-45, atan2 1 -1=135, atan2 0 -1=180, atan2 -3 0=-90",
}


@pytest.mark.slow
@pytest.mark.parametrize("rounding", ROUNDINGS)
@pytest.mark.parametrize("angle", EXACT)
def test_exact_cases_are_exact_in_every_mode(angle, rounding):
    for case in EXACT[angle].split(", "):
        text, value = case.split("=")
        assert call(text, angle=angle, rounding=rounding) == (Decimal(value), set()), case


@pytest.mark.parametrize("firmware", ["paper", "precise"])
@pytest.mark.parametrize(
    ("flag", "texts"),
    [
        ("invalid", "pow 0 0, pow -13 0.32, acosh 0.9999999999, acosh -5, atanh 1.000000001"),
        ("invalid", "atanh -9e99, ln -1, asin -1.000000001"),
        ("divide-by-zero", "tan 90, tan -270, tan 9000000090, atanh 1, atanh -1, ln 0"),
        ("overflow", "sinh -232, cosh 232, sinh 9e99, cosh -9e99, pow 9e99 40, pow 1e-99 -32"),
    ],
)
def test_calls_that_have_no_result(firmware, flag, texts):
    for text in texts.split(", "):
        result = computer(firmware=firmware, angle="deg").call(*text.split())
        assert (result.value, result.flags) == (None, {flag}), text


def test_calls_of_the_further_functions_that_have_no_result():
    for text in "fmod 1 0", "remainder 0 0", "log1p -2", "log2 -1":
        assert call(text) == (None, {"invalid"}), text
    for text in "log1p -1", "log2 0":
        assert call(text) == (None, {"divide-by-zero"}), text
    for text in "exp2 333", "expm1 231", "hypot 8e99 8e99":
        assert call(text) == (None, {"overflow"}), text


def test_an_integer_power_does_not_wrap_its_exponent():
    for power in range(2, 41):
        assert call(f"pow 9e6144 {power}", emax=6144) == (None, {"overflow"})
        assert call(f"pow 9e6144 -{power}", emax=6144) == (0, {"underflow", "inexact"})


@pytest.mark.parametrize("angle", ["rad", "deg"])
@pytest.mark.slow
def test_odd_functions_are_exactly_odd(angle):
    draw = random.Random(angle)
    for name in ODD:
        for _ in range(12):
            x = Decimal(f"0.{draw.randrange(10**10):010}").scaleb(draw.choice([-9, -1, 0, 0, 2]))
            (plus, flags), (minus, same) = (call(f"{name} {y}", angle=angle) for y in (x, -x))
            assert (minus, same) == (plus and -plus, flags)


@pytest.mark.parametrize("guard", [2, 7])
@pytest.mark.parametrize("scheme", ["parallel", "jacobi"])
@pytest.mark.slow
def test_rounding_up_never_takes_a_bounded_function_past_1(guard, scheme):
    near = [f"sin 1.57079{k:04}" for k in range(6320, 6335)] + [f"cos 1e-{k}" for k in range(6, 14)]
    for text in (*near, "tanh 12", "tanh 9e99", "exp -1e-50"):
        assert call(text, guard=guard, scheme=scheme, rounding="up") == (1, {"inexact"}), text


@pytest.mark.parametrize("digits", [7, 16, 34])
@pytest.mark.slow
def test_the_nearest_numbers_to_multiples_of_a_right_angle_keep_every_digit(digits):
    """With two guard digits, their leading zeros fill more than a word of the product."""
    mp = mpmath.MPContext()
    mp.dps = 500
    machine, turn = precise(digits=digits, guard=2, emax=384), Fraction(str(2 / mp.pi))
    for power in range(-digits + 1, 300, 7):
        nearest = (turn * Fraction(10) ** power % 1).limit_denominator(10**digits - 1).denominator
        x = f"{nearest}e{power}"
        error = mp.mpf(str(machine.call("tan", x).value)) / mp.tan(mp.mpf(x)) - 1
        assert abs(error) < 10.0 ** (1 - digits), x


@pytest.mark.parametrize("firmware", ["paper", "precise"])
def test_degrees_are_reduced_exactly(firmware):
    machine = computer(firmware=firmware, angle="deg", emax=999, engine="reference")
    draw = random.Random(0)
    for power in (-7, -5, -1, 0, 1, 2, 3, 4, 9, 20, 990):
        x = Decimal(draw.randrange(10**9, 10**10)).scaleb(power)
        rest = Fraction(x) % 360
        same = decimal.Context(10).divide(rest.numerator, rest.denominator)
        for name in "sin", "cos", "tan":
            result = machine.call(name, x)
            true = getattr(mpmath, name)(mpmath.radians(mpmath.mpf(str(same))))
            assert result.value == machine.call(name, same).value
            assert float(result.value) == pytest.approx(float(true), rel=1e-8, abs=1e-15)


@pytest.mark.parametrize(
    ("digits", "expected"),
    [(10, "9.000417403"), (12, "8.99999864267"), (34, "8.999999999999999999999999999937535")],
)
def test_the_calculator_forensics_chain(digits, expected):
    x = 9
    for name in "sin", "cos", "tan", "atan", "acos", "asin":
        x = precise(digits=digits, angle="deg").call(name, x).value
    assert x == Decimal(expected)


@pytest.mark.parametrize("scheme", ["horner", "parallel", "jacobi"])
@pytest.mark.slow
def test_sixteen_right_digits_cost_at_most_two_and_a_half_times_the_papers_cycles(scheme, unsplit):
    paper, ours = (
        sweeps(
            computer(firmware=firmware, precision="enhanced", scheme=scheme),
            PAPER_FUNCTIONS,
            Sampling(count=300),
            jobs=1,
        )
        for firmware in ("paper", "precise")
    )
    for theirs, found in zip(paper, ours, strict=True):
        assert found.tally.cycles.mean <= 2.5 * theirs.tally.cycles.mean, found.function


@pytest.mark.slow
def test_parallel_gives_horners_bits_at_the_highest_orders():
    for name in FUNCTIONS:
        text = f"{name} {'1.7 2.9' if name in BINARY else 1.7 if name == 'acosh' else 0.37}"
        assert call(text, digits=34, scheme="horner") == call(text, digits=34)

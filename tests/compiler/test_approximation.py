"""The route by approximation, judged by mpmath at arguments that the compiler has not seen."""

import random
from decimal import Decimal
from itertools import pairwise

import mpmath
import pytest

import decsim
from decsim.compiler.piecewise.reductions import short_between
from decsim.compiler.piecewise.selector import selector


def compiled(computer, tmp_path, formula, low=None, high=None, **options):
    path = tmp_path / "f.uasm"
    options = {"route": "approximation", "low": low, "high": high} | options
    report = decsim.compile(computer, formula, name="f", output=path, **options)
    return report, computer.replace(load=path)


def worst_ulps(computer, function, args):
    digits, errors = computer.description.digits, []
    with mpmath.workdps(3 * digits + 40):
        for x, value in zip(args, computer.map("f", args).values, strict=True):
            true = function(mpmath.mpf(str(x)))
            ulp = mpmath.mpf(10) ** (mpmath.floor(mpmath.log10(abs(true))) + 1 - digits)
            errors.append(abs(mpmath.mpf(str(value)) - true) / ulp)
    return max(errors)


def uniform(low, high, digits, count=300):
    rng = random.Random(17)
    return [Decimal(f"{rng.uniform(low, high):.{digits - 1}e}") for _ in range(count)]


def neighbours(x, digits):
    nearest = Decimal(mpmath.nstr(x, digits))
    return [nearest + k * Decimal(1).scaleb(nearest.adjusted() + 1 - digits) for k in range(-3, 4)]


@pytest.mark.parametrize("seed", range(5))
def test_the_selector_counts_the_seams_up_to_the_argument(bare, tmp_path, seed):
    rng = random.Random(seed)
    lengths = (10 ** rng.randint(1, 3) for _ in range(12))
    seams = sorted({Decimal(rng.randrange(1, n)).scaleb(rng.randint(-2, 0)) for n in lengths})
    labels = [f".piece{k}" for k in range(len(seams) + 1)]
    answers = (f"{label}: load X, {k + 1} | goto round" for k, label in enumerate(labels))
    path = tmp_path / "pick.uasm"
    path.write_text("\n".join([".entry pick(X)", *selector(seams, labels, ".s"), *answers, ""]))
    computer = bare.replace(load=path, engine="reference")
    for seam in seams:
        for x in seam, seam * Decimal("0.99999"), seam * Decimal("1.00001"), seam * 7:
            assert computer.call("pick", x).value == 1 + sum(each <= x for each in seams)


@pytest.mark.parametrize(
    ("low", "high", "short"),
    [("0.8", "1.3", "1"), ("2.41", "2.58", "2.5"), ("3.141", "3.142", "3.142")],
)
def test_a_seam_is_as_short_as_can_be(low, high, short):
    assert short_between(Decimal(low), Decimal(high)) == Decimal(short)


@pytest.mark.slow
def test_an_odd_function_that_settles_is_served_on_the_whole_line(bare, small_samples, tmp_path):
    report, computer = compiled(bare, tmp_path, "tanh(x)")
    assert report.method.endswith("the function is odd")
    assert (report.low, report.high, report.pieces[-1].form) == (None, None, "constant")
    assert all(Decimal(a.high) < Decimal(b.low) for a, b in pairwise(report.pieces))
    far = [Decimal(x) for x in ("1e-20", "-3e-11", "-9.9e20")]
    assert worst_ulps(computer, mpmath.tanh, uniform(-12, 12, 8) + far) <= 0.51
    assert computer.call("f", 0).value == 0


@pytest.mark.slow
def test_a_zero_keeps_its_relative_accuracy_and_outside_is_invalid(bare, small_samples, tmp_path):
    _, computer = compiled(bare, tmp_path, "cos(x)", -2, -1)
    with mpmath.workdps(30):
        beside = neighbours(-mpmath.pi / 2, 8)
    assert worst_ulps(computer, mpmath.cos, uniform(-2, -1, 8) + beside) <= 0.51
    for x in "-2.0000001", "-0.99999999", "0", "1.5":
        assert computer.call("f", x).value is None
        assert "invalid" in computer.call("f", x).flags


@pytest.mark.slow
def test_more_constants_buy_cycles(bare, small_samples, tmp_path):
    few, _ = compiled(bare, tmp_path, "exp(x)", -2, 0, max_constants=20)
    many, _ = compiled(bare, tmp_path, "exp(x)", -2, 0, max_constants=80)
    assert few.constants <= 20 + 2 < many.constants
    assert many.cycles.mean < few.cycles.mean


@pytest.mark.parametrize(
    ("formula", "low", "high", "cause"),
    [
        ("tan(x)", 1, 2, r"a pole at x = 1\.5707963"),
        ("1/(x - 0.3)^2", 0, 1, r"a pole at x = 0\.3;"),
        ("1 + 1e-20/(x - 0.3)", 0, 1, r"a pole at x = 0\.3;"),
        ("gamma(x)", "-1.5", "-0.5", "a pole at x = -1;"),
        pytest.param("sin(1/x)", "1e-6", 1, "swings too often", marks=pytest.mark.slow),
        ("besselj(0, x)", None, None, r"swings too often.*give an\s+interval"),
        ("sqrt(x)", -1, 1, "no real value at x = -"),
        ("x + y", 0, 1, "one variable"),
    ],
)
def test_a_refusal_gives_the_cause(bare, small_samples, tmp_path, formula, low, high, cause):
    with pytest.raises(decsim.DecsimError, match=f"(?s){cause}"):
        compiled(bare, tmp_path, formula, low, high)
    assert not (tmp_path / "f.uasm").exists()


@pytest.mark.slow
def test_a_rom_that_would_overflow_is_the_cause(tmp_path):
    computer = decsim.Computer(firmware="precise", settings={"digits": 12})
    with pytest.raises(decsim.DecsimError, match="the ROM would overflow"):
        compiled(computer, tmp_path, "x + sin(x)/2", 0, 10_000)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("formula", "function", "low", "high"),
    [
        ("gamma(x)", mpmath.gamma, 0.5, 20),
        ("besselj(0, x)", mpmath.j0, 0, 10),
        ("1/(1 + exp(-x))", lambda x: 1 / (1 + mpmath.exp(-x)), -50, 50),
        ("(1 - cos(x))/x^2", lambda x: (1 - mpmath.cos(x)) / x**2, -1, 1),
    ],
)
def test_the_manuals_examples_are_within_their_limit(tmp_path, formula, function, low, high):
    computer = decsim.Computer(firmware="precise", settings={"digits": 12})
    _, computer = compiled(computer, tmp_path, formula, str(low), str(high), route=None)
    with mpmath.workdps(30):
        zeros = [x for k in (1, 2, 3) for x in neighbours(mpmath.besseljzero(0, k), 12)]
    args = [*uniform(low, high, 12, 3000), *zeros, Decimal("1e-30"), Decimal(high)]
    assert worst_ulps(computer, function, [x for x in args if low <= x <= high]) <= 0.51


@pytest.mark.slow
def test_erf_on_the_whole_line_is_quick_and_small(tmp_path):
    computer = decsim.Computer(firmware="precise", settings={"digits": 12})
    report, computer = compiled(computer, tmp_path, "erf(x)", route=None)
    args = uniform(0, 6, 12, 3000)
    assert worst_ulps(computer, mpmath.erf, [*args, Decimal("-1e-99"), Decimal("9e99")]) <= 0.51
    assert computer.map("f", args).cycles.mean() <= 900
    assert report.constants <= 250


@pytest.mark.parametrize(
    ("formula", "function", "far"),
    [
        ("erfc(x/sqrt(2))/2", lambda x: mpmath.ncdf(-x), "1e7"),
        ("(1 + erf(x/sqrt(2)))/2", mpmath.ncdf, "-200"),
    ],
)
@pytest.mark.slow
def test_a_tail_past_underflow_is_one_piece(bare, small_samples, tmp_path, formula, function, far):
    small = bare.replace(settings={"digits": 7, "guard": 5, "emax": 9})
    report, loaded = compiled(small, tmp_path, formula)
    assert [piece.form for piece in report.pieces].count("underflow") == 1
    assert loaded.call("f", far).flags == {"underflow", "inexact"}
    assert worst_ulps(loaded, function, uniform(-5, 5, 7)) <= 0.51

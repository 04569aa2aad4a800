"""What `decsim fit` does is available from Python, with the same checks."""

from decimal import Decimal

import mpmath
import numpy
import pytest

from decsim import approx
from decsim.approx import RomFile, Spline, fit, rounded, study
from decsim.coefficients.rom import parse_rom
from decsim.errors import DecsimError


@pytest.fixture(scope="module")
def line():
    """The best line for exp on [0, 1], whose slope is e − 1."""
    return fit("exp(x)", 0, 1, num=1, den=0)


def test_rounding_raises_the_working_digits_that_were_not_given(line):
    assert line.problem.digits < 60
    with mpmath.workdps(70):
        for result in rounded(line, 60), study(line, round_to=60).rounding:
            assert abs(mpmath.mpf(str(result.numerator[1])) - (mpmath.e - 1)) < 1e-58


def test_rounding_keeps_the_working_digits_that_were_given():
    with pytest.raises(DecsimError, match="65 working digits"):
        rounded(fit("exp(x)", 0, 1, num=1, den=0, digits=30), 60)


def test_a_spline_gives_the_ends_that_are_left_out():
    spline = Spline(numpy.array([(1, 1), (2, 4), (3, 9), (4, 16)]))
    whole, part = fit(spline, num=1, den=0), fit(spline, high=3, num=1, den=0)
    # The best line for x² errs by an eighth of the square of the interval's width.
    assert float(whole.evidence.max_abs) == pytest.approx(9 / 8)
    assert float(part.evidence.max_abs) == pytest.approx(4 / 8)


def test_points_may_be_any_iterable():
    points = (Decimal(k) for k in (0, 2))
    chord = fit("x^2", 0, 2, num=numpy.int64(1), den=0, method="multipoint", points=points)
    assert chord.rational.numerator == (0, 2)


@pytest.mark.parametrize(("formula", "name"), [("sin(x)", "sin"), ("sin(2*x)", "my_rom")])
def test_a_rom_names_an_approximant_after_its_function_or_its_file(tmp_path, formula, name):
    odd = fit(formula, -1, 1, num=1, den=1, form="odd")
    (approximant,) = parse_rom(RomFile(tmp_path / "my-rom.toml").text_with(None, odd), "ROM")
    assert approximant.name == name


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda _: fit("x", num=1, den=0), "needs an interval"),
        (lambda _: fit("x", 0, 1, num=1), "give both degrees"),
        (lambda _: fit("x", 0, 1, num=1, den=0, normalize="b0"), "did you mean 'normalise'"),
        (lambda _: fit("x", 0, 1, num=1, den=0, form=None), "form must be"),
        (lambda _: fit("x", 0, 1, num=1, den=0, method="linear", fixed=["a0"]), "fixed must be"),
        (lambda _: fit("x", 0, 1, num=1, den=0, method="multipoint", points=2), "points must be"),
        (lambda _: Spline([1, 2, 3]), r"pairs \(x, y\)"),
        (lambda _: approx.certify("exp(x)"), "must be a Fit"),
        (lambda line: approx.examine(line, line.rational), "must be a Problem"),
        (lambda line: approx.source(line, "c", name=None), "name must be"),
        (lambda line: approx.rom_text([(line, "exp")], 20), "pairs of a name and a Fit"),
        (lambda line: rounded(line, "5"), "digits must be"),
        (lambda line: study(line, perturb={"digit": 12}), "did you mean 'digits'"),
    ],
)
def test_a_wrong_argument_is_named(line, call, cause):
    with pytest.raises(DecsimError, match=cause):
        call(line)

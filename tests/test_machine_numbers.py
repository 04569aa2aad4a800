"""Machine numbers in other people's code: comparisons, numpy, `statistics` and pickles."""

import numbers
import operator
import os
import pickle
import statistics
import subprocess
import sys
from decimal import Context, Decimal
from fractions import Fraction

import gmpy2
import mpmath
import numpy as np
import pytest

from decsim import Computer, DecsimError, MachineNumber, Notice

TEN = Context(10)
COMPARISONS = operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge


@pytest.fixture(scope="module")
def computer():
    return Computer(firmware="precise")


@pytest.mark.parametrize("own", ["0", "0.1", "0.5", "-0.3333333333", "9e99", "1e-99"])
def test_comparison_is_that_of_the_exact_values(computer, own):
    others = [Fraction(-1, 3), Fraction(1, 10), 0.1, 0.5, 10**200, -(10**200), 1e-200, False]
    others += [float("inf"), -float("inf"), float("nan"), Decimal("1e-999999"), Decimal("9e99")]
    x = computer.number(own)
    for other in others:
        for holds in COMPARISONS:
            assert holds(x, other) == holds(Fraction(own), other), (other, holds)
            assert holds(other, x) == holds(other, Fraction(own)), (other, holds)
        assert x != other or hash(x) == hash(other)


@pytest.mark.parametrize("kind", [np.float32, np.longdouble, mpmath.mpf, gmpy2.mpfr, gmpy2.mpq])
def test_other_libraries_numbers_compare_exactly(computer, kind):
    assert computer.number("0.25") == kind(0.25) and computer.number("0.1") != kind(0.1)
    assert computer.number("0.2") < kind(0.25) <= computer.number("0.25")


def test_numbers_of_a_million_digits_compare_at_once():
    computer, huge = Computer(settings={"emax": 6144}), 1 << 10**7
    zero, least, most = map(computer.number, (0, "1e-6144", "9.999999999e6144"))
    for large in huge, Fraction(huge, 3), mpmath.mpf("1e1000000000000"), gmpy2.mpfr("1e9999999"):
        assert most < large and -most > -large and most != large
    for small in Fraction(1, huge), mpmath.mpf("1e-1000000000000"), gmpy2.mpfr("1e-9999999"):
        assert zero < small and least > small and zero > -small and -least < -small
    assert most == 9999999999 * 10**6135 and least == Fraction(1, 10**6144)
    assert most > mpmath.mpf("9e6144") and least < mpmath.mpf("2e-6144") and zero == -0.0


def test_what_is_no_number_is_unequal(computer):
    half = computer.number("0.5")
    assert half not in ("0.5", "1/2", "", None, b"0.5", [0.5], 0.5 + 1j, Decimal("sNaN"))
    assert half == 0.5 + 0j and half < "0.6"
    assert half < Computer(settings={"emax": 999}).number("1e500")


@pytest.mark.parametrize("mode", ["half-even", "floor", "up"])
def test_a_fraction_is_rounded_once(mode):
    computer = Computer(settings={"rounding": mode})
    context = Context(10, f"ROUND_{mode.upper().replace('-', '_')}")
    for ratio in (
        Fraction(-2, 3),
        Fraction(1, 8),
        1 + Fraction(5, 10**10) + Fraction(1, 3 * 10**150),
    ):
        expected = context.divide(ratio.numerator, ratio.denominator)
        assert computer.number(ratio).value == expected == computer.call("add", ratio, 0).value
        assert computer.map("add", [ratio], 0).values == [(ratio + computer.number(0)).value]


@pytest.mark.parametrize(
    "name",
    [
        "log",
        "log2",
        "log10",
        "log1p",
        "exp",
        "expm1",
        "sqrt",
        "cbrt",
        "arcsin",
        "arccos",
        "arctan",
        "arcsinh",
        "arctanh",
        "fabs",
        "rint",
        "radians",
        "degrees",
        "square",
        "negative",
        "conjugate",
        "std",
        "var",
        "mean",
        "median",
        "sum",
        "ptp",
    ],
)
def test_numpy_functions_agree_with_floats(computer, name):
    floats, function = np.array([0.125, 0.25, 0.875]), getattr(np, name)
    found = function(np.array([computer.number(str(x)) for x in floats]))
    assert all(isinstance(each, MachineNumber) for each in np.ravel(found))
    assert np.ravel(found).astype(float) == pytest.approx(np.ravel(function(floats)), rel=2e-9)


def test_numpy_functions_of_two_arguments(computer):
    x, y = np.array([computer.number(3)]), np.array([computer.number(-4)])
    assert float(np.arctan2(x, y)[0]) == pytest.approx(np.arctan2(3, -4), rel=1e-9)
    assert (np.hypot(x, y)[0], np.fmod(y, x)[0], np.linalg.norm([*x, *y])) == (5, -1, 5)


def test_statistics_gives_machine_numbers(computer):
    data = [computer.number(n) for n in (1, 2, 4)]
    assert isinstance(data[0], numbers.Number)
    assert statistics.mean(data).value == statistics.variance(data).value == TEN.divide(7, 3)
    assert statistics.mean(data).computer is computer
    assert statistics.median(data[:2]).value == Decimal("1.5")


@pytest.mark.parametrize(
    ("x", "y"),
    [
        ("1.234567891e-90", "7.654321987e-95"),
        ("-9.876543211e-80", "3.000000007e-89"),
        ("9.999999999e99", "1.234567891e99"),
        ("9.999999999e99", "-7.654321987e91"),
        ("1e-99", "9e99"),
    ],
)
def test_divmod_at_the_ends_of_the_range(computer, x, y):
    assert divmod(computer.number(x), y) == TEN.divmod(Decimal(x), Decimal(y))


@pytest.mark.slow
def test_a_rounded_constant_is_noticed(computer):
    with pytest.warns(Notice, match="pi/4 was rounded to 10 digits: 0.7853981634"):
        computer.call("sin", "pi/4")
    with pytest.warns(Notice, match="2/3 was rounded to 10 digits: 0.6666666667"):
        computer.map("sqrt", ["1/4", "2/3"])


def test_a_pickle_is_small_and_joins_an_equal_computer(computer):
    stored = pickle.dumps(computer.number("0.5").sin())
    assert len(stored) < 5000
    assert pickle.loads(stored).computer is computer
    assert (Computer(firmware="precise").number(2) * pickle.loads(stored)) == Decimal(
        "0.9588510772"
    )


def test_a_pickle_works_in_another_process_and_outlives_its_sources(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "twice.uasm").write_text(".entry twice(X)\n add X, X, X | return\n")
    stored = pickle.dumps(Computer(load="twice.uasm").number("0.25"))

    def elsewhere():
        script = "import pickle, sys; x = pickle.load(sys.stdin.buffer); print(x); print(x.twice())"
        command = [sys.executable, "-c", script]
        return subprocess.run(command, input=stored, capture_output=True, cwd=os.sep)

    assert elsewhere().stdout.split() == [b"0.25", b"0.5"]
    (tmp_path / "twice.uasm").write_text(".entry twice(X)\n return\n")
    changed = elsewhere()
    assert changed.stdout.split() == [b"0.25"] and b"has changed since" in changed.stderr


def test_the_class_itself_makes_no_number():
    with pytest.raises(DecsimError, match=r"computer\.number"):
        MachineNumber(1)

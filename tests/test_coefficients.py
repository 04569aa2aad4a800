"""Tables 3 and 4 in coeffs/, and the reading of coefficient ROMs."""

from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest
import vectors

from decsim import Computer
from decsim.coefficients.rom import read_rom
from decsim.errors import DecsimError

ROOT = Path(__file__).parents[1]
NAMES = {
    "ordinary": ("a b c", "alpha beta", "c mu nu kappa lambda"),
    "enhanced": ("a b c d", "alpha beta gamma", "d xi eta mu nu kappa lambda"),
}
GOOD = '[[approximant]]\nname = "sin"\nnumerator = ["60", "-7"]\ndenominator = ["60", "3"]\n'


def table(precision):
    approximants = read_rom(ROOT / "coeffs" / f"paper-{precision}.toml")
    assert [a.name for a in approximants] == ["log10", "exp10", "sin", "tan", "atan", "asin"]
    return approximants


@pytest.mark.parametrize("precision", NAMES)
def test_the_constants_are_the_printed_ones(precision):
    rows = [row for row in vectors.rows("coefficients.csv") if row["precision"] == precision]
    printed = {(r["function"], r["form"], r["name"]): Fraction(r["value"]) for r in rows}
    stored = {}
    for a in table(precision):
        parts = a.numerator, a.denominator[:-1], a.stored_jacobi
        forms = "fraction", "fraction", "jacobi"
        for form, names, values in zip(forms, NAMES[precision], parts, strict=True):
            stored |= {(a.name, form, n): v for n, v in zip(names.split(), values, strict=True)}
    assert stored == printed


@pytest.mark.parametrize("precision", NAMES)
def test_the_jacobi_constants_follow_from_the_fractions(precision):
    for a in table(precision):
        derived = type(a)(a.name, a.numerator, a.denominator).jacobi
        for ours, printed in zip(derived, a.stored_jacobi, strict=True):
            assert abs(ours - printed) <= abs(printed) / 10**13
        z, tail = Fraction(1, 7), 0
        for above, beside in zip(derived[-2::-2], derived[:0:-2], strict=True):
            tail = above / (z + beside + tail)
        p, q = (sum(c * z**k for k, c in enumerate(side)) for side in (a.numerator, a.denominator))
        assert derived[0] + tail == p / q


@pytest.mark.parametrize("scheme", ["horner", "parallel", "jacobi", "jacobi-fixed"])
def test_a_users_rom_goes_before_the_firmwares(tmp_path, scheme):
    (path := tmp_path / "pade.toml").write_text(GOOD)
    result = Computer(coeffs=path, scheme=scheme).call("sin", 1)
    assert result.value == Decimal("0.8412698413")  # 53/63


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "one or more [[approximant]]"),
        ("approximant = [1]", "one or more [[approximant]]"),
        ("[[approximant]\n", ":1: not valid TOML"),
        ("format = 3\n" + GOOD, "format 3 is not known"),
        (GOOD + 'form = "even"', ":5: the key 'form' needs 'format = 2'"),
        (f'format = 2\n{GOOD}form = "evn"', "did you mean 'even'"),
        (f'format = 2\n{GOOD}centre = "middle"', "middle"),
        (f"format = 2\n{GOOD}centre = 1\njacobi = [1, 2, 3]", "'jacobi' is for the paper's"),
        ("format = 2\n" + GOOD.replace('"3"', '"0"'), "last coefficient must not be 0"),
        ("format = 2\n" + GOOD.partition("denominator")[0], "a polynomial needs its form"),
        (GOOD.replace('name = "sin"', ""), ":1: an approximant needs a name"),
        (GOOD.replace("numerator", "numerater"), "'numerator'"),
        (GOOD.replace('["60", "-7"]', '"60"'), "'numerator' must be a list of numbers"),
        (GOOD.replace('"-7"', '"seven"'), "seven"),
        (GOOD.replace('"-7"', '"-7", "1"'), "a numerator of no higher degree"),
        (GOOD.replace('"3"', '"0"'), "a denominator of degree 1 to 40"),
        (GOOD + 'jacobi = ["1"]', "'jacobi' needs 3 numbers, not 1"),
    ],
)
def test_a_bad_rom_gets_one_line_with_the_file_and_the_cause(tmp_path, text, cause):
    (path := tmp_path / "bad.toml").write_text(text)
    with pytest.raises(DecsimError) as error:
        read_rom(path)
    message = str(error.value)
    assert "bad.toml" in message and cause in message and "\n" not in message


def _family(*errors):
    """R(y) = k·y at order k, so a result tells which was taken."""
    return "".join(
        f'[[approximant]]\nname = "sin"\nmax_rel = {error}\n'
        f"numerator = {[k] * (k + 1)}\ndenominator = {[1] * (k + 1)}\n"
        for k, error in enumerate(errors, start=1)
    )


@pytest.mark.parametrize(("digits", "order"), [(7, 1), (8, 2), (12, 2), (13, 3), (34, 3)])
def test_the_lowest_order_that_serves_the_registers_is_taken(tmp_path, digits, order):
    (path := tmp_path / "orders.toml").write_text(_family("1e-9", "1e-14", "1e-20"))
    computer = Computer(coeffs=path, settings={"digits": digits, "guard": 3})
    assert computer.call("sin", 1).value == order
    assert computer.lengthened().call("sin", 1).value == order


def test_a_name_given_twice_needs_errors_to_choose_by(tmp_path):
    (path := tmp_path / "twice.toml").write_text(GOOD + GOOD)
    with pytest.raises(DecsimError, match="'sin' is given twice"):
        read_rom(path)


def test_a_jacobi_fraction_is_not_derived_from_huge_numbers(tmp_path):
    (path := tmp_path / "huge.toml").write_text(GOOD.replace("-7", "1e-99999"))
    with pytest.raises(DecsimError, match="too long to derive"):
        Computer(coeffs=path, scheme="jacobi")

import tomllib
from fractions import Fraction

import mpmath
import pytest

import decsim
from decsim.approx import fit
from decsim.approx.output.rom import rom_text
from decsim.approx.output.rounding import rounded
from decsim.coefficients.rom import read_rom
from decsim.errors import DecsimError

mp = mpmath.MPContext()
mp.dps = 50


def sine(num, den, form="odd"):
    return fit("sin(x)", "-pi/2", "pi/2", num=num, den=den, form=form, error="relative")


def written(folder, *args, **more):
    path = folder / "rom.toml"
    path.write_text(rom_text(*args, **more), encoding="utf-8")
    return path


def test_the_stated_error_is_that_of_the_coefficients_as_written(tmp_path):
    path = written(tmp_path, [("sin", sine(1, 2)), ("sin", sine(3, 3))], 8)
    approximants = read_rom(path)
    assert [a.order for a in approximants] == [2, 3]
    for a in approximants:
        top, bottom = ([mp.convert(c) for c in side] for side in (a.numerator, a.denominator))
        error = max(
            abs(
                1
                - mp.polyval(top, x * x, asc=True)
                / mp.polyval(bottom, x * x, asc=True)
                / mp.sinc(x)
            )
            for x in mp.linspace(0, mp.pi / 2, 300)
        )
        assert error <= mp.convert(a.max_rel) < 1.011 * error


def test_a_rounded_set_reaches_the_machine_unchanged(tmp_path):
    short = rounded(sine(3, 3), 9, monic=True)
    path = written(tmp_path, [("sin", short.fit)], 20)
    (read,) = read_rom(path)
    assert read.numerator == tuple(map(Fraction, short.numerator))
    assert read.denominator == tuple(map(Fraction, short.denominator))
    assert str(decsim.Computer(coeffs=[path]).call("sin", "0.5").value) == "0.4794255386"


def test_a_users_text_stays_a_string():
    source = 'π "quoted" \\ \nformat = 2'
    document = tomllib.loads(rom_text([("sin", sine(1, 1))], 10, source))
    assert (document["format"], document["source"]) == (1, source.replace("\n", " "))
    assert document["approximant"][0]["interval"] == ["-pi/2", "pi/2"]


def test_a_name_must_suit_microcode():
    with pytest.raises(DecsimError, match="cannot name"):
        rom_text([("my sine", sine(1, 1))], 10)

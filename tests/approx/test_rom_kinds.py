"""ROMs of format 2: other forms than the paper's, centres, and a name at every order."""

import tomllib
from pathlib import Path

import mpmath
import pytest

from decsim import approx
from decsim.coefficients.rom import parse_rom
from decsim.errors import DecsimError, Notice

mp = mpmath.MPContext()
mp.dps = 80
OLD = (Path(__file__).parents[1] / "samples" / "rom-1.toml").read_text("utf-8")


def value(table, x):
    t = x - mp.mpf(table.get("centre", 0))
    form = table.get("form", "odd")
    p, q = (
        mp.polyval(list(map(mp.mpf, table.get(key, [1]))), t ** (1 + (form != "general")), asc=True)
        for key in ("numerator", "denominator")
    )
    return p / q * (t if form == "odd" else 1)


@pytest.mark.parametrize(
    ("name", "low", "high", "shape", "given", "centre"),
    [
        ("exp", 20, 21, (2, 3, "general"), None, "20.5"),
        ("exp", 0, 1, (3, 1, "general"), "pi/4", "0.7853982"),
        ("exp", -1, 1, (4, 0, "general"), None, None),
        ("cos", -1, 1, (2, 1, "even"), None, None),
        ("sin", -1, 1, (2, 0, "odd"), None, None),
    ],
)
def test_the_stored_error_is_that_of_what_is_stored(name, low, high, shape, given, centre):
    num, den, form = shape
    fit = approx.fit(f"{name}(x)", low, high, num=num, den=den, form=form)
    rom = tomllib.loads(approx.rom_text([(name, fit)], 7, centre=given))
    (table,) = rom["approximant"]
    assert (rom["format"], table["form"], table.get("centre")) == (2, form, centre)
    error = max(abs(value(table, x) - getattr(mp, name)(x)) for x in mp.linspace(low, high, 200))
    assert error <= table["max_abs"] < 1.02 * error


def test_a_symmetric_form_has_no_other_centre():
    fit = approx.fit("cos(x)", -1, 1, num=1, den=0, form="even")
    with pytest.raises(DecsimError, match="another centre needs the general form"):
        approx.rom_text([("cos", fit)], 20, centre=1)


@pytest.mark.parametrize("head", ["format = 1  # kept\n", "FORMAT='1'\n# kept\n", "# kept\n"])
def test_a_new_kind_raises_the_version_and_loses_nothing(tmp_path, head):
    (path := tmp_path / "r.toml").write_text(old := head + OLD.partition("\n")[2], "utf-8")
    with pytest.warns(Notice, match="added 'exp'"):
        text = approx.RomFile(path).text_with(None, approx.fit("exp(x)", 0, 1, num=1, den=0))
    assert "# kept" in text and OLD.partition("\n")[2] in text
    assert {key.lower(): v for key, v in tomllib.loads(text).items()}["format"] == 2
    assert parse_rom(text, "r")[:-1] == parse_rom(old, "r")

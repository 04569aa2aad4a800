"""The generated ROMs in coeffs/ are what their tool makes, and as accurate as they say."""

import hashlib
import tomllib

import mpmath
import pytest

from tools import make_roms

TRUE = {
    "log10": lambda mp, x: 2 * mp.atanh(x) / mp.ln10,
    "exp10": lambda mp, x: mp.tanh(x * mp.ln10 / 2),
    "half_tan": lambda mp, x: mp.tan(x) / 2,
    "half_tan_degrees": lambda mp, x: mp.tan(mp.radians(x)) / 2,
    "half_tanh_half": lambda mp, x: mp.tanh(x / 2) / 2,
    "small_atan": lambda mp, x: mp.atan(x),
    "half_tan_grads": lambda mp, x: mp.tan(x * mp.pi / 200) / 2,
    "small_atan_grads": lambda mp, x: mp.atan(x) * 200 / mp.pi,
    "small_atan_degrees": lambda mp, x: mp.degrees(mp.atan(x)),
    "small_ln": lambda mp, x: 2 * mp.atanh(x),
    "small_log10": lambda mp, x: 2 * mp.atanh(x) / mp.ln10,
    **{n: lambda mp, x, n=n: getattr(mp, n)(x) for n in ("sin", "tan", "atan", "asin")},
}
BOUND = {"log10": 0.5194938, "exp10": 0.5, "sin": 1.5707963, "tan": 0.7853981, "atan": 0.4142135}
BOUND |= {"half_tan_grads": "0.00637"}
BOUND |= {"asin": 0.5, "half_tan_degrees": "0.00573", "half_tanh_half": "0.00087"}


def test_the_kernels_are_current():
    stored = make_roms.KERNELS.read_text(encoding="utf-8")
    assert stored == make_roms.kernels(), "run tools/make_roms.py"


def test_the_released_rom_keeps_its_digits():
    text = (make_roms.COEFFS / "precise.toml").read_text(encoding="utf-8")
    assert hashlib.sha256(text.encode()).hexdigest().startswith("d01bdaaf021fcae5")


@pytest.mark.parametrize("file", ["precise.toml", "precise-kernels.toml"])
def test_the_stated_errors_are_reached_and_not_exceeded(file):
    mp = mpmath.MPContext()
    mp.dps = 100
    rom = tomllib.loads((make_roms.COEFFS / file).read_text(encoding="utf-8"))
    for table in rom["approximant"]:
        name, errors = table["name"], []
        p, q = ([mp.mpf(c) for c in table[side]] for side in ("numerator", "denominator"))
        for k in range(1, 41):
            x = mp.mpf(BOUND.get(name, "0.0001")) * k / 40
            top, bottom = (sum(c * x ** (2 * n) for n, c in enumerate(side)) for side in (p, q))
            errors.append(abs(x * top / bottom / TRUE[name](mp, x) - 1))
        assert 0.9 * table["max_rel"] <= max(errors) <= table["max_rel"], (name, len(q) - 1)

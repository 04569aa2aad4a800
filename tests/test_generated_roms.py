"""The generated ROMs in coeffs/ are what their tool makes, and as accurate as they say."""

import tomllib

import mpmath

from tools import make_roms

TRUE = {
    "log10": lambda mp, x: 2 * mp.atanh(x) / mp.ln10,
    "exp10": lambda mp, x: mp.tanh(x * mp.ln10 / 2),
    **{n: lambda mp, x, n=n: getattr(mp, n)(x) for n in ("sin", "tan", "atan", "asin")},
}
BOUND = {"log10": 0.5194938, "exp10": 0.5, "sin": 1.5707963, "tan": 0.7853981, "atan": 0.4142135}


def test_they_are_current():
    made = make_roms.roms()
    printed = set(make_roms.COEFFS.glob("paper-*.toml"))
    assert set(made) == set(make_roms.COEFFS.glob("*.toml")) - printed
    for path, text in made.items():
        assert path.read_text(encoding="utf-8") == text, "run tools/make_roms.py"


def test_the_stated_errors_are_reached_and_not_exceeded():
    mp = mpmath.MPContext()
    mp.dps = 80
    rom = tomllib.loads((make_roms.COEFFS / "precise.toml").read_text(encoding="utf-8"))
    for table in rom["approximant"]:
        name, errors = table["name"], []
        p, q = ([mp.mpf(c) for c in table[side]] for side in ("numerator", "denominator"))
        for k in range(1, 41):
            x = mp.mpf(BOUND.get(name, 0.5)) * k / 40
            top, bottom = (sum(c * x ** (2 * n) for n, c in enumerate(side)) for side in (p, q))
            errors.append(abs(x * top / bottom / TRUE[name](mp, x) - 1))
        assert 0.9 * table["max_rel"] <= max(errors) <= table["max_rel"], (name, len(q) - 1)

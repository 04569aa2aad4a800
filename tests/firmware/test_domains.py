"""The library's macros and routines outside their domains end the call with a flag."""

import pytest

from decsim import Computer

ROUTINES = {
    "f_ln": {"0": "divide-by-zero", "-1": "invalid"},
    "f_log10": {"0": "divide-by-zero", "-1e-9": "invalid"},
    "f_log2": {"0": "divide-by-zero", "-8": "invalid"},
    "f_log1p": {"-1": "divide-by-zero", "-2": "invalid"},
    "f_asin": {"-1.000000001": "invalid", "1e50": "invalid"},
    "f_acos": {"2": "invalid"},
    "f_tan": {"-270": "divide-by-zero"},
    "f_acosh": {"0": "invalid", "-2": "invalid"},
    "f_atanh": {"-1": "divide-by-zero", "2": "invalid"},
    "f_power": {"0 -1": "divide-by-zero", "-2 0.5": "invalid"},
    "f_fmod": {"1 0": "invalid"},
    "f_remainder": {"0 0": "invalid"},
}
DIVISIONS = """
.entry quotient_of(X, Y)
        fdiv    X, X, Y
        goto    round
.entry over_a_difference(X, Y)          ; a zero with a sign and an exponent, two calls deep
        call    .inner
        goto    round
.inner: fsub    U, Y, Y
        operands X, U   | call f_div
        result  X       | return
"""


@pytest.mark.parametrize("firmware", ["paper", "precise", "cordic"])
@pytest.mark.slow
def test_routines(tmp_path, firmware):
    known = [name for name in ROUTINES if name in Computer(firmware=firmware).image.labels]
    source = (f".entry try_{name}(X, Y)\n move H, Y | call {name}\n goto round\n" for name in known)
    (tmp_path / "try.uasm").write_text("".join(source))
    computer = Computer(firmware=firmware, load=tmp_path / "try.uasm", angle="deg")
    assert len(known) >= 5
    for name in known:
        for args, flag in ROUTINES[name].items():
            result = computer.call(f"try_{name}", *f"{args} 0".split()[:2])
            assert (result.value, result.flags) == (None, {flag}), (name, args)


# The clocks of 2/3 and of 7/3 are those that the released firmware takes.
@pytest.mark.parametrize(
    ("settings", "clocks"),
    [
        ({"divider": "microcode"}, (74, 94)),
        ({"divider": "digit"}, (40, 34)),
        ({"divider": "digit", "summator_digits": 1, "shifter": "serial"}, (356, 337)),
    ],
)
def test_a_division_by_zero(tmp_path, settings, clocks):
    (tmp_path / "divide.uasm").write_text(DIVISIONS)
    computer = Computer(load=tmp_path / "divide.uasm", settings=settings)
    for name, y in ("quotient_of", 0), ("over_a_difference", "-1e5"):
        for x, flag in ("1", "divide-by-zero"), ("-7e-30", "divide-by-zero"), ("0", "invalid"):
            result = computer.call(name, x, y)
            assert (result.value, result.flags) == (None, {flag})
    assert computer.call("quotient_of", 0, 5).value == 0
    assert tuple(computer.call("quotient_of", x, 3).cycles for x in (2, 7)) == clocks

"""`--scheme` under a firmware that has no schemes."""

import json

import pytest
from rivals import NO_SCHEME, TWO_SCHEMES, firmware

from decsim import Computer

CORDIC = "--firmware cordic --engine reference"


@pytest.mark.parametrize(
    "command",
    [
        "run sin 1 --scheme bogus",
        "sweep sin --count 2 --scheme bogus",
        "profile sin --count 2 --scheme bogus",
        "trace sin 1 --scheme horner,bogus",
        "explore sin --vary digits=8 --jobs 1 --scheme bogus",
        "explore sin --jobs 1 --vary scheme=bogus",
    ],
)
def test_an_unknown_scheme_is_refused(decsim, command):
    status, out, err = decsim(f"{command} {CORDIC}")
    assert (status, out) == (2, "")
    assert "unknown scheme 'bogus'" in err


@pytest.mark.parametrize(
    "command", ["sweep sin --count 2", "profile sin --count 2", "trace sin 1", "trace sin 1 --json"]
)
def test_a_shipped_scheme_is_ignored_with_a_notice(decsim, command):
    plain, given = (decsim(f"{command} {CORDIC}{more}") for more in ("", " --scheme horner"))
    assert (given.status, given.out) == (0, plain.out)
    assert "parallel" not in plain.out
    assert "cordic has no schemes" in given.err
    assert "no schemes" not in plain.err


def test_a_firmware_without_schemes_is_traced_once(decsim):
    report = json.loads(decsim(f"trace sin 1 {CORDIC} --scheme horner,jacobi --json").out)
    assert [row["scheme"] for row in report["rows"]] == ["cordic"]


def test_a_scheme_outlasts_a_firmware_that_has_none():
    cordic = Computer(scheme="horner").replace(firmware="cordic")
    assert "horner" not in repr(cordic)
    assert cordic.replace(firmware="paper").scheme == "horner"


def test_a_users_scheme_does_not_bar_a_change_of_firmware(tmp_path):
    own = Computer(firmware=firmware(tmp_path / "two"), scheme="adds")
    plain = own.replace(firmware=firmware(tmp_path / "plain", NO_SCHEME))
    assert plain.call("mul", 1, 1).cycles == 8


def test_microcode_may_read_a_scheme_that_it_does_not_declare(tmp_path):
    source = TWO_SCHEMES.replace('.schemes "adds", "idles"', "")
    machine = Computer(firmware=firmware(tmp_path / "own", source), scheme="adds")
    assert (machine.scheme, machine.call("mul", 1, 1).cycles) == ("adds", 3)

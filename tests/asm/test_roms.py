"""The assembler's warnings about coefficient ROMs."""

from decimal import Decimal
from pathlib import Path

import pytest

from decsim import Computer
from decsim.asm.sources import SHIPPED_COEFFS

USE = '.entry f(X)\nload X, numerator("mine", 0) | return\n'


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def rom(file, first, name="mine", more=""):
    table = f'name = "{name}"\nnumerator = [{first}]\ndenominator = [1, 1]\n{more}'
    Path(file).write_text(f"[[approximant]]\n{table}")


def loaded(source, **options):
    Path("f.uasm").write_text(source)
    return Computer(load="f.uasm", engine="reference", **options)


def test_the_second_of_two_roms_wins_with_a_warning():
    rom("a.toml", 2)
    rom("b.toml", 3)
    computer = loaded(f'.rom "a.toml"\n.rom "b.toml"\n{USE}')
    (warning,) = computer.warnings
    assert warning.startswith("f.uasm:2:6: warning: the approximant 'mine' hides the one in a.toml")
    assert computer.call("f", 0).value == Decimal(3)


def test_the_second_of_two_coeffs_wins_with_a_warning():
    rom("a.toml", 2)
    rom("b.toml", 3)
    computer = loaded(USE, coeffs=["a.toml", "b.toml"])
    assert computer.warnings == (
        "b.toml: warning: the approximant 'mine' replaces the one in a.toml",
    )
    assert computer.call("f", 0).value == Decimal(3)


def test_a_name_of_the_firmware_is_hidden_in_any_spelling():
    rom("a.toml", 2, name="LG")
    (warning,) = loaded('.rom "a.toml"\n').warnings
    assert "'log10' hides the one in paper-ordinary.toml" in warning


def test_no_warning_for_the_same_coefficients_twice_or_for_a_stand_in():
    rom("a.toml", 2)
    rom("copy.toml", 2)
    rom("b.toml", 3)
    assert not loaded(f'.rom "a.toml"\n.rom "copy.toml"\n{USE}', coeffs="b.toml").warnings


@pytest.mark.parametrize(("digits", "count"), [(10, 0), (11, 0), (12, 1), (16, 1)])
def test_a_coarse_approximant_is_warned_of_once(digits, count):
    rom("a.toml", 2, more="max_rel = 4.5e-12")
    source = f'.rom "a.toml"\n{USE}.table: coefficients "mine"\n'
    warnings = loaded(source, settings={"digits": digits}).warnings
    assert [warning.split("\n")[0] for warning in warnings] == count * [
        f"f.uasm:4:22: warning: the approximant 'mine' is too coarse for {digits} digits: "
        "its relative error reaches 4.5e-12"
    ]


def test_a_firmware_of_ones_own_is_warned_of_its_own_approximants_only():
    rom("a.toml", 2, more="max_rel = 1e-3")
    Path("copy.toml").write_bytes((SHIPPED_COEFFS / "precise.toml").read_bytes())
    Path("main.uasm").write_text(
        f'.rom "a.toml"\n.rom "copy.toml"\n{USE}.float numerator("sin", 0)\n'
    )
    (warning,) = Computer(firmware=Path(), settings={"digits": 34}).warnings
    assert "'mine' is too coarse" in warning

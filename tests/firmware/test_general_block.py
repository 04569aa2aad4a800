"""The general block, against exact fractions."""

import random
import shutil
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

from decsim import Computer
from decsim.asm.export import export_firmware
from decsim.errors import DecsimError

SCHEMES = ["horner", "parallel", "jacobi"]
GENERAL = Path(__file__).with_name("general.uasm")
ENTRY = """
.entry {0}(X)
        move    Y, X
        rational .table
        move    X, P | goto round
.table: coefficients "{0}"
"""


def table(name, form, centre, top, bottom, more=""):
    return (
        f'[[approximant]]\nname = "{name}"\nform = "{form}"\ncentre = "{centre}"\n'
        f"numerator = {top}\ndenominator = {bottom}\n{more}\n"
    )


def program(folder, shapes, more=""):
    tables = (table(name, *shape, more) for name, shape in shapes.items())
    (folder / "r.toml").write_text("format = 2\n" + "".join(tables))
    (folder / "r.uasm").write_text('.rom "r.toml"\n' + "".join(map(ENTRY.format, shapes)))
    return folder / "r.uasm"


def exact(form, centre, top, bottom, y):
    t = Fraction(y) - Fraction(centre)
    z = t if form == "general" else t * t
    p, q = (sum(Fraction(c) * z**k for k, c in enumerate(side)) for side in (top, bottom))
    return p / q * (t if form == "odd" else 1)


@pytest.mark.slow
def test_every_form_degree_and_centre(tmp_path):
    rng, shapes = random.Random(1), {}
    for form in "general", "even", "odd":
        for num, den in (0, 0), (1, 0), (4, 0), (0, 1), (0, 3), (1, 1), (3, 3), (4, 2), (2, 4):
            top, bottom = ([rng.randint(1, 9) for _ in range(n + 1)] for n in (num, den))
            shapes[f"{form}{num}{den}"] = form, rng.choice(["0", "-0.25"]), top, bottom
    load = program(tmp_path, shapes)
    horner, parallel, jacobi = (
        Computer(load=load, scheme=scheme, engine="reference", settings={"guard": 7})
        for scheme in SCHEMES
    )
    for name, shape in shapes.items():
        for y in "0", "0.7182818285":
            true = exact(*shape, y)
            slow, quick, fraction = (c.call(name, y) for c in (horner, parallel, jacobi))
            assert slow.value == quick.value
            for result in slow, fraction:
                assert abs(Fraction(result.value) - true) <= abs(true) / 10**9, (name, y)
            if y != "0" and min(map(len, shape[2:])) > 2:
                assert quick.cycles < slow.cycles


@pytest.mark.parametrize("scheme", SCHEMES)
def test_zeros_of_denominators(tmp_path, scheme):
    """The fraction of the first is 1 + 12/(y − 6 + 12/y), whose inner storey is 0 at 0."""
    shapes = {
        "pade": ("general", 0, [12, 6, 1], [12, -6, 1]),
        "pole": ("general", 2, [1], [0, 1]),
    }
    computer = Computer(load=program(tmp_path, shapes), scheme=scheme)
    assert computer.call("pade", 0).value == 1
    assert computer.call("pole", 2).value is None
    assert computer.call("pole", 4).value == Decimal("0.5")


@pytest.mark.parametrize("scheme", SCHEMES)
def test_block_takes_any_table_and_the_papers_form_is_no_slower(scheme):
    plain, loaded = Computer(scheme=scheme), Computer(scheme=scheme, load=GENERAL)
    assert "general_block" not in plain.image.labels
    assert loaded.call("flat", 2).value == Decimal("0.2")
    assert plain.call("sin", "0.7").cycles == loaded.call("sin", "0.7").cycles


def test_a_centre_that_is_longer_than_the_registers_costs_nothing(tmp_path):
    shape = "general", "1000000.00000012345678", [0, 1], [1]
    computer = Computer(load=program(tmp_path, {"line": shape}))
    assert computer.call("line", "1000000.001").value == Decimal("0.0009998765432")


def test_cancellation_gets_a_warning(tmp_path):
    shapes = {"cubic": ("general", 0, [-(10**9), 3 * 10**6, -3000, 1], [1])}  # (y − 1000)³
    computer = Computer(load=program(tmp_path, shapes, "interval = [999, 1001]"))
    assert "the terms of 'cubic' cancel" in "".join(computer.assembly.warnings)


def test_fixed_point_refuses():
    with pytest.raises(DecsimError, match="jacobi-fixed takes only the paper's odd form") as error:
        Computer(scheme="jacobi-fixed", load=GENERAL)
    assert "general_block" not in str(error.value)


def test_a_polynomial_in_the_firmware_takes_the_same_clocks_under_horner_and_parallel(tmp_path):
    (tmp_path / "r.toml").write_text("format = 2\n" + table("sin", "odd", 0, [6, -1], [6]))
    horner, parallel = (
        Computer(coeffs=tmp_path / "r.toml", scheme=scheme) for scheme in SCHEMES[:2]
    )
    assert parallel.call("sin", "0.6").value == Decimal("0.564")
    assert parallel.call("sin", "1e-9").value == Decimal("1e-9")
    assert parallel.call("sin", "0.7182818").cycles == horner.call("sin", "0.7182818").cycles


@pytest.mark.parametrize("scheme", SCHEMES)
def test_another_kind_replaces_the_firmwares_if_it_serves_the_same_arguments(tmp_path, scheme):
    for name, low in ("whole", -2), ("half", 0):
        text = table("sin", "general", 1, [1, 2], [4, 1], f"interval = [{low}, 2]")
        (tmp_path / name).write_text("format = 2\n" + text)
    assert Computer(coeffs=tmp_path / "whole", scheme=scheme).call("sin", 1).value == 0.25
    with pytest.raises(DecsimError, match=r"'sin' is made for \[0, 2\], but the odd"):
        Computer(coeffs=tmp_path / "half", scheme=scheme)


@pytest.mark.parametrize("use", ['order("flat")', 'numerator("flat", 0)', 'jacobi("flat", 0)'])
def test_microcode_for_the_papers_form_refuses_another(tmp_path, use):
    """So does a copy of the block that was exported before there were other kinds."""
    shutil.copy(GENERAL.with_suffix(".toml"), tmp_path)
    (tmp_path / "old.uasm").write_text(f'.rom "general.toml"\n.float {use}\n')
    with pytest.raises(DecsimError, match="'flat' is a general fraction of degrees 1 and 3, but"):
        Computer(load=tmp_path / "old.uasm")


def test_an_export_has_the_general_block(tmp_path):
    assert "block/general-jacobi.uasm" in export_firmware("paper", tmp_path / "own")
    computer = Computer(firmware=tmp_path / "own", load=GENERAL)
    assert computer.call("flat", 2).value == Decimal("0.2")

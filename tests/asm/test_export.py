import pytest
from machines import computer

from decsim import Computer, DecsimError
from decsim.asm.export import export_firmware


@pytest.fixture
def copy(tmp_path):
    export_firmware("paper", tmp_path / "mine")
    return tmp_path / "mine"


@pytest.mark.parametrize(
    ("firmware", "roms"),
    [
        ("paper", ["paper-enhanced", "paper-ordinary"]),
        ("precise", ["precise-kernels", "precise"]),
        ("cordic", []),
    ],
)
def test_the_copy_is_the_firmware_and_nothing_else(tmp_path, firmware, roms):
    files = export_firmware(firmware, tmp_path)
    assert [name for name in files if "coeffs" in name] == [f"coeffs/{r}.toml" for r in roms]
    assert not (tmp_path / "benchmarks").exists()
    assert (tmp_path / "block").exists() == bool(roms)
    options = {"scheme": "jacobi" if roms else "parallel", "angle": "deg"}
    image = Computer(firmware=tmp_path, **options).image
    assert image.words == computer(firmware=firmware, **options).image.words
    assert all(name.startswith(str(tmp_path)) for name in image.sources)


def test_edits_to_shared_sources_and_coefficients_count(copy):
    for name, old, new in [
        ("arithmetic/arithmetic.uasm", "fadd    X, X, Y", "fmul    X, X, Y"),
        ("coeffs/paper-ordinary.toml", "0.2051458702138878E4", "0.4102917404277756E4"),
    ]:
        (copy / name).write_text((copy / name).read_text("utf-8").replace(old, new), "utf-8")
    mine = Computer(firmware=copy)
    assert mine.call("add", 3, 4).value == 12
    assert float(mine.call("sin", "0.001").value) == pytest.approx(0.002)


def test_nothing_is_overwritten(copy):
    with pytest.raises(DecsimError, match="is in use"):
        export_firmware("paper", copy)


def test_a_loaded_entry_replaces_the_firmwares_with_a_warning(tmp_path):
    (tmp_path / "my.uasm").write_text(".entry sin(X)\n return\n")
    mine = Computer(load=tmp_path / "my.uasm")
    assert mine.call("sin", 2).value == 2
    assert "replaces the firmware's 'sin'" in mine.warnings[0]

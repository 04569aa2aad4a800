"""The exported FuseSoC file, with each of its targets."""

import subprocess
import sys

import pytest

import decsim


@pytest.mark.hardware
@pytest.mark.parametrize(
    ("target", "sign"),
    [
        pytest.param("lint", "--lint-only", marks=pytest.mark.needs("make", "verilator")),
        pytest.param("sim", "PASS", marks=pytest.mark.needs("make", "iverilog", "vvp")),
        pytest.param("synth", "SB_LUT4", marks=pytest.mark.needs("make", "yosys")),
    ],
)
def test_a_target_runs(tmp_path, monkeypatch, target, sign):
    (tmp_path / "own").mkdir()
    (tmp_path / "own" / "main.uasm").write_text(".entry f(X)\nadd X, X, X | return\n")
    computer = decsim.Computer(firmware=tmp_path / "own", settings={"digits": 7})
    decsim.write_rtl(computer, tmp_path / "core", bus="wishbone")
    for kind in "CACHE", "CONFIG", "DATA":
        monkeypatch.setenv(f"XDG_{kind}_HOME", str(tmp_path / "home"))
    options = f"-m fusesoc.main --cores-root core run --target {target} decsim".split()
    done = subprocess.run(
        [sys.executable, *options], cwd=tmp_path, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stdout + done.stderr
    made = [*tmp_path.glob("build/*/*/*.vc"), *tmp_path.glob("build/*/*/*.json")]
    assert sign in done.stdout + "".join(file.read_text() for file in made)

"""The exported Verilog, under its own test bench."""

import shutil
import subprocess
from pathlib import Path

import pytest
from machines import bare, computer

import decsim
from decsim.errors import Notice
from decsim.machine.isa import Unit
from decsim.rtl.export.files import export

pytestmark = pytest.mark.needs("iverilog", "vvp")

ICARUS = "iverilog -o bench decsim.v bench.v", "vvp bench"
VERILATOR = "verilator --binary -Wno-lint --top-module bench decsim.v bench.v", "obj_dir/Vbench"

SMALL = """\
load Y, half | set inexact, not b0
multiply X, Y
high X | return
unused: return
half: .float 0.5
.entry längd(X)
return
.entry l_ngd(X)
deep: call deep"""


def run(command, folder):
    done = subprocess.run(command.split(), cwd=folder, capture_output=True, text=True, check=False)
    return done.returncode, done.stdout + done.stderr


def built(machine, folder, build):
    written = export(machine.image, folder, machine.max_cycles)
    status, said = run(build, folder)
    assert status == 0, said
    return written


def plant(file, word, bit):
    lines = file.read_text().splitlines()
    lines[word] = f"{int(lines[word], 16) ^ 1 << bit:0{len(lines[word])}x}"
    file.write_text("\n".join(lines) + "\n")


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    folder = tmp_path_factory.mktemp("small")
    built(bare(SMALL), folder, ICARUS[0])
    return folder


@pytest.fixture
def copy(small, tmp_path):
    return shutil.copytree(small, tmp_path / "copy")


@pytest.mark.slow
def test_the_bench_passes_with_odd_names_and_a_call_that_faults(small):
    status, said = run(ICARUS[1], small)
    assert (status, said.splitlines()[0]) == (0, "PASS: 6 calls")
    bench = (small / "bench.v").read_text(encoding="ascii")
    assert "{73'h0_0001_03000000000000, 73'h0_0000_05000000000000}, 21);" in bench  # 2 + 5 + 13 + 1
    assert "gives(73'h0_0000_02500000000000, INEXACT);" in bench
    assert "stops(STACK_OVERFLOW, 5);" in bench


def test_no_path_of_this_machine_is_written(small):
    for name in ("decsim.v", "bench.v"):
        text = (small / name).read_text(encoding="ascii")
        places = str(Path(decsim.__file__).parent), str(small), "site-packages", ".py"
        assert [place for place in places if place in text] == []


def test_a_wrong_bit_in_a_constant_changes_a_result_and_the_cycles(copy):
    plant(copy / "constants.hex", 0, 4 * 12)  # 0.5 becomes 0.4
    status, said = run(ICARUS[1], copy)
    assert status != 0
    assert "f 0.5 3: 20 cycles, expected 21" in said
    assert "f 0.5 3: result 2000000000000, expected 2500000000000" in said
    assert "FAIL: 2 of 6 calls, 1 of 2 ROM files" in said


def test_a_wrong_bit_that_no_call_depends_on_fails_the_checksum(copy):
    plant(copy / "microcode.hex", 3, bare(SMALL).image.word_bits - 1)
    status, said = run(ICARUS[1], copy)
    assert status != 0
    assert "FAIL: 0 of 6 calls, 1 of 2 ROM files" in said


def test_a_missing_rom_file_fails_the_bench(copy):
    (copy / "microcode.hex").unlink()
    status, said = run(ICARUS[1], copy)
    assert status != 0
    assert "FAIL: 6 of 6 calls" in said


@pytest.mark.slow
def test_a_function_that_never_ends_is_left_out_with_a_notice(tmp_path):
    with pytest.warns(Notice, match="leaves out f, which ran into the cycle limit"):
        built(bare("again: goto again\n.entry g(X)\nreturn", 100), tmp_path, ICARUS[0])
    assert run(ICARUS[1], tmp_path)[1].startswith("PASS: 2 calls")


@pytest.mark.hardware
@pytest.mark.needs("verilator", "make", "g++")
def test_the_bench_passes_and_fails_under_verilator_too(copy):
    build, bench = VERILATOR
    assert run(build, copy)[0] == 0
    status, said = run(bench, copy)
    assert (status, said.splitlines()[0]) == (0, "PASS: 6 calls")
    plant(copy / "constants.hex", 0, 4 * 12)
    status, said = run(bench, copy)
    assert status != 0
    assert "FAIL: 2 of 6 calls" in said


@pytest.mark.hardware
def test_the_default_machine_passes_until_one_bit_of_its_microcode_is_wrong(tmp_path):
    machine, (build, bench) = computer(), ICARUS
    written = built(machine, tmp_path, build)
    status, said = run(bench, tmp_path)
    assert (status, said.splitlines()[0]) == (0, f"PASS: {written.calls} calls")
    assert written.reached > 0.95 * written.words

    address = machine.image.entries["sqrt"].address
    condition = machine.image.layout.fields[Unit.SEQUENCER].slots["when"]
    # The word that refuses a negative argument now branches on another bit.
    plant(tmp_path / "microcode.hex", address, condition.start)
    status, said = run(bench, tmp_path)
    assert status != 0
    assert "\nsqrt -0.9: " in said

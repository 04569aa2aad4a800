"""examples/soc: from C on a simulated PicoRV32, the core is right and costs few clocks."""

import re
import subprocess
import sys
from decimal import ROUND_DOWN, ROUND_HALF_EVEN, Decimal
from pathlib import Path

import pytest
from programs import unavailable

RUN = Path(__file__).parent.parent / "examples" / "soc" / "run.py"
CLOCK_LIMITS = {"add": 400, "mul": 690, "div": 1061, "fma": 1090}  # a tenth of software's
CENT = Decimal("0.01")

pytestmark = pytest.mark.hardware
needs_programs = pytest.mark.needs(
    "apt-get",
    "dpkg-deb",
    "g++",
    "make",
    "riscv64-unknown-elf-gcc",
    "riscv64-unknown-elf-objcopy",
    "verilator",
)


def run(*options):
    return subprocess.run([sys.executable, RUN, *options], capture_output=True, text=True)


def bill(calls):
    seed, total = 1, Decimal(0)
    for _ in range(calls):
        seed = seed * 16807 % (2**31 - 1)
        seconds = 1 + seed % 3600
        rate, *taxes = ("0.00894", "0.0675", "0.0341") if seconds % 2 else ("0.0013", "0.0675")
        price = (Decimal(rate) * seconds).quantize(CENT, ROUND_HALF_EVEN)
        total += price + sum((price * Decimal(tax)).quantize(CENT, ROUND_DOWN) for tax in taxes)
    return total


@needs_programs
def test_the_bill_is_right_and_the_mean_clocks_are_within_their_limits():
    """One test, so that two workers never build in the same folder."""
    done = run()
    if missing := re.search("^missing: .*", done.stderr, re.M):
        unavailable(missing[0])
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.startswith("Simulated clocks")
    calls, total = re.search(r"The bill for (\d+) calls is (\S+)\.", done.stdout).groups()
    assert total == str(bill(int(calls)))
    mean = dict(re.findall(r"^(\w+) +(\d+) ", done.stdout, re.M))
    for name, limit in CLOCK_LIMITS.items():
        assert int(mean[name]) <= limit, done.stdout


def test_it_says_what_is_missing(tmp_path):
    done = run("--build", tmp_path)
    assert done.returncode == 1
    assert re.fullmatch(r"missing: .* (apt-get|pip) install .*\n", done.stderr)


def test_it_refuses_a_folder_without_decnumber(tmp_path):
    done = run("--decnumber", tmp_path)
    assert done.returncode == 2
    assert "is not GCC's libdecnumber" in done.stderr

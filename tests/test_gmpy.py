"""Where gmpy2 is installed, mpmath's numbers are made of its integers, which `decimal` refuses."""

import os
import subprocess
import sys

import pytest

FIT = "fit sin(x) --from -1 --to 1 --num 2 --den 2 --form odd"
LINES = [
    f"{FIT} --certify --round 8 --autocorrect --scheme jacobi --json",
    f"{FIT} --method linear --source c",
    "sweep tan --count 20 --edges --from 1 --to pi/2 --set emax=9 --engine reference --json",
]
PROGRAM = """
import sys
import mpmath.libmp
import pytest
from decsim.cli.app import main

print(mpmath.libmp.BACKEND)
for line in sys.argv[1:]:
    try:
        main(line.split())
    except SystemExit as stop:
        assert not stop.code, line
"""


def printed(*, gmpy):
    environment = {k: v for k, v in os.environ.items() if not (gmpy and k == "MPMATH_NOGMPY")}
    command = [sys.executable, "-c", PROGRAM, *LINES]
    return subprocess.check_output(command, env=environment, encoding="utf-8").splitlines()


@pytest.mark.slow
def test_commands_print_the_same_with_either_backend():
    (first, *fast), (second, *plain) = printed(gmpy=True), printed(gmpy=False)
    assert (first, second) == ("gmpy", "python")
    assert fast == plain
    assert len(plain) > len(LINES)

"""Where gmpy2 is installed, mpmath's numbers are made of its integers, which `decimal` refuses."""

import os
import subprocess
import sys

import pytest

FIT = "fit sin(x) --from -1 --to 1 --num 2 --den 2 --form odd"


def python(*args, gmpy):
    environment = {k: v for k, v in os.environ.items() if not (gmpy and k == "MPMATH_NOGMPY")}
    command = [sys.executable, *args]
    return subprocess.run(command, env=environment, capture_output=True, check=True).stdout


def test_both_backends_are_there():
    ask = "import mpmath.libmp as m; print(m.BACKEND)"
    assert [python("-c", ask, gmpy=g).split() for g in (True, False)] == [[b"gmpy"], [b"python"]]


@pytest.mark.parametrize(
    "line",
    [
        f"{FIT} --certify --round 8 --autocorrect --scheme jacobi --json",
        f"{FIT} --method linear --source c",
        "sweep tan --count 20 --edges --from 1 --to pi/2 --set emax=9 --engine reference --json",
    ],
)
def test_a_command_prints_the_same_with_either(line):
    words = "-m", "decsim", *line.split()
    assert python(*words, gmpy=True) == python(*words, gmpy=False)

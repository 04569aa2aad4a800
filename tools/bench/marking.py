"""How long `decsim test --each` takes for 100 different submissions, with nothing in the cache.

Of each ten, six are right, and one each is wrong, does not assemble, repeats a state for ever, and
counts for ever.
"""

import csv
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from ratios import record_time

SUBMISSIONS = 100
TESTS = """
computer --firmware {firmware}
square 2 -> 4 exact
cycles <= 200
square -1.5 -> 2.25
square 0 -> 0
square 1.23456789 -> 1.524157875 inexact
square 1e60 -> none overflow
square 1e-60 -> 0
sweep square --from 0 --to 10 --count 200 --reference x*x
"""
RIGHT = "fmul X, X, X\ngoto round"
BODIES = [
    *[RIGHT] * 6,
    "goto round",
    "fmull X, X, X",
    ".again: goto .again",
    ".again: add r11, r11, X | goto .again",
]


def main() -> None:
    for firmware in "paper", "precise":
        with tempfile.TemporaryDirectory() as scratch:
            Path(scratch, "square.test").write_text(TESTS.format(firmware=firmware))
            for k in range(SUBMISSIONS):
                source = f".entry square(X)\neset i6, {k}\n{BODIES[k % len(BODIES)]}\n"
                Path(scratch, f"student{k:03}.uasm").write_text(source)
            began, before = time.perf_counter(), os.times()
            done = subprocess.run(
                [sys.executable, "-m", "decsim", "test", "square.test", "--each=*.uasm", "--csv"],
                cwd=scratch,
                env=os.environ | {"DECSIM_CACHE": os.path.join(scratch, "cache")},
                stdout=subprocess.PIPE,
                encoding="utf-8",
            )
            seconds = time.perf_counter() - began
            used = sum(os.times()[2:4]) - sum(before[2:4])
        passed = [row["passed"] == "yes" for row in csv.DictReader(done.stdout.splitlines())]
        assert passed == [BODIES[k % len(BODIES)] == RIGHT for k in range(SUBMISSIONS)]
        print(f"{firmware:8} {SUBMISSIONS} in {seconds:.1f} s ({used:.1f} s of processor time)")
        record_time(firmware, used)


if __name__ == "__main__":
    main()

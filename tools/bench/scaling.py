"""Whether ten times the input costs ten times the time: python tools/bench/scaling.py [CASE...]

Each case is a real command, in a process of its own, at a size and at ten times that size. The
times are the processor's, less that of the same command on next to no input. The exit status is 1
if a time grows by more than `STEEPEST`, or a batch's memory by more than `LEAKIEST`.
"""

import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from ratios import record, record_time

STEEPEST = 15
LEAKIEST = 1.1
LEAST = 10  # the size that measures start-up


class Case(NamedTuple):
    size: int
    command: str  # with {n} for the size
    lines: Callable[[int], Iterable[str]] = lambda n: ()  # of the file called input
    streams: bool = False


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def definitions(n: int) -> Iterable[str]:
    """Definitions, and one microword in 25 lines, since the ROM would not hold more."""
    yield ".entry f(X)"
    for k in range(n):
        yield f".define c{k} = {k} * 2 + 1" if k % 25 != 1 else f"w{k}: load X, c{k - 1}"
    yield "return"


def loop(n: int) -> Iterable[str]:
    yield f".entry f(X)\neset i6, {n // 2}\n.again: eadd i6, i6, -1\ngoto .again if greater"
    yield "return"


def arguments(n: int) -> Iterable[str]:
    return (f"{k / n:.9f}" for k in range(1, n + 1))


CASES = {
    "source": Case(8000, "asm input", definitions),
    "batch": Case(
        100_000,
        "run --batch input --engine native",
        lambda n: map("sin {}".format, arguments(n)),
        True,
    ),
    "table": Case(50_000, "sweep sin --args input --jobs 1", arguments),
    "data": Case(
        2000,
        "fit --data input --num 2 --den 2",
        lambda n: (f"{x},{math.exp(float(x)):.12f}" for x in arguments(n)),
    ),
    "trace": Case(4900, "trace --load input f 1 -o trace.html", loop),
    "sweep": Case(500_000, "sweep sin --count {n} --jobs 1"),
}


def cost(case: Case, n: int, folder: Path) -> Cost:
    with (folder / "input").open("w") as file:
        file.writelines(f"{line}\n" for line in case.lines(n))
    command = [sys.executable, "-m", "decsim", *case.command.format(n=n).split()]
    child = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"decsim {case.command} failed at a size of {n}")
    unit = 1e6 if sys.platform == "darwin" else 1e3
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / unit)


def main() -> int:
    if not set(names := sys.argv[1:] or list(CASES)) <= set(CASES):
        sys.exit(f"the cases are {', '.join(CASES)}")
    failed = False
    print(
        f"{'case':6} {'size':>9} {'time':>8} {'at 10×':>8} {'ratio':>6} {'memory':>8} {'at 10×':>8}"
    )
    for name in names:
        case = CASES[name]
        with tempfile.TemporaryDirectory() as scratch:
            sizes = (LEAST, LEAST, case.size, 10 * case.size)  # the first fills the caches
            _, idle, small, large = (cost(case, n, Path(scratch)) for n in sizes)
        short, long = small.seconds - idle.seconds, large.seconds - idle.seconds
        leaks = case.streams and large.megabytes > LEAKIEST * small.megabytes
        record_time(name, long)
        record(f"{name}, memory against that at 10×", small.megabytes / large.megabytes)
        failed |= leaks or long > STEEPEST * short
        print(
            f"{name:6} {case.size:9,} {short:6.1f} s {long:6.1f} s {long / short:6.1f} "
            f"{small.megabytes:5.0f} MB {large.megabytes:5.0f} MB",
            flush=True,
        )
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())

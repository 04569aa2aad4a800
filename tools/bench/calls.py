"""The speed of `call`, `map` and `run --batch`, against a bare mpmath sine, and of a session.

All times are CPU time, and the best of a few rounds that take turns. A batch is timed as a whole
command; what a short batch takes, which is the start, is subtracted.
"""

import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path

import mpmath
from ratios import least, record, seconds

from decsim import Computer

COUNT, SHORT, ROUNDS = 50_000, 1000, 3
BASELINE = "mpmath.sin, 35 digits"
TARGETS = {"call": 0.5, "map": 3, "run --batch --json": 0.6}


SESSION_TARGET = 1.2  # times the time of a plain call
CALCULATOR = Path(__file__).resolve().parents[2] / "examples" / "calculator" / "calculator.uasm"


def session_cost(xs: list[Decimal]) -> float:
    """A session's sine over a plain one, on a machine with state and both modes."""
    settings = {"rounding": "dynamic"}
    computer = Computer(firmware="precise", angle="dynamic", settings=settings, load=CALCULATOR)
    callers = computer.call, computer.session().call
    rounds = [
        [seconds(lambda call=call: [call("sin", x) for x in xs]) for call in callers]
        for _ in range(ROUNDS + 1)
    ]
    plain, kept = map(min, zip(*rounds, strict=True))
    return kept / plain


def run_batch(values: list[Decimal]) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "calls.txt")
        path.write_text("".join(f"sin {x}\n" for x in values), encoding="utf-8")
        command = [sys.executable, "-m", "decsim", "run", "--batch", str(path), "--json"]
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)


def main() -> int:
    rng = random.Random(0)
    xs = [Decimal(f"{rng.uniform(-1.5, 1.5):.9f}") for _ in range(COUNT)]
    mpmath.mp.dps = 35
    computer = Computer()
    calls = [computer.call("sin", x) for x in xs[:SHORT]]  # by their end, the engine is native
    if list(computer.map("sin", xs[:SHORT])) != calls:
        sys.exit("map and call disagree")
    half = computer.number("0.5")

    work: dict[str, Callable[[], object]] = {
        BASELINE: lambda: [mpmath.sin(mpmath.mpf(str(x))) for x in xs],
        "call": lambda: [computer.call("sin", x) for x in xs],
        "machine number × Decimal": lambda: [half * x for x in xs],
        "map": lambda: computer.map("sin", xs).values,
        "run --batch --json": lambda: run_batch(xs[:SHORT] + xs),
        "start": lambda: run_batch(xs[:SHORT]),
    }
    rounds = [{name: seconds(each) for name, each in work.items()} for _ in range(ROUNDS)]
    best = least(rounds)
    start = best.pop("start")
    best["run --batch --json"] -= start

    ratios = {name: best[BASELINE] / taken for name, taken in best.items()}
    for name, taken in best.items():
        target = f"  (target {TARGETS[name]})" if name in TARGETS else ""
        print(f"{name:25}{COUNT / taken:9,.0f}/s {ratios[name]:6.2f} ×{target}")
        if name != BASELINE:
            record(f"{name}, against mpmath", ratios[name])
    print(f"a batch's start, with its first {SHORT:,} lines: {start:.2f} s")
    cost = session_cost(xs)
    print(f"a session's call takes {cost:.2f} × a plain call's time (target {SESSION_TARGET})")
    record("a session's call, against a plain one", 1 / cost)
    return cost > SESSION_TARGET or any(ratios[name] < target for name, target in TARGETS.items())


if __name__ == "__main__":
    sys.exit(main())

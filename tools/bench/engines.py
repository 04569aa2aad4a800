"""The speed of the engines and of whole sweeps on one core, beside the py65 simulator's.

Needs the `bench` extra. Rates are by CPU time, and the best of a few rounds.
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable

import numpy as np
from py65.devices.mpu6502 import MPU
from ratios import record, record_time

from decsim import Computer
from decsim.lab.sweep import sweep
from decsim.machine.numbers.columns import Numbers

ROUNDS = 5
FUNCTIONS = ("log10", "exp10", "sin", "tan", "atan", "asin")
ENGINES = [
    ("paper", "reference", 30),
    *((f, "native", None) for f in ("paper", "precise", "decimal64")),
]
# cld; again: clc; lda $80; adc #1; sta $80; dex; bne again; jmp again
LOOP_6502 = bytes.fromhex("D8 18 A5 80 69 01 85 80 CA D0 F6 4C 01 00")


def rate(work: Callable[[], int], rounds: int = ROUNDS) -> float:
    """What `work` counts, a second."""
    rates = []
    for _ in range(rounds):
        began = time.process_time()
        rates.append(work() / (time.process_time() - began))
    return max(rates)


def py65_instructions(count: int = 300_000) -> int:
    processor = MPU()
    processor.memory[: len(LOOP_6502)] = LOOP_6502
    step = processor.step
    for _ in range(count):
        step()
    return count


def engines() -> None:
    angles, yardstick = (
        np.random.default_rng(0).uniform(-1.57, 1.57, 32_768),
        rate(py65_instructions),
    )
    print(f"py65{'':16}{yardstick:13,.0f} instructions/s")
    for firmware, engine, count in ENGINES:
        computer = Computer(firmware=firmware, engine=engine)
        args = Numbers.of(
            [computer.operand(f"{x:.9e}") for x in angles[:count]], computer.description
        )
        words = computer.call_many("sin", args).microinstructions.mean()
        speed = rate(lambda c=computer, x=args: len(c.call_many("sin", x).cycles))
        name, ratio = f"{engine}, {firmware}", speed * words / yardstick
        print(f"{name:19} {speed * words:13,.0f} words/s, {ratio:6.2f} × py65; {speed:,.0f} sin/s")
        record(f"{name}, against py65", ratio)


def sweeps(count: int = 500_000) -> None:
    print(f"\narguments/s, judged{''.join(f'{name:>10}' for name in FUNCTIONS)}")
    for digits, precision in (7, "ordinary"), (10, "ordinary"), (16, "enhanced"):
        computer = Computer(precision=precision, settings={"digits": digits})
        rates = [
            rate(lambda c=computer, f=name: sweep(c, f, count=count, jobs=1).tally.count, rounds=2)
            for name in FUNCTIONS
        ]
        print(f"{digits:12} digits{''.join(f'{round(speed, -4):10,.0f}' for speed in rates)}")
        record_time(f"a million judged at {digits} digits", 1e6 * len(rates) / sum(rates))


def commands() -> None:
    def seconds(line: str) -> float:
        began = time.perf_counter()
        command = [sys.executable, "-m", "decsim", *line.split()]
        subprocess.run(command, check=True, capture_output=True, env=environment)
        return time.perf_counter() - began

    with tempfile.TemporaryDirectory() as scratch:
        environment = os.environ | {"DECSIM_CACHE": scratch, "PYTHONPYCACHEPREFIX": scratch}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        seconds("run add 1 1 --engine native --set digits=8")  # leaves Python's bytecode cached
        first = seconds("run sin 0.5 --engine native")
        cached = min(seconds("run sin 0.5 --engine native") for _ in range(ROUNDS))
        plain = min(seconds("run sin 0.5") for _ in range(ROUNDS))
        print(f"decsim run sin 0.5: {plain:.2f} s")
        print(f"with --engine native: {first:.2f} s, and {cached:.2f} s once it is cached")
        for name, taken in ("start", plain), ("a translation", first), ("a cached one", cached):
            record_time(name, taken)
        whole = seconds("sweep sin --set digits=7 --from 0.1 --to 0.9999999 --exhaustive --jobs 2")
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    peak /= 1e6 if sys.platform == "darwin" else 1e3
    print(f"9,000,000 arguments on two cores: {whole:.1f} s; 3 processes of at most {peak:.0f} MB")


if __name__ == "__main__":
    commands()  # first, since a child starts with its parent's peak of memory
    print()
    engines()
    sweeps()

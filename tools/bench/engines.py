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

from decsim import Computer
from decsim.lab.sweep import sweep
from decsim.machine.numbers.columns import Numbers

ROUNDS = 5
FUNCTIONS = ("log10", "exp10", "sin", "tan", "atan", "asin")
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
    native, reference = Computer(engine="native"), Computer(engine="reference")
    angles = np.random.default_rng(0).uniform(-1.57, 1.57, 32_768)
    args = Numbers.of([native.operand(f"{angle:.9e}") for angle in angles], native.description)
    words = native.call_many("sin", args).microinstructions.mean()

    def calls(computer: Computer, some: Numbers) -> float:
        return rate(lambda: len(computer.call_many("sin", some).cycles))

    yardstick = rate(py65_instructions)
    print(f"py65       {yardstick:13,.0f} instructions/s")
    for name, speed in ("reference", calls(reference, args[:30])), ("native", calls(native, args)):
        ratio = speed * words / yardstick
        print(f"{name:10} {speed * words:13,.0f} words/s, {ratio:6.2f} × py65; {speed:,.0f} sin/s")


def sweeps(count: int = 500_000) -> None:
    print(f"\narguments/s, judged{''.join(f'{name:>10}' for name in FUNCTIONS)}")
    for digits, precision in (7, "ordinary"), (10, "ordinary"), (16, "enhanced"):
        computer = Computer(precision=precision, settings={"digits": digits})
        rates = [
            rate(lambda c=computer, f=name: sweep(c, f, count=count, jobs=1).tally.count, rounds=2)
            for name in FUNCTIONS
        ]
        print(f"{digits:12} digits{''.join(f'{round(speed, -4):10,.0f}' for speed in rates)}")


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
        whole = seconds("sweep sin --set digits=7 --from 0.1 --to 0.9999999 --exhaustive --jobs 2")
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    peak /= 1e6 if sys.platform == "darwin" else 1e3
    print(f"9,000,000 arguments on two cores: {whole:.1f} s; 3 processes of at most {peak:.0f} MB")


if __name__ == "__main__":
    commands()  # first, since a child starts with its parent's peak of memory
    print()
    engines()
    sweeps()

"""What the benchmarks share: a clock, a yardstick, and the record of ratios that `all.py` reads."""

import json
import os
import resource
import time
from collections.abc import Callable, Sequence
from functools import cache

import mpmath

RECORD = "DECSIM_BENCH_RECORD"  # the environment variable that names its file


def seconds(work: Callable[[], object]) -> float:
    """The CPU time of this process and of the children that it waits for."""

    def clock() -> float:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    began = clock()
    work()
    return clock() - began


def least(rounds: Sequence[dict[str, float]]) -> dict[str, float]:
    """The least time of each piece of work, over rounds that time them all."""
    return {name: min(each[name] for each in rounds) for name in rounds[0]}


@cache
def yardstick() -> float:
    """The seconds of 10,000 sines in mpmath, at 35 digits."""
    mp = mpmath.MPContext()
    mp.dps = 35
    return min(seconds(lambda: [mp.sin(mp.mpf(k) / 9000) for k in range(10_000)]) for _ in range(7))


def record(name: str, ratio: float) -> None:
    """A ratio of two measurements of one run, of which more is better."""
    if path := os.environ.get(RECORD):
        with open(path, "a", encoding="utf-8") as file:
            print(json.dumps([name, float(f"{ratio:.3g}")]), file=file)


def record_time(name: str, taken: float) -> None:
    record(f"{name}, against the yardstick", yardstick() / taken)

"""The speed of a sweep in one process, as a ratio to a bare mpmath loop over its arguments.

    python tools/bench/sweep.py [FIRMWARE...]

A sweep draws its arguments, runs the machine and judges the results. The loop only evaluates the
function at 35 digits, from each argument's text. Times are CPU time, and the best of a few rounds
that take turns. The exit status is 1 if the functions together miss a firmware's target.
"""

import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import mpmath
from ratios import record, seconds

from decsim import Computer
from decsim.lab.sampling import Sampling
from decsim.lab.sweep import sweep

SWEPT, LOOPED, ROUNDS = 500_000, 2500, 2
TARGETS = {"paper": 8, "precise": 5}
FUNCTIONS: dict[str, Callable[[Any], Any]] = {
    "log10": mpmath.log10,
    "exp10": partial(mpmath.power, 10),
    "exp": mpmath.exp,
    "sin": mpmath.sin,
    "tan": mpmath.tan,
    "atan": mpmath.atan,
    "asin": mpmath.asin,
}


def times(computer: Computer, function: str) -> tuple[float, float]:
    """The seconds that one argument takes in the loop, and in a sweep of the whole domain."""
    plan = Sampling(whole_domain=True, count=LOOPED).plan(computer, function)
    columns = (chunk.rows()[0] for chunk in plan.chunks(LOOPED))
    texts = [str(x.decimal(row)) for x in columns for row in range(len(x))]
    if function.startswith("exp"):  # mpmath would spend its time on powers that no machine holds
        texts = [text for text in texts if abs(float(text)) < 1e4]
    swept = partial(sweep, computer, function, whole_domain=True, jobs=1)
    swept(count=LOOPED)  # compiles the firmware

    def loop() -> list[Any]:
        with mpmath.workdps(35):
            return [FUNCTIONS[function](mpmath.mpf(text)) for text in texts]

    rounds = [(seconds(loop), seconds(partial(swept, count=SWEPT))) for _ in range(ROUNDS)]
    in_loop, in_sweep = map(min, zip(*rounds, strict=True))
    return in_loop / len(texts), in_sweep / SWEPT


def show(name: str, in_loop: float, in_sweep: float) -> None:
    print(f"{name:8}{1 / in_loop:11,.0f}/s{1 / in_sweep:11,.0f}/s{in_loop / in_sweep:7.1f} ×")


def misses_target(firmware: str) -> bool:
    computer, taken = Computer(firmware=firmware, engine="native"), []
    print(f"{firmware:8}{'mpmath':>13}{'sweep':>13}")
    for function in FUNCTIONS:
        taken.append(times(computer, function))
        show(function, *taken[-1])
        record(f"{firmware} {function}, against mpmath", taken[-1][0] / taken[-1][1])
    in_loop, in_sweep = (sum(column) / len(taken) for column in zip(*taken, strict=True))
    show("all", in_loop, in_sweep)
    return in_loop < TARGETS.get(firmware, 0) * in_sweep


if __name__ == "__main__":
    sys.exit(max(map(misses_target, sys.argv[1:] or TARGETS)))

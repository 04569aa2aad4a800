"""Time best approximants beside baryrat's, in CPU seconds of one run. Needs the `bench` extra.

decsim's time is that of a whole `fit`, with its evidence, and it levels the extrema to one part in
10¹⁰. So does `brane`. BRASIL works in binary64, and is asked for its default of one part in 10⁴.
"""

import contextlib
import io
import os
import time
import warnings
from collections.abc import Callable
from functools import partial
from statistics import median
from typing import Any

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # idle threads would count as CPU time

import baryrat
import flamp
import numpy as np
from ratios import record

from decsim.approx import fit

Solver = Callable[[], tuple[float, bool]]  # the largest error, and whether the extrema are level

BRASIL_STEPS = 1000  # its default


def with_decsim(formula: str, low: int, high: int, num: int, den: int, **options: Any) -> Any:
    evidence = fit(formula, low, high, num=num, den=den, **options).evidence
    return float(evidence.max_error), evidence.alternation


def with_brane() -> Any:
    _, info = baryrat.brane(flamp.exp, flamp.exp, (-1, 1), (6, 6), tol=1e-10, info=True)
    return float(info.error), info.deviation < 1e-10


def with_brasil(function: Any, high: int, num: int, den: int) -> Any:
    with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
        _, info = baryrat.brasil(function, (0, high), (num, den), maxiter=BRASIL_STEPS, info=True)
    return float(info.error), info.converged


def compare(name: str, ours: Solver, theirs: Solver, repeats: int) -> None:
    results = {}
    times: dict[Solver, list[float]] = {ours: [], theirs: []}
    for _ in range(repeats):
        for solve, seconds in times.items():
            start = time.process_time()
            results[solve] = solve()
            seconds.append(time.process_time() - start)
    cells = [
        f"{error:10.4e}{' ' if level else '*'} {median(times[solve]):6.3f} s"
        for solve, (error, level) in results.items()
    ]
    print(f"{name:32}", *cells, f"{median(times[ours]) / median(times[theirs]):5.2f}", sep="  ")
    record(f"{name}, against baryrat", median(times[theirs]) / median(times[ours]))


def wiggle(x: Any) -> Any:
    return np.sin(x) ** 2 + np.sin(x * x)


def main() -> None:
    flamp.set_dps(50)
    print(f"{'':32}  {'decsim':20}  {'brane':20}  ratio (the target is under 1)")
    compare("exp(x) (6, 6)", partial(with_decsim, "exp(x)", -1, 1, 6, 6), with_brane, 15)
    print(f"{'':32}  {'decsim':20}  {'BRASIL':20}  ratio (the target is 10 or less)")
    # BRASIL gets an even function as one of x² on [0, 1]. It has no relative error.
    for formula, low, high, num, den, form, theirs in [
        ("sqrt(x)", 0, 1, 16, 16, "general", (np.sqrt, 1, 16, 16)),
        ("sqrt(x)", 0, 1, 30, 30, "general", (np.sqrt, 1, 30, 30)),
        ("abs(x)", -1, 1, 28, 28, "general", (np.sqrt, 1, 14, 14)),
        ("abs(x)", -1, 1, 20, 20, "even", (np.sqrt, 1, 20, 20)),
        ("abs(x)^0.7", -1, 1, 20, 20, "even", (lambda z: z**0.35, 1, 20, 20)),
        ("sin(x)^2 + sin(x^2)", 0, 15, 40, 0, "general", (wiggle, 15, 40, 0)),
        ("sin(x)^2 + sin(x^2)", 0, 15, 110, 0, "general", (wiggle, 15, 110, 0)),
    ]:
        name = f"{formula} ({num}, {den}){' even' * (form == 'even')}"
        ours = partial(with_decsim, formula, low, high, num, den, form=form)
        compare(name, ours, partial(with_brasil, *theirs), 3)
    print(f"* not level after {BRASIL_STEPS} steps")


if __name__ == "__main__":
    main()

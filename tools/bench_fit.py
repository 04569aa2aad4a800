"""Time the best (6,6) approximant of exp on [−1, 1] beside baryrat's `brane`, in one run.

decsim's time is that of a whole `fit`, with its evidence. Both level the extrema to one part
in 10¹⁰. Needs the `bench` extra.
"""

import time
from statistics import median

import baryrat
import flamp

from decsim.approx import fit

REPEATS = 15


def with_decsim() -> float:
    return float(fit("exp(x)", -1, 1, num=6, den=6).evidence.max_abs)


def with_baryrat() -> float:
    _, info = baryrat.brane(flamp.exp, flamp.exp, (-1, 1), (6, 6), tol=1e-10, info=True)
    return float(info.error)


def main() -> None:
    flamp.set_dps(50)
    solvers = {"decsim": with_decsim, "baryrat": with_baryrat}
    errors = {name: solve() for name, solve in solvers.items()}
    times: dict[str, list[float]] = {name: [] for name in solvers}
    for _ in range(REPEATS):
        for name, solve in solvers.items():
            start = time.process_time()
            solve()
            times[name].append(time.process_time() - start)
    for name in solvers:
        print(f"{name:8} error {errors[name]:.4e}  {median(times[name]):.3f} s")
    print(
        f"ratio {median(times['decsim']) / median(times['baryrat']):.2f} (the target is 2 or less)"
    )


if __name__ == "__main__":
    main()

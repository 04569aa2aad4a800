"""A rough best approximant on a grid, by Cheney and Loeb's differential correction.

It is slow and works in binary64, but converges from anywhere, so it starts the hardest exchanges.
"""

from collections.abc import Sequence
from typing import Any

from decsim.approx.remez.level import Node

STEPS = 30
ITERATIONS = 2000  # of the simplex method, in one step


def rough_errors(nodes: Sequence[Node], num: int, den: int) -> list[float] | None:
    """The errors (value − P/Q)/swing at the nodes, to a common factor, of a near-best P/Q."""
    import numpy as np
    from numpy.polynomial.chebyshev import chebvander
    from scipy.optimize import linprog

    first, last = nodes[0].z, nodes[-1].z
    t = np.array([float((2 * node.z - first - last) / (last - first)) for node in nodes])
    f = np.array([float(node.value / node.swing) for node in nodes])
    weight = np.array([float(nodes[0].swing / node.swing) for node in nodes])
    if not (np.isfinite([f, weight]).all() and f.any()):
        return None
    f /= abs(f).max()
    top, bottom = chebvander(t, num) * (weight / abs(weight).max())[:, None], chebvander(t, den)
    free: Any = (None, None)
    errors, q = f, np.ones_like(f)
    for _ in range(STEPS):
        # Minimise s, where |f·Q − P| − worst·Q ≤ s·(the last Q) and Q's coefficients are bounded.
        worst = abs(errors).max()
        rows = [
            np.hstack([-sign * top, (sign * f - worst)[:, None] * bottom, -q[:, None]])
            for sign in (1, -1)
        ]
        step = linprog(
            [0] * (num + den + 2) + [1],
            A_ub=np.vstack(rows),
            b_ub=np.zeros(2 * len(nodes)),
            bounds=[free] * (num + 1) + [(-1, 1)] * (den + 1) + [free],
            options={"maxiter": ITERATIONS},
        )
        if not step.success or (q := bottom @ step.x[num + 1 : -1]).min() <= 0:
            break
        better = f - top @ step.x[: num + 1] / q
        if abs(better).max() > worst * (1 - 1e-6):
            break
        errors = better
    return [float(error) for error in errors]

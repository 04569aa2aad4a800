"""A rough best approximant on a grid, by Cheney and Loeb's differential correction.

It is slow and works in binary64, but converges from anywhere, so it starts the hardest exchanges.
"""

from collections.abc import Sequence
from typing import Any

from decsim.approx.remez.levelled_error import Node

STEPS = 30
ITERATIONS = 2000  # of the simplex method, in one step


def rough_errors(nodes: Sequence[Node], num: int, den: int) -> list[float] | None:
    """The errors (value − P/Q)/weight at the nodes, to a common factor, of a near-best P/Q."""
    import numpy as np
    from numpy.polynomial.chebyshev import chebvander

    first, last = nodes[0].z, nodes[-1].z
    t = np.array([float((2 * node.z - first - last) / (last - first)) for node in nodes])
    f = np.array([float(node.value / node.weight) for node in nodes])
    weight = np.array([float(nodes[0].weight / node.weight) for node in nodes])
    if not (np.isfinite([f, weight]).all() and f.any()):
        return None
    f /= abs(f).max()
    top, bottom = chebvander(t, num) * (weight / abs(weight).max())[:, None], chebvander(t, den)
    bounds = np.array([np.inf] * (num + 1) + [1] * (den + 1) + [np.inf])
    errors, q = f, np.ones_like(f)
    for _ in range(STEPS):
        # Minimise s, where |f·Q − P| − worst·Q ≤ s·(the last Q) and Q's coefficients are bounded.
        worst = abs(errors).max()
        rows = [
            np.hstack([-sign * top, (sign * f - worst)[:, None] * bottom, -q[:, None]])
            for sign in (1, -1)
        ]
        step = _minimise_last(np.vstack(rows), bounds)
        if step is None or (q := bottom @ step[num + 1 : -1]).min() <= 0:
            break
        better = f - top @ step[: num + 1] / q
        if abs(better).max() > worst * (1 - 1e-6):
            break
        errors = better
    return [float(error) for error in errors]


def _minimise_last(rows: Any, bounds: Any) -> Any:
    """The x with the least last entry for which rows·x ≤ 0 and |x| ≤ bounds, or None."""
    import highspy
    import numpy as np

    solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("presolve", "on")
    solver.setOptionValue("simplex_iteration_limit", ITERATIONS)
    solver.addVars(len(bounds), -bounds, bounds)
    solver.changeColCost(len(bounds) - 1, 1)
    for row in rows:
        solver.addRow(-np.inf, 0, len(row), np.arange(len(row)), row)
    if solver.getNumRow() < len(rows):  # HiGHS refuses a row with a huge entry
        return None
    solver.run()
    solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return np.array(solver.getSolution().col_value) if solved else None

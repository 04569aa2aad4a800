"""A step of Cheney and Loeb's differential correction, which lowers the error from any start.

It is slow and works in binary64, so it serves only to start the hardest exchanges. Its bases are
scaled by the last denominator, which lets it follow poles that crowd towards a singularity.
"""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from flint import arb, arb_poly

from decsim.approx.remez.barycentric import Node, interpolated, lagrange_basis, log_size
from decsim.approx.remez.levelled_error import Levelled

AIMS = 0.8, 0.97, 0.997, 1  # shares of the last error; to ask for much gets a step past plateaus
ITERATIONS = 5000  # of the simplex method, in one step


def corrected(nodes: Sequence[Node], num: int, den: int, last: Levelled) -> Levelled | None:
    """A fraction that errs less at the nodes. Its Q is the last one's, on average over them."""
    import numpy as np

    zs, p, q = [node.z for node in nodes], arb_poly(last.p), arb_poly(last.q)
    below = [q(z).mid() for z in zs]
    scales = [b * node.weight for b, node in zip(below, nodes, strict=True)]
    fitted = [p(z) / scale for z, scale in zip(zs, scales, strict=True)]
    errors = [(n.value / n.weight - r).mid() for n, r in zip(nodes, fitted, strict=True)]
    worst = max(abs(error) for error in errors)
    top_support, top = lagrange_basis(zs, [-log_size(scale) for scale in scales], num + 1)
    bottom_support, bottom = lagrange_basis(zs, [-log_size(b) for b in below], den + 1)
    r, e = (np.array([float(value / worst) for value in each]) for each in (fitted, errors))
    if not np.isfinite([r, e]).all():
        return None

    # With Q = (1 + u)·(the last Q), the new error times 1 + u is e + (e + r)·u − (P's change).
    # The part of r·u that a change of P cancels is large, and is taken out beforehand.
    cancelled = (r[:, None] * bottom)[top_support]
    residual = (r + e)[:, None] * bottom - top @ cancelled
    changes = np.block([[-top, residual], [np.zeros_like(top), bottom]])
    mean = bottom.mean(axis=0)
    free = np.linalg.svd(np.r_[np.zeros(num + 1), mean][None])[2][1:].T  # u has mean 0
    columns, triangle = np.linalg.qr(changes @ free)
    error, u = np.split(columns, 2)
    for aim in AIMS:
        step = _minimax(np.vstack([error - aim * u, -error - aim * u]), np.r_[e - aim, -e - aim])
        if step is not None:
            break
    if step is None or not triangle.diagonal().all():
        return None
    dp, du = np.split(free @ np.linalg.solve(triangle, step), [num + 1])

    values = [below[k] * (1 + arb(float(v))) for k, v in zip(bottom_support, du, strict=True)]
    new_q = interpolated([zs[k] for k in bottom_support], values)
    values = [
        p(zs[k]) * arb_poly(new_q)(zs[k]) / below[k] + scales[k] * worst * float(change)
        for k, change in zip(top_support, dp, strict=True)
    ]
    return Levelled(interpolated([zs[k] for k in top_support], values), new_q, arb(0))


def _minimax(rows: Any, offsets: Any) -> Any:
    """The x that makes the largest of rows·x + offsets least, if below 0. It solves the dual."""
    import highspy
    import numpy as np

    count, size = len(rows), rows.shape[1] + 1
    solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("presolve", "off")
    solver.setOptionValue("simplex_iteration_limit", ITERATIONS)
    for side in "primal", "dual":  # on a plateau, a step gains very little
        solver.setOptionValue(f"{side}_feasibility_tolerance", 1e-10)
    sides = np.r_[np.zeros(size - 1), 1]
    solver.addRows(size, sides, sides, 0, np.zeros(size), [], [])
    entries = np.c_[rows, np.ones(count)].ravel()
    places = np.arange(count) * size, np.tile(np.arange(size), count)
    bounds = np.zeros(count), np.full(count, np.inf)
    solver.addCols(count, -offsets, *bounds, len(entries), *places, entries)
    # HiGHS fixes a thread's scheduler at its first run, which must not bind the caller's own.
    solver.setOptionValue("threads", 1)
    with ThreadPoolExecutor(1) as apart:
        apart.submit(solver.run).result()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    x = np.array(solver.getSolution().row_dual[:-1])
    return x if (rows @ x + offsets).max() < 0 else None

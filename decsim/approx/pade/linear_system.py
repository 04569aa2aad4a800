"""The linear systems of §§6–7: homogeneous equations, some unknowns of which are given."""

from collections.abc import Mapping, Sequence
from typing import Any

from flint import arb, arb_mat

from decsim.approx.analysis.conversions import to_ball, to_mpf
from decsim.approx.analysis.problem import Problem
from decsim.errors import DecsimError
from decsim.functions.precision_lock import workprec

Rows = Sequence[Sequence[Any]]


def noise(problem: Problem) -> Any:
    """The relative size below which the result of a sum is taken for round-off."""
    bits = min(problem.mp.prec, 53) if problem.target.in_floats else problem.mp.prec
    return problem.mp.ldexp(1, -(bits * 15 // 16))


def solve_system(
    problem: Problem, rows: Rows, given: Mapping[int, Any], failure: str, size: Any = 0
) -> tuple[list[Any], Any]:
    """Solve (30) by Gauss's elimination; return all the unknowns and the condition number (25).

    Where the equations leave a choice, the last unknowns are zero, which gives the fraction of
    lowest degree. Where they contradict each other, `failure` is the error's message.
    `size` is the magnitude of the sums that the entries came from, if it exceeds their own.
    """
    mp, tiny = problem.mp, noise(problem)
    count = len(rows) + len(given)
    sizes = [max([size, *(abs(row[j]) for row in rows)]) for j in range(count)]
    left, pivots = [list(row) for row in rows], []
    for j in range(count):
        if j in given:
            continue
        pivot = max(left, key=lambda row: abs(row[j]))
        if abs(pivot[j]) > tiny * sizes[j]:
            pivots.append((j, pivot))
            left = [_eliminated(row, pivot, j) for row in left if row is not pivot]
    unknowns = [mp.convert(given.get(j, 0)) for j in range(count)]
    for j, pivot in reversed(pivots):
        unknowns[j] = -mp.fdot(pivot, unknowns) / pivot[j]
    slack = tiny**0.75 * mp.fdot(sizes, map(abs, unknowns))
    if any(abs(mp.fdot(row, unknowns)) > slack for row in left):
        raise DecsimError(failure)
    conditions = [[mp.mpf(j == place) for j in range(count)] for place in given]
    return unknowns, mp.inf if left else _condition(mp, [*rows, *conditions])


def _eliminated(row: list[Any], pivot: list[Any], j: int) -> list[Any]:
    factor = row[j] / pivot[j]
    return [entry - factor * above for entry, above in zip(row, pivot, strict=True)]


def _condition(mp: Any, rows: Rows) -> Any:
    with workprec(2 * mp.prec):
        norms = condition_norms(arb_mat([[to_ball(mp.convert(a)) for a in row] for row in rows]))
        return mp.fprod(to_mpf(mp, norm) for norm in norms) if norms else mp.inf


def condition_norms(matrix: Any) -> list[Any]:
    """‖A‖ and ‖A⁻¹‖ in the norm (24), whose product is (25). Empty if A is singular."""
    places = range(matrix.nrows())
    unit = arb_mat([[int(i == j) for j in places] for i in places])
    inverse = matrix.solve(unit, nonstop=True, algorithm="approx")
    if not all(entry.is_finite() for entry in inverse.entries()):
        return []
    return [
        max(sum(map(abs, column), arb(0)).mid() for column in each.transpose().tolist())
        for each in (matrix, inverse)
    ]

"""Equations (9): the fraction whose error at given points is λ, −λ, λ, …"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flint import arb, arb_mat, arb_poly, ctx

from decsim.approx.remez.barycentric import Node, levelled_polynomials, log_size

NEWTON_STEPS = 12
NEWTON_NODES = 18  # for more, the eigenproblem is quicker


@dataclass(frozen=True)
class Levelled:
    """A solution P/Q of (9)."""

    p: list[Any]
    q: list[Any]
    level: Any  # λ


def level(nodes: Sequence[Node], num: int, den: int, near: Levelled | None) -> Levelled | None:
    """The one solution whose denominator keeps its sign at the nodes, if there is one."""
    start = near or Levelled([], [arb(1)] + [arb(0)] * den, arb(0))
    try:
        found = _newton(nodes, num, start) if len(nodes) <= NEWTON_NODES else None
        if found and _keeps_sign(found.q, nodes):
            return found
        parts = levelled_polynomials(nodes, num, den)
        return Levelled(*parts) if parts else None
    except ZeroDivisionError:  # a singular system
        return None


def jacobian(nodes: Sequence[Node], num: int, q: list[Any], lam: Any) -> Any:
    """The derivative of (9) by P, Q and λ, with Q = 1 at the middle node, which is no pole."""
    below, middle = arb_poly(q), nodes[len(nodes) // 2].z
    unit, rows = below(middle), []
    for node in nodes:
        row, mu = _powers(node.z, max(num + 1, len(q))), node.weight * lam - node.value
        slope = node.weight * below(node.z) / unit
        rows.append([*row[: num + 1], *(mu * power for power in row[: len(q)]), slope])
    return arb_mat([*rows, [*[0] * (num + 1), *_powers(middle, len(q)), 0]])


def cancelled_bits(nodes: Sequence[Node], fraction: Levelled) -> int:
    """How many bits of the coefficients it takes to tell the error at the nodes from 0."""
    p, q = (arb_poly([abs(c) for c in side]) for side in (fraction.p, fraction.q))
    below = arb_poly(fraction.q)
    sums = max(
        ((p(abs(z)) + abs(value) * q(abs(z))) / abs((below(z) * weight).mid())).mid()
        for z, value, weight in nodes
    )
    return int((log_size(sums) - log_size(fraction.level)) / math.log(2))


def _newton(nodes: Sequence[Node], num: int, start: Levelled) -> Levelled | None:
    """Newton's method on (9)."""
    q, lam = start.q, start.level
    floor = max(abs(node.value / node.weight).mid() for node in nodes) / 2 ** (ctx.prec * 5 // 8)
    for _ in range(NEWTON_STEPS):
        matrix = jacobian(nodes, num, q, lam)
        sides = arb_mat([*([matrix[i, len(nodes)] * lam] for i in range(len(nodes))), [1]])
        *unknowns, new = (u.mid() for u in matrix.solve(sides, algorithm="approx").entries())
        if not new.is_finite():
            return None
        p, q, change, lam = unknowns[: num + 1], unknowns[num + 1 :], abs(new - lam), new
        if change <= abs(lam) * 1e-13 + floor or len(q) == 1:
            return Levelled(p, q, lam)
    return None


def _keeps_sign(q: list[Any], nodes: Sequence[Node]) -> bool:
    below = arb_poly(q)
    values = [below(node.z) for node in nodes]
    return all(value > 0 for value in values) or all(value < 0 for value in values)


def _powers(z: Any, count: int) -> list[Any]:
    powers = [arb(1)]
    while len(powers) < count:
        powers.append(powers[-1] * z)
    return powers

"""Equations (9): the fraction whose error at given points is λ, −λ, λ, …"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import prod
from typing import Any, NamedTuple

from flint import acb_mat, arb, arb_mat, arb_poly, ctx

NEWTON_STEPS = 12


class Node(NamedTuple):
    """A point of the reference, where P(z)/Q(z) is to equal value − λ·weight."""

    z: Any
    value: Any
    weight: Any  # alternates in sign


@dataclass(frozen=True)
class Levelled:
    """A solution P/Q of (9)."""

    p: list[Any]
    q: list[Any]
    level: Any  # λ
    jacobian: Any = None  # of Newton's last system


def level(nodes: Sequence[Node], num: int, den: int, near: Levelled | None) -> Levelled | None:
    """The one solution whose denominator keeps its sign at the nodes, if there is one."""
    start = near or Levelled([], [arb(1)] + [arb(0)] * den, arb(0))
    try:
        if (found := _newton(nodes, num, start)) and _keeps_sign(found.q, nodes):
            return found
        seed = _eigensolution(nodes, den)
        return _newton(nodes, num, seed) if seed else None
    except ZeroDivisionError:  # a singular system
        return None


def _newton(nodes: Sequence[Node], num: int, start: Levelled) -> Levelled | None:
    """Newton's method on (9), with Q = 1 at the middle node, which is no pole."""
    q, lam = start.q, start.level
    powers = [_powers(node.z, max(num + 1, len(q))) for node in nodes]
    anchor = [*[0] * (num + 1), *powers[len(nodes) // 2][: len(q)], 0]
    unit = arb_poly(q)(nodes[len(nodes) // 2].z)
    q = [(b / unit).mid() for b in q]
    floor = max(abs(node.value / node.weight).mid() for node in nodes) / 2 ** (ctx.prec * 5 // 8)
    for _ in range(NEWTON_STEPS):
        below = arb_poly(q)
        slopes = [node.weight * below(node.z) for node in nodes]
        rows = []
        for node, row, slope in zip(nodes, powers, slopes, strict=True):
            mu = node.weight * lam - node.value
            rows.append([*row[: num + 1], *(mu * power for power in row[: len(q)]), slope])
        jacobian = arb_mat([*rows, anchor])
        sides = arb_mat([*([slope * lam] for slope in slopes), [1]])
        *unknowns, new = (u.mid() for u in jacobian.solve(sides, algorithm="approx").entries())
        if not new.is_finite():
            return None
        p, q, change, lam = unknowns[: num + 1], unknowns[num + 1 :], abs(new - lam), new
        if change <= abs(lam) * 1e-18 + floor:
            return Levelled(p, q, lam, jacobian)
    return None


def _eigensolution(nodes: Sequence[Node], den: int) -> Levelled | None:
    """Q and λ among all the solutions of (9).

    Divided differences over the nodes remove P and leave A·b = λ·B·b, with Hankel matrices.
    """
    weights = [1 / prod(a.z - b.z for b in nodes if b is not a) for a in nodes]
    powers = arb_mat([_powers(node.z, 2 * den + 1) for node in nodes])

    def hankel(values: list[Any]) -> Any:
        moments = arb_mat([[w * v for w, v in zip(weights, values, strict=True)]]) * powers
        return arb_mat([moments.entries()[i : i + den + 1] for i in range(den + 1)])

    a, b = hankel([node.value for node in nodes]), hankel([node.weight for node in nodes])
    levels, vectors = acb_mat(b.solve(a, algorithm="approx")).eig(right=True, algorithm="approx")
    for lam, vector in zip(levels, vectors.transpose().tolist(), strict=True):
        largest = max(vector, key=lambda entry: abs(entry).mid())
        q = [(entry / largest).real.mid() for entry in vector]
        if _keeps_sign(q, nodes):
            return Levelled([], q, lam.real.mid())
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

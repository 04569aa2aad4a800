"""Equations (9) as an eigenproblem in a Lagrange basis, which stays well conditioned however the
points crowd (Filip, Nakatsukasa, Trefethen and Beckermann, SIAM J. Sci. Comput. 40, 2018).
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from math import prod
from typing import Any, NamedTuple

from flint import arb_mat, arb_poly, ctx

from decsim.functions.precision_lock import workprec

LEAST_BITS = 192
GUARD = 100  # bits kept below λ


class Node(NamedTuple):
    """A point of the reference, where P(z)/Q(z) is to equal value − λ·weight."""

    z: Any
    value: Any
    weight: Any  # alternates in sign


def levelled_polynomials(nodes: Sequence[Node], num: int, den: int) -> tuple[Any, Any, Any] | None:
    """P's and Q's coefficients and λ, for the one Q that keeps its sign at the nodes, or None."""
    scale = max(abs(node.value / node.weight).mid() for node in nodes)
    zs, bits = [node.z for node in nodes], min(LEAST_BITS, ctx.prec)
    while True:
        with workprec(bits):
            found = _denominator(nodes, den, scale / 2 ** (bits * 3 // 4))
            if found is None:
                return None
        support, below, lam = found
        if bits == ctx.prec or abs(lam) > scale / 2 ** (bits - GUARD):
            break
        bits = min(2 * bits, ctx.prec)
    q = interpolated([zs[k] for k in support], [below[k] for k in support])
    below = list(map(arb_poly(q), zs))
    sizes = [-log_size(b * node.weight) for b, node in zip(below, nodes, strict=True)]
    support, _ = lagrange_basis(zs, sizes, num + 1)
    values = [(nodes[k].value - lam * nodes[k].weight) * below[k] for k in support]
    return interpolated([zs[k] for k in support], values), q, lam


def interpolated(zs: Sequence[Any], values: Sequence[Any]) -> list[Any]:
    """The coefficients of the polynomial that has these values."""
    polynomial: Any = arb_poly.interpolate(zs, [value.mid() for value in values], "newton")
    return [polynomial[k].mid() for k in range(len(zs))]


def log_size(value: Any) -> float:
    """ln |value|, also beyond the range of a float."""
    mantissa, exponent = value.mid().man_exp()
    return math.log(abs(int(mantissa)) or 1) + int(exponent) * math.log(2)


def lagrange_basis(zs: Sequence[Any], log_weights: Any, count: int) -> tuple[list[int], Any]:
    """Leja's choice among points in order, and the weighted Lagrange polynomials on it, in floats.

    Column k is weight·polynomial at all the points: 1 at the k-th chosen, and nowhere much more.
    Distances are sums of gaps, so they keep their digits where the points crowd.
    """
    import numpy as np

    width = zs[-1] - zs[0]
    gaps = np.array([max(float((b - a) / width), 1e-300) for a, b in pairwise(zs)])
    logs, free = np.array(log_weights), np.ones(len(zs), dtype=bool)
    support, offsets = [], []
    for _ in range(count):
        support.append(k := int(np.where(free, logs, -np.inf).argmax()))
        offsets.append(np.r_[-gaps[:k][::-1].cumsum()[::-1], 1, gaps[k:].cumsum()])
        logs, free[k] = logs + np.log(abs(offsets[-1])), False
    table = np.array(offsets).T
    signs = np.sign(table).prod(axis=1)
    sizes = logs[:, None] - logs[support] - np.log(abs(table))
    sizes[support] = -np.inf
    basis = np.exp(sizes) * np.sign(table) * signs[:, None] * signs[support]
    basis[support, range(count)] = 1
    return support, basis


def _denominator(nodes: Sequence[Node], den: int, shift: Any) -> tuple[Any, Any, Any] | None:
    """The nodes that carry Q, its values at all the nodes, and λ.

    The divided difference over all the nodes removes P, and leaves A·b = λ·B·b with B definite.
    Floats pick the eigenvector; a step of inverse iteration gives it its digits.
    """
    import numpy as np

    zs = [node.z for node in nodes]
    products = [prod([a - b for b in zs if b is not a]) for a in zs]
    masses = [node.weight / product for node, product in zip(nodes, products, strict=True)]
    roots = [abs(mass).sqrt() for mass in masses]
    support, rough = lagrange_basis(zs, [log_size(root) for root in roots], den + 1)
    factors = [
        root * prod([z - zs[k] for k in support if k != i])
        for i, (z, root) in enumerate(zip(zs, roots, strict=True))
    ]
    rows = [
        [int(i == k) for k in support]
        if i in support
        else [factors[i] / (factors[k] * (z - zs[k])) for k in support]
        for i, z in enumerate(zs)
    ]
    basis = arb_mat(rows)
    ratios = [node.value / node.weight for node in nodes]
    scaled = arb_mat([[r * entry for entry in row] for r, row in zip(ratios, rows, strict=True)])
    a, b = ((basis.transpose() * each).mid() for each in (scaled, basis))
    entries = (a - b * shift).solve(b, algorithm="approx").entries()
    unit = max(abs(entry).mid() for entry in entries)
    matrix = np.array([float(entry / unit) for entry in entries]).reshape(den + 1, -1)
    if not np.isfinite(matrix).all():
        return None
    inverses, vectors = np.linalg.eig(matrix)
    values = rough @ vectors.real
    best = int(abs(values.sum(axis=0) / abs(values).sum(axis=0)).argmax())
    if not inverses[best].real:
        return None
    vector = arb_mat([[float(entry)] for entry in vectors[:, best].real])
    lam = shift + 1 / (unit * float(inverses[best].real))
    for _ in range(2 if den else 0):
        near = lam * (1 + 2.0**-70) + shift
        vector = (a - b * near).solve(b * vector, algorithm="approx").mid()
        lam = _quotient(a, b, vector)
    below = [(v / root).mid() for v, root in zip((basis * vector).entries(), roots, strict=True)]
    below = [-value for value in below] if below[0] < 0 else below
    return (support, below, _quotient(a, b, vector)) if all(v > 0 for v in below) else None


def _quotient(a: Any, b: Any, vector: Any) -> Any:
    """Rayleigh's quotient."""
    row = vector.transpose()
    return ((row * (a * vector))[0, 0].mid() / (row * (b * vector))[0, 0].mid()).mid()

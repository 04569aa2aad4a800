"""Polynomials and fractions of small relative error, by least squares at Chebyshev nodes.

That errs by about twice as much as the best approximant, which costs a fraction of a degree, and it
is hundreds of times quicker than an exchange. A fraction P/Q is found from the linear problem
P/g − Q ≈ 0, weighted by 1/Q of the pass before, as Sanathanan and Koerner do (1963).
"""

from collections.abc import Mapping, Sequence
from decimal import Decimal, getcontext
from itertools import accumulate, repeat
from operator import mul

from flint import arb, arb_mat, arb_poly

Polynomial = list[Decimal]  # ascending


class LeastSquares:
    """Fits to the values g at the nodes z. Use it within `workprec`."""

    def __init__(self, nodes: Sequence[Decimal], g: Sequence[Decimal], most_degree: int) -> None:
        self._nodes = [arb(str(z)).mid() for z in nodes]
        self._inverses = [(1 / arb(str(value))).mid() for value in g]
        self._powers = arb_mat(
            [list(accumulate(repeat(z, 2 * most_degree), mul, initial=arb(1))) for z in self._nodes]
        )
        self._unweighted = self._moments([arb(1)] * len(nodes))

    def _moments(self, weights: Sequence[arb]) -> list[list[arb]]:
        """Σ w·zᵏ/g², −Σ w·zᵏ/g and Σ w·zᵏ: all the entries of the normal equations."""
        once = [w * inverse for w, inverse in zip(weights, self._inverses, strict=True)]
        twice = [w * inverse for w, inverse in zip(once, self._inverses, strict=True)]
        rows = arb_mat([twice, [-w for w in once], list(weights)])
        return list((rows * self._powers).mid().tolist())

    def solve(
        self, num: int, den: int, leading: Decimal | None = None
    ) -> tuple[Polynomial, Polynomial] | None:
        """P and Q of these degrees, with Q's last coefficient 1 and P's `leading`, if given."""
        fixed = {(1, den): arb(1)}
        if leading is not None:
            fixed[0, num] = arb(str(leading))
        try:
            p, q = _solve(self._unweighted, num, den, fixed if leading else {(1, 0): arb(1)})
            if den:
                below = arb_poly(q)
                weights = [(1 / below(z) ** 2).mid() for z in self._nodes]
                p, q = _solve(self._moments(weights), num, den, fixed)
        except ZeroDivisionError:
            return None
        if not all(c.is_finite() for c in p + q):
            return None
        return _decimals(p), _decimals(q)


def _solve(
    moments: list[list[arb]], num: int, den: int, fixed: Mapping[tuple[int, int], arb]
) -> tuple[list[arb], list[arb]]:
    """A term is known by its polynomial, 0 for P and 1 for Q, and its power."""
    terms = [(side, k) for side, degree in enumerate((num, den)) for k in range(degree + 1)]
    free, found = [term for term in terms if term not in fixed], dict(fixed)
    if free:
        matrix = arb_mat([[moments[s + t][j + k] for t, k in free] for s, j in free])
        right = [[-sum(moments[s + t][j + k] * c for (t, k), c in fixed.items())] for s, j in free]
        found |= zip(free, matrix.solve(arb_mat(right), algorithm="approx").entries(), strict=True)
    return [found[0, k] for k in range(num + 1)], [found[1, k] for k in range(den + 1)]


def _decimals(coefficients: Sequence[arb]) -> Polynomial:
    return [Decimal(c.mid().str(getcontext().prec, radius=False)) for c in coefficients]

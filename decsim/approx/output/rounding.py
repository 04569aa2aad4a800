"""Rounds coefficients to short decimals jointly, so that their errors cancel (§7).

Rounding one coefficient moves the approximant, and a refit of the others takes most of that back.
Done for each in turn, by least squares, this is Babai's nearest-plane algorithm on the lattice of
decimal sets. It is run a second time on an LLL-reduced basis, whose steps move several coefficients
at once and the approximant very little.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from flint import fmpz_mat

from decsim.approx.analysis.conversions import MAX_DIGITS, to_decimal
from decsim.approx.analysis.exact_zeros import (
    divided,
    multiplied,
    quotient_units,
    short_numerator,
    short_roots,
)
from decsim.approx.fit import Fit, solve
from decsim.coefficients.forms import horner
from decsim.errors import DecsimError
from decsim.host.typecheck import checked

BEAM = 24  # partly rounded sets that are kept at each step
SHORTLIST = 2  # sets that are examined in full
MOVED_ZERO_COST = 100  # a set that keeps a rational zero may err so many times more
SPARE_DIGITS = 10  # working digits beyond those that are kept


@dataclass(frozen=True)
class RoundedFit:
    """The chosen decimals and their fit, beside the fit of rounding each coefficient by itself."""

    numerator: tuple[Decimal, ...]
    denominator: tuple[Decimal, ...]
    fit: Fit
    naive: Fit


def refit_for_rounding(fit: Fit, digits: int) -> Fit:
    """The fit with enough working digits to be rounded to `digits`, if they may be raised."""
    needed = digits + SPARE_DIGITS
    if fit.automatic_digits and fit.problem.digits < needed <= MAX_DIGITS:
        return solve(replace(fit.problem, digits=needed), fit.method, fit.options)
    return fit


@checked
def rounded(fit: Fit, digits: int, *, monic: bool | None = False) -> RoundedFit:
    """Coefficients of `digits` significant digits, never worse than those rounded one by one.

    They are short with b₀ = 1; or, if `monic`, with Q's leading coefficient 1, as a ROM holds them.
    `monic=None` takes whichever errs less, as `--round` does. A coefficient that is already
    short, such as a zero, stays as it is, and so does a rational zero that R shares with f. A fit
    with too few working digits is first solved again, unless `fit` was given its `digits`.
    """
    fit = refit_for_rounding(fit, digits)
    if fit.evidence.poles:
        raise DecsimError("an approximant with a pole in the interval is not worth rounding")
    to_decimal(Fraction(1), digits)  # refuses an impossible length
    if digits > fit.problem.digits - 5:
        raise DecsimError(f"rounding to {digits} digits needs {digits + 5} working digits or more")
    # With b₀ = 1, R(0) is a₀ alone, and no other coefficient can make up for its rounding.
    scalings = [
        fit.rational.scaled(each) for each in ((False, True) if monic is None else (monic,))
    ]
    if scalings[0] == scalings[-1]:
        del scalings[1:]
    results = [_rounded(fit, top, bottom, digits) for top, bottom in scalings]
    return min(results, key=lambda result: _rank(result.fit))


def _rounded(fit: Fit, top: list[Fraction], bottom: list[Fraction], digits: int) -> RoundedFit:
    """The best short set near these coefficients, of which one in Q is 1."""
    split, roots = len(top), short_roots(top, fit.evidence.zeros, digits)
    naive = tuple(to_decimal(c, digits) for c in top + bottom)
    with_zeros = (*short_numerator(top, fit.evidence.zeros, digits), *naive[split:])
    # To keep rational zeros, the lattice is that of what remains of P when they are divided out.
    quotient = divided(top, roots)
    units = quotient_units(top, len(roots), digits) + quotient_units(bottom, 0, digits)
    grid = _Lattice(fit, quotient, bottom, roots)
    shortlist = []
    for found in sorted(sorted(set(_candidates(grid, quotient + bottom, units))), key=grid.error):
        whole = [*multiplied(found[: grid.split], roots), *found[grid.split :]]
        shortlist.append(tuple(to_decimal(c, digits) for c in whole))
        if len(shortlist) == SHORTLIST:
            break
    sets = dict.fromkeys([naive, with_zeros, *shortlist])
    fits = {c: fit.with_coefficients(c[:split], c[split:]) for c in sets}
    best = min(fits, key=lambda c: _rank(fits[c]))
    return RoundedFit(best[:split], best[split:], fits[best], fits[naive])


def _rank(fit: Fit) -> tuple[bool, Any]:
    """What rounded sets are chosen by. The error counts for more if a rational zero has moved."""
    moved = any(zero.gap and zero.root for zero in fit.evidence.zeros)
    return bool(fit.evidence.poles), fit.evidence.max_error * (MOVED_ZERO_COST if moved else 1)


class _Lattice:
    """The problem on Chebyshev's points, where its error is w·(φ − P/Q).

    The `roots` are divided out of φ and P.
    """

    def __init__(
        self, fit: Fit, top: Sequence[Fraction], bottom: Sequence[Fraction], roots: list[Fraction]
    ) -> None:
        problem = fit.problem
        self.mp = mp = problem.mp
        self.split, self.size = len(top), len(top) + len(bottom)
        self.numerator, self.denominator = ([mp.convert(c) for c in side] for side in (top, bottom))
        xs = problem.chebyshev_points(problem.span, 6 * self.size)
        low, high = problem.span
        for zero in fit.evidence.zeros:  # the edges of its gap hold R's zero in place
            at, gap = mp.mpf(zero.x), mp.mpf(str(zero.widest_gap))
            xs = [x for x in xs if abs(x - at) > gap]
            xs += [x for x in (at - gap, at + gap) if low <= x <= high]
        factor = [mp.convert(c) for c in multiplied([Fraction(1)], roots)]
        power = 1 if problem.form == "general" else 2
        values = [problem.reduced(x) / horner(factor, x**power) for x in xs]
        # A zero of the divisor gets a weight so great that the chosen set keeps that zero.
        floor = mp.mpf(10) ** (-problem.digits // 2)
        weight = replace(problem, function=problem.weight or problem.function)
        self.points = []
        for x, value in zip(xs, values, strict=True):
            if problem.error == "relative":
                w = 1 / (abs(value) or floor * (max(map(abs, values)) or 1))
            else:
                w = abs(x) if problem.form == "odd" else mp.one
                if w and problem.weight:
                    w /= abs(weight.f(x)) or floor
            self.points.append((x**power, value, w))

    def error(self, coefficients: Sequence[Any]) -> Any:
        numbers = [self.mp.convert(c) for c in coefficients]
        top, bottom = numbers[: self.split], numbers[self.split :]
        below = [horner(bottom, z) for z, _, _ in self.points]
        if min(below) <= 0 <= max(below):
            return self.mp.inf
        pairs = zip(self.points, below, strict=True)
        return max(w * abs(value - horner(top, z) / q) for (z, value, w), q in pairs)

    def effects(self) -> list[list[Any]]:
        """For each coefficient, how the error moves with it, and then how Q does.

        The first part is linear only while ΔQ/Q is small, so that too is penalised.
        """
        penalty = self.error(self.numerator + self.denominator)
        moves: list[list[Any]] = []
        for z, _, w in self.points:
            q = horner(self.denominator, z)
            r = horner(self.numerator, z) / q
            top, bottom = (
                [z**k / q for k in range(n)] for n in (self.split, self.size - self.split)
            )
            moves.append([w * t for t in top] + [-w * r * b for b in bottom])
            moves.append([self.mp.zero] * self.split + [penalty * b for b in bottom])
        return [list(column) for column in zip(*moves, strict=True)]


def _candidates(
    grid: _Lattice, ideal: Sequence[Fraction], units: Sequence[Fraction]
) -> Iterator[tuple[Fraction, ...]]:
    """Sets of whole multiples of the units, whose errors cancel."""
    mp, effects = grid.mp, grid.effects()
    start = [c and round(c / unit) * unit for c, unit in zip(ideal, units, strict=True)]
    reach = [max(map(abs, row)) * abs(mp.convert(c)) for row, c in zip(effects, ideal, strict=True)]
    noise = Fraction(1, 10 ** (mp.dps - 3))
    negligible = grid.error(ideal) / 10**6
    start = [c if size > negligible else Fraction(0) for c, size in zip(start, reach, strict=True)]
    free = [k for k, c in enumerate(start) if c and abs(c / ideal[k] - 1) > noise]
    if not free:
        return
    digits = max(len(str(abs(start[k]) // units[k])) for k in free)
    steps = {k: [mp.convert(units[k]) * e for e in effects[k]] for k in free}
    free.sort(key=lambda k: max(map(abs, steps[k])))  # the coarsest is rounded first
    scale = mp.ldexp(1 / max(map(abs, steps[free[0]])), 2 * digits + 64)
    # The identity keeps the rows independent where P and Q have a common factor.
    basis = fmpz_mat(
        [[int(e * scale) for e in steps[k]] + [int(j == k) for j in free] for k in free]
    )
    offsets = [mp.convert((ideal[k] - start[k]) / units[k]) for k in free]
    for lattice in basis, basis.lll():
        change = [[int(n) for n in row[-len(free) :]] for row in lattice.tolist()]
        for counts in _nearest(mp, lattice, basis, offsets):
            chosen = list(start)
            for place, k in enumerate(free):
                moved = sum(n * row[place] for n, row in zip(counts, change, strict=True))
                chosen[k] = start[k] + moved * units[k]
            yield tuple(chosen)


def _nearest(mp: Any, lattice: Any, basis: Any, offsets: Sequence[Any]) -> list[list[int]]:
    """Whole combinations of the lattice's rows that come near to Σ offsetₖ·basisₖ."""
    size, gram = lattice.nrows(), lattice * lattice.transpose()
    with mp.workprec(2 * mp.prec):
        # Elimination makes the normal equations triangular: row k then refits unknown k.
        rows = [
            [*(mp.mpf(int(g)) for g in left), mp.fdot(map(int, right), offsets)]
            for left, right in zip(
                gram.tolist(), (lattice * basis.transpose()).tolist(), strict=True
            )
        ]
        for k, pivot in enumerate(rows):
            for row in rows[k + 1 :]:
                factor = row[k] / pivot[k]
                row[k:] = [a - factor * b for a, b in zip(row[k:], pivot[k:], strict=True)]
        beam: list[tuple[Any, list[int]]] = [(0, [])]
        for k in reversed(range(size)):
            row, grown = rows[k], []
            for cost, later in beam:
                best = (row[-1] - mp.fdot(row[k + 1 : -1], later)) / row[k]
                for n in int(mp.floor(best)), int(mp.floor(best)) + 1:
                    grown.append((cost + row[k] * (n - best) ** 2, [n, *later]))
            beam = sorted(grown)[:BEAM]
    return [counts for _, counts in beam]

"""The quickest approximant for one range of arguments, within a budget of error.

Errors are relative, and are counted in *units* of 10^−width. One result that is cut off errs by 1
to 10 units, as its mantissa is large or small.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from math import cos, pi

from decsim.coefficients.forms import horner
from decsim.compiler.convention import MAX_EXPONENTIAL
from decsim.compiler.piecewise.forms import Form, FormKind, RegisterWithError, forms
from decsim.compiler.piecewise.least_squares import LeastSquares, Polynomial
from decsim.compiler.piecewise.reductions import Reduction, Variable, reductions
from decsim.compiler.task import Task
from decsim.compiler.timing import Timing
from decsim.functions.analysis.side import Side
from decsim.functions.analysis.values import power_of_ten
from decsim.functions.precision_lock import workprec
from decsim.host.time_limit import check_time
from decsim.lab.sampling.ordinals import ordinal
from decsim.text.decimal_context import wide_context

CUT = 10  # the units that one cut may cost
LEAST_BUDGET = 8  # what R can always keep to, on a piece that is short enough
TIGHT = 40  # a budget below this needs R's mantissa to be large
BETWEEN_NODES = Decimal("1.1")  # how much larger the error may be between the nodes
MAX_DECADES = 24  # that R may span on one piece
MAX_GRID_CHECKS = 150
SELECTION = 10  # the words that pick a piece, call its loop and return


@dataclass(frozen=True)
class Budget:
    """What a task allows each piece."""

    task: Task

    @cached_property
    def units(self) -> Decimal:
        """What is left of `max_ulp` after the final rounding, less a twentieth; at most 1%."""
        machine = self.task.computer.description
        return min(
            (self.task.spare_ulp * 19 / 20).scaleb(machine.guard), power_of_ten(machine.width - 2)
        )

    @cached_property
    def terms(self) -> int:
        """The most coefficients of one approximant. More would be slow, and seldom save ROM."""
        return 9 + 9 * self.task.computer.description.digits // 10

    @cached_property
    def timing(self) -> Timing:
        return Timing(self.task.computer.description)


@dataclass(frozen=True)
class FittedPiece:
    """The machine numbers from `first` to `last` of a side, and how f is found there."""

    side: Side
    first: Decimal
    last: Decimal
    reduction: Reduction
    form: Form
    clocks: float  # an estimate

    @property
    def constants(self) -> int:
        r = self.reduction
        return len(self.form.constants) + bool(r.centre) + bool(r.rest) + (r.scale != 1)


def best_piece(side: Side, first: Decimal, last: Decimal, budget: Budget) -> FittedPiece | None:
    """None if the range must be split. Raises `Pole` if its samples lead to one."""
    plain = Reduction(Variable.OFFSET)
    points = sorted({*_nodes(side, plain, first, last, budget), *_thinned(side, first, last)})
    if form := _without_approximant(side, points):
        return FittedPiece(side, first, last, plain, form, 0)
    side.inspect(points)
    best = None
    for reduction in reductions(side, first, last):
        for problem in _problems(side, first, last, reduction, budget):
            best = problem.quicker_than(best) or best
    return best


def shortened(piece: FittedPiece, budget: Budget) -> FittedPiece:
    """The piece with as short a leading coefficient as its budget allows, for the multiplier."""
    if piece.form.kind not in (FormKind.POLYNOMIAL, FormKind.FRACTION):
        return piece
    problem = _ReducedFit(piece.side, piece.first, piece.last, piece.reduction, budget)
    return replace(piece, form=problem.shortened(piece.form))


def _nodes(
    side: Side, reduction: Reduction, first: Decimal, last: Decimal, budget: Budget
) -> list[Decimal]:
    """Machine numbers next to the Chebyshev nodes of z; or all, if the range has no more."""
    numbers, machine, cells = side.values.numbers, side.values.machine, 4 * budget.terms
    if (count := ordinal(last, machine) - ordinal(first, machine)) <= cells:
        found = [first]
        for _ in range(count):
            found.append(numbers.next_plus(found[-1]))
        return found
    a, b = reduction.z(first), reduction.z(last)
    shares = (Decimal(f"{(1 - cos(pi * k / cells)) / 2:.9f}") for k in range(1, cells))
    inner = (numbers.plus(reduction.m(a + (b - a) * share)) for share in shares)
    return sorted({first, last, *(m for m in inner if first < m < last)})


def _thinned(side: Side, first: Decimal, last: Decimal) -> list[Decimal]:
    samples = side.samples(first, last)
    suspects = (m for m in side.suspects if first <= m <= last)
    return [*samples[:: 1 + len(samples) // MAX_GRID_CHECKS], *suspects]


def _without_approximant(side: Side, points: Sequence[Decimal]) -> Form | None:
    """A form for values that are all 0, or all beyond the machine's range."""
    found, emax = [side(m) for m in points], side.values.machine.emax
    sizes, sign = [abs(value) for value in found], found[0]
    if not any(found):
        return Form(FormKind.CONSTANT, (Decimal(0),))
    has_zero = any(not side(m) and side.sign * m not in side.values.vanishing for m in points)
    if not has_zero and 2 * max(sizes) < power_of_ten(-emax):
        return Form(FormKind.UNDERFLOW, (power_of_ten(-MAX_EXPONENTIAL).copy_sign(sign),))
    if min(sizes) > 2 * power_of_ten(emax + 1):
        return Form(FormKind.OVERFLOW, (power_of_ten(MAX_EXPONENTIAL).copy_sign(sign),))
    return None


def _problems(
    side: Side, first: Decimal, last: Decimal, reduction: Reduction, budget: Budget
) -> Iterator["_ReducedFit"]:
    """The reduction as it is; or, with few guard digits, the variants that cut off less."""
    problem = _ReducedFit(side, first, last, reduction, budget)
    if not problem.is_smooth:
        return
    if budget.units - problem.factor_units >= TIGHT:
        yield problem
        return
    top = max(map(abs, problem.g.values()))
    scale = next((k for k in (2, 4, 5) if top.scaleb(-top.adjusted()) < k), 1)
    if not reduction.power and scale != 1:
        yield problem
    apart = reduction.power == 1 and bool(reduction.rest)
    yield _ReducedFit(side, first, last, replace(reduction, scale=scale, rest_apart=apart), budget)


class _ReducedFit:
    """Approximate g = f/factor as a function of z, under one reduction."""

    def __init__(
        self, side: Side, first: Decimal, last: Decimal, reduction: Reduction, budget: Budget
    ) -> None:
        self.side, self.first, self.last = side, first, last
        self.reduction, self.budget, self.machine = reduction, budget, side.values.machine
        nodes = _nodes(side, reduction, first, last, budget)
        points = sorted({*nodes, *_thinned(side, first, last)})
        factors = {m: factor for m in points if (factor := reduction.factor(m)) or side(m)}
        self.g = {m: factor and side(m) / factor for m, factor in factors.items()}
        self.z = {m: reduction.z(m) for m in self.g}
        nodes = [m for m in nodes if m in self.g]
        self.nodes = nodes[::2] if len(nodes) > 3 * budget.terms else nodes
        spare = max(budget.units - self.factor_units, Decimal(LEAST_BUDGET))
        self.tolerance = spare.scaleb(-self.machine.width)

    @property
    def is_smooth(self) -> bool:
        """Whether g keeps its sign and stays within bounds, as it must to have an approximant."""
        if not self.g:
            return False
        least, most = min(self.g.values()), max(self.g.values())
        return least * most > 0 and abs(least.adjusted() - most.adjusted()) <= MAX_DECADES

    @property
    def _z_cuts(self) -> int:
        """How often z is cut off. An offset is exact if the guard digits can align its terms."""
        if self.reduction.variable is not Variable.OFFSET:
            return 1 + (self.reduction.variable is Variable.RECIPROCAL_SQUARE)
        centre = self.reduction.centre
        decades = max(self.last, centre).adjusted() - min(self.first, centre).adjusted()
        return bool(centre) and decades > self.machine.guard

    @property
    def factor_units(self) -> Decimal:
        """The error of multiplying R by its factor. The last cut is one last place of f itself."""
        r = self.reduction
        if r.rest_apart:
            return Decimal(3 + CUT * self._z_cuts)
        if not r.power:
            return Decimal(r.scale != 1)
        d_cuts = bool(r.rest) + (self._z_cuts if r.centre else 0)
        scale_cut = r.scale != 1 and bool(d_cuts or not r.whole_power)
        cuts = abs(r.whole_power) + 2 * r.has_root - 1 + scale_cut + abs(r.power) * d_cuts
        return 1 + CUT * cuts

    @cached_property
    def _sizes(self) -> dict[Decimal, Decimal]:
        """What an error at each point is relative to: g; or, where R is f itself, f's decade."""
        sizes = {m: abs(g) for m, g in self.g.items()}
        if self.reduction.power or self.reduction.scale != 1:
            return sizes
        each = list(sizes.values())
        least = (min(each[max(k - 1, 0) : k + 2]) * Decimal("0.99") for k in range(len(each)))
        decades = (power_of_ten(size.adjusted() + 1) for size in least)
        return dict(zip(sizes, map(max, each, decades), strict=True))

    @cached_property
    def _fits(self) -> LeastSquares:
        z, g = ([column[m] for m in self.nodes] for column in (self.z, self.g))
        return LeastSquares(z, g, self.budget.terms - 1)

    def _solve(
        self, num: int, den: int, leading: Decimal | None = None
    ) -> tuple[Polynomial, Polynomial] | None:
        check_time()
        with workprec(7 * self.machine.width + 9 * self.budget.terms + 64):
            return self._fits.solve(num, den, leading)

    def _clocks(self, kind: FormKind, degree: int) -> float:
        machine, timing, centre = self.machine, self.budget.timing, self.reduction.centre
        digits = machine.width
        if self.reduction.variable is Variable.OFFSET:
            reach = max(abs(z) for z in self.z.values()) or centre
            digits = machine.digits - max(centre.adjusted() - reach.adjusted(), 0) * bool(centre)
        steps = {FormKind.JACOBI: timing.jacobi, FormKind.FRACTION: timing.fraction}
        form = steps.get(kind, timing.polynomial)(degree, max(digits, 1))
        return SELECTION + self.reduction.clocks(timing) + form

    def quicker_than(self, best: FittedPiece | None) -> FittedPiece | None:
        found, limit = None, best.clocks if best else float("inf")
        for form in self._constant(), self._least_degree(True, limit):
            if form and (clocks := self._clocks(form.kind, form.degrees[0])) < limit:
                found, limit = form, clocks
        if form := self._least_degree(False, limit):
            found, limit = form, self._clocks(form.kind, form.degrees[0])
        if found is None:
            return None
        return FittedPiece(self.side, self.first, self.last, self.reduction, found, limit)

    def _constant(self) -> Form | None:
        """A constant; if it can be, one that makes the result a machine number.

        Where f lies just inside that number, so does the constant, for the directed roundings.
        """
        machine, r, register = self.machine, self.reduction, wide_context(self.machine.width)
        least, most = min(self.g.values()), max(self.g.values())
        short = self.side.values.numbers.plus(least * r.scale)
        is_x = r.power == 1 and not r.centre and abs(short) == power_of_ten(short.adjusted())
        excess = [g * r.scale / short - 1 for g in (least, most)]
        is_near = max(map(abs, excess)) <= min(self.tolerance, power_of_ten(-machine.digits - 1))
        if is_near and (is_x or not r.power) and r.scale in (1, 2) and excess[0] * excess[1] >= 0:
            value = short / r.scale
            inside = register.next_toward(value, 0)
            return Form(FormKind.CONSTANT, (value if max(excess) > 0 else inside,))
        form = Form(FormKind.CONSTANT, (register.plus((least + most) / 2),))
        return form if self._is_accurate(form) else None

    def _least_degree(self, divides: bool, limit: float) -> Form | None:
        """The fraction, or the polynomial, of least degree that is accurate within `limit` clocks.

        The search ends early if the errors fall too slowly to get there, or if round-off spoils two
        degrees.
        """
        kinds = (FormKind.JACOBI, FormKind.FRACTION) if divides else (FormKind.POLYNOMIAL,)
        most = (min(self.budget.terms, len(self.nodes)) - 1) // (1 + divides)
        errors, spoiled, back = [], 0, 2 if divides else 4
        for degree in range(1, most + 1):
            clocks = {kind: self._clocks(kind, degree) for kind in kinds}
            if min(clocks.values()) >= limit or spoiled == 2:
                break
            if (solved := self._solve(degree, degree * divides)) is None:
                break
            errors.append(error := self._error_at_nodes(*solved))
            if error <= self.tolerance:
                for form in sorted(
                    forms(*solved, self.machine.width), key=lambda f: clocks[f.kind]
                ):
                    if clocks[form.kind] < limit and self._is_accurate(form):
                        return form
                spoiled += 1
            elif degree >= 2 * back and errors[-1 - back]:
                rate = min(error / errors[-1 - back], Decimal(1))
                if error * rate ** (3 * (most - degree) // (2 * back) + 1) > self.tolerance:
                    break
        return None

    def _error_at_nodes(self, p: Polynomial, q: Polynomial) -> Decimal:
        worst = Decimal(0)
        for m in self.nodes[::2]:
            if not (below := horner(q, self.z[m])):
                return Decimal(1)
            worst = max(worst, abs(horner(p, self.z[m]) / below - self.g[m]) / self._sizes[m])
        return worst

    def _is_accurate(self, form: Form) -> bool:
        """Whether the error with the constants as stored, and the round-off, keep to the budget."""
        worst, rows = Decimal(0), []
        is_directed = self.budget.task.rounding_ulp == 1 and form.kind is not FormKind.CONSTANT
        for m, g in self.g.items():
            rows.append(divisors := list[Decimal]())
            try:
                value = form(self.z[m], divisors)
            except ArithmeticError:
                return False
            worst = max(worst, BETWEEN_NODES * abs(value - g) / self._sizes[m])
            if worst > self.tolerance or (is_directed and self._may_cross_a_decade(m)):
                return False
        for before, after in pairwise(rows):  # no divisor may come near 0 between the points
            if not all(3 * b / a > 1 and 3 * a / b > 1 for a, b in zip(before, after, strict=True)):
                return False
        return form.kind is FormKind.CONSTANT or all(
            worst + self._round_off(form, m) <= self.tolerance for m in self.nodes
        )

    def _may_cross_a_decade(self, m: Decimal) -> bool:
        """Rounded away from 0, a result just above a power of ten errs by ten ulps of one below."""
        sizes = self.side(m), self.g[m] * self.reduction.scale  # m may be a power of ten
        return any((size * (1 + 2 * self.tolerance)).adjusted() > size.adjusted() for size in sizes)

    def _round_off(self, form: Form, m: Decimal) -> Decimal:
        z, width = self.z[m], self.machine.width
        bounded: RegisterWithError = form(
            RegisterWithError(z, (CUT * self._z_cuts * abs(z)).scaleb(-width), width)
        )
        return bounded.error / self._sizes[m]

    def shortened(self, form: Form) -> Form:
        """Round the leading coefficient, and solve again so that the others make up for it."""
        for digits in range(1, self.machine.width):
            solved = self._solve(*form.degrees, wide_context(digits).plus(form.constants[0]))
            for each in forms(*solved, self.machine.width) if solved else ():
                if each.kind is form.kind and self._is_accurate(each):
                    return each
        return form

"""Replaces a sum or a logarithm that loses digits by an equal form that is proved not to."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from fractions import Fraction
from functools import partial, reduce
from math import gcd, lcm

from decsim.compiler.composition.algebra import Algebra
from decsim.compiler.composition.constants import Constant
from decsim.compiler.composition.error_bounds import region
from decsim.compiler.composition.polynomials import Polynomial, Ratio, TooLong, expanded
from decsim.compiler.composition.terms import Op, Term, variables_of
from decsim.compiler.convention import PREFIX
from decsim.compiler.proof.bounds import Bounds
from decsim.compiler.proof.search import Bisection
from decsim.compiler.ranges import ZERO
from decsim.compiler.task import NotApplicable, Task
from decsim.functions.analysis.values import power_of_ten
from decsim.text.decimal_context import wide_context
from decsim.text.expressions import HALF_TURNS

SHARE = 8  # of the task's error, one part in so many is what a single term may lose
_LEAST_UNITS = 4
_WORK = 12_000  # for one form
_IRRELEVANT = Decimal("1e-1000"), Decimal("1e100")  # sizes beyond which nothing cancels for long

# f(x) = a term that has no cancellation near 0, plus 1.
_NEAR_ONE = {
    "exp": "expm1(x)",
    "exp2": "expm1(x*ln(2))",
    "exp10": "expm1(x*ln(10))",
    "cos": "-2*sin(x/2)^2",
    "cosh": "2*sinh(x/2)^2",
}
# f(1 + x).
_LOGARITHMS = {"ln": "log1p(x)", "log2": "log1p(x)/ln(2)", "log10": "log1p(x)/ln(10)"}

Lower = Callable[..., Term]  # a formula in x, and the term for x
Values = dict[Term, Polynomial]


class Rewriter:
    """`used` names the forms that were chosen, with the term that each gave."""

    def __init__(self, task: Task, algebra: Algebra, lower: Lower) -> None:
        self._task, self._algebra, self._lower = task, algebra, lower
        self._machine = machine = task.computer.description
        unit = power_of_ten(1 - machine.width)
        self._limit = max(task.spare_ulp.scaleb(-machine.digits) / SHARE, _LEAST_UNITS * unit)
        self._improved: dict[Term, Term] = {}
        self.used: dict[Term, str] = {}

    def improved(self, term: Term) -> Term:
        """The first form that is accurate on the whole range; or else the term itself."""
        if term not in self._improved:
            self._improved[term] = term
            forms = self._of_logarithm if _name(term) in _LOGARITHMS else self._of_sum
            if (_name(term) in _LOGARITHMS or _may_cancel(term)) and not self._is_accurate(term):
                for name, build in forms(term):
                    with suppress(NotApplicable, TooLong):
                        if self._is_accurate(form := build()):
                            self._improved[term], self.used[form] = form, name
                            break
        return self._improved[term]

    def _is_accurate(self, term: Term) -> bool:
        def relative(found: Bounds) -> Decimal:
            least, most = _IRRELEVANT
            return (
                found.relative if found.range.most > least and found.range.nearest < most else ZERO
            )

        if not (variables := variables_of(term)):
            return True
        digits, least = self._machine.digits, power_of_ten(-self._task.numbers.emax)
        up, down = (wide_context(digits, way) for way in (ROUND_CEILING, ROUND_FLOOR))
        most = down.next_minus(power_of_ten(self._machine.emax + 1))
        box = tuple((up.max(x.range.low, -most), down.min(x.range.high, most)) for x in variables)
        search = Bisection(digits, least, relative, self._limit, _WORK, few=0)
        search.cover(region(self._machine, term, variables, box))
        return not search.stuck

    def _of_logarithm(self, term: Term) -> Iterator[tuple[str, Callable[[], Term]]]:
        (argument,), algebra = term.operands, self._algebra
        excess = self.improved(algebra.subtract(argument, algebra.integer(1)))
        near = partial(self._lower, _LOGARITHMS[_name(term)], excess)
        yield "log1p", near
        yield "log1p near 1", partial(self._where_small, excess, near, term)

    def _of_sum(self, term: Term) -> Iterator[tuple[str, Callable[[], Term]]]:
        try:
            whole = expanded(term)
        except TooLong:
            return
        top = whole.top
        if len(top.monomials) <= len(variables_of(term)) + 1:
            yield "a sum multiplied out", partial(self._built, whole, is_exact=False)
        if all(atom.op is Op.VARIABLE for atom in top.factored()[1].atoms):
            yield "an exact sum", partial(self._built, whole)
            return
        for name, small, values in self._substitutions(top.atoms):
            near = partial(self._substituted, whole, values)
            yield name, near
            yield f"{name} near 0", partial(self._where_small, small, near, term)
        for root in top.atoms:
            if root.op is Op.ROOT:
                yield "a conjugate", partial(self._by_conjugate, term, whole, root)
        yield "an exact sum", partial(self._built, whole)

    def _substitutions(self, atoms: list[Term]) -> Iterator[tuple[str, Term, Values]]:
        """Each with its name, the term that is small where it helps, and some atoms' new values."""
        algebra, one, single = self._algebra, Polynomial.single(), Polynomial.single

        def lowered(text: str, argument: Term) -> Polynomial:
            return expanded(term := self._lower(text, argument)).polynomial_or(term)

        with suppress(NotApplicable, TooLong):
            if near := [atom for atom in atoms if _name(atom) in _NEAR_ONE]:
                name = "expm1" if _name(near[0]).startswith("exp") else "a half angle"
                values = {a: lowered(_NEAR_ONE[_name(a)], self._argument(a)) + one for a in near}
                yield name, self._argument(near[0]), values
            for name in "exp", *_LOGARITHMS:
                names = (name, "log1p") if name == "ln" else (name,)
                if len(pair := [atom for atom in atoms if _name(atom) in names]) != 2:
                    continue
                a, b = pair
                u, v = (
                    algebra.add(t.operands[0], algebra.integer(_name(t) == "log1p")) for t in pair
                )
                gap = self.improved(algebra.subtract(u, v))
                if name == "exp":
                    yield "expm1", gap, {a: single(b) * (lowered("expm1(x)", gap) + one)}
                else:
                    share = algebra.divide(gap, v)
                    yield "log1p", share, {a: single(b) + lowered(_LOGARITHMS[name], share)}

    def _argument(self, call: Term) -> Term:
        """An angle is in radians, as in the formula."""
        (argument,), routine = call.operands, call.routine
        half = routine and routine.takes_angle and HALF_TURNS.get(routine.unit)
        return self._lower(f"x*(pi/{half})", argument) if half else argument

    def _substituted(self, whole: Ratio, values: Values) -> Term:
        return self._built(Ratio(whole.top.substituted(values), whole.divisors), is_exact=False)

    def _where_small(self, size: Term, near: Callable[[], Term], far: Term) -> Term:
        algebra = self._algebra
        gap = algebra.subtract(algebra.absolute(size), algebra.constant(Constant(Fraction(1, 2))))
        return algebra.choice(gap, "<", *map(algebra.detached, (near(), far)), is_one_function=True)

    def _by_conjugate(self, term: Term, whole: Ratio, root: Term) -> Term:
        """A + B√a is (A² − B²a)/(A − B√a), in which nothing cancels where A·B is negative."""
        algebra = self._algebra
        a, b = whole.top.without_squares_of_roots().split(root)
        other = b * Polynomial.single(root)
        below = self._built(Ratio(a - other), is_exact=False)
        top = Ratio((a * a - other * other).without_squares_of_roots(), whole.divisors)
        found = algebra.divide(self.improved(self._built(top, is_exact=False)), below)
        if not below.range.has_zero:
            return found
        sign = algebra.multiply(*(self._built(Ratio(each), is_exact=False) for each in (a, b)))
        return algebra.choice(
            sign, "<", *map(algebra.detached, (found, term)), is_one_function=True
        )

    def _built(self, whole: Ratio, *, is_exact: bool = True) -> Term:
        """The common factors are taken out, and so is any denominator that is not decimal."""
        algebra, (common, rest) = self._algebra, whole.top.factored()
        scale = lcm(*(c.value.denominator for c, _ in rest.monomials if c.rational))
        scale //= gcd(scale, 10 ** scale.bit_length())
        monomials = (rest * Polynomial.single(coefficient=scale)).monomials
        if is_exact and monomials[1:]:
            total = algebra.exact_sum(monomials)
        else:
            products = (reduce(algebra.multiply, fs, algebra.constant(c)) for c, fs in monomials)
            total = reduce(algebra.add, products, algebra.integer(0))
        total = reduce(algebra.multiply, common, total)
        divisor = reduce(algebra.multiply, whole.divisors, algebra.integer(scale))
        return algebra.divide(total, divisor)


def _name(term: Term) -> str:
    """Of the function that a term calls, if any."""
    if term.op is not Op.CALL or not (routine := term.routine):
        return ""
    if routine.takes_angle:  # in degrees it has no record
        return routine.label.removeprefix(PREFIX)
    return routine.record.name if routine.record else ""


def _may_cancel(term: Term) -> bool:
    if term.op is Op.NEGATE:
        return _may_cancel(term.operands[0])
    if term.op not in (Op.ADD, Op.SUBTRACT):
        return False
    a, b = (each.range for each in term.operands)
    b = b.negated() if term.op is Op.SUBTRACT else b
    return a.low < 0 < b.high or b.low < 0 < a.high

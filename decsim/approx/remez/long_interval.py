"""Best approximants on long and infinite intervals, by a change of variable.

With x = c + s·t/(1 − t), a fraction of degrees (n, m) in x is (1 − t)^(m − n) times one of the same
degrees in t, and infinity is at t = 1. That factor divides f and ρ, which leaves a weighted problem
on a short interval. The even and odd forms map x² to t² in the same way, with c = 0.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from flint import arb, arb_poly

from decsim.approx.analysis.conversions import to_ball, to_mpf
from decsim.approx.analysis.problem import Problem
from decsim.approx.analysis.quality import Evidence, examine
from decsim.approx.analysis.rational import Rational, Solution
from decsim.approx.analysis.sampled_function import refuse_jump
from decsim.approx.analysis.target_function import Derived, Target
from decsim.errors import DecsimError
from decsim.functions.formula import MAX_BITS
from decsim.functions.precision_lock import workprec

Method = Callable[[Problem], Solution]
GAP_BITS = 64  # t stops so near to 1, where the factor may be 0 or infinite
WIDENINGS = 8


def solve_long(problem: Problem, method: Method) -> Solution:
    """What a minimax method finds for a problem whose `sampled.grading` is set."""
    with workprec(problem.sampled.bits):
        refuse_jump(problem.sampled)
    if any(problem.infinite):
        return _by_mapping(problem, method)
    if problem.den:  # a polynomial gains nothing, for it cannot follow the grading
        with suppress(DecsimError):
            return _by_mapping(problem, method)
    return method(problem)


def _by_mapping(problem: Problem, method: Method) -> Solution:
    sampled, grading = problem.sampled, problem.sampled.grading
    assert grading is not None
    if problem.form == "general" and sampled.low < grading.centre < sampled.high:
        return _by_widening(problem, method)
    with workprec(sampled.bits):
        change = _ChangeOfVariable(problem)
        mapped = change.mapped_problem()
    try:
        solution = method(mapped)
    except DecsimError as error:
        # Its places would be those of t.
        raise DecsimError(str(error).replace("x = ", "t = ") + change.legend(error)) from None
    with workprec(sampled.bits):
        return Solution(change.in_x(solution.rational), solution.cond)


def _by_widening(problem: Problem, method: Method) -> Solution:
    """Solve on ever wider intervals about 0, until one holds all the extrema.

    No Möbius map shortens the whole line. Where the degrees are equal, an extremum may lie at or
    near infinity, so each solution is also the start of one by inversion.
    """
    sampled, mp = problem.sampled, problem.mp
    assert sampled.grading is not None
    with workprec(sampled.bits):
        symmetric = not sampled.rho or sampled.has_parity(sampled.rho, 1)
        even, odd = (symmetric and sampled.has_parity(sampled.f, sign) for sign in (1, -1))
    if problem.low == -problem.high and (even or (odd and problem.num)):
        num, form = (problem.num // 2, "even") if even else ((problem.num - 1) // 2, "odd")
        half = _by_mapping(replace(problem, form=form, num=num, den=problem.den // 2), method)
        top, bottom = [mp.zero] * (problem.num + 1), [mp.zero] * (problem.den + 1)
        top[0 if even else 1 :: 2] = half.rational.numerator
        bottom[::2] = half.rational.denominator
        return Solution(Rational(tuple(top), tuple(bottom)), half.cond)
    if all(problem.infinite) and problem.den % 2:
        raise DecsimError("a denominator of odd degree has a real zero; make --den even")
    reach = to_mpf(mp, sampled.grading.scale)
    for _ in range(WIDENINGS):
        reach *= 4
        ends = max(problem.low, -reach), min(problem.high, reach)
        with suppress(DecsimError):
            solution = method(inner := replace(problem, interval=ends))
            evidence = examine(problem, solution.rational)
            if not _is_best(evidence) and problem.num == problem.den:
                extrema = examine(inner, solution.rational).extrema
                solution = _by_inversion(problem, method, [each.x for each in extrema])
                evidence = examine(problem, solution.rational)
            if _is_best(evidence):
                return solution
    raise DecsimError(
        f"no best approximant to {problem.name} was found on so long an interval on both sides "
        "of 0; try other degrees, or fit each side by itself"
    )


def _is_best(evidence: Evidence) -> bool:
    return bool(evidence.q and evidence.q > 1 - 1e-6)


def _by_inversion(problem: Problem, method: Method, extrema: list[Any]) -> Solution:
    """Solve in t = d/(x − c) on [−1, 1], which leaves out only the x within d of c.

    That piece is put between two of the `extrema` of a nearby solution, where the error is small.
    """
    sampled, middle = problem.sampled, len(extrema) // 2
    if not middle:
        raise DecsimError("the error has no two extrema")
    a, b = extrema[middle - 1 : middle + 1]
    centre, radius = to_ball((a + b) / 2), to_ball((b - a) / 8)

    def inverted(function: Target) -> Derived:
        def value(t: Any) -> Any:
            with workprec(sampled.bits):
                x = sampled.high if t == 0 else (centre + radius / t).mid()
                y = function(min(max(x, sampled.low), sampled.high))
                return arb(0) if abs(y) < _floor(problem) else y

        return Derived(value, function.name, function.in_floats)

    weight = problem.rho and inverted(problem.rho)
    found = method(replace(problem, function=inverted(sampled.f), weight=weight, interval=(-1, 1)))
    with workprec(sampled.bits):
        below = arb_poly([-centre / radius, 1 / radius])
        return Solution(_substituted(problem, found.rational, arb_poly([1]), below), found.cond)


def _floor(problem: Problem) -> Any:
    """Values below this count as 0; the exponent of one such as exp(−2²⁵⁶) would swamp a solver."""
    return problem.sampled.scale * arb((1, -MAX_BITS)) if problem.error == "absolute" else 0


class _ChangeOfVariable:
    """The map between x and t of one problem. Use it at `sampled.bits` of precision."""

    def __init__(self, problem: Problem) -> None:
        sampled, grading = problem.sampled, problem.sampled.grading
        assert grading is not None
        self.problem, self.is_general = problem, problem.form == "general"
        # The extrema spread out as the degrees rise.
        spread = max((problem.num + problem.den) // 2, 1).bit_length() - 1
        if self.is_general:
            self.centre = grading.centre
            self.scale = grading.scale * 2**spread * (1 if self.centre == sampled.low else -1)
        else:
            self.centre = arb(0)
            self.scale = (abs(grading.centre) + grading.scale * 2 ** (spread // 2)).mid()

    def legend(self, error: DecsimError) -> str:
        """What t is, for a message that names a place."""
        if "x = " not in str(error):
            return ""
        centre, scale = float(self.centre), float(self.scale)
        if self.is_general:
            return f" (x = {centre:.10g} + {scale:.10g}·t/(1 − t))"
        return f" (x = {scale:.10g}·t/√(1 − t²))"

    def mapped_problem(self) -> Problem:
        problem, sampled = self.problem, self.problem.sampled
        is_plain = problem.num == problem.den and problem.form != "odd"
        most = 1 - arb((1, -(problem.mp.prec - 8 if is_plain else GAP_BITS)))
        most = max(most, arb(0.5)).mid()
        ends = (max(-most, min(self._t(x), most), key=arb.mid) for x in (sampled.low, sampled.high))
        error, weight = problem.error, None
        if problem.rho or (error == "absolute" and not is_plain):
            error, weight = "weighted", self._over_factor(problem.rho, 0)
        return replace(
            problem,
            function=self._over_factor(sampled.f, _floor(problem)),
            interval=tuple(sorted(to_mpf(problem.mp, end) for end in ends)),
            error=error,
            weight=weight,
        )

    def in_x(self, rational: Rational) -> Rational:
        """The fraction in x, from the one in t."""
        unit = self.scale if self.is_general else self.scale**2
        above = arb_poly([-self.centre / unit, 1 / unit])
        return _substituted(self.problem, rational, above, above + 1)

    def _t(self, x: Any) -> Any:
        u = (x - self.centre) / self.scale
        return (u / (1 + u) if self.is_general else u / (1 + u * u).sqrt()).mid()

    def _over_factor(self, function: Target | None, floor: Any) -> Derived:
        problem, sampled = self.problem, self.problem.sampled

        def value(t: Any) -> Any:
            with workprec(sampled.bits):
                rest = 1 - t if self.is_general else 1 - t * t
                stretch = self.scale / (rest if self.is_general else rest.sqrt())
                x = min(max((self.centre + t * stretch).mid(), sampled.low), sampled.high)
                y = function(x) if function else arb(1)
                factor = rest ** (problem.den - problem.num)
                factor *= stretch if problem.form == "odd" else 1
                return arb(0) if abs(y) < floor else (y / factor).mid()

        return Derived(value, problem.name, sampled.f.in_floats)


def _substituted(problem: Problem, rational: Rational, above: Any, below: Any) -> Rational:
    """P and Q at t = above/below, each cleared of its denominator. A defect stays one."""
    sides = rational.balls()
    defect = min(
        next((k for k, c in enumerate(reversed(side)) if c != 0), len(side) - 1) for side in sides
    )

    def cleared(side: list[Any]) -> list[Any]:
        total, power = arb_poly([]), arb_poly([1])
        for c in reversed(side[: len(side) - defect]):
            total, power = total * above + power * c, power * below
        found = [c.mid() for c in total.coeffs()]
        return found + [arb(0)] * (len(side) - len(found))

    top, bottom = map(cleared, sides)
    lowest = next(b for b in bottom if b != 0)
    top, bottom = ([to_mpf(problem.mp, c / lowest) for c in side] for side in (top, bottom))
    return Rational(tuple(top), tuple(bottom), rational.form)

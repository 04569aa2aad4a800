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

from decsim.approx.conversions import to_ball, to_mpf
from decsim.approx.problem import Problem
from decsim.approx.quality import examine
from decsim.approx.rational import Rational, Solution
from decsim.approx.sampled_function import refuse_jump
from decsim.approx.target_function import Derived, Target
from decsim.errors import DecsimError
from decsim.functions.formula import MAX_BITS
from decsim.functions.precision_lock import workprec

Method = Callable[[Problem], Solution]
GAP_BITS = 64  # t stops so near to 1, where the factor may be 0 or infinite
SETTLED = 2.0**-24  # the share of its size by which a function with a limit may still move
WIDENINGS = 8
MAX_EXCESS = 8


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


def check_infinity(problem: Problem) -> None:
    """Refuse a function that has no limit at an infinite end, or degrees that cannot follow it."""
    name = problem.name + " over the weight" * bool(problem.weight)
    excess = problem.num - problem.den
    power = {"general": excess, "even": 2 * excess, "odd": 2 * excess + 1}[problem.form]
    degrees = f"in {problem.form} form, R of degrees ({problem.num}, {problem.den})"
    limits = []
    with workprec(_bits(problem)):
        for sign, tail in _tails(problem):
            end = "-inf" if sign < 0 else "inf"
            if (limit := _limit(problem, tail)) is None:
                raise DecsimError(
                    f"{name} has no finite limit at {end}, or nears it too slowly; "
                    "choose a finite interval, or fit a factor that has a limit"
                )
            rho = _divisor(problem)
            if rho and any(rho(x) == 0 for x in tail):
                raise DecsimError(f"{rho.name} vanishes too fast at {end}; use absolute error")
            near, far = (x**power / (rho(x) if rho else 1) for x in (tail[0], tail[-1]))
            vanishes = abs(far) < abs(near) / 2
            if bool(limit) if vanishes else not abs(far - near) <= abs(near) * SETTLED:
                raise DecsimError(
                    f"{degrees} goes as x^{power} at {end}, and {problem.name} does not; "
                    + _advice(problem, bool(limit))
                )
            if not vanishes:
                limits.append((limit / far).mid())
        if len(limits) == 2 and abs(limits[0] - limits[1]) > SETTLED * max(map(abs, limits)):
            raise DecsimError(
                f"{name} has different limits at -inf and inf, which no fraction can follow; "
                "fit each side of 0 by itself"
            )


def excess_at_infinity(problem: Problem) -> int:
    """The num − den, nearest to 0, with which R can follow the function to an infinite end."""
    failures = []
    for excess in sorted(range(-MAX_EXCESS, MAX_EXCESS + 1), key=abs):
        try:
            check_infinity(replace(problem, num=max(excess, 0), den=max(-excess, 0)))
        except DecsimError as failure:
            failures.append(failure)
        else:
            return excess
    raise failures[0]


def check_tail(problem: Problem, error: Any) -> None:
    """Refuse an error that would not hold beyond the number that stands for an infinite end."""
    with workprec(_bits(problem)):
        slack = to_ball(error) * 1e-12 + problem.sampled.noise(problem.error)
        for _, tail in _tails(problem):
            beyond = (tail[-1] * 2**GAP_BITS).mid()
            if abs(_scaled(problem, tail[-1]) - _scaled(problem, beyond)) > slack:
                raise DecsimError(
                    f"{problem.name} nears its limit too slowly for so small an error to be "
                    "measured; lower the degrees, or choose a finite interval"
                )


def _advice(problem: Problem, has_limit: bool) -> str:
    if problem.error != "absolute":
        return f"{problem.error} error needs degrees that differ as its growth does, if any do"
    if problem.form == "odd":
        return "use the general form on one side of 0" if has_limit else "make --num below --den"
    return "make the degrees equal" if has_limit else "make --num at most --den"


def _bits(problem: Problem) -> int:
    return 2 * problem.target.bits


def _divisor(problem: Problem) -> Target | None:
    return problem.target if problem.error == "relative" else problem.rho


def _scaled(problem: Problem, x: Any) -> Any:
    """f/ρ."""
    if problem.error == "relative":
        return arb(1)
    return (problem.target(x) / problem.rho(x)).mid() if problem.rho else problem.target(x)


def _tails(problem: Problem) -> list[tuple[int, list[Any]]]:
    """For each infinite end, its sign and some points on the way out to it."""
    ends = zip((-1, 1), (problem.low, problem.high), problem.infinite, strict=True)
    return [
        (sign, [(to_ball(end) / 11**k).mid() for k in range(8, -1, -1)])
        for sign, end, is_infinite in ends
        if is_infinite
    ]


def _limit(problem: Problem, tail: list[Any]) -> Any:
    """The limit of f/ρ, as 0 or a ball; or None."""
    values = [_scaled(problem, x) for x in tail]
    inner = [_scaled(problem, (tail[-1] / 3**k).mid()) for k in range(100, 162, 4)]
    size = max(map(abs, values + inner))
    if not all(abs(value - values[-1]) <= size * SETTLED for value in values):
        return None
    steady = values[-1] != 0 and abs(values[0] / values[-1] - 1) < 2**-8
    return values[-1] if steady else 0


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

    No Möbius map shortens the whole line; but there infinity is a point like any other, at which
    as a rule the error has no extremum.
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
            solution = method(replace(problem, interval=ends))
            quality = examine(problem, solution.rational).q
            if quality and quality > 1 - 1e-6:
                return solution
    raise DecsimError(
        f"no best approximant to {problem.name} was found on so long an interval on both sides "
        "of 0; try other degrees, or fit each side by itself"
    )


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
        # Without a floor, the exponents of a value such as exp(−2²⁵⁶) would swamp the solver.
        floor = sampled.scale * arb((1, -MAX_BITS)) if problem.error == "absolute" else 0
        return replace(
            problem,
            function=self._over_factor(sampled.f, floor),
            interval=tuple(sorted(to_mpf(problem.mp, end) for end in ends)),
            error=error,
            weight=weight,
        )

    def in_x(self, rational: Rational) -> Rational:
        """The fraction in x, from the one in t. A defect stays one."""
        sides = rational.balls()
        defect = min(
            next((k for k, c in enumerate(reversed(side)) if c != 0), len(side) - 1)
            for side in sides
        )
        unit = self.scale if self.is_general else self.scale**2
        above = arb_poly([-self.centre / unit, 1 / unit])  # t, or t², is above/(1 + above)
        top, bottom = (
            _homogeneous(side[: len(side) - defect], above) + [arb(0)] * defect for side in sides
        )
        mp = self.problem.mp
        lowest = next(b for b in bottom if b != 0)
        top, bottom = ([to_mpf(mp, c / lowest) for c in side] for side in (top, bottom))
        return Rational(tuple(top), tuple(bottom), rational.form)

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


def _homogeneous(coefficients: list[Any], above: Any) -> list[Any]:
    """The coefficients of Σ cₖ·aboveᵏ·(1 + above)ⁿ⁻ᵏ."""
    total, below = arb_poly([]), arb_poly([1])
    for c in reversed(coefficients):
        total, below = total * above + below * c, below * (above + 1)
    found = [c.mid() for c in total.coeffs()]
    return found + [arb(0)] * (len(coefficients) - len(found))

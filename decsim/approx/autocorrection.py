"""Error autocorrection (§§7, 10, 14): measures how coefficient errors cancel in P/Q."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from inspect import signature
from random import Random
from statistics import median_low
from typing import Any

from decsim.approx.analysis.problem import Problem
from decsim.approx.analysis.quality import examine
from decsim.approx.analysis.rational import Rational, Solution
from decsim.approx.fit import Fit
from decsim.approx.methods import METHODS
from decsim.approx.pade.linear_system import solve_system
from decsim.coefficients.forms import horner
from decsim.errors import DecsimError
from decsim.host.typecheck import checked

DEFAULT_DIGITS = 16  # those of the computers of §10
CHECKPOINTS = 401
NEIGHBOURHOOD = 10  # checkpoints left out on each side of a zero of ΔQ
TRIALS = 9


@dataclass(frozen=True)
class Autocorrection:
    """Two solutions of one problem, compared. Figures are the largest at the checkpoints."""

    first: Fit
    second: Fit  # the perturbed solution, judged at the first one's digits
    perturbation: str
    delta_numerator: tuple[Any, ...]  # Δaᵢ = ãᵢ − aᵢ
    delta_denominator: tuple[Any, ...]
    coefficient_shift: Any  # the largest |Δ| of a coefficient
    relative_shift: Any  # the largest |Δ| as a share of its coefficient
    approximant_shift: Any  # |R̃ − R|
    error_approximant: Rational | None  # ΔP/ΔQ; None where ΔQ is zero, as for a polynomial
    error_approximant_error: Any  # |f − ΔP/ΔQ| away from the zeros of ΔQ, or None
    noisy: Rational  # R with independent errors as large as the Δs: the median trial
    noise_shift: Any  # |noisy − R|

    @property
    def gain(self) -> Any:
        """How many times further independent noise moves the approximant."""
        mp = self.first.problem.mp
        return self.noise_shift / self.approximant_shift if self.approximant_shift else mp.inf


@checked
def autocorrect(
    fit: Fit, *, digits: int | None = None, taylor: int | None = None, seed: int = 0
) -> Autocorrection:
    """Solve a fit's problem again, at fewer `digits` or from another `taylor` degree N.

    With neither, it is solved at 16 digits. `seed` chooses the independent noise.
    """
    problem, method, options = fit.problem, METHODS[fit.method], dict(fit.options)
    perturbed, changes = problem, []
    if taylor is not None:
        if "taylor" not in signature(method).parameters:
            raise DecsimError(
                f"the {fit.method} method starts from no Taylor series; perturb its digits instead"
            )
        options["taylor"] = taylor
        changes.append(f"the Taylor series cut at N = {taylor}")
    elif digits is None:
        digits = DEFAULT_DIGITS
    if digits is not None:
        perturbed = replace(problem, digits=digits)
        if digits >= problem.digits:
            raise DecsimError(
                f"a perturbation needs fewer digits than the fit's {problem.digits}, not {digits}"
            )
        changes.append(f"{digits} working digits")
    perturbation = " and ".join(changes)
    try:
        solution = (
            _last_step(fit, perturbed) if fit.method == "remez" else method(perturbed, **options)
        )
    except DecsimError as error:
        raise DecsimError(f"with {perturbation}: {error}") from None
    rational = _with(fit.rational, [problem.mp.convert(c) for c in _listed(solution.rational)])
    second = Fit(problem, fit.method, options, rational, examine(problem, rational, solution.cond))
    return compare(fit, second, perturbation, seed)


def _last_step(best: Fit, problem: Problem) -> Solution:
    """Solve a best approximant's equations (9) again, with its extrema and its error known (§7).

    The exchange itself keeps guard digits, which would hide the effect.
    """
    n, m, mp = problem.num, problem.den, problem.mp
    extrema = best.evidence.extrema[: n + m + 1]
    if len(extrema) <= n + m:
        raise DecsimError("the error has too few extrema for the equations (9); lower the degrees")
    quotient, rows = replace(best.rational, form="general"), []
    for extremum in extrema:
        exact = extremum.x if problem.form == "general" else extremum.x**2
        z, value = mp.mpf(exact), mp.mpf(quotient(exact))
        rows.append([-(z**i) for i in range(n + 1)] + [value * z**j for j in range(m + 1)])
    place, unit = next((j, b) for j, b in enumerate(best.rational.denominator, n + 1) if b)
    unknowns, cond = solve_system(
        problem, rows, {place: unit}, "the equations (9) have no solution"
    )
    return Solution(_with(best.rational, unknowns), cond)


def compare(first: Fit, second: Fit, perturbation: str, seed: int = 0) -> Autocorrection:
    """Measure the effect between two solutions that are normalised alike."""
    problem, rational = first.problem, first.rational
    pairs = list(zip(_listed(rational), _listed(second.rational), strict=True))
    deltas = [moved - c for c, moved in pairs]
    if not any(deltas):
        raise DecsimError(f"no coefficient moves with {perturbation}; perturb the problem more")
    xs = problem.checkpoints(CHECKPOINTS)
    values = [rational(x) for x in xs]

    def shift(other: Rational) -> Any:
        gaps = (abs(other(x) - value) for x, value in zip(xs, values, strict=True))
        return max(problem.mp.inf if problem.mp.isnan(gap) else gap for gap in gaps)

    random = Random(seed)
    trials = [
        _with(rational, [c + (moved - c) * random.gauss() for c, moved in pairs])
        for _ in range(TRIALS)
    ]
    shifts = [shift(trial) for trial in trials]
    delta = _with(rational, deltas)
    quotient = _error_approximant(problem, delta)
    return Autocorrection(
        first,
        second,
        perturbation,
        delta.numerator,
        delta.denominator,
        coefficient_shift=max(map(abs, deltas)),
        relative_shift=max(abs(b - a) / max(abs(a), abs(b)) for a, b in pairs if a != b),
        approximant_shift=shift(second.rational),
        error_approximant=quotient,
        error_approximant_error=quotient and _error_off_poles(problem, quotient, xs),
        noisy=trials[shifts.index(median_low(shifts))],
        noise_shift=median_low(shifts),
    )


def _listed(rational: Rational) -> tuple[Any, ...]:
    return rational.numerator + rational.denominator


def _with(model: Rational, coefficients: Sequence[Any]) -> Rational:
    count = len(model.numerator)
    return Rational(tuple(coefficients[:count]), tuple(coefficients[count:]), model.form)


def _error_approximant(problem: Problem, delta: Rational) -> Rational | None:
    """ΔP/ΔQ. Where b₀ = 1 makes ΔQ zero at 0, the tiny Δa₀ is left out, as after (48)."""
    if not any(delta.denominator):
        return None
    if not delta.denominator[0] and problem.num and problem.low <= 0 <= problem.high:
        return Rational(delta.numerator[1:], delta.denominator[1:], delta.form)
    return delta


def _error_off_poles(problem: Problem, rational: Rational, xs: Sequence[Any]) -> Any:
    below = [horner(rational.denominator, x if problem.form == "general" else x * x) for x in xs]
    errors = []
    for i, x in enumerate(xs):
        near = below[max(i - NEIGHBOURHOOD, 0) : i + NEIGHBOURHOOD + 1]
        if min(near) > 0 or max(near) < 0:
            errors.append(abs(problem.f(x) - rational(x)))
    return max(errors, default=None)

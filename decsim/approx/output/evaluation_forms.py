"""The forms in which an approximant can be evaluated (§13), with exact coefficients.

Each is a function of z, which is x, or x² for an even or odd approximant. Its `evaluate` is written
for any `Arithmetic`, so the same steps give a value or a program.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from decsim.approx.analysis.conversions import exact, to_mpf
from decsim.approx.fit import Fit
from decsim.coefficients.forms import Arithmetic, Jacobi, Polynomial, Powers
from decsim.coefficients.jacobi import continued_fraction
from decsim.errors import DecsimError
from decsim.host.typecheck import checked

_ONE = (Fraction(1),)


@dataclass(frozen=True)
class Chebyshev:
    """Σ aₖTₖ(t) / Σ bₖTₖ(t), with t = (z − middle)/half in [−1, 1], by Clenshaw's scheme.

    No term is halved, and b₀ = 1.
    """

    numerator: Polynomial
    denominator: Polynomial
    middle: Fraction
    half: Fraction

    def evaluate(self, z: Any, on: Arithmetic) -> Any:
        t = z - on.number(self.middle) if self.middle else z
        t = on.let("t", t if self.half == 1 else t / on.number(self.half))
        top = _clenshaw("p", self.numerator, t, on)
        return top if self.denominator == _ONE else top / _clenshaw("q", self.denominator, t, on)


Form = Powers | Chebyshev | Jacobi


@dataclass(frozen=True)
class Factored:
    """A form times q·z − p for each root p/q. Close to a root, this has no cancellation to fear."""

    roots: tuple[Fraction, ...]
    rest: Form

    def evaluate(self, z: Any, on: Arithmetic) -> Any:
        value = self.rest.evaluate(z, on)
        for root in self.roots:
            p, q = (on.number(Fraction(n)) for n in root.as_integer_ratio())
            value = value * ((z if root.denominator == 1 else q * z) - p)
        return value


def value_at(form: Form | Factored, parity: str, x: Any, on: Arithmetic) -> Any:
    """R(x), where `parity` is general, even or odd."""
    value = form.evaluate(x if parity == "general" else on.let("z", x * x), on)
    return x * value if parity == "odd" else value


def powers(fit: Fit) -> Powers:
    rational = fit.rational
    return Powers(tuple(map(exact, rational.numerator)), tuple(map(exact, rational.denominator)))


@checked
def chebyshev(fit: Fit) -> Chebyshev:
    if any(fit.problem.infinite):
        raise DecsimError("the clenshaw scheme needs a finite interval; use horner or jacobi")
    ends = [exact(end) for end in fit.problem.span]
    low, high = sorted(end if fit.rational.form == "general" else end * end for end in ends)
    middle, half, plain = (high + low) / 2, (high - low) / 2, powers(fit)
    top, bottom = (_rebased(side, middle, half) for side in (plain.numerator, plain.denominator))
    unit = next(b for b in bottom if b)
    return Chebyshev(tuple(a / unit for a in top), tuple(b / unit for b in bottom), middle, half)


@checked
def jacobi(fit: Fit) -> Jacobi:
    """The continued fraction, less the terms that are only the noise of the working precision.

    Euclid's algorithm would divide by them, as when an even function is fitted in general form.
    """
    plain, reach = powers(fit), max(abs(exact(end)) for end in fit.problem.span)
    if grading := fit.problem.grading:
        reach = exact(to_mpf(fit.problem.mp, abs(grading.centre) + grading.scale))
    reach **= 1 if fit.rational.form == "general" else 2
    noise = exact(fit.problem.mp.eps**0.75)

    def cleaned(side: Polynomial) -> list[Fraction]:
        sizes = [abs(c) * reach**k for k, c in enumerate(side)]
        return [c * (size > noise * max(sizes)) for c, size in zip(side, sizes, strict=True)]

    head, levels = continued_fraction(cleaned(plain.numerator), cleaned(plain.denominator))
    return Jacobi(head, tuple(levels))


def _rebased(polynomial: Polynomial, middle: Fraction, half: Fraction) -> list[Fraction]:
    """Horner's scheme on Chebyshev series, where 2t·Tₖ = Tₖ₊₁ + T|ₖ₋₁|."""
    series: list[Fraction] = []
    for coefficient in reversed(polynomial):
        product = [*(middle * c for c in series), Fraction(0)]
        for k, c in enumerate(series):
            product[k + 1] += half * c / 2
            product[abs(k - 1)] += half * c / 2
        product[0] += coefficient
        series = product
    return series


def _clenshaw(name: str, series: Polynomial, t: Any, on: Arithmetic) -> Any:
    """Two variables take turns to hold the last two terms of the recurrence."""
    last = before = None
    for k in reversed(range(len(series))):
        value = on.number(series[k])
        if last is not None:
            value = (on.number(Fraction(2)) * t if k else t) * last + value
        if before is not None:
            value = value - before
        last, before = on.let("uv"[k % 2] if k else name, value), last
    return last

"""An approximant: a quotient of polynomials, in general, even or odd form."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from decsim.approx.analysis.conversions import exact, to_ball
from decsim.coefficients.forms import horner

FORMS = ("general", "even", "odd")


@dataclass(frozen=True)
class Rational:
    """P(x)/Q(x), P(x²)/Q(x²) or x·P(x²)/Q(x²), with mpf coefficients in ascending order."""

    numerator: tuple[Any, ...]
    denominator: tuple[Any, ...]
    form: str = "general"

    def __post_init__(self) -> None:
        object.__setattr__(self, "numerator", tuple(self.numerator))
        object.__setattr__(self, "denominator", tuple(self.denominator))

    def __call__(self, x: Any) -> Any:
        """The value at the precision of the coefficients; NaN at a pole."""
        mp = self.denominator[0].context
        x = mp.convert(x)
        z = x if self.form == "general" else x * x
        if not (below := horner(self.denominator, z)):
            return mp.nan
        value = horner(self.numerator, z) / below
        return x * value if self.form == "odd" else value

    def scaled(self, monic: bool) -> tuple[list[Fraction], list[Fraction]]:
        """Exact P and Q, with Q's highest non-zero coefficient 1 if `monic`, or else its lowest."""
        unit = exact([b for b in self.denominator if b][-1 if monic else 0])
        top, bottom = (
            [exact(c) / unit for c in side] for side in (self.numerator, self.denominator)
        )
        return top, bottom

    def balls(self) -> tuple[list[Any], list[Any]]:
        """The coefficients of P and Q as flint's exact balls."""
        return list(map(to_ball, self.numerator)), list(map(to_ball, self.denominator))

    def normalised(self) -> Rational:
        """The same function with b₀ = 1, or, where b₀ is zero, with the lowest other bⱼ = 1."""
        unit = next(b for b in self.denominator if b)
        return Rational(
            tuple(a / unit for a in self.numerator),
            tuple(b / unit for b in self.denominator),
            self.form,
        )


@dataclass(frozen=True)
class Solution:
    """What a method finds: an approximant, and the condition number (25) of the system solved."""

    rational: Rational
    cond: Any = None

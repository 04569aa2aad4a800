"""An approximant as a ROM holds it: exact coefficients, a form and a centre."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from decsim.coefficients.forms import Level
from decsim.coefficients.jacobi import continued_fraction, jacobi_fraction, storey_sizes
from decsim.errors import DecsimError

FORMS = ("general", "even", "odd")
MAX_ORDER = 40  # of the paper's form
MAX_DEGREE = 200  # of P or Q, in any other
MAX_JACOBI_WORK = 30_000  # the order times the bits of its longest coefficient


def is_paper_form(form: str, num: int, den: int, centre: Fraction) -> bool:
    """Whether it is the paper's y·P(y²)/Q(y²), which format 1 and the common block take."""
    return form == "odd" and not centre and 1 <= den <= MAX_ORDER and num <= den


def shifted(polynomial: Sequence[Fraction], by: Fraction) -> tuple[Fraction, ...]:
    """The ascending coefficients of p(t + by), from those of p(t)."""
    result = list(polynomial)
    for lowest in range(len(result) - 1 if by else 0):
        for k in range(len(result) - 2, lowest - 1, -1):
            result[k] += by * result[k + 1]
    return tuple(result)


@dataclass(frozen=True)
class Approximant:
    """R(y) = P(t)/Q(t), P(t²)/Q(t²) or t·P(t²)/Q(t²), by its `form`, where t = y − `centre`.

    Both polynomials ascend, and Q's last coefficient is 1. In the paper's form, which is odd about
    0, each has `order` + 1 coefficients. `jacobi`, `reach` and `sizes` are for that form alone.
    """

    name: str
    numerator: tuple[Fraction, ...]
    denominator: tuple[Fraction, ...]
    stored_jacobi: tuple[Fraction, ...] = ()
    max_rel: Fraction | None = None
    interval: tuple[str, ...] = ()
    form: str = "odd"
    centre: Fraction = Fraction(0)

    @property
    def degrees(self) -> tuple[int, int]:
        return len(self.numerator) - 1, len(self.denominator) - 1

    @property
    def order(self) -> int:
        return max(self.degrees)

    @property
    def is_general(self) -> bool:
        """Whether it is other than the paper's form, and so needs the general block."""
        return not is_paper_form(self.form, *self.degrees, self.centre)

    @property
    def kind(self) -> str:
        """Its shape in words, such as "an even polynomial of degree 4"."""
        num, den = self.degrees
        shape = f"fraction of degrees {num} and {den}" if den else f"polynomial of degree {num}"
        article = "a" if self.form == "general" else "an"
        return f"{article} {self.form} {shape}" + " with a centre" * bool(self.centre)

    def about(self, centre: Fraction) -> Approximant:
        """The same function, of the general form, in powers of y − `centre`."""
        top, bottom = (shifted(p, centre - self.centre) for p in (self.numerator, self.denominator))
        return replace(self, numerator=top, denominator=bottom, centre=centre)

    @cached_property
    def ends(self) -> tuple[Fraction, Fraction] | None:
        """The interval's lower and upper end, to 60 digits; None unless both are finite numbers."""
        import mpmath

        from decsim.functions.endpoints import read_end

        context = mpmath.MPContext()
        context.dps = 60
        try:
            low, high = sorted(Fraction(str(read_end(end, context))) for end in self.interval)
        except (DecsimError, ValueError):
            return None
        return low, high

    @cached_property
    def levels(self) -> list[Level]:
        """(0, A₀), and then each (uₖ, Aₖ), of P/Q = A₀ + u₁/(A₁ + u₂/(A₂ + …))."""
        other = "use another scheme" if self.is_general else "give the key 'jacobi'"
        self._check_jacobi_work(f"round them, or {other}")
        head, levels = continued_fraction(self.numerator, self.denominator)
        return [(Fraction(0), head), *levels]

    @property
    def is_irregular(self) -> bool:
        """Whether it lacks the paper's Jacobi fraction, whose every storey is z + v."""
        return self.is_general or not (self.stored_jacobi or len(self.levels) == self.order + 1)

    @cached_property
    def jacobi(self) -> tuple[Fraction, ...]:
        """c₀, u₁, v₁, u₂, v₂, … of P/Q = c₀ + u₁/(z + v₁ + u₂/(z + v₂ + …))."""
        if self.stored_jacobi:
            return self.stored_jacobi
        self._check_jacobi_work("round them, or give the key 'jacobi'")
        return tuple(jacobi_fraction(self.numerator, self.denominator))

    def _check_jacobi_work(self, advice: str) -> None:
        parts = (part for c in self.numerator + self.denominator for part in c.as_integer_ratio())
        if self.degrees[1] * max(part.bit_length() for part in parts) > MAX_JACOBI_WORK:
            raise DecsimError(
                f"the coefficients of {self.name!r} are too long to derive a Jacobi fraction from; "
                + advice
            )

    @cached_property
    def reach(self) -> Fraction:
        """The greatest z on the interval, with a margin for arguments that were rounded."""
        import mpmath

        from decsim.functions.endpoints import read_end

        if len(self.interval) != 2:
            raise DecsimError(f'{self.name!r} needs its interval, such as interval = ["-1", "1"]')
        context = mpmath.MPContext()
        try:
            ends = [abs(read_end(end, context)) for end in self.interval]
        except DecsimError as error:
            raise DecsimError(f"the interval of {self.name!r} needs real ends: {error}") from None
        if not max(ends):
            raise DecsimError(f"the interval of {self.name!r} needs real ends, not both 0")
        return Fraction(str(max(ends))) ** 2 * Fraction(1001, 1000)

    @cached_property
    def sizes(self) -> list[Fraction]:
        try:
            return storey_sizes(self.jacobi, self.reach)
        except DecsimError as error:
            raise DecsimError(f"no fixed-point form: {error}") from None

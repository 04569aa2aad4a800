"""The errors of an approximant once its constants are rounded to decimals or doubles."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_poly

from decsim.approx.analysis.conversions import MAX_DIGITS, exact, to_decimal
from decsim.approx.analysis.exact_zeros import short_numerator
from decsim.approx.analysis.quality import Evidence
from decsim.approx.analysis.zeros import with_widest_gaps
from decsim.approx.fit import Fit, is_round_off
from decsim.approx.output.evaluation_forms import Factored, Form
from decsim.coefficients.forms import Arithmetic, Powers

EXTRA_DIGITS = (0, 1, 3, 7, 15, 31, 63)  # tried in turn
_QUALITIES = {"max_abs": "q_abs", "max_rel": "q_rel", "max_error": "q"}


def as_written(fit: Fit, form: Form | Factored, write: Callable[[Fraction], Fraction]) -> Fit:
    """The fit that results from replacing each constant c of `form` by `write(c)`."""
    value = form.evaluate(_Quotient(fmpq_poly([0, 1]), fmpq_poly([1])), _Symbolic(write))
    top, bottom = (
        [Fraction(int(c.p), int(c.q)) for c in side.coeffs()] or [Fraction(0)]
        for side in (value.top, value.bottom)
    )
    return fit.with_coefficients(top, bottom)


def keeping_zeros(fit: Fit, form: Form, digits: int) -> Form:
    """The form, with P already rounded if that keeps a rational zero exact at so many digits."""
    if not isinstance(form, Powers) or not any(zero.root for zero in fit.evidence.zeros):
        return form
    short = short_numerator(form.numerator, fit.evidence.zeros, digits)
    return replace(form, numerator=tuple(map(Fraction, short)))


def in_decimals(fit: Fit, forms: Sequence[Form], least: int, figures: int) -> tuple[int, list[Fit]]:
    """The digits that constants need to keep the errors to `figures`, and each form's fit then.

    The length is `least` or more. If none keeps them, it is the first that comes near the best.
    Where the errors are only round-off, more digits would only show it, so it is `least`.
    """
    is_exact = not fit.evidence.max_abs or is_round_off(fit)
    tried = []
    for digits in sorted({min(least + extra, MAX_DIGITS) for extra in EXTRA_DIGITS}):
        fits = [
            as_written(fit, keeping_zeros(fit, form, digits), _rounder(digits)) for form in forms
        ]
        evidence = with_worst_errors(fit.evidence, fits)
        # Where terms cancel, luck can make short constants err far less than is reported.
        is_near = all(each.evidence.max_error >= fit.evidence.max_error * 0.9995 for each in fits)
        if is_exact or (is_near and _keeps(evidence, fit.evidence, figures)):
            return digits, fits
        tried.append((digits, fits, evidence))
    best = tried[-1][2]
    return next((digits, fits) for digits, fits, each in tried if _keeps(each, best, figures))


def with_worst_errors(evidence: Evidence, others: Sequence[Fit]) -> Evidence:
    """The evidence, with its largest errors raised so that they hold for the others too."""
    zeros = with_widest_gaps([evidence.zeros, *(other.evidence.zeros for other in others)])
    changes: dict[str, Any] = {"zeros": zeros}
    for error, quality in _QUALITIES.items():
        own, q = getattr(evidence, error), getattr(evidence, quality)
        if (worst := max(getattr(other.evidence, error) for other in others)) > own:
            changes[error] = worst
            changes[quality] = q * own / worst if q and worst.context.isfinite(worst) else None
    return replace(evidence, **changes)


def _keeps(new: Evidence, old: Evidence, figures: int) -> bool:
    def shown(error: Any) -> Any:
        finite = error.context.isfinite(error)
        return to_decimal(exact(error), figures, ROUND_CEILING) if finite else float("inf")

    return all(shown(getattr(new, error)) <= shown(getattr(old, error)) for error in _QUALITIES)


def _rounder(digits: int) -> Callable[[Fraction], Fraction]:
    return lambda value: Fraction(to_decimal(value, digits))


@dataclass(frozen=True)
class _Quotient:
    """An exact quotient of polynomials in z."""

    top: Any
    bottom: Any

    def __add__(self, other: _Quotient) -> _Quotient:
        top = self.top * other.bottom + other.top * self.bottom
        return _Quotient(top, self.bottom * other.bottom)

    def __sub__(self, other: _Quotient) -> _Quotient:
        return self + _Quotient(-other.top, other.bottom)

    def __mul__(self, other: _Quotient) -> _Quotient:
        return _Quotient(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: _Quotient) -> _Quotient:
        top, bottom = self.top * other.bottom, self.bottom * other.top
        unit = next(b for b in bottom.coeffs() if b)
        return _Quotient(top / unit, bottom / unit)


@dataclass(frozen=True)
class _Symbolic(Arithmetic):
    """Arithmetic that multiplies a form out."""

    write: Callable[[Fraction], Fraction]

    def number(self, value: Fraction) -> _Quotient:
        return _Quotient(fmpq_poly([fmpq(*self.write(value).as_integer_ratio())]), fmpq_poly([1]))

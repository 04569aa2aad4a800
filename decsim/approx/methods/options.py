"""Checks of the values that users give to the methods' options."""

from typing import Any

from decsim.approx.problem import MAX_END, Problem
from decsim.errors import DecsimError
from decsim.functions.formula import Formula


def real(problem: Problem, given: Any, what: str) -> Any:
    """A number or a constant formula, at the working digits."""
    value = Formula(str(given), ())(context=problem.mp) if isinstance(given, str | float) else given
    try:
        value = +problem.mp.convert(value)
    except (TypeError, ValueError):
        value = problem.mp.nan
    if not problem.mp.isfinite(value) or problem.mp.im(value):
        raise DecsimError(f"{what} must be a finite real number, not {given}")
    if abs(value) > MAX_END:
        raise DecsimError(f"{what} must lie within ±{MAX_END}, not {given}")
    return value


def whole(given: Any, least: int, most: int, what: str) -> int:
    if not isinstance(given, int) or not least <= given <= most:
        raise DecsimError(f"{what} must be a whole number from {least} to {most}, not {given}")
    return given

"""The `decimal` context in which the library works, whatever the calling program has set."""

from collections.abc import Callable
from decimal import (
    MAX_EMAX,
    MIN_EMIN,
    ROUND_HALF_EVEN,
    Context,
    DivisionByZero,
    InvalidOperation,
    Overflow,
    localcontext,
)
from functools import wraps
from typing import ParamSpec, TypeVar

Parameters = ParamSpec("Parameters")
Value = TypeVar("Value")


def wide_context(digits: int, rounding: str = ROUND_HALF_EVEN) -> Context:
    """A `decimal` context that neither overflows nor underflows.

    Every field is given, as one left out would come from the program's `decimal.DefaultContext`.
    """
    traps = [DivisionByZero, InvalidOperation, Overflow]
    return Context(digits, rounding, MIN_EMIN, MAX_EMAX, capitals=1, clamp=0, flags=[], traps=traps)


_OWN = wide_context(28)


def in_own_context(function: Callable[Parameters, Value]) -> Callable[Parameters, Value]:
    """Run a function with `decimal`'s usual settings, and leave the caller's context untouched."""

    @wraps(function)
    def wrapped(*args: Parameters.args, **keywords: Parameters.kwargs) -> Value:
        with localcontext(_OWN):
            return function(*args, **keywords)

    return wrapped

"""What the built-in records have in common."""

from collections.abc import Callable
from decimal import Decimal
from operator import methodcaller
from typing import Any

from decsim.functions import flint_functions
from decsim.functions.record import ELEMENTARY_BITS, Form, Function, Limit, Region

BELOW_X, ABOVE_X = Limit(Region.SMALL, None), Limit(Region.SMALL, None, above=True)


def library(name: str) -> Form:
    """The form that calls mpmath's or numpy's function of this name."""
    return lambda module, *args: getattr(module, name)(*args)


def named(name: str, **fields: Any) -> Function:
    """A record whose mpmath and flint forms are by default those of the same name."""
    return Function(name, **{"mpmath": library(name), "flint": methodcaller(name), **fields})


def by_identity(name: str, identity: Form, **fields: Any) -> Function:
    """The record of a function that flint has for balls, while a series needs the identity."""
    flint = flint_functions.method_or(name, identity)
    return named(name, flint=flint, max_bits=(ELEMENTARY_BITS,), **fields)


def only_at(point: int, value: int) -> Callable[[Decimal], int | None]:
    """The `exact` form of a function with one rational point."""
    return lambda x: value if x == point else None

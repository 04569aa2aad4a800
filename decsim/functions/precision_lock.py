"""A lock for flint and mpmath, whose state belongs to the whole process.

flint has one precision and one length of series for all threads. mpmath has contexts, but they
share its unguarded caches of constants, and a user's callable reads the global one.
"""

import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

FLINT_LOCK = threading.RLock()

_Found = TypeVar("_Found")


class NoFiniteBall(Exception):
    """At this precision there is no finite ball, and the value may or may not exist."""


def settled(
    attempt: Callable[[], _Found], is_settled: Callable[[_Found], object], bits: Iterable[int]
) -> _Found | None:
    """Work at each precision in turn, until a result is settled. Returns the last one, if any."""
    from flint import ctx

    found = None
    with FLINT_LOCK:  # not `workprec`, which costs more than most values
        before = ctx.prec
        try:
            for ctx.prec in bits:
                try:
                    if is_settled(found := attempt()):
                        break
                except NoFiniteBall:
                    pass
        finally:
            ctx.prec = before
    return found


@contextmanager
def workprec(bits: int, terms: int | None = None) -> Iterator[None]:
    """Lock flint's global context, and set its precision and series length for the block."""
    from flint import ctx

    with FLINT_LOCK:
        before = ctx.prec, ctx.cap
        try:
            ctx.prec, ctx.cap = bits, ctx.cap if terms is None else terms
            yield
        finally:
            ctx.prec, ctx.cap = before

"""A lock for flint and mpmath, whose state belongs to the whole process.

flint has one precision and one length of series for all threads. mpmath has contexts, but they
share its unguarded caches of constants, and a user's callable reads the global one.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

FLINT_LOCK = threading.RLock()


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

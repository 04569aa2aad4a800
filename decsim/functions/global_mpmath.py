"""The precision of mpmath's global context, raised for one thread alone.

A user's function, such as `lambda x: mpmath.erf(x)`, takes its precision from that context. mpmath
has one for the whole process, so to set it would change what other threads compute meanwhile.
"""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

import mpmath

from decsim.functions.precision_lock import FLINT_LOCK

_own = threading.local()  # has the precision of the thread that holds the lock


@contextmanager
def global_precision(bits: int) -> Iterator[None]:
    """Within the block, this thread finds `mpmath.mp` at so many bits. Others find it unchanged."""
    with FLINT_LOCK, ExitStack() as stack:
        if threading.active_count() > 1 and not vars(_own):
            stack.enter_context(_split(mpmath.mp))
        stack.enter_context(mpmath.workprec(bits))
        yield


@contextmanager
def _split(mp: Any) -> Iterator[None]:
    """mpmath keeps its precision in two attributes, and in a list that its numbers share."""
    kind, shared = mp.__class__, mp._prec_rounding
    vars(_own).update(_prec=mp._prec, _dps=mp._dps, pair=list(shared))

    def share(pair: Any) -> None:
        mp._prec_rounding = pair
        for number in mp.mpf, mp.mpc, mp.constant:
            number._ctxdata[2] = pair

    try:
        mp.__class__ = _per_thread_class(kind)
        share(_PerThreadPair(shared))
        yield
    finally:
        share(shared)
        mp.__class__ = kind
        vars(_own).clear()


class _PerThreadPair:
    """The precision and the rounding."""

    def __init__(self, shared: list[Any]) -> None:
        self._shared = shared

    def __iter__(self) -> Iterator[Any]:
        return iter(getattr(_own, "pair", self._shared))

    def __getitem__(self, place: int) -> Any:
        return getattr(_own, "pair", self._shared)[place]

    def __setitem__(self, place: int, value: Any) -> None:
        getattr(_own, "pair", self._shared)[place] = value


@cache
def _per_thread_class(kind: type) -> type:
    def attribute(name: str) -> property:
        return property(
            lambda mp: (vars(_own) or vars(mp))[name],
            lambda mp, value: (vars(_own) or vars(mp)).__setitem__(name, value),
        )

    return type(kind.__name__, (kind,), {name: attribute(name) for name in ("_prec", "_dps")})

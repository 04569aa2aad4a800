"""The time limit of a fit, and reports of its progress.

The limit only ever ends the work with an error. No decision depends on the clock, so a result that
is returned is the same under any limit.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from decsim.errors import DecsimError

DEFAULT_SECONDS = 120
REPORT_INTERVAL = 0.25  # seconds

Progress = Callable[[float, float, str], None]  # the seconds spent, their limit, and the stage


class TimeLimitError(DecsimError):
    """A fit did not end within its time limit."""


class _Expired(BaseException):
    """Ends the work. It is no `Exception`, lest a handler take it for one failed attempt."""


@dataclass
class _Timer:
    start: float
    seconds: float
    progress: Progress | None
    next_check: float
    stage: str = "reading the problem"
    detail: str = ""


_TIMER: ContextVar[_Timer | None] = ContextVar("timer", default=None)


@contextmanager
def limited_time(seconds: float | None = None, progress: Progress | None = None) -> Iterator[None]:
    """Limit the time of the block. Within another such block, the outer limit holds instead."""
    if seconds is not None and not seconds > 0:
        raise DecsimError(f"the time limit must be a number of seconds above 0, not {seconds:g}")
    if _TIMER.get():
        yield
        return
    now, seconds = time.monotonic(), float(seconds or DEFAULT_SECONDS)
    timer = _Timer(now, seconds, progress, now + min(seconds, REPORT_INTERVAL))
    token = _TIMER.set(timer)
    try:
        yield
    except _Expired:
        detail = f" ({timer.detail})" if timer.detail else ""
        raise TimeLimitError(
            f"the time limit of {seconds:g} s ran out while {timer.stage}{detail}; "
            "raise --time-limit, or try lower degrees or a shorter interval"
        ) from None
    finally:
        _TIMER.reset(token)


def check_time() -> None:
    """End the work if its time is up. It is cheap enough for inner loops."""
    if (timer := _TIMER.get()) is None or (now := time.monotonic()) < timer.next_check:
        return
    if now >= (end := timer.start + timer.seconds):
        raise _Expired
    timer.next_check = min(now + REPORT_INTERVAL, end)
    if timer.progress:
        timer.progress(now - timer.start, timer.seconds, timer.stage)


def report_stage(stage: str) -> None:
    """Name the work that begins, in words that follow "while"."""
    if timer := _TIMER.get():
        timer.stage, timer.detail = stage, ""
        check_time()


def report_detail(detail: str) -> None:
    """Say how far the present stage has got, for the error if the time runs out."""
    if timer := _TIMER.get():
        timer.detail = detail
        check_time()

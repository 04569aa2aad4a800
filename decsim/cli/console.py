"""The terminal: results go to standard output, notices and progress to standard error."""

import io
import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import timedelta
from math import inf
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from decsim.library.reports import Report

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_WARM_UP = 2  # seconds of work from which its speed can be told


def prepare_streams() -> None:
    """Files and pipes get UTF-8. A terminal keeps its own, and replaces what that lacks.

    What is written to a stream that the caller has closed is dropped.
    """
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, io.StringIO())
    for stream, errors in (sys.stdout, "replace"), (sys.stderr, "backslashreplace"):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors=errors)


def show(text: str) -> None:
    """Print a result at once, so that a program that feeds a batch gets each answer."""
    print(_escape_controls(text), flush=True)


def show_report(report: "Report", json: bool, csv: bool = False) -> None:
    """Print a report in the form that the options ask for."""
    show(report.to_json() if json else report.to_csv() if csv else report.to_text())


def notify(text: str) -> None:
    """Print a notice, a warning or an error."""
    print(_escape_controls(text), file=sys.stderr, flush=True)


def notice(text: str, place: str = "decsim") -> None:
    """Print something that users should know, though the work goes on."""
    notify(f"{place}: notice: {text}")


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Yield a function that takes the work done and its total. Only a terminal sees the bar."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich import progress
    from rich.console import Console

    with progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TextColumn("{task.completed:,.0f} done{task.fields[left]}"),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task, estimate = bar.add_task(label, total=None, left=""), TimeLeft()

        def report(done: int, total: int) -> None:
            left = estimate.update(done, total, time.monotonic())
            text = "" if left is None else f", {timedelta(seconds=round(left))} left"
            bar.update(task, completed=done, total=total, left=text)

        yield report


@contextmanager
def time_bar() -> Iterator[Callable[[float, float, str], None]]:
    """Yield a function that takes the seconds spent, their limit, and the stage of the work.

    Only a terminal sees the bar, and only after the first second.
    """
    with ExitStack() as stack:
        bars: list[Any] = []

        def report(spent: float, limit: float, stage: str) -> None:
            if spent < 1 or not sys.stderr.isatty():
                return
            if not bars:
                from rich import progress
                from rich.console import Console

                bar = progress.Progress(
                    progress.BarColumn(20),
                    progress.TextColumn("{task.description}", markup=False),
                    console=Console(stderr=True),
                    transient=True,
                    redirect_stdout=False,
                )
                bars.extend((stack.enter_context(bar), bar.add_task("", total=None)))
            bar, task = bars
            text = f"{spent:.0f} of at most {limit:g} s: {stage}"
            bar.update(
                task, completed=spent, total=limit if limit < inf else None, description=text
            )

        yield report


class TimeLeft:
    """An estimate from the mean speed so far.

    The clock starts at the first advance, which leaves out the start of workers and the work of an
    earlier run. Results come in bursts, so there is no estimate until the speed has settled.
    """

    def __init__(self) -> None:
        self._marks: list[tuple[int, float]] = []  # the first report, and the first advance

    def update(self, done: int, total: int, now: float) -> float | None:
        if not self._marks or (len(self._marks) == 1 and done > self._marks[0][0]):
            self._marks.append((done, now))
        before, start = self._marks[-1]
        if now - start < _WARM_UP or done <= before:
            return None
        return (now - start) * (total - done) / (done - before)


def _escape_controls(text: str) -> str:
    """Spell out the control characters in users' text, which a terminal would obey."""
    return _CONTROL.sub(lambda found: f"\\x{ord(found[0]):02x}", text)

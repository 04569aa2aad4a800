"""The terminal: results go to standard output, notices and progress to standard error."""

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def show(text: str) -> None:
    """Print a result at once, so that another program can converse with a batch."""
    print(_inert(text), flush=True)


def notify(text: str) -> None:
    """Print a notice, a warning or an error."""
    print(_inert(text), file=sys.stderr, flush=True)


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
        progress.TextColumn("{task.completed:,.0f} done,"),
        progress.TimeRemainingColumn(),
        progress.TextColumn("left"),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as bar:

        def report(done: int, total: int) -> None:
            # Work that was done before the first report must not count towards the speed.
            if not bar.task_ids:
                bar.add_task(label, total=total, completed=done)
            bar.update(bar.task_ids[0], completed=done)

        yield report


def _inert(text: str) -> str:
    """Spell out the control characters in users' text, which a terminal would obey."""
    return _CONTROL.sub(lambda found: f"\\x{ord(found[0]):02x}", text)

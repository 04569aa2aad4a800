"""A request to terminate unwinds the stack, as Ctrl-C does.

So checkpoints are saved, workers and outside programs are ended, and temporary files are removed.
"""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

_TERMINATING = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


@contextmanager
def exit_on_termination() -> Iterator[None]:
    """Turn SIGTERM and SIGHUP into `SystemExit`, unless they are ignored, as under nohup."""
    with ExitStack() as restore:
        if threading.current_thread() is threading.main_thread():
            for number in _TERMINATING:
                if signal.getsignal(number) is signal.SIG_DFL:
                    restore.callback(signal.signal, number, signal.signal(number, _exit))
        yield


def _exit(number: int, frame: object) -> None:
    # `timeout` sends its signal twice, and the second must not cut the cleaning up short.
    error = sys.exception()
    while error and not isinstance(error, SystemExit):
        error = error.__context__
    if error is None:
        sys.exit(128 + number)  # what a shell reports for a program that the signal ends

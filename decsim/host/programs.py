"""Running an outside program so that an interruption leaves none of its processes or files."""

import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path


def run_process(command: list[str], folder: Path | None) -> subprocess.CompletedProcess[str]:
    """Run a command to its end. It works in `folder`, and keeps its temporary files there too."""
    with subprocess.Popen(
        command,
        cwd=folder,
        env=os.environ | ({"TMPDIR": str(folder.absolute())} if folder else {}),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as process:
        try:
            printed, _ = process.communicate()
        except BaseException:
            if sys.platform == "linux" and process.poll() is None:
                _kill_tree(process.pid)
            process.kill()
            raise
    return subprocess.CompletedProcess(command, process.returncode, printed)


def _kill_tree(pid: int) -> None:
    """Kill a process and its descendants, such as Verilator's make and compilers.

    They have no process group of their own, since a signal to ours must still reach them.
    """
    with suppress(OSError):
        os.kill(pid, signal.SIGSTOP)  # so that it starts no more
        for child in list(_children(pid)):
            _kill_tree(child)
        os.kill(pid, signal.SIGKILL)


def _children(pid: int) -> Iterator[int]:
    for name in filter(str.isdecimal, os.listdir("/proc")):
        with suppress(OSError):
            if f"\nPPid:\t{pid}\n".encode() in Path("/proc", name, "status").read_bytes():
                yield int(name)

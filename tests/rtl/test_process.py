"""An interrupted program leaves neither its own children nor its temporary files."""

import os
import signal
import sys

import pytest

from decsim.cli.signals import exit_on_termination
from decsim.errors import DecsimError
from decsim.host.programs import run, run_process

# Its child holds a named pipe open for as long as it lives.
PROGRAM = f"""
import os, subprocess, sys, tempfile, time
tempfile.mkdtemp(prefix="litter")
sleep = [sys.executable, "-c", "import time; time.sleep(20); print('alive')"]
child = subprocess.Popen(sleep, stdout=open("pipe", "w"))
time.sleep(0.1)
os.kill(os.getppid(), {signal.SIGTERM:d})
child.wait()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="descendants are found through /proc")
def test_an_interrupted_program_leaves_nothing_outside_its_folder(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)) as pipe:
        with pytest.raises(SystemExit), exit_on_termination():
            run_process([sys.executable, "-c", PROGRAM], tmp_path)
        os.set_blocking(pipe.fileno(), True)
        assert pipe.read() == ""
    assert len(list(tmp_path.glob("litter*"))) == 1


TRACEBACK = 'Traceback (most recent call last):\n  File "x.py", line 1\nOSError: no room\n'


def test_a_traceback_of_amaranths_yosys_is_not_quoted(monkeypatch):
    from amaranth.back import verilog

    from decsim.rtl.export.verilog import convert

    def fail(*args, **keywords):
        raise verilog.YosysError(TRACEBACK)

    monkeypatch.setattr(verilog, "convert", fail)
    with pytest.raises(DecsimError, match=r"^Amaranth's Yosys failed: OSError: no room$"):
        convert(None, "top")


def test_a_program_that_crashes_gives_its_last_word():
    with pytest.raises(DecsimError, match=r"exit status 1: ZeroDivisionError: division by zero$"):
        run(sys.executable, "-c", "1/0")

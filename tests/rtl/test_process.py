"""An interrupted program leaves neither its own children nor its temporary files."""

import os
import signal
import sys

import pytest

from decsim.cli.signals import exit_on_termination
from decsim.host.programs import run_process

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

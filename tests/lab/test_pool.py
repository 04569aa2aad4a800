"""Workers are stand-ins for this process, and leave nothing behind."""

import os
import subprocess
import sys
import tempfile
import warnings
from contextlib import closing

import pytest

from decsim.errors import DecsimError, Notice
from decsim.host.pool import Pool

# A script with no `if __name__` guard. Its worker's tool holds standard error open while it lives.
PARENT = """
import subprocess, sys
from decsim.host.pool import Pool
tool = "import sys, time; print('under way', file=sys.stderr, flush=True); time.sleep(600)"
Pool(1).submit(subprocess.call, [sys.executable, "-c", tool])()
"""


def test_a_workers_life():
    with closing(Pool(1)) as pool:
        assert pool.submit(os.write, 1, b"a library prints")() == 16
        assert pool.submit(os.read, 0, 1)() == b""
        with pytest.warns(Notice, match="^mind$"):
            pool.submit(warnings.warn, Notice("mind"))()
        with pytest.raises(ZeroDivisionError):
            pool.submit(divmod, 1, 0)()
        litter = pool.submit(tempfile.mkdtemp)()
        assert os.path.isdir(litter)
        for _ in range(2):
            with pytest.raises(DecsimError, match=r"died \(exit status 7\)"):
                pool.submit(os._exit, 7)()
    assert not os.path.exists(litter)


def test_workers_that_cannot_start(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "gone"))
    with pytest.raises(DecsimError, match="cannot start 2 worker processes"):
        Pool(2)


def test_a_busy_worker_and_its_tool_end_with_a_killed_parent(tmp_path):
    (script := tmp_path / "parent.py").write_text(PARENT)
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    with subprocess.Popen([sys.executable, script], stderr=subprocess.PIPE, env=environment) as it:
        try:
            assert it.stderr.readline().strip() == b"under way"
        finally:
            it.kill()
        assert it.communicate(timeout=30)[1] == b""
    assert list(tmp_path.iterdir()) == [script]

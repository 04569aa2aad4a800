"""The command among processes: with no home, behind a legacy code page, or told to terminate."""

import json
import os
import pwd
import signal
import subprocess
import sys
import time

import pytest

from decsim.cli.signals import exit_on_termination

DECSIM = [sys.executable, "-m", "decsim"]


@pytest.mark.slow
def test_with_no_home_there_is_no_cache(decsim, monkeypatch):
    from decsim.host.cache import cached

    for name in "HOME", "XDG_CACHE_HOME", "DECSIM_CACHE":
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(pwd, "getpwuid", {}.__getitem__)
    assert [cached("kind", "key", make) for make in (lambda: b"1", lambda: b"2")] == [b"1", b"2"]
    assert decsim("sweep add --count 5 --set digits=9").status == 0
    assert os.listdir() == []


@pytest.mark.parametrize(("line", "text"), [("trace add 1 2", "█"), ("run sin √2", "√2")])
def test_pipes_get_utf8_whatever_the_code_page(line, text):
    environment = os.environ | {"PYTHONIOENCODING": "cp1252", "PYTHONUTF8": "1"}
    done = subprocess.run([*DECSIM, *line.split()], env=environment, capture_output=True)
    assert text in (done.stdout + done.stderr).decode()


def test_sigterm_saves_the_checkpoint_and_leaves_nothing_else(tmp_path):
    (scratch := tmp_path / "scratch").mkdir()
    line = "sweep add --count 1e5 --engine reference --jobs 2 --checkpoint kept.json"
    environment = os.environ | {"TMPDIR": str(scratch)}
    # The workers share this standard error, so it closes only when all have ended.
    with subprocess.Popen(
        [*DECSIM, *line.split()], cwd=tmp_path, env=environment, stderr=subprocess.PIPE
    ) as sweep:
        try:
            while sweep.poll() is None and not any(scratch.glob("decsim-*")):
                time.sleep(0.01)
            sweep.terminate()
            assert (sweep.communicate(timeout=60)[1], sweep.returncode) == (b"", 143)
        finally:
            sweep.kill()
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["kept.json", "scratch"]
    assert "add" in json.loads((tmp_path / "kept.json").read_text())["sweeps"]


def test_a_second_sigterm_does_not_cut_the_cleaning_up_short():
    cleaned = False
    with pytest.raises(SystemExit, match="143"), exit_on_termination():
        try:
            signal.raise_signal(signal.SIGTERM)
        finally:
            signal.raise_signal(signal.SIGTERM)
            cleaned = True
    assert cleaned and signal.getsignal(signal.SIGTERM) is signal.SIG_DFL


def test_nohup_is_respected():
    before = signal.signal(signal.SIGHUP, signal.SIG_IGN)
    try:
        with exit_on_termination():
            assert signal.getsignal(signal.SIGHUP) is signal.SIG_IGN
    finally:
        signal.signal(signal.SIGHUP, before)

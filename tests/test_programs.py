"""The plugin that gives each test its PATH, tried on a suite and programs of its own."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import vectors

SUITE = """
import shutil, subprocess, pytest

AT_IMPORT = shutil.which("outer")

@pytest.fixture(scope="module")
def printed():
    return subprocess.check_output(["outer"], text=True)

@pytest.mark.needs("outer")
def test_declared(printed):
    assert (printed, shutil.which("inner")) == ("inner ran\\n", None)

def test_undeclared():
    assert (AT_IMPORT, shutil.which("outer")) == (None, None)

@pytest.fixture(scope="session")
def unreachable():
    raise SystemExit("a fixture ran")

@pytest.mark.needs("outer", "absent")
def test_missing(unreachable):
    pass
"""


@pytest.mark.parametrize(
    ("ci", "options", "tally", "reason"),
    [
        ("", [], "2 passed, 1 skipped", "not installed: absent"),
        ("1", [], "2 passed, 1 error", "not installed: absent, and CI is set"),
        ("1", ["--hide-programs"], "1 passed, 2 skipped", "hidden: absent, outer"),
    ],
)
def test_a_test_sees_what_it_declares(ci, options, tally, reason, tmp_path):
    for name, body in {"outer": "inner", "inner": "echo inner ran"}.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o700)
    (tmp_path / "test_suite.py").write_text(SUITE)
    environment = os.environ | {
        "CI": ci,
        "PATH": str(tmp_path),
        "PYTHONPATH": str(Path(__file__).parent),
        "PYTEST_ADDOPTS": "",
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
    }
    command = [sys.executable, "-m", "pytest", "-p", "programs", "-qrs", "--color=no", *options]
    said = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert re.search(f"^{tally} in ", said.stdout, re.MULTILINE), said.stdout
    assert reason in said.stdout


@pytest.mark.parametrize(("ci", "ending"), [("", pytest.skip), ("1", pytest.fail)])
def test_an_absent_outside_suite_is_a_failure_under_ci(ci, ending, monkeypatch, tmp_path):
    monkeypatch.setenv("CI", ci)
    monkeypatch.setitem(vectors.OUTSIDE, "dectest.tsv", tmp_path)
    with pytest.raises((pytest.skip.Exception, pytest.fail.Exception), match="absent") as caught:
        vectors.rows("dectest.tsv")
    assert caught.type is ending.Exception

"""A pytest plugin: a test finds on its PATH the programs that it declares, and no others.

    @pytest.mark.needs("gcc", "gfortran")

Fixtures of any scope run with the PATH of the test that first asks for them. A test whose program
is missing is skipped, or fails under CI. With --hide-programs every such test is skipped.
"""

import os
import shlex
import shutil
import sysconfig
import tempfile
from functools import cache
from pathlib import Path

import pytest

MACHINE_PATH = os.pathsep.join([*os.get_exec_path(), sysconfig.get_path("scripts")])
OTHER_NAMES = {"chromium": ["chromium-browser"]}
SHELLS = {"sh", "bash", "env"}  # these run the test's own commands, so they keep the test's PATH
FOLDER = pytest.StashKey[Path]()


def unavailable(reason):
    """Skip the test, or fail it under CI, which must run them all."""
    if os.environ.get("CI"):
        pytest.fail(f"{reason}, and CI is set", pytrace=False)
    pytest.skip(reason)


def pytest_addoption(parser):
    parser.addoption(
        "--hide-programs", action="store_true", help="run as if no outside program were installed"
    )


def pytest_configure(config):
    config.addinivalue_line("markers", "needs(*programs): the outside programs that a test runs")
    folder = tempfile.TemporaryDirectory(prefix="decsim-programs-")
    config.add_cleanup(folder.cleanup)
    config.stash[FOLDER] = Path(folder.name)


@pytest.hookimpl(wrapper=True)
def pytest_collection(session):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PATH", _path(session.config, []))
        return (yield)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PATH", _path(item.config, filter(_find, _declared(item))))
        return (yield)


def pytest_collection_modifyitems(config, items):
    """Skip by a mark, so that the report names the test's place and not this file."""
    hidden = config.getoption("--hide-programs")
    for item in items:
        if hidden and _declared(item):
            item.add_marker(pytest.mark.skip(f"hidden: {', '.join(_declared(item))}"))
        elif (reason := _absence(item)) and not os.environ.get("CI"):
            item.add_marker(pytest.mark.skip(reason))


def pytest_runtest_setup(item):
    """This runs after skip marks are heeded, and before any fixture."""
    if reason := _absence(item):
        unavailable(reason)


def _declared(item):
    return sorted({program for mark in item.iter_markers("needs") for program in mark.args})


def _absence(item):
    missing = [program for program in _declared(item) if not _find(program)]
    return f"not installed: {', '.join(missing)}" if missing else None


@cache
def _find(program):
    names = program, *OTHER_NAMES.get(program, ())
    found = (shutil.which(name, path=MACHINE_PATH) for name in names)
    return next((os.path.abspath(path) for path in found if path), None)


def _path(config, programs):
    """A folder for each program. An empty PATH would mean the working directory."""
    root = config.stash[FOLDER]
    folders = [_launcher(root, program).parent for program in programs]
    return os.pathsep.join(map(str, folders or [root / "none"]))


@cache
def _launcher(root, program):
    """It gives the program the machine's PATH, where gcc finds its linker and Yosys its ABC."""
    launcher = root / program / program
    launcher.parent.mkdir()
    if program in SHELLS:
        launcher.symlink_to(_find(program))
    else:
        path, real = shlex.quote(MACHINE_PATH), shlex.quote(_find(program))
        launcher.write_text(f'#!/bin/sh\nPATH={path} exec {real} "$@"\n', encoding="utf-8")
        launcher.chmod(0o700)
    return launcher

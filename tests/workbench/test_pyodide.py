"""The library under Pyodide, where numpy's default integer and its indices have 32 bits."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from decsim.library.workbench.assets import built_assets

pytestmark = [pytest.mark.workbench, pytest.mark.needs("node")]

HERE = Path(__file__).parent


def printed(*words):
    done = subprocess.run(words, cwd=HERE, capture_output=True, encoding="utf-8")
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def with_rough_means(fields):
    """A mean error is of screened values, and the host may screen with a longer float."""
    means = "mean_abs", "mean_rel", "mean_ulp"
    return fields | {key: pytest.approx(fields[key], rel=0.02) for key in means if fields.get(key)}


@pytest.mark.parametrize("digits", ["7", "10", "16", "34"])
def test_sweeps_profiles_bounds_and_tests_report_as_on_this_host(digits):
    built_assets()
    here = printed(sys.executable, "lab_reports.py", digits)
    there = printed("node", "pyodide.mjs", "lab_reports.py", digits)
    assert json.loads(there) == json.loads(here, object_hook=with_rough_means)

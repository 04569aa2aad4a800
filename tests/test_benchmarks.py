"""The comparison of benchmarks with their kept results. Nothing here is timed."""

import importlib
import json
from pathlib import Path

import pytest


@pytest.fixture
def runner(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[1] / "tools" / "bench")
    return importlib.import_module("all")


def test_a_ratio_that_has_fallen_or_gone_is_marked(runner):
    rows = runner.compared({"a": 2.0, "b": 2.0, "c": 1.0}, {"a": 1.4, "b": 1.9, "d": 3.0})
    assert {row[0]: row[-2:] for row in rows} == {
        "a": ["-30%", "SLOWER"],
        "b": ["-5%", ""],
        "c": ["-", "missing"],
        "d": ["-", ""],
    }


def test_every_benchmark_has_kept_results(runner):
    assert sorted(json.loads(runner.KEPT.read_text())) == runner.BENCHMARKS

"""The time limit and the reports of progress, on a clock that the test drives."""

import sys
from itertools import count
from types import SimpleNamespace

import pytest

from decsim.approx import fit
from decsim.cli.console import time_bar
from decsim.errors import DecsimError
from decsim.host import time_limit


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    """Each reading takes a hundredth of a second."""
    monkeypatch.setattr(time_limit, "time", SimpleNamespace(monotonic=count(0, 0.01).__next__))


def test_a_fit_reports_until_its_time_is_up():
    reports = []
    with pytest.raises(time_limit.TimeLimitError, match="limit of 3 s ran out while sampling"):
        fit("exp(x)", 0, 1, num=2, den=2, time_limit=3, progress=lambda *r: reports.append(r))
    spent, limits, stages = zip(*reports, strict=True)
    assert list(spent) == sorted(spent)
    assert 2.5 < spent[-1] < 3
    assert set(limits) == {3}
    assert stages[-1] == "sampling the function for degrees (2, 2)"


def test_a_search_does_not_take_the_limit_for_one_failed_fit():
    with pytest.raises(time_limit.TimeLimitError, match=r"^the time limit of 3 s ran out"):
        fit("exp(x)", 0, 1, max_error=1e-9, time_limit=3)


def test_the_limit_is_two_minutes_by_default(monkeypatch):
    monkeypatch.setattr(time_limit.time, "monotonic", count().__next__)
    with pytest.raises(time_limit.TimeLimitError, match="limit of 120 s"):
        fit("exp(x)", 0, 1, num=2, den=2)


@pytest.mark.parametrize("seconds", [0, -1, float("nan")])
def test_a_limit_must_be_positive(seconds):
    with pytest.raises(DecsimError, match="seconds above 0"):
        fit("x", 0, 1, num=1, den=0, time_limit=seconds)


@pytest.mark.parametrize("is_terminal", [True, False])
def test_only_a_terminal_sees_the_bar(capsys, monkeypatch, is_terminal):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    with time_bar() as report:
        report(2, 120, "solving")
    assert ("2 of at most 120 s: solving" in capsys.readouterr().err) == is_terminal

"""The Check view, on a teacher's files. Each tab starts Python, so a test follows a whole visit."""

import json

import pytest
from click.testing import CliRunner
from playwright.sync_api import expect

from decsim.cli.app import app

pytestmark = [pytest.mark.workbench, pytest.mark.needs("chromium", "node")]

SOURCE = """\
.entry square(X)
.computes "x*x", 1, 3
        compare X, 0    | goto .zero if zero
        fmul    X, X, X
        goto    round
.zero:  return
"""
TESTS = "square 2 -> 4\nsquare 1.5 -> 2.5\n"


def test_reports_equal_the_command_lines(visit, publish, check_accessibility, tmp_path):
    (source := tmp_path / "square.uasm").write_text(SOURCE)
    (tests := tmp_path / "square.test").write_text(TESTS)

    def command(*words):
        return json.loads(CliRunner().invoke(app, [*words, "--json", f"--load={source}"]).stdout)

    def figure(report, name):
        return tab.locator(f'#{report}-report [data-name="{name}"] b')

    tab = visit(publish(load=source, tests=tests))
    expect(tab.locator("#file-name")).to_have_text("square.uasm")
    tab.get_by_role("link", name="Check").click()
    tab.click("#tests-run")
    due = command("test", str(tests))
    expect(figure("tests", "Cases")).to_have_text("1 passed, 1 failed")
    expect(figure("tests", "Covered")).to_have_text(f"{due['coverage']['percent']:g}%")
    expect(tab.locator(".cases .failed")).to_contain_text("got  2.25")
    expect(tab.locator(".cases .passed")).to_contain_text(f"{due['rows'][0]['cycles']} clocks")
    expect(tab.locator("#coverage .covered")).to_have_text(["2", "2", "2", "0"])

    tab.get_by_role("button", name="Find the bound").click()
    expect(figure("bound", "Bound")).to_have_text(
        str(command("bound", "square")["rows"][0]["bound"])
    )

    tab.fill("#sweep-count", "20")
    tab.get_by_role("button", name="Sweep").click()
    expect(tab.locator(".plot circle")).to_have_count(20)
    worst = float(figure("sweep", "Worst found").inner_text().split()[0])
    due = command("sweep", "square", "--count=20")
    assert worst == pytest.approx(float(due["rows"][0]["max_ulp"]), rel=1e-3)
    expect(tab.locator(".report.stale")).to_have_count(0)
    check_accessibility(tab)

    tab.get_by_role("link", name="Write").click()
    expect(tab.locator("#editor .covered.never")).to_have_count(1)
    tab.press("#editor .cm-content", "Enter")
    expect(tab.locator("#editor")).to_contain_class("old-coverage")
    tab.go_back()
    expect(tab.locator(".report.stale")).to_have_count(3)
    check_accessibility(tab)

    tab.get_by_role("button", name="Watch square 1.5", exact=True).click()
    expect(tab.locator("#watch-call")).to_have_value("square 1.5")

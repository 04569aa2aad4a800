"""The Write view. Each tab starts Python, so a test follows a whole visit."""

import json

import pytest
from click.testing import CliRunner
from playwright.sync_api import expect

from decsim.cli.app import app

pytestmark = [pytest.mark.workbench, pytest.mark.needs("chromium", "node")]

SOURCE = ".entry twice(X)\n        fadd    X, X, X\n        goto    round"


def test_a_routine_is_written_mended_and_run(visit, address, check_accessibility, tmp_path):
    tab = visit(address + "#write")
    tab.click("#file-new")
    tab.fill("#naming-name", "../twice.uasm")
    tab.keyboard.press("Enter")
    expect(tab.locator("#naming-fault")).to_contain_text("plain name")
    check_accessibility(tab)
    tab.fill("#naming-name", "twice.uasm")
    tab.keyboard.press("Enter")

    tab.keyboard.type(".entry twice(X)\n")
    tab.keyboard.press("Tab")
    tab.keyboard.type("fad")
    expect(tab.locator(".cm-completionInfo")).to_contain_text("fadd D, A, B")
    tab.keyboard.type("d    X, X, X\ngoto    rund")
    expect(tab.locator("#problems")).to_contain_text("twice.uasm:3 error")
    expect(tab.locator(".cm-lintRange-error")).to_have_text("rund")
    expect(tab.locator("#editor .code-operation")).to_have_text(["fadd", "goto"])
    expect(tab.locator(".at-cursor .usage")).to_contain_text("goto")
    tab.keyboard.press("Escape")
    check_accessibility(tab)

    for _ in "und":
        tab.keyboard.press("Backspace")
    tab.keyboard.type("oun")
    tab.locator(".cm-completionLabel").get_by_text("round", exact=True).click()
    expect(tab.locator("#assembly")).to_have_text("Assembled: cube, twice")
    expect(tab.locator(".cm-lintRange-error")).to_have_count(0)
    assert tab.locator("#editor .cm-line").all_text_contents() == SOURCE.splitlines()

    tab.fill("#try-call", "twice 1.25")
    tab.press("#editor .cm-content", "Control+Enter")
    (path := tmp_path / "twice.uasm").write_text(SOURCE)
    due = CliRunner().invoke(app, ["run", "twice", "1.25", "--json", f"--load={path}"]).stdout
    expect(tab.locator("#try-result")).to_have_text(
        f"twice 1.25 = 2.5 · {json.loads(due)['cycles']} clocks"
    )

    # A breakpoint moves with its line, and Watch has it. The result is now of older source.
    tab.keyboard.press("F9")
    tab.keyboard.press("Control+Home")
    tab.keyboard.type("; <b>twice</b>\n")
    expect(tab.locator("#try-result")).to_have_class("stale")
    tab.keyboard.press("Escape")
    tab.keyboard.press("Tab")
    expect(tab.locator("#try-call")).to_be_focused()
    tab.click("#try-watch")
    expect(tab.get_by_role("button", name="Breakpoint on line 4", pressed=True)).to_be_visible()
    tab.go_back()
    expect(tab.locator("#editor .breakpoint")).to_have_count(1)

    tab.fill("#help-search", "fsqrt")
    expect(tab.locator("#help .entry pre").first).to_contain_text("fsqrt")

    tab.select_option("#shipped", "arithmetic/add.uasm")
    first = tab.locator("#editor .cm-line").first
    shipped = first.inner_text()
    tab.press("#editor .cm-content", ";")
    assert first.inner_text() == shipped
    tab.click("#file-copy")
    tab.keyboard.type(";")
    assert first.inner_text() == ";" + shipped

    tab.locator("#examples button").first.click()
    expect(tab.locator("#task")).to_contain_text("Factor the formula")
    expect(tab.locator("#assembly")).to_have_text("Assembled: squares")
    check_accessibility(tab)

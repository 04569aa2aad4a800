"""The visitor's work: storage, tabs, files, links and Stop."""

import base64
import json
import zlib

import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.workbench, pytest.mark.needs("chromium", "node")]

NO_WORKER = "window.Worker = class { postMessage() {} terminate() {} };"
# The tab hears of no other's writes, as when both write at the same moment.
NO_STORAGE_EVENTS = "addEventListener('storage', (event) => event.stopImmediatePropagation());"
NO_STORAGE = """Object.defineProperty(window, 'localStorage', {
    get() { throw new DOMException('denied', 'SecurityError') } });"""
FILL_STORAGE = """() => {
    for (let size = 1 << 22, k = 0; size; k++) {
        try { localStorage.setItem(k, 'x'.repeat(size)) } catch { size >>= 1 }
    }
}"""
LINK = {
    "format": 1,
    "view": "write",
    "title": "<img src=x>",
    "about": "<script>alert(1)</script>",
    "files": {"cube.uasm": "; theirs"},
    "computer": {"firmware": "paper", "settings": {}, "load": ["cube.uasm"]},
    "open": "cube.uasm",
    "tests": None,
    "call": "sin 1",
}


def fragment(contents):
    packed = zlib.compress(json.dumps(contents).encode())
    return "#link=" + base64.urlsafe_b64encode(packed).decode().rstrip("=")


def with_computer(**changes):
    return fragment(LINK | {"computer": LINK["computer"] | changes})


REFUSED = {
    "cut short": fragment(LINK)[:-20],
    "is not an object": fragment([]),
    "another version": fragment(LINK | {"format": 2}),
    "unknown key “script”": fragment(LINK | {"script": "x"}),
    "“../a.uasm” is not a plain": fragment(LINK | {"files": {"../a.uasm": ""}}),
    "“/a.uasm” is not a plain": fragment(LINK | {"files": {"/a.uasm": ""}}),
    "is not text": fragment(LINK | {"files": {"cube.uasm": 1}}),
    "more than 1 MB": fragment(LINK | {"about": " " * 5_000_000}),
    "firmware cannot be": with_computer(firmware="/tmp"),
    "unknown key “engine”": with_computer(engine="rtl"),
    "digits cannot be": with_computer(settings={"digits": "99"}),
    "to load cannot be": with_computer(load=["other.uasm"]),
}


@pytest.fixture
def write(visit, address):
    """Open the Write view in a tab that starts no Python."""
    return lambda script="", **more: visit(address + "#write", script=NO_WORKER + script, **more)


def editor(tab):
    return tab.locator("#editor .cm-content")


def append(tab, text):
    editor(tab).press("Control+End")
    tab.keyboard.type(text)


def choose_workspace(tab, title):
    tab.click("#workspaces-open")
    tab.locator("#workspace-list").get_by_text(title).first.click()


def test_work_survives_a_reload_a_closed_tab_and_a_second_tab(write):
    first = write()
    append(first, "; one")
    first.select_option("#machine-digits", "12")
    first.reload()
    expect(editor(first)).to_contain_text("; one")
    expect(first.locator("#machine-digits")).to_have_value("12")

    second = write(beside=first)
    append(second, " two")
    second.close()
    expect(editor(first)).to_contain_text("; one two")

    third = write(NO_STORAGE_EVENTS, beside=first)
    append(first, " left")
    append(third, " right")
    expect(third.locator("#notice")).to_contain_text("Both are kept")
    third.reload()
    expect(editor(third)).to_contain_text("; one two right")
    choose_workspace(third, "My work")
    expect(editor(third)).to_contain_text("; one two left")

    # Another tab's write lands just after this one's, and lacks it.
    older = first.evaluate("({ ...localStorage })")
    append(first, " last")
    third.evaluate("(items) => Object.assign(localStorage, items)", older)
    expect(first.locator("#notice")).to_contain_text("Both are kept")
    first.reload()
    expect(editor(first)).to_contain_text("; one two left last")


def test_files_are_opened_downloaded_and_deleted(write, check_accessibility, tmp_path):
    tab = write()
    (tmp_path / "cube.uasm").write_bytes("; π\r\n".encode())
    (tmp_path / "core.bin").write_bytes(b"\xff\0")
    tab.set_input_files("#file-input", [tmp_path / "cube.uasm", tmp_path / "core.bin"])
    expect(tab.locator("#notice")).to_contain_text("core.bin was not opened")
    expect(tab.locator("#file-list li")).to_have_text(
        ["cube.uasm", "cube.test", "cube-2.uasmloaded"]
    )
    tab.click("#file-delete")
    expect(tab.locator("#file-list li")).to_have_count(2)
    tab.get_by_role("button", name="Undo").click()
    with tab.expect_download() as download:
        tab.click("#file-download")
    assert download.value.suggested_filename == "cube-2.uasm"
    assert download.value.path().read_text("utf-8") == "; π\n"

    # An example that was changed is not opened over.
    tab.locator("#examples button").first.click()
    append(tab, "; mine")
    tab.locator("#examples button").first.click()
    expect(editor(tab)).not_to_contain_text("; mine")
    tab.click("#workspaces-open")
    check_accessibility(tab)
    for answer, left in (("dismiss", 3), ("accept", 2)):
        tab.once("dialog", lambda dialog, answer=answer: getattr(dialog, answer)())
        tab.get_by_role("button", name="Delete My work").click()
        expect(tab.locator("#workspace-list li")).to_have_count(left)


def test_a_link_opens_beside_the_visitors_work(write, visit, address, check_accessibility):
    sender = write()
    append(sender, "; sent π")
    sender.select_option("#machine-firmware", "precise")
    sender.select_option("#machine-summator_digits", "2")
    sender.click("#link-open")
    expect(sender.locator("#link")).to_be_visible()
    check_accessibility(sender)
    tab = visit(sender.input_value("#link-text"), script=NO_WORKER)
    expect(editor(tab)).to_contain_text("; sent π")
    for field in ("#machine-firmware", "#machine-summator_digits", "#try-call"):
        expect(tab.locator(field)).to_have_value(sender.input_value(field))

    append(tab, " mine")
    for reason, refused in REFUSED.items():
        tab.goto(address + refused)
        expect(tab.locator("#notice")).to_contain_text(reason)
    tab.goto(address + fragment(LINK))
    expect(editor(tab)).to_have_text("; theirs")
    expect(tab.locator("#workspace-name")).to_have_text(LINK["title"])
    expect(tab.locator("#task")).to_have_text(LINK["about"])
    choose_workspace(tab, "My work (2)")
    expect(editor(tab)).to_contain_text("; sent π mine")


def test_storage_that_is_full_or_forbidden_is_reported(write):
    tab = write()
    tab.evaluate(FILL_STORAGE)
    append(tab, "; more than there is room for")
    expect(tab.locator("#storage-fault")).to_contain_text("storage is full")
    tab.evaluate("localStorage.removeItem(0)")
    append(tab, " now")
    expect(tab.locator("#saved")).to_have_text("Saved")
    tab.reload()
    expect(editor(tab)).to_contain_text("room for now")

    tab = write(NO_STORAGE)
    expect(tab.locator("#storage-fault")).to_contain_text("forbids storage")
    append(tab, "; mine")
    tab.locator("#examples button").first.click()
    choose_workspace(tab, "My work")
    expect(editor(tab)).to_contain_text("; mine")


def test_stop_ends_a_run_and_loses_nothing(visit, address):
    tab = visit(address + "#write")
    editor(tab).press("Control+End")
    tab.keyboard.insert_text(".entry spin(X)\n.again: fadd X, X, 1\ngoto .again\n")
    expect(tab.locator("#assembly")).to_have_text("Assembled: cube, spin")
    tab.fill("#try-call", "spin 1")
    tab.press("#try-call", "Enter")
    expect(tab.locator("#status")).to_have_text("Running…")
    tab.click("#stop")
    expect(tab.locator("#try-result")).to_contain_text("Stopped")
    tab.fill("#try-call", "cube 2")
    tab.press("#try-call", "Enter")
    expect(tab.locator("#try-result")).to_contain_text("cube 2 = 8")
    expect(editor(tab)).to_contain_text("spin")

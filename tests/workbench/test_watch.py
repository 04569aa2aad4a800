"""The Watch view. `tests/views/test_trace_page.py` tests the drawing that it shares."""

import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.workbench, pytest.mark.needs("chromium", "node")]

# With Y = 0.309 the multiplier is busy for 3 + 0 + 9 passes and 13 shifts, from clock 1. The
# macro's words are in clocks 1 and 2, and again in 27 and 28.
SOURCE = """\
.macro quadruple R
        add      R, R, R
        add      R, R, R        ; <img src=x>
.end
.entry demo(X, Y)
        multiply X, Y
        quadruple Y
        high     X
        quadruple X
        return
.entry spin(X)
        goto     spin
"""


@pytest.fixture(scope="module")
def lesson(publish, tmp_path_factory):
    source = tmp_path_factory.mktemp("lesson") / "demo.uasm"
    source.write_text(SOURCE)
    return publish(load=source) + "#watch"


def watch(tab, call, cycles):
    tab.get_by_label("Call to watch").fill(call)
    tab.keyboard.press("Enter")
    expect(tab.locator(".player .cycles")).to_have_text(str(cycles))
    expect(tab.locator(".player")).to_be_visible()


def margin(tab, line):
    return tab.get_by_label(f"Breakpoint on line {line}", exact=True)


def test_stepping_and_breakpoints(visit, lesson):
    tab = visit(lesson)
    watch(tab, "demo 0.5 0.309", 30)
    clock, status = tab.locator(".player .time"), tab.locator(".player .status")
    steps = [("A line on", 1), ("A line on", 3), ("A clock on", 4), ("A word on", 27)]
    for name, time in (*steps, ("A clock back", 26), ("A clock back", 25)):
        tab.get_by_label(name).click()
        expect(clock).to_have_text(str(time))
    expect(status).to_have_text("stalled: waits for the multiplier, 1 clock more")
    expect(tab.locator(".datapath .box.busy")).to_have_class("box multiplier busy awaited")
    assert tab.locator(".player img").count() == 0

    margin(tab, 3).click()
    tab.keyboard.press("Home")
    tab.get_by_label("Speed").select_option("3000")
    for time in (2, 28):
        tab.locator(".player .play").click()
        expect(clock).to_have_text(str(time))
        expect(status).to_have_text("breakpoint at demo.uasm:3")
        expect(tab.locator(".player .play")).to_have_text("Play")
    tab.get_by_label("To breakpoint").click()
    expect(status).to_have_text("halted: 0.618")

    # By keyboard, from the current line up to one of two words, which stops once.
    tab.get_by_role("group", name="Source").focus()
    for key in ("ArrowUp", "ArrowUp", "Space"):
        tab.keyboard.press(key)
    expect(margin(tab, 9)).to_have_attribute("aria-pressed", "true")
    margin(tab, 3).click()
    for time in (27, 30):
        tab.keyboard.press("c")
        expect(clock).to_have_text(str(time))

    watch(tab, "spin 1", 10000)
    expect(tab.locator(".player .fault")).to_contain_text("the trace is cut after 10,000 clocks")
    expect(margin(tab, 9)).to_have_attribute("aria-pressed", "true")


def test_every_screen_is_accessible(visit, address, check_accessibility):
    tab = visit(f"{address}#watch", reduced_motion="reduce")
    watch(tab, "sin 0.5", 304)
    tab.locator(".player .scrubber").fill("42")
    tab.get_by_label("A clock on").click()
    assert tab.locator(".datapath").evaluate("(it) => it.getAnimations({ subtree: true })") == []
    for width, height, scheme in ((1920, 1080, "dark"), (1366, 650, "light"), (390, 844, "dark")):
        tab.set_viewport_size({"width": width, "height": height})
        tab.emulate_media(color_scheme=scheme)
        expect(tab.locator(".player .play")).to_be_in_viewport()
        check_accessibility(tab)
        assert tab.evaluate("document.documentElement.scrollWidth") <= width

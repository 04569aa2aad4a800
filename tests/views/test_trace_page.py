"""The page, in headless Chromium."""

import shutil

import pytest
import traced
from playwright.sync_api import expect, sync_playwright

from decsim import Computer
from decsim.lab.trace import trace
from decsim.views.trace.page import page

pytestmark = pytest.mark.needs("chromium")


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def visit(browser, tmp_path):
    """Open a page of traces. It must log nothing, and ask for nothing but itself."""
    tab, file = browser.new_page(offline=True), tmp_path / "trace.html"
    complaints, requests = [], []
    tab.on("console", lambda message: complaints.append(message.text))
    tab.on("pageerror", lambda error: complaints.append(str(error)))
    tab.on("request", lambda request: requests.append(request.url))

    def load(*traces):
        file.write_text(page(traces), encoding="utf-8")
        tab.goto(file.as_uri())
        return tab

    yield load
    tab.close()
    assert (complaints, requests) == ([], [file.as_uri()])


def test_steps_show_the_source_and_the_tetrads(visit, tmp_path):
    tab = visit(traced.demo(tmp_path))
    assert tab.text_content("#source .current").endswith(traced.COMMENT)
    assert tab.locator("img").count() == 0
    tab.click("#forward")
    tab.keyboard.press("ArrowRight")
    assert tab.text_content("#stack") == "demo › twice"
    assert tab.text_content("#source .current").startswith("twice:")
    assert tab.text_content("tr:has(th:text-is('Z')) .mantissa") == "0.8090000000000"
    assert tab.locator("#registers .changed").all_text_contents() == ["8", "9"]
    tab.locator("#scrubber").fill("10")
    assert "waits for the multiplier" in tab.text_content("#now")
    assert "clock 10 of 25" in tab.text_content("#now")
    keys = {"Shift+ArrowRight": 27, "ArrowLeft": 26, ",": 3, "Home": 0, ".": 1, "End": 27}
    for key, clock in keys.items():
        tab.keyboard.press(key)
        assert tab.text_content("#clock") == str(clock)


def test_play_pause_and_speed(visit, tmp_path):
    tab = visit(traced.demo(tmp_path))
    tab.select_option("#speed", "2")
    tab.click("#play")
    expect(tab.locator("#clock")).not_to_have_text("0")
    tab.keyboard.press("Space")
    paused = tab.text_content("#clock")
    for _ in range(4):
        tab.keyboard.press("]")
    tab.wait_for_timeout(100)
    assert (tab.input_value("#speed"), tab.text_content("#clock")) == ("300", paused)
    tab.click("#play")
    expect(tab.locator("#clock")).to_have_text("27")
    expect(tab.locator("#play")).to_have_text("Play")


def test_schemes_are_stacked_and_only_parallel_overlaps(visit):
    tab = visit(*(trace(Computer(scheme=name), "sin", "0.5") for name in ("horner", "parallel")))
    amber = """(lanes) => lanes.map((lane) => {
        const pixels = lane.getContext("2d").getImageData(0, 0, lane.width, lane.height).data;
        return new Uint32Array(pixels.buffer).includes(0xff007be0);
    })"""
    assert tab.locator(".lane").evaluate_all(amber) == [False, True]
    tab.locator(".lane").last.click()
    assert tab.text_content("[aria-pressed=true]") == "parallel"
    assert tab.text_content("#clock") != "0"
    for key in ("+", "-", "b", "t", "End"):
        tab.keyboard.press(key)
    assert "halted" in tab.text_content("#now")
    assert tab.get_attribute("html", "data-theme") == "dark"


def test_a_fault_is_shown(visit, tmp_path):
    tab = visit(trace(traced.computer(tmp_path), "deep", 1))
    tab.keyboard.press("End")
    assert "call-stack overflow" in tab.inner_text("#fault")
    assert tab.text_content("#stack").count("deep") == 9


@pytest.mark.parametrize(
    ("options", "line"),
    [
        ({}, "sin 0.5"),
        ({"firmware": "precise", "settings": {"divider": "digit"}}, "sin(2)/3"),
    ],
)
def test_every_scheme_leaves_the_registers_and_the_source_on_a_small_screen(visit, options, line):
    traces = [trace(computer, line) for computer in Computer(**options).under_each_scheme()]
    tab = visit(*traces)
    tab.set_viewport_size({"width": 1366, "height": 768})
    tab.locator("#scrubber").fill("100")
    for _ in traces:
        for panel in ("#registers", "#small", "#source .current", "#now", "[aria-pressed=true]"):
            box = tab.locator(panel).bounding_box()
            assert 0 <= box["y"] < box["y"] + box["height"] <= 768, panel
        tab.keyboard.press("s")


def test_the_multiplier_s_halves_and_clocks_are_labelled(visit):
    tab = visit(trace(Computer(), "mul", "0.123", "0.451"))
    tab.locator("#scrubber").fill("14")
    labels = ["multiplicand", "partial product", "multiplier digits"]
    assert tab.locator(".parts .label").all_text_contents() == labels
    digits = ["0.1230000000000", "0.135300000000000000000000", "44◀ counts down"]
    assert tab.locator(".parts .digits").all_text_contents() == digits
    assert "adding, 4 to go" in tab.text_content("#now")
    tab.locator("#scrubber").fill("18")
    assert "shifting right" in tab.text_content("#now")
    assert tab.locator("#legend .key").all_text_contents() == [
        "multiplier adds",
        "multiplier shifts",
    ]


def test_a_formula_s_steps_and_the_divider(visit):
    tab = visit(trace(Computer(settings={"divider": "digit"}), "(1+1)/8"))
    tab.keyboard.press("n")
    assert "2: (1+1)/8 › div 2 8 → 0.25" in tab.text_content("#now")
    tab.keyboard.press("End")
    assert tab.locator(".parts .label").all_text_contents() == [
        "divisor",
        "remainder",
        "quotient digits",
    ]
    assert tab.locator(".parts .digits").last.text_content().strip("0") == "25"

"""The page, in headless Chromium."""

import shutil

import pytest
import traced
from playwright.sync_api import expect, sync_playwright

from decsim import Computer
from decsim.lab.trace import trace
from decsim.views.trace.page import page

pytestmark = [pytest.mark.workbench, pytest.mark.needs("chromium")]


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


def loaded(directory, source, **options):
    (directory / "f.uasm").write_text(source)
    return Computer(load=directory / "f.uasm", **options)


def seek(tab, clock):
    tab.locator(".scrubber").fill(str(clock))
    tab.locator(".scrubber").blur()


def rows(tab, unit):
    """Each row of a unit in the datapath, as "label: digits"."""
    return tab.locator(f".datapath .{unit} .row title").all_text_contents()


def test_steps_show_the_source_and_the_tetrads(visit, tmp_path):
    tab = visit(traced.demo(tmp_path))
    assert tab.text_content(".source .current").endswith(traced.COMMENT)
    assert tab.locator("img").count() == 0
    tab.get_by_label("A clock on").click()
    tab.keyboard.press("ArrowRight")
    assert tab.text_content(".stack") == "demo › twice"
    assert tab.text_content(".source .current").startswith("twice:")
    assert tab.text_content("tr:has(th:text-is('Z')) .mantissa") == "0.8090000000000"
    assert tab.locator(".numbers .changed").all_text_contents() == ["8", "9"]
    seek(tab, 10)
    assert tab.text_content(".status") == "stalled: waits for the multiplier, 16 clocks more"
    assert tab.text_content(".multiplier .doing").endswith("(10/25)")
    keys = {"Shift+ArrowRight": 27, "ArrowLeft": 26, ",": 3, "Home": 0, ".": 1, "End": 27}
    for key, clock in keys.items():
        tab.keyboard.press(key)
        assert tab.text_content(".time") == str(clock)


def test_play_pause_and_speed(visit, tmp_path):
    tab = visit(traced.demo(tmp_path))
    tab.select_option(".speed", "0.25")
    tab.click(".play")
    expect(tab.locator(".time")).not_to_have_text("0")
    tab.keyboard.press("Space")
    paused = tab.text_content(".time")
    for _ in range(7):
        tab.keyboard.press("]")
    tab.wait_for_timeout(100)
    assert (tab.input_value(".speed"), tab.text_content(".time")) == ("300", paused)
    tab.click(".play")
    expect(tab.locator(".time")).to_have_text("27")
    expect(tab.locator(".play")).to_have_text("Play")


def test_a_focused_control_keeps_its_keys(visit, tmp_path):
    tab = visit(traced.demo(tmp_path))
    tab.get_by_label("A clock on").press("Space")
    tab.get_by_label("8421 bits").press("Space")
    tab.get_by_label("Speed").press("ArrowRight")
    assert tab.get_by_label("8421 bits").is_checked()
    assert tab.input_value(".speed") == "15"
    assert (tab.text_content(".time"), tab.text_content(".play")) == ("1", "Play")


def test_schemes_are_stacked_and_only_parallel_overlaps(visit):
    tab = visit(*(trace(Computer(scheme=name), "sin", "0.5") for name in ("horner", "parallel")))
    amber = """(lanes) => lanes.map((lane) => {
        const pixels = lane.getContext("2d").getImageData(0, 0, lane.width, lane.height).data;
        return new Uint32Array(pixels.buffer).includes(0xff007be0);
    })"""
    assert tab.locator(".lane").evaluate_all(amber) == [False, True]
    tab.locator(".lane").last.click()
    assert tab.text_content("[aria-pressed=true]") == "parallel"
    assert tab.text_content(".time") != "0"
    for key in ("+", "-", "b", "t", "End"):
        tab.keyboard.press(key)
    assert tab.text_content(".status") == "halted: 0.4794255411"
    assert tab.get_attribute("html", "data-theme") == "dark"


def test_the_heading_the_steps_and_the_history_follow_the_scheme(visit):
    traces = [trace(Computer(scheme=name), "sin", "0.5") for name in ("horner", "jacobi")]
    tab = visit(*traces)
    for key in ("End", "s", "ArrowLeft"):
        tab.keyboard.press(key)
    assert tab.text_content("h1").startswith("jacobi: sin 0.5")
    assert tab.text_content(".position") == f"{traces[1].cycles - 1} / {traces[1].cycles}"
    tab.go_back()
    expect(tab.locator("h1")).to_contain_text("horner: sin 0.5")
    assert tab.text_content("[aria-pressed=true]") == "horner"


def test_a_tooltip_names_the_first_and_the_last_clock(visit, tmp_path):
    tab = visit(traced.demo(tmp_path))
    tab.get_by_label("All rows").uncheck()
    lane = tab.locator(".lane")
    lane.hover(position={"x": 300, "y": 8})
    assert lane.get_attribute("title").startswith("multiply X, Y\nclocks 1 to 25\n")


def test_a_fault_is_shown(visit, tmp_path):
    tab = visit(trace(traced.computer(tmp_path), "deep", 1))
    tab.keyboard.press("End")
    assert "call-stack overflow" in tab.inner_text(".fault")
    assert tab.text_content(".stack").count("deep") == 9


def test_a_low_screen_hides_no_row_of_any_scheme(visit):
    traces = [trace(computer, "sin 0.5") for computer in Computer().under_each_scheme()]
    tab = visit(*traces)
    tab.set_viewport_size({"width": 1366, "height": 650})
    seek(tab, 100)
    for _ in traces:
        for shown in (*tab.locator(".lane").all(), tab.locator(".datapath svg")):
            expect(shown).to_be_in_viewport(ratio=0.999)
        expect(tab.locator(".source .current")).to_be_in_viewport()
        expect(tab.locator(".numbers tr").first).to_be_in_viewport()
        tab.keyboard.press("s")


@pytest.mark.parametrize(("digits", "width"), [(10, 390), (34, 390), (34, 1366)])
def test_a_register_is_one_line_with_its_exponent(visit, digits, width):
    tab = visit(trace(Computer(firmware="precise", settings={"digits": digits}), "mul 1e-99 3"))
    tab.set_viewport_size({"width": width, "height": 844})
    tops = "(cells) => new Set(cells.map((cell) => cell.offsetTop)).size"
    row, panel = tab.locator(".numbers tr").first, tab.locator(".scrolls").bounding_box()
    assert row.locator(".tetrad").evaluate_all(tops) == 1
    exponent = row.locator(".exponent").bounding_box()
    assert row.locator(".exponent").text_content() == "e−98"
    assert exponent["x"] + exponent["width"] <= panel["x"] + panel["width"] <= width


def test_the_store_the_state_and_the_modes_are_shown(visit, tmp_path):
    source = """.state total
.entry f(X)
        save X, 1 | eset mode.angle, mode.grad
        save X, total | return
"""
    tab = visit(trace(loaded(tmp_path, source, firmware="precise", angle="dynamic"), "f", -25))
    assert tab.text_content(".bus .name") == "bus, and store of 21 words"
    assert tab.text_content(".mode .doing") == "rad"
    tab.keyboard.press("End")
    assert tab.text_content(".mode .doing") == "grad"
    assert tab.locator(".store tr").last.text_content().startswith("[1]−0.25000000000000000e2")
    assert tab.locator(".state tr").last.text_content().startswith("total−0.25000000000000000e2")


def test_a_narrow_summator_makes_its_total_tetrad_by_tetrad(visit, tmp_path):
    source = ".entry f(X, Y)\n add Z, X, Y\n shr X, Z, 2 | return\n"
    computer = loaded(tmp_path, source, settings={"summator_digits": 1, "shifter": "serial"})
    tab = visit(trace(computer, "f", "0.758", "0.167"))
    seek(tab, 10)  # ten zeros, and then 8 + 7
    assert rows(tab, "summator") == ["X: 07580000000000", "+ Y: 01670000000000", "→ Z: 50000000000"]
    assert tab.locator(".summator text.in-use").all_text_contents() == ["8", "7"]
    assert tab.locator(".carry-arrow").count() == 1
    assert tab.locator("polyline.summator.lit").count() == 1
    seek(tab, 13)
    assert rows(tab, "summator")[2] == "→ Z: 09250000000000"
    assert tab.locator(".carry-arrow").count() == 2
    assert tab.locator("polyline.summator.lit").count() == 2
    for shifted in ("00925000000000", "00092500000000"):
        tab.keyboard.press("ArrowRight")
        assert rows(tab, "shifter") == ["Z: 09250000000000", f"→ X: {shifted}"]


def test_a_difference_has_borrows_and_a_sign(visit, tmp_path):
    computer = loaded(tmp_path, ".entry f(X, Y)\n trysub X, X, Y | return\n")
    tab = visit(trace(computer, "f", "0.2", "0.5"))
    assert tab.text_content(".carries .label") == "borrows"
    assert rows(tab, "summator")[2] == "< 0, not kept: 97000000000000: negative: ten's complement"
    assert tab.text_content(".file .doing") == "read X Y"
    tab.keyboard.press("End")
    assert "borrow 1" in tab.locator(".bit").all_text_contents()


def test_the_signed_multiplier_s_subtractions_and_sign_stand_out(visit, tmp_path):
    computer = traced.computer(tmp_path, settings={"multiplier": "signed"})
    tab = visit(trace(computer, "demo", "0.5", "0.309"))
    seek(tab, 12)  # ten shifts, and then 0.5 is subtracted for the 9
    assert rows(tab, "multiplier")[1].startswith("negative product: 95000000000000")
    assert tab.text_content(".multiplier text.sign") == "9"
    colours = "(all) => new Set(all.map((each) => each.style.cssText)).size"
    assert tab.locator(".legend .swatch").evaluate_all(colours) == 3


def test_a_division_by_microcode_is_named(visit):
    recorded = trace(Computer(scheme="jacobi-fixed"), "sin", "0.5")
    tab = visit(recorded)
    seek(tab, next(run.start for name, run in recorded.routines[-1] if name == "f_div"))
    assert tab.text_content(".stack").endswith("block › f_div.digit")
    assert tab.text_content(".status") == "a step of a division by microcode"
    assert tab.locator(".datapath .divider").count() == 0


def test_the_multiplier_s_halves_and_clocks_are_labelled(visit):
    tab = visit(trace(Computer(), "mul", "0.123", "0.451"))
    seek(tab, 14)
    assert rows(tab, "multiplier") == [
        "multiplicand: 01230000000000",
        "partial product: 01353000000000",
        "multiplier digits: 0000000000044: counts down",
    ]
    assert tab.text_content(".multiplier text.operand") == "4"
    assert "adding, 4 to go" in tab.text_content(".multiplier .doing")
    seek(tab, 18)
    assert "shifting right" in tab.text_content(".multiplier .doing")
    legend = tab.locator(".legend .swatch").all_text_contents()
    assert legend == ["multiplier adds", "multiplier shifts"]


def test_a_formula_s_steps_and_the_divider(visit):
    tab = visit(trace(Computer(settings={"divider": "digit"}), "(1+1)/8"))
    tab.keyboard.press("n")
    assert tab.text_content(".step") == "step 2: (1+1)/8 › div 2 8 → 0.25"
    tab.keyboard.press("End")
    labels, digits = zip(*(row.split(": ") for row in rows(tab, "divider")), strict=True)
    assert labels == ("divisor", "remainder", "quotient digits")
    assert digits[-1].strip("0") == "25"

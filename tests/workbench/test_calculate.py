"""The Calculate view. Each tab starts Python, so a test follows a whole visit."""

import json
import re
from pathlib import Path

import pytest
from click.testing import CliRunner
from playwright.sync_api import expect

from decsim.cli.app import app

pytestmark = [pytest.mark.workbench, pytest.mark.needs("chromium", "node")]

CALCULATOR = Path(__file__).parents[2] / "examples" / "calculator" / "calculator.uasm"
NO_WORKER = "window.Worker = class { postMessage() {} terminate() {} }"


def run(line, *options):
    """What `decsim run` prints, by the first word of each row."""
    printed = CliRunner().invoke(app, ["run", *options, *line.split()]).stdout
    return dict(re.findall(r"^  ([a-z]+) +(\S+)", printed, re.MULTILINE))


def calculate(tab, line):
    tab.fill("#call", line)
    tab.press("#call", "Enter")


def expect_result(tab, line, *options):
    due = run(line, *options)
    expect(tab.locator("#result:not([aria-busy]) code")).to_have_text(line)
    for name, key in (("Result", "result"), ("Error", "error"), ("Clocks", "cycles")):
        shown = tab.locator(f"#result [data-name={name}] b").inner_text()
        assert shown.replace(",", "") == due[key]


def expect_schemes(tab, line):
    clocks = [run(line, "--scheme", each)["cycles"] for each in ("horner", "parallel", "jacobi")]
    expect(tab.locator("#comparison-timeline .clocks")).to_have_text(
        [f"{n} clocks" for n in clocks]
    )


def test_the_first_screen_and_the_views_need_no_python(visit, check_accessibility):
    tab = visit(script=NO_WORKER, viewport={"width": 390, "height": 844}, color_scheme="dark")
    line = tab.input_value("#call")
    expect_result(tab, line)
    expect_schemes(tab, line)
    for view in ("Write", "Watch", "Check", "Calculate"):
        tab.get_by_role("link", name=view).press("Enter")
        expect(tab.locator("h1")).to_have_text(view)
        assert tab.url.endswith(f"#{view.lower()}")
        assert tab.title().startswith(view)
        assert tab.evaluate("document.documentElement.scrollWidth") <= 390
        check_accessibility(tab)
    tab.go_back()
    expect(tab.locator("h1")).to_have_text("Check")
    expect(tab.locator("#view-calculate")).to_be_hidden()

    tab.click("#theme")
    tab.reload()
    expect(tab.locator("html")).to_have_attribute("data-theme", "light")


def test_calls_formulas_and_keys_give_what_the_command_line_does(
    visit, check_accessibility, tmp_path
):
    tab = visit()
    tab.fill("#argument", "0.25")
    expect_result(tab, "sin 0.25")
    expect_schemes(tab, "sin 0.25")

    calculate(tab, "sqrt(2) * 3")
    expect_result(tab, "sqrt(2) * 3")
    expect(tab.locator("#step-rows tbody tr")).to_have_count(2)
    calculate(tab, "x = 7")
    calculate(tab, "x * ans")
    expect(tab.locator("#history-rows tbody tr").first).to_contain_text("x * ans49")
    check_accessibility(tab)

    calculate(tab, "<b>sin</b> 1")
    expect(tab.locator("#result .failure")).to_be_visible()
    expect(tab.locator("#result b")).to_have_count(0)

    # The answers for the machines on the way come late, and must not be shown.
    calculate(tab, "cos 30")
    settings = {"digits": "12", "multiplier": "digit", "divider": "digit", "shifter": "serial"}
    settings |= {"summator_digits": "4", "rounding": "down"}
    for key, value in (settings | {"scheme": "jacobi", "angle": "deg"}).items():
        tab.select_option(f"#machine-{key}", value)
    options = [f"--set={key}={value}" for key, value in settings.items()]
    expect_result(tab, "cos 30", "--scheme=jacobi", "--angle=deg", *options)
    tab.fill("#call", "cos 31")
    expect(tab.locator("#result")).to_have_class("stale")

    tab.get_by_role("button", name="RPN keypad").click()
    keys = "deg 1 . 5 EEX 2 chs enter 3 over sto 4 clx 3 0 sine rcl 4"
    for key in keys.split():
        tab.click(f'[data-key="{key}"]')
    tab.keyboard.type("+2\n")
    lines = ["deg", "key 1.5e-2", "enter", "key 3", "over", "sto 4", "clx", "key 30", "sine"]
    lines += ["rcl 4", "plus", "key 2", "enter"]
    options = ["--firmware=precise", "--angle=dynamic", f"--load={CALCULATOR}"]
    (path := tmp_path / "keys.txt").write_text("\n".join(lines))
    batch = CliRunner().invoke(app, ["run", f"--batch={path}", "--json", *options])
    due = [json.loads(row) for row in reversed(batch.stdout.splitlines())]
    expect(tab.locator("#history-rows td:nth-child(1)")).to_have_text(lines[::-1])
    expect(tab.locator("#history-rows td:nth-child(3)")).to_have_text(
        [f"{row['cycles']:,}" for row in due]
    )
    expect(tab.locator("#stack dd")).to_have_text(["0", "0.505", "2", "2"])
    check_accessibility(tab)

    # Watch repeats the last key with the stack that it found.
    tab.keyboard.type("/")
    expect(tab.locator("#stack dd").last).to_have_text("1")
    clocks = tab.inner_text("#result [data-name=Clocks] b")
    tab.get_by_role("link", name="Watch").click()
    expect(tab.locator("#watch-root .clocks")).to_have_text(f"{clocks} clocks")


def test_an_ieee_firmware_fixes_the_digits_and_shows_special_values(visit):
    tab = visit()
    tab.select_option("#machine-digits", "12")
    tab.select_option("#machine-precision", "enhanced")
    tab.select_option("#machine-firmware", "decimal32")
    expect(tab.locator("#machine-digits")).to_have_value("7")
    expect(tab.locator("#machine-digits")).to_be_disabled()
    expect(tab.locator("#machine-precision")).to_be_disabled()
    calculate(tab, "div -1 0")
    expect(tab.locator("#history-rows tbody tr").first).to_contain_text("-Infinity")

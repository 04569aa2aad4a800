"""Remake the manual's pictures of the debugger and of a trace. It needs Chromium on PATH.

python -m tools.figures.make_pictures
"""

import io
import shutil
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright
from rich.console import Console
from rich.terminal_theme import TerminalTheme

from decsim import Computer
from decsim.cli.debug.language import PROMPT, STEPS
from decsim.lab.debug.session import DebugSession
from decsim.lab.trace import trace
from decsim.text.notation import PAGE
from decsim.views.debugger import stop_lines
from decsim.views.trace.page import page

IMAGES = Path(__file__).resolve().parents[2] / "docs" / "images"
_PAPER, _INK = (19, 23, 30), (218, 224, 234)
_RED, _GREEN, _YELLOW = (255, 123, 114), (126, 231, 135), (242, 204, 96)
_BLUE, _MAGENTA = (121, 192, 255), (210, 168, 255)
_THEME = TerminalTheme(_PAPER, _INK, [_PAPER, _RED, _GREEN, _YELLOW, _BLUE, _MAGENTA, _BLUE, _INK])
_TERMINAL = """<body style="color: {foreground}; background: {background}">
<pre style="display: inline-block; padding: 14px; font: 15px/20px 'DejaVu Sans Mono', monospace"
>{code}</pre></body>"""


def debugger(browser: Browser) -> None:
    """A stop in the common block, at a word that waits for the multiplier."""
    session = DebugSession(Computer())
    session.add_break("block.step", None)
    session.call("sin", ["0.7853981634"])
    session.delete(None)
    session.move(STEPS["next"], backward=False, count=2)
    stop = session.move(STEPS["next"], backward=False, count=3)

    console = Console(file=io.StringIO(), width=PAGE, record=True, highlight=False)
    console.print(f"[bold]{PROMPT}[/]next 3")
    for line in stop_lines(session, stop, binary=False):
        console.print(line, no_wrap=True, overflow="ellipsis")
    console.print(f"[bold]{PROMPT}[/]█")
    tab = browser.new_page(offline=True, device_scale_factor=2)
    tab.set_content(console.export_html(theme=_THEME, code_format=_TERMINAL, inline_styles=True))
    tab.locator("pre").screenshot(path=IMAGES / "debugger.png")


def timeline(browser: Browser) -> None:
    """Each scheme's sine, at a clock in which `parallel` adds under a multiplication."""
    traces = [trace(computer, "sin", "0.5") for computer in Computer().under_each_scheme()]
    tab = browser.new_page(
        offline=True, viewport={"width": 1366, "height": 768}, reduced_motion="reduce"
    )
    tab.set_content(page(traces))
    tab.keyboard.press("s")
    for _ in range(int(tab.inner_text(".cycles"))):
        if "add U, U, V" in tab.inner_text(".word"):
            break
        tab.keyboard.press("ArrowRight")
    tab.screenshot(path=IMAGES / "trace.png", full_page=True)


def main() -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        debugger(browser)
        timeline(browser)


if __name__ == "__main__":
    main()

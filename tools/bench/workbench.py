"""How soon the workbench shows and is ready in Chromium, and how long a step takes.

Each run is a first visit, in a new browser. The site is read from `decsim workbench` on this host.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from playwright.sync_api import Page, sync_playwright
from ratios import record_time

import decsim

RUNS = 5

# The time of the first frame after the timeline of the schemes has been drawn.
FIRST_SCREEN = """
const look = () => {
  if (!document.querySelector("#comparison-timeline canvas")) requestAnimationFrame(look);
  else setTimeout(() => performance.mark("first-screen"));
};
requestAnimationFrame(look);
"""
MARK = """(name) => new Promise((resolve) => {
  const look = (list) => list.getEntriesByName(name).forEach((mark) => resolve(mark.startTime));
  new PerformanceObserver(look).observe({ type: "mark", buffered: true });
})"""
# From a click at the start of a frame until that frame has been painted.
STEPS = """async (button) => {
  const times = [];
  while (times.length < 100) {
    await new Promise(requestAnimationFrame);
    const began = performance.now();
    button.click();
    await new Promise((resume) => setTimeout(resume));
    times.push(performance.now() - began);
  }
  return times;
}"""


def measure(tab: Page, address: str) -> list[float]:
    tab.add_init_script(FIRST_SCREEN)
    tab.goto(address)
    marks = [tab.evaluate(MARK, name) for name in ("first-screen", "machine-ready")]
    tab.click("#call-watch")
    steps = tab.get_by_role("button", name="A clock on").evaluate(STEPS)
    return [*marks, median(steps), max(steps)]


def report(name: str, address: str) -> None:
    runs = []
    with sync_playwright() as playwright:
        for _ in range(RUNS):
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            runs.append(measure(browser.new_page(), address))
            browser.close()
    first, ready, step, slowest = map(median, zip(*runs, strict=True))
    for what, taken in ("first screen", first), ("ready", ready), ("a step", step):
        record_time(f"{name.partition(' of ')[0]}, {what}", taken / 1e3)
    print(
        f"{name}: first screen {first / 1e3:.2f} s, machine ready {ready / 1e3:.2f} s, "
        f"a step {step:.0f} ms, the slowest of 100 {slowest:.0f} ms"
    )


def main() -> None:
    print(f"Medians of {RUNS} runs")
    words = [sys.executable, "-m", "decsim", "workbench", "--port", "0"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, encoding="utf-8") as server:
        try:
            report("site", re.findall(r"http://\S+", server.stdout.readline())[0])
        finally:
            server.terminate()
    with tempfile.TemporaryDirectory() as scratch:
        page = decsim.workbench(Path(scratch, "workbench.html"))
        report(f"one file of {page.stat().st_size / 1e6:.0f} MB", page.as_uri())


if __name__ == "__main__":
    main()

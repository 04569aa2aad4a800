"""The workbench in headless Chromium, as a site and as one file.

A module that uses these fixtures is marked `workbench`, and needs "chromium" and "node". The page's
policy forbids `eval`, so wait with `expect` or a locator, and not with `wait_for_function`.
"""

import shutil
import threading
from contextlib import ExitStack
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

import decsim

AXE = Path(__file__).parents[2] / "web" / "node_modules" / "axe-core" / "axe.min.js"
TIMEOUT_MS = 120_000  # only ends a test that has failed, however busy the machine is


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=TIMEOUT_MS / 2)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture(scope="session", params=["site", "file"])
def publish(request, tmp_path_factory):
    """Write a workbench with the keywords of `decsim.workbench`, and return its address."""
    root = tmp_path_factory.mktemp(request.param)
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=root)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()

        def write(**options):
            name = f"class-{len(list(root.iterdir()))}"
            if request.param == "file":
                return decsim.workbench(root / f"{name}.html", **options).as_uri()
            decsim.workbench(root / name, **options)
            return f"http://127.0.0.1:{server.server_port}/{name}/"

        yield write
        server.shutdown()


@pytest.fixture(scope="session")
def address(publish):
    """Of the workbench with no teacher's files."""
    return publish()


@pytest.fixture
def visit(browser, address):
    """Open a tab. It must log no error or warning, and ask for nothing but its own files.

    `url` is the workbench's by default. A tab has a visitor of its own, made with the keywords of
    Playwright's `new_context`, unless it is opened `beside` another. `script` runs first.
    """
    complaints = []

    def on_console(message):
        if message.type in ("error", "warning"):
            complaints.append(message.text)

    def open_tab(url=address, *, beside=None, script=None, **visitor):
        home = url.partition("#")[0]
        if beside is None:
            context = browser.new_context(offline=url.startswith("file:"), **visitor)
            contexts.callback(context.close)
            context.set_default_timeout(TIMEOUT_MS)
        tab = (context if beside is None else beside.context).new_page()

        def on_request(request):
            if not request.url.startswith((home, "blob:", "data:")):
                complaints.append(f"asked for {request.url}")

        tab.on("console", on_console)
        tab.on("pageerror", lambda error: complaints.append(str(error)))
        tab.on("request", on_request)
        if script:
            tab.add_init_script(script)
        tab.goto(url)
        return tab

    with ExitStack() as contexts:
        yield open_tab
    assert complaints == []


@pytest.fixture
def check_accessibility():
    """Assert that axe-core finds no violation in what a tab now shows."""

    def check(tab):
        if not tab.evaluate("'axe' in window"):
            tab.evaluate(f"() => {{ {AXE.read_text('utf-8')} }}")
        violations = tab.evaluate("async () => (await axe.run({ preload: false })).violations")
        found = [
            f"{violation['id']} at {node['target']}: {node['failureSummary']}"
            for violation in violations
            for node in violation["nodes"]
        ]
        assert not found, "\n".join(found)

    return check

"""The worker and its client, in a page that holds nothing else."""

import shutil
import subprocess
from pathlib import Path

import pytest

import decsim
from decsim import Computer
from decsim.library.workbench import assets

pytestmark = [pytest.mark.workbench, pytest.mark.needs("chromium", "node")]

WEB = Path(__file__).parents[2] / "web"
ENTRY = """
import { Machine } from "./src/runtime/client.ts";
window.machine = new Machine();
window.statuses = [];
machine.onStatus((status) => statuses.push(status));
const computer = { firmware: "paper", settings: {}, load: [] };
window.ask = (kind, request) => machine.ask(kind, { computer, files: {}, ...request })
  .catch((error) => `${error.name}: ${error.message}`);
window.calculate = (line) => ask("calculate", { line, judge: false });
"""
BUNDLE = """
const stdin = { contents: process.argv[1], resolveDir: "." };
require("esbuild").buildSync({ stdin, bundle: true, outfile: process.argv[2] });
"""


@pytest.fixture(scope="module")
def client_only(tmp_path_factory):
    folder = shutil.copytree(assets.built_assets(), tmp_path_factory.mktemp("built") / "dist")
    words = ["node", "--input-type=commonjs", "-e", BUNDLE, ENTRY, folder / "main.js"]
    subprocess.run(words, cwd=WEB, check=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(assets, "built_assets", lambda: folder)
        yield


@pytest.fixture(scope="module")
def address(client_only, publish):
    return publish()


def test_requests_are_answered_in_order_refused_and_stopped(visit):
    tab, due = visit(), Computer().call("sin", "0.5")
    first, wrong = tab.evaluate("Promise.all(['sin 0.5', 'sinn 1'].map(calculate))")
    assert (first["values"][0]["value"], first["cycles"]) == (str(due.value), due.cycles)
    assert wrong.startswith("Refused: ") and "'sinn'" in wrong
    assert tab.evaluate("ask('no such kind', {})").startswith("Error: KeyError")

    stopped = tab.evaluate("""() => {
        statuses.length = 0;
        const asked = [ask("sweep", { function: "sin", count: 5000 }), calculate("sin 1")];
        machine.stop();
        machine.stop();
        return Promise.all([...asked, calculate("sin 0.5")]);
    }""")
    assert stopped == ["Stopped: stopped", "Stopped: stopped", first]
    assert tab.evaluate("statuses") == ["busy", "starting", "busy", "ready"]


def test_numpy_and_flint_load_when_they_are_needed(visit):
    tab = visit()
    request = {
        "computer": {"firmware": "precise", "settings": {"digits": "34"}, "load": []},
        "files": {"t.test": "sweep exp --count 9 --max-ulp 0.5"},
        "tests": "t.test",
    }
    tested = tab.evaluate("(request) => ask('test', request)", request)
    assert isinstance(tested, dict) and tested["passed"], tested
    bounded = tab.evaluate("ask('bound', { function: 'add' })")
    assert bounded["bound"] == decsim.bound(Computer(), "add", count=1).rows[0]["bound"]


def test_a_file_that_is_cut_short_says_so(client_only, browser, tmp_path):
    page = decsim.workbench(tmp_path / "cut.html")
    page.write_bytes(page.read_bytes()[: 4 * 2**20])
    with browser.new_page() as tab:
        tab.goto(page.as_uri())
        assert "cut short; download it again" in tab.evaluate("calculate('sin 1')")
        assert tab.evaluate("machine.status") == "failed"


def test_a_part_that_did_not_load_is_tried_again(client_only, browser, tmp_path):
    page = decsim.workbench(tmp_path)
    hidden = (part := tmp_path / "parts" / "decsim.js").rename(tmp_path / "hidden")
    with browser.new_page() as tab:
        tab.goto(page.as_uri())
        assert "could not load parts/decsim.js" in tab.evaluate("calculate('sin 1')")
        hidden.rename(part)
        assert tab.evaluate("machine.stop(), calculate('add 1 1')")["cycles"] > 0

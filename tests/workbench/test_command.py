"""`decsim workbench`: what it writes, serves and refuses. Most tests stub the build."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
from base64 import b64decode
from http.client import HTTPConnection
from io import BytesIO
from zipfile import ZipFile

import pytest

import decsim
from decsim import DecsimError
from decsim.library.workbench import assets

SQUARE = ".entry square(X)\n  fmul X, X, X ; </script><!--<script>{script}\n  goto round\n"


@pytest.fixture
def built(tmp_path_factory, tmp_path, monkeypatch):
    folder = tmp_path_factory.mktemp("built")
    (folder / "parts").mkdir()
    parts = (
        f"parts/{name}" for name in ("worker", "wasm", "stdlib", "libraries", "numpy", "flint")
    )
    for name in "main.js", "main.css", "body.html", "licences.txt", "python-licences.txt", *parts:
        (folder / name).write_text(f"the {name}")
    ZipFile(folder / "decsim-bytecode.zip", "w").close()
    monkeypatch.setattr(assets, "built_assets", lambda: folder)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "square.uasm").write_text(SQUARE)
    return folder


def block(page, name):
    return re.search(f'<script id="{name}"[^>]*>(.*?)</script>', page.read_text("utf-8"))[1]


@pytest.mark.slow
def test_a_teachers_files_and_machine_are_data_in_the_page(built, tmp_path):
    (tmp_path / "square.test").write_text("square 2 -> 4\n")
    options = {"load": "square.uasm", "tests": "square.test", "settings": {"digits": 12}}
    data = block(decsim.workbench("class.html", **options), "catalogue")
    example = json.loads(data)["examples"][0]
    assert "<" not in data
    assert example["files"] == {"square.uasm": SQUARE, "square.test": "square 2 -> 4\n"}
    assert example["computer"]["settings"] == {"digits": "12"}


def test_the_package_is_laid_out_as_in_a_wheel(built):
    names = ZipFile(BytesIO(b64decode(block(decsim.workbench("w.html"), "part-decsim")))).namelist()
    wanted = "__init__.py", "data/firmware/paper/main.uasm", "data/examples/course/README.md"
    assert {f"decsim/{name}" for name in wanted} <= {*names}
    assert len(names) == len({*names})


def test_a_site_has_every_part_that_its_page_names_and_the_licences(built, tmp_path):
    page = decsim.workbench(tmp_path / "new" / "site")
    parts = re.findall(r'data-src="([^"?]+)', page.read_text("utf-8"))
    assert len(parts) == 7 and all((page.parent / part).is_file() for part in parts)
    assert "the python-licences.txt" in (page.parent / "licences.txt").read_text()


@pytest.mark.slow
@pytest.mark.parametrize("output", [".", "index.html"])
@pytest.mark.parametrize("how", ["load", "tests", "included"])
def test_no_output_replaces_an_input(built, tmp_path, output, how):
    text = "sin 0 -> 0\n" if how == "tests" else SQUARE
    (tmp_path / "index.html").write_text(text)
    (tmp_path / "outer.uasm").write_text('.include "index.html"\n')
    options = {"load": "outer.uasm"} if how == "included" else {how: "index.html"}
    with pytest.raises(DecsimError, match=r"one of the inputs|named twice"):
        decsim.workbench(output, **options)
    assert (tmp_path / "index.html").read_text() == text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"output": "site", "port": 8000}, "cannot go with an output"),
        ({"port": 70000}, "a port is from 0 to 65535, not 70000"),
        ({"output": "square.uasm"}, "cannot make the directory square.uasm: it is a file"),
        ({"output": "none/w.html"}, "cannot write none/w.html: no such directory"),
        ({"output": "site", "tests": "none.test"}, "cannot read .*none.test"),
    ],
)
def test_refusals(built, options, message):
    with pytest.raises(DecsimError, match=message):
        decsim.workbench(**options)


def test_a_port_that_is_taken(built):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        with pytest.raises(DecsimError, match=f"port {port}: it is taken; choose another"):
            decsim.workbench(port=port)


def test_without_node_an_install_and_a_checkout_say_what_they_need(tmp_path, monkeypatch):
    monkeypatch.setattr(assets, "DATA", tmp_path)
    with pytest.raises(DecsimError, match=r"installed without the workbench.*Node 20"):
        assets.built_assets()
    (tmp_path / "web" / "dist").mkdir(parents=True)
    (tmp_path / "web" / "build.mjs").touch()
    (bundle := tmp_path / "web" / "dist" / "main.js").touch()
    assert assets.built_assets() == bundle.parent
    os.utime(bundle, (0, 0))
    with pytest.raises(DecsimError, match=r"has not been built.*Node 20"):
        assets.built_assets()


@pytest.mark.workbench
@pytest.mark.needs("node")
def test_a_build_that_fails_shows_why(tmp_path, monkeypatch):
    monkeypatch.setattr(assets, "DATA", tmp_path)
    (tmp_path / "web").mkdir()
    (tmp_path / "web" / "build.mjs").write_text("console.error('no network'); process.exit(1)")
    with pytest.raises(DecsimError, match=r"cannot build the workbench in .*\nno network"):
        assets.built_assets()


@pytest.mark.workbench
@pytest.mark.needs("node")
def test_the_server_gives_its_own_files_until_it_is_interrupted():
    words = [sys.executable, "-m", "decsim", "workbench", "--port", "0"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, encoding="utf-8") as server:
        try:
            port = int(re.search(r"http://127\.0\.0\.1:(\d+)/", server.stdout.readline())[1])

            def status(method, path, **headers):
                connection = HTTPConnection("127.0.0.1", port)
                connection.request(method, path, headers=headers)
                return connection.getresponse().status

            assert status("GET", "/") == status("HEAD", "/parts/wasm.js?1") == 200
            assert status("GET", "/", Host=f"localhost:{port}") == 200
            assert status("GET", "/", Host="other.invalid") == 403
            assert status("GET", "/pyproject.toml") == 404
            assert status("POST", "/") == 501
        finally:
            server.send_signal(signal.SIGINT)
    assert server.returncode == 130

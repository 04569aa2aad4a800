"""The workbench's files: a page with the catalogue in it, and the parts that its worker needs.

`web/src/runtime/parts.ts` reads the parts.
"""

import hashlib
import html
import io
import json
import re
from base64 import b64encode
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import decsim
from decsim.library.workbench.assets import DATA

INDEX = "index.html"
# In the order of need, since the one file is used while the rest of it is being read.
_PARTS = ("worker", "wasm", "stdlib", "libraries", "decsim", "numpy", "flint")
_DATA_FOLDERS = ("firmware", "coeffs", "examples/course", "examples/calculator")
_NOT_IN_A_BROWSER = ("cli", "data")

_PAGE = """\
<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>decsim workbench</title>
<link rel="icon" href="data:,">
<style>{style}</style>
</head>
<body>
<noscript>The workbench needs JavaScript.</noscript>
{body}
<script id="catalogue" type="application/json">{catalogue}</script>
<script>{script}</script>
{blocks}
</body>
</html>
"""


class Site:
    """The workbench for one catalogue, from the folder that Node has built."""

    def __init__(self, assets: Path, catalogue: Mapping[str, Any]) -> None:
        self._assets, self._catalogue = assets, catalogue
        self._parts = {
            name: _base64(
                _package(assets) if name == "decsim" else (assets / "parts" / name).read_bytes()
            )
            for name in _PARTS
        }

    def files(self) -> dict[str, str]:
        """A static site, by its files' names. A digest in each address keeps caches right."""
        files, blocks = {"licences.txt": self._licences()}, []
        for name, text in self._parts.items():
            files[f"parts/{name}.js"] = f'document.currentScript.base64 = "{text}";\n'
            address = f"parts/{name}.js?{hashlib.sha256(text.encode()).hexdigest()[:12]}"
            blocks.append(f'<template id="part-{name}" data-src="{address}"></template>')
        return files | {INDEX: self._page(blocks, " 'self'")}

    def one_file(self) -> str:
        blocks = [
            f'<script id="part-{name}" type="text/plain">{text}</script>'
            for name, text in self._parts.items()
        ]
        licences = html.escape(self._licences(), quote=False)
        return self._page([*blocks, f'<template id="licences">\n{licences}</template>'], "")

    def _page(self, blocks: list[str], other_scripts: str) -> str:
        # esbuild escapes "</script". After "<!--", a "<script" would also keep the element open.
        script = re.sub("<!--", r"\\x3c!--", self._read("main.js"))
        digest = _base64(hashlib.sha256(script.encode()).digest())
        return _PAGE.format(
            policy=(
                "default-src 'none'; base-uri 'none'; form-action 'none'; worker-src blob:; "
                "style-src 'unsafe-inline'; img-src data: blob:; "
                f"script-src 'sha256-{digest}' 'wasm-unsafe-eval'{other_scripts}"
            ),
            style=self._read("main.css"),
            body=self._read("body.html"),
            catalogue=json.dumps(self._catalogue, separators=(",", ":")).replace("<", "\\u003c"),
            script=script,
            blocks="\n".join(blocks),
        )

    def _licences(self) -> str:
        return "\n\n".join(map(self._read, ("licences.txt", "python-licences.txt")))

    def _read(self, name: str) -> str:
        return (self._assets / name).read_text("utf-8")


def _package(assets: Path) -> bytes:
    """This decsim as a zip file, laid out as in a wheel. The same files give the same bytes."""
    package = Path(decsim.__file__).parent
    files = {
        path.relative_to(package): path
        for path in package.rglob("*")
        if path.relative_to(package).parts[0] not in _NOT_IN_A_BROWSER
    }
    for folder in _DATA_FOLDERS:
        files |= {"data" / path.relative_to(DATA): path for path in (DATA / folder).rglob("*")}
    packed = io.BytesIO((assets / "decsim-bytecode.zip").read_bytes())
    with ZipFile(packed, "a") as archive:
        for name, path in sorted(files.items()):
            if path.is_file() and "__pycache__" not in name.parts:
                entry = ZipInfo(f"decsim/{name.as_posix()}")
                archive.writestr(entry, path.read_bytes(), ZIP_DEFLATED)
    return packed.getvalue()


def _base64(data: bytes) -> str:
    return b64encode(data).decode()

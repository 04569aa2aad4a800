"""Pack the standard library and the wheels in /wheels. `build.mjs` runs this in Pyodide.

Modules go as bytecode alone: compiling them would slow every start of the page.
"""

import importlib.util
import marshal
import re
import sys
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

PACKED = Path("/packed")
STDLIB = Path(f"/lib/python{sys.version_info.major}{sys.version_info.minor}.zip")
PART_OF_WHEEL = {"numpy": "numpy", "python_flint": "flint"}  # the others are in "libraries"
UNUSED = re.compile(r"/tests?/|^numpy/(f2py|_core/include|_core/lib)/|\.(pyi|pxd|pyx|h|a)$")
LICENCE = re.compile(r"\.dist-info/(licenses/.*[^/]|LICEN[CS]E.*)$")


def bytecode(source: bytes, name: str) -> bytes:
    code = compile(source, name, "exec", dont_inherit=True)
    return importlib.util.MAGIC_NUMBER + bytes(12) + marshal.dumps(code)


def pack(archive: Path, part: str) -> None:
    with ZipFile(archive) as given, ZipFile(PACKED / part, "a") as packed:
        for entry in given.infolist():
            if not UNUSED.search(entry.filename):
                contents = given.read(entry)
                if entry.filename.endswith(".py"):
                    contents = bytecode(contents, entry.filename)
                    entry.filename += "c"
                packed.writestr(entry, contents, ZIP_DEFLATED, 9)


def licences(wheel: Path) -> list[str]:
    with ZipFile(wheel) as given:
        names = filter(LICENCE.search, given.namelist())
        return [
            f"==== {name} ====\n\n{given.read(name).decode(errors='replace')}" for name in names
        ]


PACKED.mkdir()
pack(STDLIB, "stdlib")
wheels = sorted(Path("/wheels").glob("*.whl"))
for wheel in wheels:
    pack(wheel, PART_OF_WHEEL.get(wheel.name.split("-")[0], "libraries"))
(PACKED / "licences.txt").write_text("\n\n".join(text for w in wheels for text in licences(w)))

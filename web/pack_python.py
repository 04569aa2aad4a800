"""Packs Python's libraries for the worker. `build.mjs` calls these functions in Pyodide.

Modules go as bytecode, because to compile them would be much of the time that a start takes.
"""

import marshal
import re
import sys
from importlib.util import MAGIC_NUMBER, cache_from_source, source_hash
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

STDLIB = Path(f"/lib/python{sys.version_info.major}{sys.version_info.minor}.zip")
PART_OF_WHEEL = {"numpy": "numpy", "python_flint": "flint"}  # the others are in "libraries"
UNUSED = re.compile(r"/tests?/|^numpy/(f2py|_core/include|_core/lib)/|\.(pyi|pxd|pyx|h|a)$")
LICENCE = re.compile(r"\.dist-info/(licenses/.*[^/]|LICEN[CS]E.*)$")
CHECK_SOURCE_HASH = (0b11).to_bytes(4, "little")  # PEP 552


def pack_libraries():
    """The standard library and the wheels in /given, without their sources."""
    repack(STDLIB, "stdlib")
    wheels = sorted(Path("/given").glob("*.whl"))
    for wheel in wheels:
        repack(wheel, PART_OF_WHEEL.get(wheel.name.split("-")[0], "libraries"))
    Path("/packed/licences.txt").write_text(
        "\n\n".join(text for w in wheels for text in notices(w))
    )


def pack_bytecode():
    """For the modules in /given. Python passes over that of a source which has changed since."""
    with ZipFile("/packed/bytecode", "w") as packed:
        for path in sorted(Path("/given").rglob("*.py")):
            name, source = str(path.relative_to("/given")), path.read_bytes()
            contents = bytecode(source, name, CHECK_SOURCE_HASH + source_hash(source))
            packed.writestr(ZipInfo(cache_from_source(name)), contents, ZIP_DEFLATED, 9)


def bytecode(source, name, header=bytes(12)):
    return MAGIC_NUMBER + header + marshal.dumps(compile(source, name, "exec", dont_inherit=True))


def repack(archive, part):
    with ZipFile(archive) as given, ZipFile(f"/packed/{part}", "a") as packed:
        for entry in given.infolist():
            if not UNUSED.search(entry.filename):
                contents = given.read(entry)
                if entry.filename.endswith(".py"):
                    contents = bytecode(contents, entry.filename)
                    entry.filename += "c"
                packed.writestr(entry, contents, ZIP_DEFLATED, 9)


def notices(wheel):
    with ZipFile(wheel) as given:
        for name in filter(LICENCE.search, given.namelist()):
            yield f"==== {name} ====\n\n{given.read(name).decode(errors='replace')}"

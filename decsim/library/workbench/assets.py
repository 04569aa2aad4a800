"""Finds what Node builds of the workbench. A wheel holds it, and a checkout builds it on demand."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from decsim.asm.sources import SHIPPED_FIRMWARE
from decsim.errors import DecsimError

DATA = SHIPPED_FIRMWARE.parent  # decsim/data, or the root of a checkout
_NEEDS = "Node 20 or later, with npm"


def built_assets() -> Path:
    """The folder with the page's script, style and body, and the parts of its Python."""
    web = DATA / "web"
    if (web / "build.mjs").is_file():
        if _is_stale(web):
            _build(web)
        return web / "dist"
    if not (DATA / "workbench" / "main.js").is_file():
        raise DecsimError(
            f"this decsim was installed without the workbench, which takes {_NEEDS}, to build; "
            "install Node and then decsim again (pip install --force-reinstall --no-cache-dir, "
            "with -v to see the build), or install a wheel that was built with Node"
        )
    return DATA / "workbench"


def _is_stale(web: Path) -> bool:
    built = web / "dist" / "main.js"
    sources = [*web.glob("*.*"), *web.glob("src/**/*.*"), *web.glob("player/**/*.*")]
    return not built.is_file() or built.stat().st_mtime < max(s.stat().st_mtime for s in sources)


def _build(web: Path) -> None:
    node = shutil.which("node")
    if node is None:
        raise DecsimError(
            f"the workbench has not been built from the sources in {web}, which takes {_NEEDS}; "
            "install Node, and run this again"
        )
    done = subprocess.run(
        [node, web / "build.mjs"],
        env={"PYTHON": sys.executable, **os.environ},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    )
    if done.returncode:
        raise DecsimError(f"cannot build the workbench in {web}:\n{done.stdout.strip()}")

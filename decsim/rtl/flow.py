"""Finding and running the outside tools: Amaranth, Yosys and nextpnr."""

import re
import shutil
import subprocess
from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path

from decsim.errors import DecsimError
from decsim.extras import how_to_install
from decsim.text.files import write_text


class Refusal(DecsimError):
    """A program gave up on a design, and said why."""


def absence(program: str) -> str | None:
    """How to install a program, if it is not on the PATH."""
    if shutil.which(program):
        return None
    return (
        f"{program} is not installed; get it with `apt install {program}`, or in the "
        "OSS CAD Suite (https://github.com/YosysHQ/oss-cad-suite-build)"
    )


def run(program: str, *arguments: str, folder: Path | None = None) -> str:
    """All that a program prints. If it fails, the error quotes its reason."""
    if missing := absence(program):
        raise DecsimError(missing)
    try:
        done = subprocess.run(
            [program, *arguments],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )
    except OSError as error:
        raise DecsimError(f"cannot run {program}: {error.strerror}") from None
    if done.returncode:
        if reason := re.search(r"ERROR: (.*)", done.stdout):
            raise Refusal(f"{program} failed: {reason[1].rstrip('.')}")
        raise DecsimError(f"{program} failed with exit status {done.returncode}")
    return done.stdout


def version(program: str) -> str:
    """Such as "yosys 0.23"."""
    number = re.search(r"\d+\.\d+[\w.+-]*", run(program, "-V"))
    return f"{program} {number[0]}" if number else program


def yosys(script: str, files: Mapping[str, str], folder: Path) -> None:
    """Run a script in a folder, where it finds the files under their names."""
    for name, text in {**files, "script.ys": script}.items():
        write_text(folder / name, text)
    run("yosys", "-q", "script.ys", folder=folder)


def require_amaranth() -> None:
    if find_spec("amaranth") is None:
        raise DecsimError(f"the RTL twin needs Amaranth; {how_to_install('rtl')}")


def require_synthesis() -> None:
    """Refuse before any work is done, if Amaranth or Yosys is missing."""
    require_amaranth()
    if missing := absence("yosys"):
        raise DecsimError(missing)

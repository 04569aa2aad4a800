"""Install decsim as users do, in empty environments outside the checkout, and use it there.

    python tools/check_install.py [--only wheel|git] [--constraint FILE]

`wheel` builds the sdist and, from that, the wheel. `git` installs the last commit from its URL,
first without Node and then with it. The two run at the same time.
"""

import argparse
import json
import math
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import tomllib
import venv
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parent.parent
VERSION = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
FIRMWARES = sorted(main.parent.name for main in ROOT.glob("firmware/*/main.uasm"))
DATA = {  # where a wheel has each folder, under decsim/data
    **{name: name for name in ("firmware", "coeffs", "examples/calculator", "examples/course")},
    "web/player": "player",
}
NEEDS_EXTRA = {
    "rtl": "decsim rtl -o twin",
    "cluster": "decsim sweep sin --scheduler inproc://nowhere",
}


class Environment:
    """A new virtual environment, whose commands have no other program on their PATH."""

    def __init__(self, folder: Path, constraint: Path | None) -> None:
        venv.create(folder / "venv", symlinks=True)
        self.folder, self._programs = folder, folder / "venv" / "bin"
        self._constraint = ["--constraint", str(constraint)] if constraint else []
        self._variables = {k: v for k, v in os.environ.items() if not k.startswith("PYTHON")}
        self._variables |= {"PATH": str(self._programs), "DECSIM_CACHE": str(folder / "cache")}

    def install(self, *wanted: str, path: Path | None = None) -> None:
        """`path` replaces the PATH of pip, and so of the build."""
        print(f"$ pip install {shlex.join(wanted)}", flush=True)
        variables = {**os.environ, "PATH": str(path)} if path else None
        pip = [sys.executable, "-m", "pip", "--python", str(self._programs / "python")]
        quickly = ["--quiet", "--disable-pip-version-check", "--no-compile"]
        run([*pip, "install", *quickly, *self._constraint, *wanted], self.folder, variables)

    def output(self, line: str) -> str:
        """What a command prints. A notice, as of a slower engine, counts as a failure."""
        done = self._run(line, 0)
        expect(not done.stderr, done.stderr)
        return done.stdout

    def refusal(self, line: str) -> str:
        return self._run(line, 2).stderr

    def _run(self, line: str, status: int) -> subprocess.CompletedProcess[str]:
        print(f"$ {line}", flush=True)
        return run(shlex.split(line), self.folder, self._variables, status)


def run(
    words: list[str], folder: Path, variables: dict[str, str] | None = None, status: int = 0
) -> subprocess.CompletedProcess[str]:
    done = subprocess.run(words, cwd=folder, env=variables, capture_output=True, encoding="utf-8")
    expect(done.returncode == status, f"status {done.returncode}\n{done.stdout}{done.stderr}")
    return done


def expect(holds: object, seen: object) -> None:
    if not holds:
        sys.exit(f"the install check failed: {seen}")


def check_package(there: Environment) -> None:
    for command in "decsim", "python -m decsim":
        version = there.output(f"{command} --version")
        expect(version == f"decsim {VERSION}\n", version)
    package = Path(there.output("python -c 'import decsim; print(*decsim.__path__)'").strip())
    expect(package.is_relative_to(there.folder), package)
    expect((package / "py.typed").is_file(), "there is no py.typed")
    homes = {"decsim": package} | {top: package / "data" / name for top, name in DATA.items()}
    for top, home in homes.items():
        for file in run(["git", "ls-tree", "-r", "--name-only", "HEAD", top], ROOT).stdout.split():
            installed = home / Path(file).relative_to(top)
            expect(installed.is_file() or not (ROOT / file).exists(), f"{file} is left out")


def check_commands(there: Environment) -> None:
    def report(line: str) -> dict:
        return json.loads(there.output(f"decsim {line} --json"))

    for firmware in FIRMWARES:
        call = report(f"run sin 0.5 --firmware {firmware}")
        due = round(math.sin(0.5), 7) if firmware == "decimal32" else math.sin(0.5)
        expect(abs(float(call["result"]) - due) < 1e-8 and call["cycles"] > 0, call)

    cycles = {row["scheme"]: row["cycles"]["mean"] for row in report("profile sin")["rows"]}
    expect(0 < cycles["parallel"] < cycles["horner"], cycles)

    (row,) = report("sweep sin --count 20000 --jobs 2 --engine native --plot sin.png")["rows"]
    expect(row["count"] == 20000 and 0 < row["max_abs"] < 1e-8, row)
    expect((there.folder / "sin.png").read_bytes().startswith(b"\x89PNG"), "sin.png is no PNG")

    # The best straight line for eˣ on [0, 1] has the slope e − 1.
    line = report("fit exp(x) --from 0 --to 1 --num 1 --den 0 --error absolute")
    expect(math.isclose(float(line["numerator"][1]), math.e - 1, rel_tol=1e-6), line)

    claims = there.output("decsim paper errors")
    expect("sin" in claims, claims)

    there.output("decsim trace sin 0.5 -o trace.html")


def check_workbench(there: Environment) -> None:
    """It is written with no Node on the PATH, and computes what the command line does."""
    call = json.loads(there.output("decsim run atan 0.3 --json"))
    there.output("decsim workbench -o site")
    there.output("decsim workbench -o workbench.html")
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        for page in "site/index.html", "workbench.html":
            tab.goto((there.folder / page).as_uri())
            tab.fill("#call", "atan 0.3")
            tab.press("#call", "Enter")
            tab.locator("#result", has_text=call["result"]).wait_for(timeout=120_000)


def check_extras(there: Environment) -> None:
    """Each refusal's last command is run as it stands. Yosys is not on the PATH."""
    advice = {extra: there.refusal(line) for extra, line in NEEDS_EXTRA.items()}
    libraries = {}
    for extra, text in advice.items():
        expect(f'pip install ".[{extra}]"' in text and "Traceback" not in text, text)
        libraries[extra] = shlex.split(re.findall("pip install (.*)", text)[-1])

    there.install(*libraries["rtl"])
    there.output(NEEDS_EXTRA["rtl"])
    verilog = (there.folder / "twin" / "decsim.v").read_text("utf-8")
    expect("module decsim(" in verilog, "decsim.v has no top module")

    there.install(*libraries["cluster"])
    there.output("python -c 'import distributed'")


def from_wheel(there: Environment) -> None:
    print("$ python -m build", flush=True)
    run([sys.executable, "-m", "build", "--outdir", str(there.folder / "dist")], ROOT)
    there.install(*map(str, there.folder.glob("dist/*.whl")))
    check_package(there)
    check_commands(there)
    check_workbench(there)
    check_extras(there)


def from_git(there: Environment) -> None:
    url, no_node = f"git+{ROOT.as_uri()}", there.folder / "programs"
    no_node.mkdir()
    (no_node / "git").symlink_to(shutil.which("git"))
    there.install(url, path=no_node)
    check_package(there)
    check_commands(there)
    advice = there.refusal("decsim workbench -o site")
    expect("Node 20" in advice and "Traceback" not in advice, advice)
    there.install("--force-reinstall", "--no-deps", url)
    check_workbench(there)


WAYS = {"wheel": from_wheel, "git": from_git}


def check(way: str, constraint: Path | None) -> str:
    with tempfile.TemporaryDirectory(prefix="decsim-install-") as scratch:
        WAYS[way](Environment(Path(scratch).resolve(), constraint))
    return f"The install from {way} works."


def main() -> None:
    parser = argparse.ArgumentParser(description="Install decsim as users do, and use it.")
    parser.add_argument("--only", choices=WAYS)
    parser.add_argument("--constraint", type=lambda name: Path(name).resolve(), help="for pip")
    arguments = parser.parse_args()
    ways = [arguments.only] if arguments.only else WAYS
    with ProcessPoolExecutor(len(ways)) as pool:
        print(*pool.map(partial(check, constraint=arguments.constraint), ways), sep="\n")


if __name__ == "__main__":
    main()

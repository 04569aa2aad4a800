"""Keep the manual true: run its examples, and rewrite their output.

    python tools/manual.py [--slow] [PAGE...]

In a page, which runs from top to bottom in a scratch directory with links to tools/ and examples/,

    a ```console block        has its `$ ` commands run; `echo $?` shows an exit status
    <!-- file: NAME -->       before a block saves that block under the name
    <!-- slow -->             before a console block leaves it out, except with --slow
    <!-- isa -->              before a table makes it the table of micro-operations

tests/test_manual.py fails if a page would change.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from decsim.asm.encode import spelling
from decsim.machine.isa import OPERATIONS

ROOT = Path(__file__).resolve().parent.parent
_BLOCK = re.compile(r"^(?:<!-- ([^\n]*?) -->\n)?```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)
_ISA = re.compile(r"(?<=<!-- isa -->\n)(?:\|.*\n)+")


def pages() -> list[Path]:
    return [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def refreshed(page: Path, slow: bool = False) -> str:
    """The page as it should be."""
    with tempfile.TemporaryDirectory() as scratch:
        for folder in "tools", "examples":
            Path(scratch, folder).symlink_to(ROOT / folder)

        def block(match: re.Match[str]) -> str:
            mark, language, body = match[1] or "", match[2], match[3]
            if mark.startswith("file: "):
                Path(scratch, mark.removeprefix("file: ")).write_text(body, encoding="utf-8")
            elif language == "console" and (slow or mark != "slow"):
                return match[0][: match.start(3) - match.start()] + _run(body, scratch) + "```"
            return match[0]

        return _ISA.sub(lambda _: _isa_table(), _BLOCK.sub(block, page.read_text(encoding="utf-8")))


def _run(block: str, directory: str) -> str:
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "COLUMNS": "80", "PYTHONUTF8": "1", "NO_COLOR": "1"}
    transcript, status = [], 0
    for command in re.findall(r"^\$ ((?:.*\\\n)*.*)$", block, re.MULTILINE):
        done = subprocess.run(
            ["sh", "-c", f"(exit {status}); {command}"],
            cwd=directory,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        status = done.returncode
        if "Traceback (most recent call last)" in done.stdout:
            raise RuntimeError(f"{command}\n{done.stdout}")
        transcript += [f"$ {command}", *(line.rstrip() for line in done.stdout.splitlines())]
    return "\n".join(transcript) + "\n"


def _isa_table() -> str:
    rows = (f"| {op.unit} | `{spelling(op)}` | {op.does} |\n" for op in OPERATIONS.values())
    return "| unit | operation | does |\n|---|---|---|\n" + "".join(rows)


def main() -> None:
    parser = argparse.ArgumentParser(description="Run the manual's examples, and rewrite them.")
    parser.add_argument("pages", nargs="*", type=Path, default=pages())
    parser.add_argument("--slow", action="store_true", help="also run the long measurements")
    arguments = parser.parse_args()
    for page in arguments.pages:
        if (text := refreshed(page, arguments.slow)) != page.read_text(encoding="utf-8"):
            page.write_text(text, encoding="utf-8")
            print(f"rewrote {page}")


if __name__ == "__main__":
    main()

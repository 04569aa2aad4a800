"""Verilog simulators: each builds driver.v and the design into one file, and runs that file."""

from __future__ import annotations

import hashlib
import re
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path

from decsim.errors import DecsimError
from decsim.host.cache import cached, recall
from decsim.machine.image import Image
from decsim.machine.isa import ARGUMENTS, Flag
from decsim.machine.number import Number
from decsim.machine.outcome import Fault, Outcome, Stopped
from decsim.rtl import flow
from decsim.rtl.simulation import unpacked
from decsim.rtl.verilog import DESIGN, design, port_widths, roms

_HERE = Path(__file__).parent
_DRIVERS = ("driver.v", "driver.cpp")
_PROGRAM = "twin"


@dataclass(frozen=True)
class Simulator:
    compiler: tuple[str, ...]  # the command that makes the program
    launcher: tuple[str, ...]  # what goes before the program, to run it

    def has_built(self, image: Image) -> bool:
        return recall(self.compiler[0], self._key(image)) is not None

    def build(self, image: Image) -> bytes:
        return cached(self.compiler[0], self._key(image), lambda: self._compile(image))

    def run(
        self,
        image: Image,
        program: bytes,
        address: int,
        calls: Sequence[Sequence[Number]],
        max_cycles: int,
    ) -> list[Outcome | Stopped]:
        """How each call ended, up to the first that faults."""
        lines = [f"{max_cycles:x}\n"]
        for args in calls:
            x, y = [*(arg.packed for arg in args), 0, 0][: len(ARGUMENTS)]
            lines.append(f"{address:x} {x:x} {y:x}\n")
        files = {rom.file: rom.text for rom in roms(image)} | {"calls.hex": "".join(lines)}
        with _folder(files) as folder:
            path = folder / _PROGRAM
            path.write_bytes(program)
            path.chmod(0o700)
            printed = flow.run(*self.launcher, str(path), folder=folder)
        ended = [_ending(line, image) for line in printed.splitlines() if line.startswith("= ")]
        if len(ended) != len(calls) and not (ended and isinstance(ended[-1], Stopped)):
            raise DecsimError(f"{self.compiler[0]} answered {len(ended)} of {len(calls)} calls")
        return ended

    def _compile(self, image: Image) -> bytes:
        macros = port_widths(image) | {"CYCLE_LIMIT": Fault.CYCLE_LIMIT.value}
        defines = [f"-D{name}={value}" for name, value in macros.items()]
        drivers = {name: (_HERE / name).read_text(encoding="ascii") for name in _DRIVERS}
        with _folder(drivers | {DESIGN: design(image)}) as folder:
            flow.run(*self.compiler, *defines, "driver.v", DESIGN, folder=folder)
            return (folder / _PROGRAM).read_bytes()

    def _key(self, image: Image) -> object:
        """It names a build without making the Verilog, which takes seconds."""
        compiler = Path(shutil.which(self.compiler[0]) or "").resolve()
        return self.compiler, compiler, compiler.stat().st_mtime, _generator(), image.fingerprint


SIMULATORS = {
    "verilator": Simulator(
        (
            *("verilator", "--cc", "--exe", "--build", "-j", "2", "--Mdir", ".", "-o", _PROGRAM),
            *("-Wno-fatal", "-Wno-lint", "-Wno-style", "--top-module", "driver", "driver.cpp"),
            *("-MAKEFLAGS", "OPT_FAST=-O1", "-MAKEFLAGS", "OPT_GLOBAL=-O0"),
        ),
        (),
    ),
    "iverilog": Simulator(("iverilog", "-o", _PROGRAM), ("vvp", "-n")),
}


@cache
def _generator() -> tuple[str, str]:
    """All that the Verilog depends on, besides the image."""
    digest = hashlib.sha256()
    for path in sorted([*_HERE.glob("*.*"), *_HERE.parent.glob("machine/*.py")]):
        digest.update(path.read_bytes())
    return digest.hexdigest(), version("amaranth")


@contextmanager
def _folder(files: dict[str, str]) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="decsim-") as name:
        for file, text in files.items():
            Path(name, file).write_text(text, encoding="utf-8")
        yield Path(name)


def _ending(line: str, image: Image) -> Outcome | Stopped:
    if not re.fullmatch("=( [0-9a-f]+)+", line):
        raise DecsimError(f"the twin's outputs have unknown bits: {line[2:]}")
    fault, address, result, flags, cycles, words = (int(field, 16) for field in line.split()[1:])
    if fault:
        return Stopped(Fault(fault), address)
    raised = frozenset(flag for place, flag in enumerate(Flag) if flags >> place & 1)
    return Outcome(unpacked(result, image.description.length), raised, cycles, words)

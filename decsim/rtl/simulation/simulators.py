"""Run calls on the twin in Verilator, Icarus Verilog or Amaranth's own simulator."""

import hashlib
import re
import shutil
import threading
from collections.abc import Sequence
from functools import cache, cached_property
from importlib.metadata import version
from pathlib import Path

from amaranth.sim import Simulator, SimulatorContext

from decsim.errors import DecsimError
from decsim.host import programs
from decsim.host.cache import cached, lookup
from decsim.machine.image import Image
from decsim.machine.isa import ARGUMENTS, Flag
from decsim.machine.number import Number
from decsim.machine.outcome import Fault, Outcome, Stopped
from decsim.rtl.export.interface import port_widths
from decsim.rtl.export.verilog import DESIGN, design, rom_files
from decsim.rtl.units.twin import Twin

Calls = Sequence[Sequence[Number]]

_HERE = Path(__file__).parent
_DRIVERS = ("driver.v", "driver.cpp")
_PROGRAM = "twin"

# The command that compiles the twin into one file, for each simulator, the fastest first.
COMPILERS = {
    "verilator": (
        *("verilator", "--cc", "--exe", "--build", "-j", "2", "--Mdir", ".", "-o", _PROGRAM),
        *("-Wno-fatal", "-Wno-lint", "-Wno-style", "--top-module", "driver", "driver.cpp"),
        *("-MAKEFLAGS", "OPT_FAST=-O1", "-MAKEFLAGS", "OPT_GLOBAL=-O0"),
    ),
    "iverilog": ("iverilog", "-o", _PROGRAM),
}
_LAUNCHERS = {"verilator": (), "iverilog": ("vvp", "-n")}  # what goes before that file, to run it


class VerilogSimulator:
    """One of `COMPILERS`. It builds the design with driver.v on first use, and caches the build."""

    def __init__(self, name: str, image: Image) -> None:
        self._name, self._image = name, image

    def is_built(self) -> bool:
        return lookup(self._name, self._key()) is not None

    def run(self, address: int, calls: Calls, max_cycles: int) -> list[Outcome | Stopped]:
        """How each call ended, up to the first that faults."""
        lines = [f"{max_cycles:x}\n"]
        for args in calls:
            x, y = [*(arg.packed for arg in args), 0, 0][: len(ARGUMENTS)]
            lines.append(f"{address:x} {x:x} {y:x}\n")
        files = rom_files(self._image) | {"calls.hex": "".join(lines)}
        with programs.scratch_folder(files) as folder:
            path = folder / _PROGRAM
            path.write_bytes(self._program)
            path.chmod(0o700)
            printed = programs.run(*_LAUNCHERS[self._name], str(path), folder=folder)
        ended = [self._parse(line) for line in printed.splitlines() if line.startswith("= ")]
        if len(ended) != len(calls) and not (ended and isinstance(ended[-1], Stopped)):
            raise DecsimError(f"{self._name} answered {len(ended)} of {len(calls)} calls")
        return ended

    @cached_property
    def _program(self) -> bytes:
        return cached(self._name, self._key(), self._compile)

    def _compile(self) -> bytes:
        macros = port_widths(self._image) | {"CYCLE_LIMIT": Fault.CYCLE_LIMIT.value}
        defines = [f"-D{name}={value}" for name, value in macros.items()]
        drivers = {name: (_HERE / name).read_text(encoding="ascii") for name in _DRIVERS}
        with programs.scratch_folder(drivers | {DESIGN: design(self._image)}) as folder:
            programs.run(*COMPILERS[self._name], *defines, "driver.v", DESIGN, folder=folder)
            return (folder / _PROGRAM).read_bytes()

    def _key(self) -> object:
        """A cache key that is found without making the Verilog, which takes seconds."""
        compiler = Path(shutil.which(self._name) or "").resolve()
        return compiler, compiler.stat().st_mtime, _generator_version(), self._image.fingerprint

    def _parse(self, line: str) -> Outcome | Stopped:
        if not re.fullmatch("=( [0-9a-f]+)+", line):
            raise DecsimError(f"the twin's outputs have unknown bits: {line[2:]}")
        return _outcome(self._image, *(int(field, 16) for field in line.split()[1:]))


class AmaranthSimulator:
    """One twin in Amaranth's simulator, which needs no other tool, for any number of calls."""

    def __init__(self, image: Image) -> None:
        self.image, self.twin = image, Twin(image)
        self._simulator = Simulator(self.twin)
        self._simulator.add_clock(1e-6)
        self._used, self._lock = False, threading.Lock()

    def __reduce__(self) -> tuple[object, ...]:
        """A worker builds its own, since Amaranth's simulator cannot be pickled."""
        return type(self), (self.image,)

    def run(self, address: int, calls: Calls, max_cycles: int) -> list[Outcome | Stopped]:
        """How each call ended, up to the first that faults."""
        ended = []
        for args in calls:
            ended.append(self.call(address, args, max_cycles))
            if isinstance(ended[-1], Stopped):
                break
        return ended

    def call(self, address: int, operands: Sequence[Number], max_cycles: int) -> Outcome | Stopped:
        with self._lock:
            self._call = address, operands, max_cycles
            # Each of these makes the bench's coroutine, which draws a warning if it never runs.
            if self._used:
                self._simulator.reset()
            else:
                self._simulator.add_testbench(self._bench)
            self._used = True
            self._simulator.run()
            return self._ended

    async def _bench(self, context: SimulatorContext) -> None:
        twin, (address, operands, max_cycles) = self.twin, self._call
        for port, operand in zip((twin.x, twin.y), operands, strict=False):
            context.set(port, operand.packed)
        context.set(twin.entry, address)
        context.set(twin.start, 1)
        await context.tick()
        context.set(twin.start, 0)
        cycles = retired = 0
        while self._busy(context) and cycles < max_cycles:
            cycles, retired = cycles + 1, retired + context.get(twin.retire)
            await context.tick()
        fault = context.get(twin.fault) if context.get(twin.done) else Fault.CYCLE_LIMIT
        outputs = map(context.get, (twin.address, twin.result, twin.flags))
        self._ended = _outcome(self.image, fault, *outputs, cycles, retired)

    def _busy(self, context: SimulatorContext) -> bool:
        return bool(context.get(self.twin.busy))


def _outcome(image: Image, *outputs: int) -> Outcome | Stopped:
    """Decode the twin's outputs at the end of a call, and its counts of cycles and words."""
    fault, address, result, flags, cycles, words = outputs
    if fault:
        return Stopped(Fault(fault), address)
    raised = frozenset(flag for place, flag in enumerate(Flag) if flags >> place & 1)
    return Outcome(Number.unpack(result, image.description.length), raised, cycles, words)


@cache
def _generator_version() -> tuple[str, str]:
    """All that the Verilog depends on, besides the image."""
    digest = hashlib.sha256()
    for path in sorted([*_HERE.parent.glob("[!_]*/*.*"), *_HERE.parents[1].glob("machine/*.py")]):
        digest.update(path.read_bytes())
    return digest.hexdigest(), version("amaranth")

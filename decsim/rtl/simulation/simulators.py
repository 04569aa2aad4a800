"""Run calls on the twin in Verilator, Icarus Verilog or Amaranth's own simulator."""

import hashlib
import re
import shutil
import threading
from collections.abc import Sequence
from functools import cache, cached_property
from importlib.metadata import version
from pathlib import Path

from amaranth import Cat, ClockDomain, Module, Signal
from amaranth.sim import Simulator, SimulatorContext

from decsim.errors import DecsimError
from decsim.host import programs
from decsim.host.cache import cached, lookup
from decsim.machine.image import Image
from decsim.machine.isa import Flag
from decsim.machine.number import Number
from decsim.machine.outcome import Fault, Kept, Outcome, Stopped
from decsim.rtl.export.interface import options, packed, packed_modes, port_widths
from decsim.rtl.export.verilog import DESIGN, design, rom_files
from decsim.rtl.units.registers import MODE_FIELDS
from decsim.rtl.units.twin import Twin

Calls = Sequence[Sequence[Number]]
Endings = list[tuple[Outcome | Stopped, Kept]]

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

    def run(self, address: int, calls: Calls, max_cycles: int, kept: Kept) -> Endings:
        """How each call from `kept` ended and what it left, up to the first that faults."""
        lines = [f"{max_cycles:x}\n"]
        start = [packed_modes(kept.modes), *(word.packed for word in kept.words)]
        for args in calls:
            fields = address, packed(args, self._image.constant_bits), *start
            lines.append(" ".join(f"{field:x}" for field in fields) + "\n")
        files = rom_files(self._image) | {"calls.hex": "".join(lines)}
        with programs.scratch_folder(files) as folder:
            path = folder / _PROGRAM
            path.write_bytes(self._program)
            path.chmod(0o700)
            printed = programs.run(*_LAUNCHERS[self._name], str(path), folder=folder)
        ended = [
            self._parse(address, line) for line in printed.splitlines() if line.startswith("= ")
        ]
        if len(ended) != len(calls) and not (ended and isinstance(ended[-1][0], Stopped)):
            raise DecsimError(f"{self._name} answered {len(ended)} of {len(calls)} calls")
        return ended

    @cached_property
    def _program(self) -> bytes:
        return cached(self._name, self._key(), self._compile)

    def _compile(self) -> bytes:
        macros = port_widths(self._image) | options(self._image)
        macros["CYCLE_LIMIT"] = Fault.CYCLE_LIMIT.value
        defines = [f"-D{name}={value}" for name, value in macros.items()]
        drivers = {name: (_HERE / name).read_text(encoding="ascii") for name in _DRIVERS}
        with programs.scratch_folder(drivers | {DESIGN: design(self._image)}) as folder:
            programs.run(*COMPILERS[self._name], *defines, "driver.v", DESIGN, folder=folder)
            return (folder / _PROGRAM).read_bytes()

    def _key(self) -> object:
        """A cache key that is found without making the Verilog, which takes seconds."""
        compiler = Path(shutil.which(self._name) or "").resolve()
        return compiler, compiler.stat().st_mtime, _generator_version(), self._image.fingerprint

    def _parse(self, entry: int, line: str) -> tuple[Outcome | Stopped, Kept]:
        if not re.fullmatch("=( [0-9a-f]+)+", line):
            raise DecsimError(f"the twin's outputs have unknown bits: {line[2:]}")
        return _ending(self._image, entry, *(int(field, 16) for field in line.split()[1:]))


class AmaranthSimulator:
    """One twin in Amaranth's simulator, which needs no other tool, for any number of calls."""

    def __init__(self, image: Image) -> None:
        self.image, self.twin = image, Twin(image)
        top = Module()
        top.domains.sync = self._domain = ClockDomain()
        top.submodules.twin = self.twin
        self._simulator = Simulator(top)
        self._simulator.add_clock(1e-6)
        self._used, self._lock = False, threading.Lock()

    def __reduce__(self) -> tuple[object, ...]:
        """A worker builds its own, since Amaranth's simulator cannot be pickled."""
        return type(self), (self.image,)

    def run(self, address: int, calls: Calls, max_cycles: int, kept: Kept) -> Endings:
        """How each call from `kept` ended and what it left, up to the first that faults."""
        ended = []
        for args in calls:
            ended.append(self.call(address, args, max_cycles, kept))
            if isinstance(ended[-1][0], Stopped):
                break
        return ended

    def call(
        self, address: int, operands: Sequence[Number], max_cycles: int, kept: Kept | None = None
    ) -> tuple[Outcome | Stopped, Kept]:
        with self._lock:
            self._call = address, operands, max_cycles, kept or self.image.cleared
            # Each of these makes the bench's coroutine, which draws a warning if it never runs.
            if self._used:
                self._simulator.reset()
            else:
                self._simulator.add_testbench(self._bench)
            self._used = True
            self._simulator.run()
            return self._ended

    async def _bench(self, context: SimulatorContext) -> None:
        twin, image, (address, operands, max_cycles, kept) = self.twin, self.image, self._call

        async def pulse(port: Signal) -> None:
            context.set(port, 1)
            await context.tick()
            context.set(port, 0)

        for place, word in enumerate(kept.words):
            context.set(
                Cat(twin.state_word, twin.state_in), word.packed << len(twin.state_word) | place
            )
            await pulse(twin.state_write)
        if image.dynamic:
            context.set(twin.mode_in, packed_modes(kept.modes))
            await pulse(twin.mode_write)
        more = [getattr(twin, name, Cat()) for name in ("more_operands", "more_results")]
        context.set(Cat(twin.x, twin.y, more[0]), packed(operands, image.constant_bits))
        context.set(twin.entry, address)
        await pulse(twin.start)
        cycles = retired = 0
        while self._busy(context) and cycles < max_cycles:
            cycles, retired = cycles + 1, retired + context.get(twin.retire)
            await context.tick()
        fault = context.get(twin.fault) if context.get(twin.done) else Fault.CYCLE_LIMIT
        outputs = [*map(context.get, (twin.address, Cat(twin.result, more[1]), twin.flags))]
        outputs += cycles, retired, context.get(twin.mode) if image.dynamic else 0
        if image.state and context.get(twin.busy):
            await pulse(self._domain.rst)
        for place in range(len(kept.words)):
            context.set(twin.state_word, place)
            await context.tick()
            outputs.append(context.get(twin.state))
        self._ended = _ending(image, address, fault, *outputs)

    def _busy(self, context: SimulatorContext) -> bool:
        return bool(context.get(self.twin.busy))


def _ending(image: Image, entry: int, *outputs: int) -> tuple[Outcome | Stopped, Kept]:
    """Decode the twin's outputs at the end of a call, and its counts of cycles and words."""
    fault, address, results, flags, cycles, words, mode, *state = outputs
    length, bits = image.description.length, image.constant_bits
    modes = tuple(mode % (1 << each.stop) >> each.start for each in MODE_FIELDS.values())
    kept = Kept(tuple(Number.unpack(word, length) for word in state), modes * bool(image.dynamic))
    if fault:
        return Stopped(Fault(fault), address), kept
    numbers = (results >> bits * k & (1 << bits) - 1 for k in range(len(image.results_at[entry])))
    raised = frozenset(flag for place, flag in enumerate(Flag) if flags >> place & 1)
    return Outcome(tuple(Number.unpack(n, length) for n in numbers), raised, cycles, words), kept


@cache
def _generator_version() -> tuple[str, str]:
    """All that the Verilog depends on, besides the image."""
    digest = hashlib.sha256()
    for path in sorted([*_HERE.parent.glob("[!_]*/*.*"), *_HERE.parents[1].glob("machine/*.py")]):
        digest.update(path.read_bytes())
    return digest.hexdigest(), version("amaranth")

"""The size of the twin on an iCE40, from Yosys.

Each module is mapped by itself, so that every cell belongs to one unit. What is synthesized is
the exported Verilog: that is what users take with them, and only there can a latch be inferred.
"""

from __future__ import annotations

import json
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import astuple, dataclass, replace
from typing import Any

from decsim.host import programs
from decsim.host.cache import cached
from decsim.machine.image import Image
from decsim.machine.isa import Unit
from decsim.rtl.export.files import design_files
from decsim.rtl.export.interface import WRAPPERS
from decsim.rtl.export.verilog import roms

TOP = "decsim"
_CORE = "core."  # the twin's instance in a wrapper

# Latches are counted before `map_luts`, which would turn them into loops of look-up tables.
# The primitives' simulation models become black boxes, as `write_json` cannot write processes.
_SCRIPT = """
read_verilog {sources}
hierarchy -top {top}
setattr -mod -unset keep_hierarchy
design -save source
proc -norom
tee -q -o modules.txt ls
memory_collect
flatten
write_json unmapped.json
design -load source
synth_ice40 -noflatten {latches} -top {top} -run :map_luts
tee -q -o latches.txt select -count t:$_DLATCH*
synth_ice40 -noflatten {latches} -top {top} -run map_luts:check
flatten
opt_clean
blackbox =A:whitebox
write_json mapped.json
"""

Module = Mapping[str, Any]  # as `write_json` gives it


@dataclass(frozen=True)
class Size:
    """A logic cell has room for a 4-input look-up table, a carry and a flip-flop."""

    logic_cells: int = 0
    luts: int = 0
    flip_flops: int = 0
    rom_bits: int = 0
    block_rams: int = 0

    @classmethod
    def sum(cls, sizes: Iterable[Size]) -> Size:
        return cls(*map(sum, zip(*map(astuple, sizes), strict=True)))


@dataclass(frozen=True)
class Synthesis:
    modules: Mapping[str, Size]  # by path, each without its submodules; the top is ""
    latches: int
    tool: str

    def size(self, path: str) -> Size:
        """A module, such as "multiplier.adder", with all that is in it."""
        inner = (size for name, size in self.modules.items() if name.startswith(f"{path}."))
        return Size.sum([self.modules[path], *inner])

    @property
    def units(self) -> dict[str, Size]:
        """The largest first, and last "top", for what lies between them."""
        sizes = {path: self.size(path) for path in self.modules if path and "." not in path}
        ranked = sorted(sizes.items(), key=lambda unit: -unit[1].logic_cells)
        return {**dict(ranked), "top": self.modules[""]}

    @property
    def total(self) -> Size:
        return Size.sum(self.modules.values())


def synthesize(image: Image, bus: str | None = None) -> Synthesis:
    """Map the twin of an image to an iCE40's cells. That takes a while, unless it is cached."""
    programs.require_synthesis()
    found = synthesize_files(design_files(image, bus), bus)
    # A memory may be deeper than its ROM, and that of the constants holds the store too.
    counted = {
        str(unit): replace(found.modules[unit], rom_bits=len(rom.words) * rom.bits)
        for unit, rom in zip((Unit.SEQUENCER, Unit.ROM), roms(image), strict=True)
        if unit in found.modules
    }
    return replace(found, modules={**found.modules, **counted})


def synthesize_files(files: Mapping[str, str], bus: str | None = None) -> Synthesis:
    """Synthesize Verilog whose modules are named `decsim`, `decsim.unit` and so on.

    The wrapper of a `bus` counts as a unit of that name.
    """
    tool = programs.version("yosys")
    found = json.loads(cached("synthesis", (tool, _SCRIPT, files), lambda: _map(files, bus)))
    modules = {path: Size(*figures) for path, figures in found["modules"].items()}
    return Synthesis(modules, found["latches"], tool)


def _allow_latches() -> str:
    """The option without which newer releases of Yosys stop at a latch. Older ones lack it."""
    return "-latches info" if "-latches <" in programs.run("yosys", "-h", "synth_ice40") else ""


def _map(files: Mapping[str, str], bus: str | None) -> bytes:
    top, sources = WRAPPERS[bus] if bus else TOP, (name for name in files if name.endswith(".v"))
    script = _SCRIPT.format(sources=" ".join(sources), top=top, latches=_allow_latches())
    with programs.scratch_folder({**files, "script.ys": script}) as folder:
        programs.run("yosys", "-q", "script.ys", folder=folder)
        paths = {"", *re.findall(rf"\b{TOP}\.([\w.$]+)", (folder / "modules.txt").read_text())}
        latches = int((folder / "latches.txt").read_text().split()[0])
        unmapped, mapped = (
            json.loads((folder / file).read_bytes())["modules"][top]
            for file in ("unmapped.json", "mapped.json")
        )
    parts = defaultdict(list)
    for cell, size in (*_rom_sizes(unmapped), *_primitive_sizes(mapped)):
        parts[_module_of(cell, paths, bus)].append(size)
    modules = {path: astuple(Size.sum(parts[path])) for path in sorted(paths | parts.keys())}
    return json.dumps({"modules": modules, "latches": latches}).encode()


def _rom_sizes(module: Module) -> Iterator[tuple[str, Size]]:
    """The memories that nothing writes, by name, in a module that is not yet mapped."""
    for name, cell in module["cells"].items():
        if cell["type"] == "$mem_v2":
            ports, words, width = (
                int(cell["parameters"][key], 2) for key in ("WR_PORTS", "SIZE", "WIDTH")
            )
            if not ports:
                yield name, Size(rom_bits=words * width)


def _primitive_sizes(module: Module) -> Iterator[tuple[str, Size]]:
    """The primitives of a flat, mapped module, by name.

    They are packed by nextpnr's rules. A flip-flop shares the logic cell of a table that feeds it
    alone, and a carry that of a table with its two inputs. Any other takes a cell for itself.
    """
    wiring = {name: cell["connections"] for name, cell in module["cells"].items()}
    ends = Counter(bit for pins in wiring.values() for bits in pins.values() for bit in bits)
    ends.update(bit for port in module["ports"].values() for bit in port["bits"])
    tables = [wiring[name] for name, cell in module["cells"].items() if cell["type"] == "SB_LUT4"]
    private = {pins["O"][0] for pins in tables if ends[pins["O"][0]] == 2}
    vacant = Counter((*pins["I1"], *pins["I2"]) for pins in tables)
    for name, cell in module["cells"].items():
        kind, pins = cell["type"], wiring[name]
        if kind == "SB_LUT4":
            yield name, Size(logic_cells=1, luts=1)
        elif kind.startswith("SB_DFF"):
            yield name, Size(logic_cells=int(pins["D"][0] not in private), flip_flops=1)
        elif kind == "SB_CARRY":
            inputs = (*pins["I0"], *pins["I1"])
            vacant[inputs] -= 1
            yield name, Size(logic_cells=int(vacant[inputs] < 0))
        elif kind.startswith("SB_RAM"):
            yield name, Size(block_rams=1)


def _module_of(name: str, paths: Collection[str], bus: str | None) -> str:
    """The module, such as "multiplier.adder", that `flatten` took a cell from; "" for the top."""
    path = name.replace("$flatten", "").replace("\\", "")
    if bus and not path.startswith(_CORE):
        return bus
    path = path.removeprefix(_CORE)
    while path and (path := path.rpartition(".")[0]) not in paths:
        pass
    return path

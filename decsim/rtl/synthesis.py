"""The size of the twin on an iCE40, from Yosys.

Each module is mapped by itself, so that every cell belongs to one unit. What is synthesized is
the exported Verilog: that is what users take with them, and only there can a latch be inferred.
"""

import json
import re
import tempfile
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import astuple, dataclass
from pathlib import Path

from decsim.host.cache import cached
from decsim.machine.image import Image
from decsim.rtl import flow, netlist
from decsim.rtl.netlist import Size
from decsim.rtl.verilog import DESIGN, design, roms

TOP = "decsim"

# Latches are counted before `map_luts`, which would turn them into loops of look-up tables.
# The primitives' simulation models become black boxes, as `write_json` cannot write processes.
_SCRIPT = f"""
read_verilog {DESIGN}
hierarchy -top {TOP}
design -save source
proc -norom
tee -q -o modules.txt ls
memory_collect
flatten
write_json unmapped.json
design -load source
synth_ice40 -noflatten {{latches}} -top {TOP} -run :map_luts
tee -q -o latches.txt select -count t:$_DLATCH*
synth_ice40 -noflatten {{latches}} -top {TOP} -run map_luts:check
flatten
opt_clean
blackbox =A:whitebox
write_json mapped.json
"""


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


def synthesize(image: Image) -> Synthesis:
    """Map the twin of an image to an iCE40's cells. That takes a while, unless it is cached."""
    flow.require_synthesis()
    return synthesize_files({DESIGN: design(image), **{rom.file: rom.text for rom in roms(image)}})


def synthesize_files(files: Mapping[str, str]) -> Synthesis:
    """The same for any decsim.v whose modules are named `decsim`, `decsim.unit` and so on."""
    tool = flow.version("yosys")
    found = json.loads(cached("synthesis", (tool, _SCRIPT, files), lambda: _map(files)))
    modules = {path: Size(*figures) for path, figures in found["modules"].items()}
    return Synthesis(modules, found["latches"], tool)


def _allow_latches() -> str:
    """The option without which newer releases of Yosys stop at a latch. Older ones lack it."""
    return "-latches info" if "-latches <" in flow.run("yosys", "-h", "synth_ice40") else ""


def _map(files: Mapping[str, str]) -> bytes:
    with tempfile.TemporaryDirectory(prefix="decsim-") as name:
        folder = Path(name)
        flow.yosys(_SCRIPT.format(latches=_allow_latches()), files, folder)
        paths = {"", *re.findall(rf"^ +{TOP}\.(\S+)$", (folder / "modules.txt").read_text(), re.M)}
        latches = int((folder / "latches.txt").read_text().split()[0])
        unmapped, mapped = (
            json.loads((folder / file).read_bytes())["modules"][TOP]
            for file in ("unmapped.json", "mapped.json")
        )
    parts = defaultdict(list)
    for cell, size in (*netlist.roms(unmapped), *netlist.primitives(mapped)):
        parts[netlist.home(cell, paths)].append(size)
    modules = {path: astuple(Size.sum(parts[path])) for path in sorted(paths)}
    return json.dumps({"modules": modules, "latches": latches}).encode()

"""Place and route the twin on the largest iCE40 with nextpnr, to estimate its clock rate."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from amaranth.hdl import Cat, Module, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from decsim.host import programs
from decsim.host.cache import cached
from decsim.machine.image import Image
from decsim.rtl.export.files import design_files
from decsim.rtl.export.interface import WRAPPERS
from decsim.rtl.export.verilog import convert
from decsim.rtl.units.twin import Twin

DEVICE = "iCE40 HX8K"

_NEXTPNR = "nextpnr-ice40"
# Newer releases of Yosys leave a $scopeinfo cell for each module, which an older nextpnr refuses.
_SCRIPT = """
read_verilog {sources}
synth_ice40 -top {top}
delete t:$scopeinfo
write_json design.json
"""
_OPTIONS = "--hx8k --package ct256 --json design.json --seed 1 --freq 30 --timing-allow-fail"
_RESOURCES = {"ICESTORM_LC": "logic cells", "ICESTORM_RAM": "block RAMs"}


@dataclass(frozen=True)
class Placement:
    """A clock rate, or in `obstacle` why there is none. `logic_cells` counts any scan register."""

    device: str
    tool: str
    logic_cells: int | None = None
    megahertz: float | None = None
    obstacle: str | None = None


class ScanWrapper(wiring.Component):
    """A component behind three pins, since the twin has more ports than a package has pins.

    One shift register drives all the inputs, and takes all the outputs on `capture`. So no logic
    is optimized away, and every path through a port runs from a flip-flop to a flip-flop.
    """

    def __init__(self, inner: wiring.Component) -> None:
        self._inner = inner
        super().__init__({"scan_in": In(1), "capture": In(1), "scan_out": Out(1)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.inner = inner = self._inner
        ports = list(inner.signature.flatten(inner))
        inputs, outputs = (
            Cat(Value.cast(port) for _, member, port in ports if member.flow == way)
            for way in (In, Out)
        )
        scan = Signal(max(len(inputs), len(outputs)))
        m.d.sync += scan.eq(Cat(self.scan_in, scan))
        with m.If(self.capture):
            m.d.sync += scan[: len(outputs)].eq(outputs)
        m.d.comb += [inputs.eq(scan), self.scan_out.eq(scan[-1])]
        return m


def place(image: Image, bus: str | None = None) -> Placement:
    """Place and route the twin of an image. That takes minutes, unless it is cached.

    A bus has few enough wires to go to the pins, with no scan register.
    """
    if missing := programs.why_missing(_NEXTPNR):
        return Placement(DEVICE, _NEXTPNR, obstacle=missing)
    if bus:
        return _place_files(design_files(image, bus), WRAPPERS[bus])
    return place_component(Twin(image))


def place_component(component: wiring.Component) -> Placement:
    return _place_files({"design.v": convert(ScanWrapper(component), "scanned")}, "scanned")


def _place_files(files: Mapping[str, str], top: str) -> Placement:
    sources = " ".join(name for name in files if name.endswith(".v"))
    files = {**files, "script.ys": _SCRIPT.format(sources=sources, top=top)}
    tool = programs.version(_NEXTPNR)
    key = programs.version("yosys"), tool, _OPTIONS, files
    stored = cached("placement", key, lambda: json.dumps(asdict(_route(files, tool))).encode())
    return Placement(**json.loads(stored))


def _route(files: Mapping[str, str], tool: str) -> Placement:
    with programs.scratch_folder(files) as folder:
        programs.run("yosys", "-q", "script.ys", folder=folder)
        packed = _nextpnr(folder, "--pack-only")["utilization"]
        cells = packed["ICESTORM_LC"]["used"]
        for kind, words in _RESOURCES.items():
            used, available = packed[kind]["used"], packed[kind]["available"]
            if used > available:
                why = f"mapped as a whole it needs {used:,} {words}, and the largest iCE40, "
                return Placement(DEVICE, tool, cells, obstacle=f"{why}the HX8K, has {available:,}")
        try:
            clocks = _nextpnr(folder)["fmax"]
        except programs.DesignRejected as error:  # a nearly full device may have no legal placement
            return Placement(DEVICE, tool, cells, obstacle=str(error))
    return Placement(DEVICE, tool, cells, round(min(c["achieved"] for c in clocks.values()), 2))


def _nextpnr(folder: Path, *options: str) -> Any:
    programs.run(_NEXTPNR, *_OPTIONS.split(), *options, "--report", "report.json", folder=folder)
    return json.loads((folder / "report.json").read_bytes())

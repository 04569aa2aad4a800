"""The work of `asm` and `rtl`: a computer as ROMs, as sources and as hardware."""

import os
from functools import partial
from pathlib import Path

from decsim.asm.sources import source_name
from decsim.computer import Computer, File
from decsim.host.typecheck import checked
from decsim.library import reports
from decsim.library.calls import warn
from decsim.library.output_paths import check_outputs
from decsim.text.files import collecting_inputs
from decsim.text.writing import write_text

# Endings that promise a format other than our ROM image.
_OTHER_FORMATS = {
    ".bin": "raw binary",
    ".coe": "a Xilinx coefficient file",
    ".ihex": "Intel HEX",
    ".ihx": "Intel HEX",
    ".json": "JSON",
    ".mcs": "Intel HEX",
    ".mem": "a memory file for one ROM",
    ".mif": "a Memory Initialization File",
    ".s19": "Motorola S-records",
    ".srec": "Motorola S-records",
    ".v": "Verilog",
    ".vhd": "VHDL",
}


@checked
def rom(computer: Computer, output: File | None = None) -> reports.RomReport:
    """The size and the symbols of the ROMs. `output` names a file for their image."""
    from decsim.asm import listing
    from decsim.views.computer import rom_json, rom_size

    check_outputs([output], (), computer)
    if output is not None:
        write_text(output, listing.rom_image(computer.image))
        if other := _OTHER_FORMATS.get(Path(output).suffix.lower()):
            files = "`decsim rtl -o DIR` writes a file for each ROM that $readmemh takes"
            warn([f"{output} holds decsim's own hex image of both ROMs, not {other}; {files}"])
    return reports.RomReport.of(rom_json(computer.image), text=partial(rom_size, computer.image))


@checked
def listing(
    computer: Computer, file: File | None = None, *, bits: bool = False, symbols: bool = False
) -> str:
    """The listing of the firmware or of one loaded `file`, or with `symbols` the symbol table."""
    from decsim.asm import listing

    if file is not None and computer.options["only"]:
        name = source_name(Path(file))
        if not any(origin.spans[0].file == name for origin in computer.image.origins):
            warn([f"--only keeps no microword of {name}"])
    if symbols:
        return listing.symbols(computer.image)
    return listing.listing(computer.image, None if file is None else os.fspath(file), bits=bits)


@checked
def export_firmware(computer: Computer, directory: File) -> reports.FilesReport:
    """Write a copy of the computer's firmware, to edit."""
    from decsim.asm import export

    name = os.fspath(directory)
    files = export.export_firmware(computer.firmware, name)
    text = f"wrote {len(files)} files; edit them, and run with --firmware {name}"
    return reports.FilesReport.of({"directory": name, "files": files}, text=partial(str, text))


@checked
def write_rtl(
    computer: Computer, directory: File, *, bus: str | None = None
) -> reports.FilesReport:
    """Write the twin's Verilog, its ROM files and a test bench; for a `bus`, a wrapper too."""
    from decsim.host.extras import require_amaranth

    require_amaranth()
    from decsim.lab.bound.worst_case import checked_bound
    from decsim.rtl.export.files import export
    from decsim.rtl.export.interface import read_bus
    from decsim.views.rtl import export_json, export_report

    image, bus = computer.image, read_bus(bus)
    bounds = {name: checked_bound(computer, name) for name in computer.functions}
    if lacking := [name for name, bound in bounds.items() if bound is None]:
        warn([f"the headers have no bound for {', '.join(lacking)}; 'decsim bound' says why"])
    with collecting_inputs(computer.inputs):
        written = export(image, directory, computer.max_cycles, bus, bounds)
    return reports.FilesReport.of(export_json(written), text=partial(export_report, written))


@checked
def synthesize(
    computer: Computer, place: bool = False, *, bus: str | None = None
) -> reports.SynthesisReport:
    """The twin's size on an iCE40 and, with `place`, an estimate of its clock; with any `bus`."""
    from decsim.host.programs import require_synthesis

    require_synthesis()
    from decsim.rtl import placement, synthesis
    from decsim.rtl.export.interface import read_bus
    from decsim.views.rtl import synthesis_json, synthesis_report

    image, bus = computer.image, read_bus(bus)
    found = synthesis.synthesize(image, bus), placement.place(image, bus) if place else None
    return reports.SynthesisReport.of(
        synthesis_json(*found), text=partial(synthesis_report, *found)
    )

"""Everything that `decsim rtl` writes: the design, its ROM files, headers and test bench."""

import warnings
from dataclasses import dataclass
from pathlib import Path

from decsim.errors import DecsimError, Notice
from decsim.machine.image import Image
from decsim.rtl.export.driver import C_HEADER, c_header
from decsim.rtl.export.interface import (
    FUSESOC_CORE,
    HEADER,
    Bounds,
    fusesoc_core,
    verilog_header,
    wrapper,
)
from decsim.rtl.export.testbench import bench, choose_vectors
from decsim.rtl.export.verilog import DESIGN, design, rom_files
from decsim.text.files import PathLike
from decsim.text.writing import write_directory

BENCH = "bench.v"


@dataclass(frozen=True)
class Export:
    directory: str
    files: tuple[str, ...]
    image: Image
    calls: int  # in the test bench
    reached: int  # the microwords that they run

    @property
    def words(self) -> int:
        return len(self.image.words)


def design_files(
    image: Image, bus: str | None = None, bounds: Bounds | None = None
) -> dict[str, str]:
    """What a synthesizer reads, by the name of each file."""
    wrapped = wrapper(image, bus) if bus else {}
    return {
        DESIGN: design(image),
        **rom_files(image),
        HEADER: verilog_header(image, bounds or {}),
        **wrapped,
    }


def export(
    image: Image,
    directory: PathLike,
    max_cycles: int,
    bus: str | None = None,
    bounds: Bounds | None = None,
) -> Export:
    """Write into a directory, which is made if need be. Its other files are left alone."""
    if Path(directory).is_file():  # better known before the seconds of work than after
        raise DecsimError(f"cannot make the directory {directory}: it is a file")
    files = design_files(image, bus, bounds)
    if bus:
        files[C_HEADER] = c_header(image, max_cycles, bounds or {})
        files[FUSESOC_CORE] = fusesoc_core(image, bus)
    chosen = choose_vectors(image, max_cycles)
    for function in sorted(image.entries.keys() - {vector.function for vector in chosen}):
        message = f"the bench leaves out {function}, which ran into the cycle limit"
        warnings.warn(Notice(message), stacklevel=1)
    files[BENCH] = bench(image, chosen)
    write_directory(directory, files)
    reached = {address for vector in chosen for address, _ in vector.steps}
    return Export(str(Path(directory)), tuple(files), image, len(chosen), len(reached))

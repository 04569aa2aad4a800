"""Everything that `decsim rtl` writes: the design, its ROM files and its test bench."""

import warnings
from dataclasses import dataclass
from pathlib import Path

from decsim.errors import DecsimError, Notice
from decsim.machine.image import Image
from decsim.rtl.testbench import bench, choose_vectors
from decsim.rtl.verilog import DESIGN, design, rom_files
from decsim.text.files import PathLike, write_directory

BENCH = "bench.v"


@dataclass(frozen=True)
class Export:
    directory: str
    files: tuple[str, ...]
    calls: int  # in the test bench
    words: int  # in the control ROM
    reached: int  # those that the calls run


def export(image: Image, directory: PathLike, max_cycles: int) -> Export:
    """Write into a directory, which is made if need be. Its other files are left alone."""
    if Path(directory).is_file():  # better known before the seconds of work than after
        raise DecsimError(f"cannot make the directory {directory}: it is a file")
    chosen = choose_vectors(image, max_cycles)
    for function in sorted(image.entries.keys() - {vector.function for vector in chosen}):
        message = f"the bench leaves out {function}, which ran into the cycle limit"
        warnings.warn(Notice(message), stacklevel=1)
    files = {DESIGN: design(image), **rom_files(image), BENCH: bench(image, chosen)}
    write_directory(directory, files)
    reached = {address for vector in chosen for address, _ in vector.steps}
    return Export(str(Path(directory)), tuple(files), len(chosen), len(image.words), len(reached))

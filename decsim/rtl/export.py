"""Everything that `decsim rtl` writes: the design, its ROM files and its test bench."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from pathlib import Path

from decsim.errors import DecsimError, Notice
from decsim.machine.image import Image
from decsim.rtl import vectors
from decsim.rtl.bench import bench
from decsim.rtl.verilog import DESIGN, design, roms
from decsim.text.files import PathLike, write_text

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
    target = Path(directory)
    try:
        target.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = "it is a file" if target.is_file() else (error.strerror or "").lower()
        raise DecsimError(f"cannot make the directory {target}: {cause}") from None

    chosen = vectors.choose(image, max_cycles)
    for function in sorted(image.entries.keys() - {vector.function for vector in chosen}):
        message = f"the bench leaves out {function}, which ran into the cycle limit"
        warnings.warn(Notice(message), stacklevel=1)
    files = {DESIGN: design(image), **{rom.file: rom.text for rom in roms(image)}}
    files[BENCH] = bench(image, chosen)
    for name, text in files.items():
        write_text(target / name, text)
    reached = {address for vector in chosen for address, _ in vector.steps}
    return Export(str(target), tuple(files), len(chosen), len(image.words), len(reached))

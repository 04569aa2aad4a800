"""Reading the options of `Computer`."""

import os
from collections.abc import Iterable
from pathlib import Path

from decsim.asm import hints
from decsim.asm.assembler import find_firmware
from decsim.asm.sources import shipped_firmwares
from decsim.errors import DecsimError
from decsim.machine.description import Description

PRECISIONS = {"ordinary": 10, "enhanced": 16}  # each with its default `digits`

File = str | os.PathLike[str]


def firmware_name(firmware: File) -> str:
    """A shipped firmware's name in lower case, or a directory's path, which differs from all."""
    name = os.fspath(firmware)
    if name.lower() not in shipped_firmwares():
        return name
    return name.lower() if isinstance(firmware, str) else os.path.join(os.curdir, name)


def function_names(only: str | Iterable[str]) -> tuple[str, ...]:
    """The names that `only` gives, as a list or with commas between them."""
    words = [only] if isinstance(only, str) else list(only)
    if not all(isinstance(word, str) for word in words):
        raise DecsimError(f"only takes the names of functions, such as 'sin', not {words!r}")
    if not (names := [name for word in words for name in word.replace(",", " ").split()]):
        raise DecsimError("--only needs the names of functions, such as sin,cos")
    return tuple(dict.fromkeys(names))


def shipped_schemes() -> tuple[str, ...]:
    """The schemes of the common block; the `paper` firmware has them all."""
    return find_firmware("paper").schemes


def read_choice(what: str, given: str, choices: Iterable[str]) -> str:
    if (choice := given.strip().lower()) not in choices:
        raise hints.unknown_choice(what, given, choices)
    return choice


def read_paths(files: File | Iterable[File]) -> tuple[Path, ...]:
    return (Path(files),) if isinstance(files, str | os.PathLike) else tuple(map(Path, files))


def cycle_limit(asked: int | None, machine: Description) -> int:
    """By default a million clocks, or the time of some 4,000 multiplications if that is longer."""
    if asked is None:
        return max(1_000_000, 20_000 * machine.width * machine.pass_clocks)
    if not 1 <= asked <= 10**15:
        raise DecsimError(f"the cycle limit must be from 1 to 10^15, not {asked}")
    return asked

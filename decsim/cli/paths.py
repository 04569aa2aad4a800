"""What can be known about a command's files before its work starts."""

import os
from collections.abc import Sequence
from pathlib import Path

from decsim.errors import DecsimError


def check_outputs(outputs: Sequence[str], inputs: Sequence[str]) -> None:
    """Each output needs a directory, and must replace neither an input nor another output."""
    for place, path in enumerate(outputs):
        if not Path(path).parent.is_dir():
            raise DecsimError(f"cannot write {path}: no such directory")
        if any(_same(path, other) for other in (*inputs, *outputs[:place])):
            raise DecsimError(f"{path} is named twice; each output needs a file of its own")


def _same(one: str, other: str) -> bool:
    try:
        return os.path.samefile(one, other) and os.path.isfile(one)  # a device may serve twice
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)

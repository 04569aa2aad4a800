"""Checks the names of output files before the work starts, so that none of it is lost."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from decsim.errors import DecsimError
from decsim.text.files import PathLike
from decsim.views.plot import check_target


def check_outputs(
    outputs: Iterable[PathLike | None],
    inputs: Iterable[object] = (),
    *,
    plot: PathLike | None = None,
    page: PathLike | None = None,
) -> None:
    """Each output needs a directory, and must replace neither an input nor another output.

    A `plot` and a `page` are outputs whose names must also suit their formats.
    """
    taken = [path for path in inputs if isinstance(path, str | os.PathLike)]
    for path in [os.fspath(path) for path in (*outputs, plot, page) if path is not None]:
        if not Path(path).parent.is_dir():
            raise DecsimError(f"cannot write {path}: no such directory")
        if any(_same(path, other) for other in taken):
            raise DecsimError(f"{path} is named twice; each output needs a file of its own")
        taken.append(path)
    if plot is not None:
        check_target(plot)
    if page is not None and Path(page).suffix.lower() not in (".html", ".htm"):
        raise DecsimError(f"cannot write a page to {page}: its name must end in .html")


def source_files(options: Mapping[str, Any]) -> list[object]:
    """The files that a computer's options name."""
    files = options["machine"], options["load"], options["coeffs"]
    return [path for each in files for path in (each if isinstance(each, list | tuple) else [each])]


def _same(one: PathLike, other: PathLike) -> bool:
    try:
        return os.path.samefile(one, other) and os.path.isfile(one)  # a device may serve twice
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)

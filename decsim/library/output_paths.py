"""Checks the names of output files before the work starts, so that none of it is lost."""

import os
from collections.abc import Iterable
from pathlib import Path

from decsim.computer import Computer
from decsim.errors import DecsimError
from decsim.text.files import PathLike
from decsim.text.writing import is_same_file, refuse_inputs
from decsim.views.plot import check_target


def check_outputs(
    outputs: Iterable[PathLike | None],
    named: Iterable[object] = (),
    *computers: Computer,
    plot: PathLike | None = None,
    page: PathLike | None = None,
) -> None:
    """Each output needs a directory, and must replace neither an input nor another output.

    The inputs are the `named` files, and all that went into the `computers`. A `plot` and a `page`
    are outputs whose names must also suit their formats.
    """
    taken = [path for path in named if isinstance(path, str | os.PathLike)]
    for path in [os.fspath(path) for path in (*outputs, plot, page) if path is not None]:
        if not Path(path).parent.is_dir():
            raise DecsimError(f"cannot write {path}: no such directory")
        if any(is_same_file(path, other) for other in taken):
            raise DecsimError(f"{path} is named twice; each output needs a file of its own")
        refuse_inputs([path], [each for computer in computers for each in computer.inputs])
        taken.append(path)
    if plot is not None:
        check_target(plot)
    if page is not None and Path(page).suffix.lower() not in (".html", ".htm"):
        raise DecsimError(f"cannot write a page to {page}: its name must end in .html")

"""The style that all plots share, and their saving. matplotlib is imported only to draw."""

from __future__ import annotations

import io
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from decsim.errors import DecsimError
from decsim.text.files import PathLike
from decsim.text.writing import write_bytes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Save = Callable[[PathLike, bytes], None]

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, RED, GREEN, ORANGE, PURPLE = "#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7"
INK, GREY = "#222222", "#777777"

_STYLE: dict[str, Any] = {
    "axes.axisbelow": True,
    "axes.edgecolor": GREY,
    "axes.grid": True,
    "axes.prop_cycle": f"cycler('color', {[BLUE, RED, GREEN, ORANGE, PURPLE]})",
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "figure.titlesize": 11,
    "font.size": 9,
    "grid.color": "#e8e8e8",
    "legend.frameon": False,
    "savefig.dpi": 130,
    "svg.hashsalt": "decsim",  # the same plot is the same file
    "text.color": INK,
    "text.parse_math": False,  # users' text stays text
}


def check_target(path: PathLike) -> str:
    """The format that a file's name asks for. Call it before the work that is to be plotted."""
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in ("png", "svg"):
        raise DecsimError(f"cannot plot to {os.fspath(path)}: its name must end in .png or .svg")
    if not Path(path).parent.is_dir():
        raise DecsimError(f"cannot write {os.fspath(path)}: no such directory")
    return kind


@contextmanager
def drawing(
    path: PathLike | None, width: float, height: float, save: Save = write_bytes
) -> Iterator[Figure]:
    """Yield a figure whose size is in inches; then save it, given a path. It needs no display."""
    from decsim.views.figure import NotebookFigure, styled

    kind, picture = None if path is None else check_target(path), io.BytesIO()
    with styled(_STYLE):
        figure = NotebookFigure(figsize=(width, height), layout="constrained")
        yield figure
        if path is None:
            figure.draw_without_rendering()  # ticks take their style when they are first drawn
            return
        figure.savefig(picture, format=kind, metadata={"Date": None} if kind == "svg" else None)
    save(path, picture.getvalue())

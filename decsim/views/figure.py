"""A matplotlib figure that a notebook can show. Importing this module loads matplotlib."""

import io
import warnings

from matplotlib.figure import Figure

_DPI = 96


class NotebookFigure(Figure):
    """pyplot does not know of it, so it shows just once: as the value of a cell."""

    def _repr_png_(self) -> bytes:
        return png(self)


def png(figure: Figure) -> bytes:
    """The figure at a screen's resolution."""
    picture = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(picture, format="png", dpi=_DPI)
    return picture.getvalue()

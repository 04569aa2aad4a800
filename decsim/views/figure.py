"""A figure that a notebook can show, and a style for one thread. This module loads matplotlib."""

import io
import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.figure import Figure

_DPI = 96
_NO_STYLE = ("backend", "backend_fallback", "interactive")

_drawing = threading.RLock()
_own = threading.local()  # has the `settings` of the thread that draws


class _PerThreadParams(matplotlib.RcParams):
    def __getitem__(self, key: Any) -> Any:
        settings = getattr(_own, "settings", ())
        return settings[key] if key in settings else super().__getitem__(key)


@contextmanager
def styled(style: Mapping[str, Any]) -> Iterator[None]:
    """Let this thread draw with matplotlib's defaults and a style.

    `rcParams` belongs to the whole process, so its values are not changed, but only hidden.
    """
    settings = dict(dict.items(matplotlib.rcParamsDefault)) | dict(matplotlib.RcParams(style))
    params: Any = matplotlib.rcParams
    with _drawing:
        kind, params.__class__ = type(params), _PerThreadParams
        _own.settings = {key: value for key, value in settings.items() if key not in _NO_STYLE}
        _ignore_missing_glyphs()
        try:
            yield
        finally:
            params.__class__, _own.settings = kind, ()


def _ignore_missing_glyphs() -> None:
    """A user's text may have any character. The filter is for our own drawing alone."""
    warnings.filterwarnings("ignore", "Glyph .* missing", module=r"decsim\.")


class NotebookFigure(Figure):
    """pyplot does not know of it, so it shows just once: as the value of a cell."""

    def _repr_png_(self) -> bytes:
        return png(self)


def png(figure: Figure) -> bytes:
    """The figure at a screen's resolution."""
    picture = io.BytesIO()
    _ignore_missing_glyphs()
    figure.savefig(picture, format="png", dpi=_DPI)
    return picture.getvalue()

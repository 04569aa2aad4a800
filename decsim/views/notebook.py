"""Reports, figures and the trace player as HTML for a notebook's cell."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Callable
from html import escape
from typing import TYPE_CHECKING

from decsim.text import html
from decsim.views.table import recorded_tables

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PLAYER_HEIGHT = 800  # pixels


def report_html(write: Callable[[], str]) -> str:
    """The text report that `write` returns, with each of its tables as an HTML table."""
    with recorded_tables() as tables:
        rest = write()
    parts: list[str] = []
    # A report may lay out a table that it then leaves out, or that is the start of another.
    while found := [(rest.find(text), -len(text), text) for text in tables if text in rest]:
        text = min(found)[2]
        before, _, rest = rest.partition(text)
        parts += html.text(before.strip("\n")), tables[text]
    return "".join([*parts, html.text(rest.strip("\n"))])


def figure_html(figure: Figure) -> str:
    from decsim.views.figure import png

    source = f"data:image/png;base64,{b64encode(png(figure)).decode()}"
    title = escape(figure.get_suptitle() or "plot")
    return f'<img src="{source}" alt="{title}" style="max-width:100%">'


def player_html(page: str) -> str:
    """The trace page in a frame, so that a notebook can hold several."""
    return html.frame(page, "decsim trace", _PLAYER_HEIGHT)

"""Plain-text tables, which are the same on a terminal and in a file."""

import io
from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from rich import box
from rich.console import Console
from rich.table import Table

from decsim.text import html
from decsim.text.notation import PAGE

_recorded: ContextVar[dict[str, str] | None] = ContextVar("tables", default=None)


def table(
    headings: Sequence[str], rows: Iterable[Sequence[str]], *, left: Container[int] = (0,)
) -> str:
    """Lay out text cells, right-aligned but for the columns in `left`."""
    rows = list(rows)
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for column, heading in enumerate(headings):
        grid.add_column(heading, justify="left" if column in left else "right")
    for row in rows:
        grid.add_row(*row)
    # The page is wide so that no number is ever cut or folded.
    page = io.StringIO()
    console = Console(
        file=page, width=1000, color_system=None, markup=False, emoji=False, force_jupyter=False
    )
    console.print(grid)
    text = "\n".join(line.rstrip() for line in page.getvalue().splitlines())
    if text and (recorded := _recorded.get()) is not None:
        recorded[text] = html.table(headings, rows, left=left)
    return text


@contextmanager
def recorded_tables() -> Iterator[dict[str, str]]:
    """Yield a mapping from the text of each table that is laid out meanwhile to its HTML."""
    tables: dict[str, str] = {}
    token = _recorded.set(tables)
    try:
        yield tables
    finally:
        _recorded.reset(token)


def fits(text: str) -> bool:
    """Whether a table is narrow enough for the page."""
    return max(map(len, text.splitlines())) <= PAGE

"""Text reports. Each is a string that also knows its parts, so that a notebook can show them."""

import io
from collections.abc import Container, Iterable, Sequence

from decsim.text.notation import PAGE


class Table(str):
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    left: Container[int]  # the columns that are not right-aligned


class Document(str):
    parts: Sequence[str]


def joined(parts: Iterable[str | None], between: str = "\n\n") -> Document:
    """Those parts that are not empty, by default with a blank line between them."""
    kept = [*filter(None, parts)]
    document = Document(between.join(kept))
    document.parts = kept
    return document


def table(
    headings: Sequence[str], rows: Iterable[Sequence[str]], *, left: Container[int] = (0,)
) -> str:
    """Lay out text cells, right-aligned but for the columns in `left`."""
    import rich.table
    from rich import box
    from rich.console import Console

    rows = list(rows)
    grid = rich.table.Table(
        box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True
    )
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
    text = Table("\n".join(line.rstrip() for line in page.getvalue().splitlines()))
    text.headings, text.rows, text.left = headings, rows, left
    return text


def fits(text: str) -> bool:
    """Whether a table is narrow enough for the page."""
    return max(map(len, text.splitlines())) <= PAGE

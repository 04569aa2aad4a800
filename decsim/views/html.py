"""Fragments of HTML for a notebook's cell. All text that goes into them is escaped.

Jupyter typesets what lies between two dollar signs as TeX, unless its element has one of the
classes in `_VERBATIM`.
"""

from collections.abc import Container, Iterable, Sequence
from html import escape

from decsim.views.document import Document, Table

_VERBATIM = 'class="tex2jax_ignore mathjax_ignore"'


def document(report: str) -> str:
    """A text report, with each of its tables as a table."""
    if isinstance(report, Table):
        return table(report.headings, report.rows, left=report.left)
    return "".join(map(document, report.parts)) if isinstance(report, Document) else text(report)


def table(
    headings: Sequence[str],
    rows: Iterable[Sequence[str]],
    *,
    left: Container[int] = (0,),
    caption: str = "",
) -> str:
    """A table of text cells, right-aligned but for the columns in `left`."""

    def line(tag: str, row: Sequence[str]) -> str:
        cells = (
            f'<{tag} style="text-align:{"left" if column in left else "right"};white-space:pre">'
            f"{escape(cell)}</{tag}>"
            for column, cell in enumerate(row)
        )
        return f"<tr>{''.join(cells)}</tr>"

    head = f"<thead>{line('th', headings)}</thead>" if any(headings) else ""
    body = "".join(line("td", row) for row in rows)
    style = "margin:0.5em 0;width:auto;table-layout:auto;font-family:monospace"
    return f'{text(caption)}<table {_VERBATIM} style="{style}">{head}<tbody>{body}</tbody></table>'


def text(lines: str) -> str:
    """Text that keeps its spaces and line breaks. Empty text gives no element."""
    style = "margin:0.5em 0;white-space:pre-wrap;font-family:monospace"
    return f'<div {_VERBATIM} style="{style}">{escape(lines)}</div>' if lines else ""


def frame(page: str, title: str, height: int) -> str:
    """A whole page, whose script, style and ids are kept apart from the notebook's."""
    style = f"width:100%;height:{height}px;border:1px solid #ccc;resize:vertical"
    return (
        f'<iframe title="{escape(title)}" sandbox="allow-scripts" style="{style}" '
        f'srcdoc="{escape(page)}"></iframe>'
    )

"""Puts the debugger's lines on a terminal in colour, and anywhere else as plain text."""

import sys
from collections.abc import Iterable

from rich.console import Console
from rich.text import Text

from decsim.cli.console import show


def display(lines: Iterable[Text], *, crop: bool = True) -> None:
    """With `crop`, a comment ends at the right edge instead of wrapping."""
    console = Console()
    for line in lines:
        if crop and 0 <= line.plain.find(";") < console.width:
            line.truncate(console.width, overflow="ellipsis")
        if sys.stdout.isatty() and line.plain.isprintable():
            console.print(line, soft_wrap=True)
        else:
            show(line.plain.rstrip())  # which spells out control characters

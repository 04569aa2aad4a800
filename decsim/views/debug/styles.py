"""The debugger's colours. They are the terminal's own, so that they suit light and dark themes."""

from rich.text import Text

from decsim.text.notation import PAGE

QUIET = "dim"
NAME = "bold"
PLACE = "cyan"
VALUE = "green"
CURRENT = "bold"
POINTER = "bold green"
CHANGED = "bold yellow underline"
ALARM = "bold red"
UNIT = "magenta"

_MARGIN = 11


def rule(title: Text, note: str = "") -> Text:
    """A line across the display, with a title at its left and a note at its right."""
    tail = Text.assemble(" ", (note, PLACE), (" ──", QUIET)) if note else Text()
    fill = max(2, PAGE - 4 - title.cell_len - tail.cell_len)
    return Text.assemble(("── ", QUIET), title, " ", ("─" * fill, QUIET), tail)


def row(heading: str, items: list[Text], separator: str = "  ") -> list[Text]:
    """Items after a heading, on as many lines as they need: none, if there are no items."""
    lines: list[Text] = []
    for item in items:
        if lines:
            lines[-1].append(separator, QUIET)
        if not lines or lines[-1].cell_len + item.cell_len + len(separator) > PAGE:
            lines.append(Text.assemble((f" {'' if lines else heading:{_MARGIN}}", QUIET)))
        lines[-1].append(item)
    return lines


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"

"""Where the machine is: the source round its word, and the calls that led there."""

from pathlib import PurePath

from rich.text import Text

from decsim.asm.listing import Disassembler, fold
from decsim.lab.debug.session import Session
from decsim.views.debug.styles import ALARM, CURRENT, PLACE, POINTER, QUIET, row


def short_place(session: Session, address: int) -> str:
    """A word's file and line, without the directory."""
    return PurePath(session.computer.image.origins[address].place).name


def source_lines(session: Session, address: int, reach: int) -> list[Text]:
    """The line that made a word, with `reach` lines on each side of it."""
    image = session.computer.image
    span = image.origins[address].spans[0]
    lines = image.sources.get(span.file, span.text).rstrip().split("\n")
    stops = (image.origins[p.address].spans[0] for p in session.points if p.address is not None)
    marked = {stop.line for stop in stops if stop.file == span.file}
    here = image.origins[session.state.sequencer.address].spans[0]
    current = here.line if session.active and here.file == span.file else None
    first = max(1, min(span.line - reach, len(lines) - 2 * reach))
    shown = []
    for number, line in enumerate(lines[first - 1 : first + 2 * reach], first):
        code, semicolon, comment = line.expandtabs().partition(";")
        shown.append(
            Text.assemble(
                ("●" if number in marked else " ", ALARM),
                ("▶" if number == current else " ", POINTER),
                (f"{number:3} ", POINTER if number == current else QUIET),
                (code, CURRENT if number == current else ""),
                (semicolon + comment, QUIET),
            )
        )
    return shown


def next_word(session: Session) -> list[Text]:
    """The word that retires next, which for a macro is not what the source line says."""
    address = session.state.sequencer.address
    operations = Disassembler(session.computer.image).word(address).split(" | ")
    return row(f"word @{address}", [Text(each, CURRENT) for each in operations], " | ")


def call_chain(session: Session) -> list[Text]:
    origins = session.computer.image.origins
    return row("calls", [Text(origins[at].routine, PLACE) for at in session.frames()], " › ")


def call_stack(session: Session) -> list[Text]:
    """A line for each routine, outermost first, and one for each macro that it is inside."""
    origins = [session.computer.image.origins[address] for address in session.frames()]
    rows = [
        ("" if depth else origin.routine, f"{PurePath(span.file).name}:{span.line}", span.text)
        for origin in origins
        for depth, span in enumerate(origin.spans)
    ]
    names, places = (max(len(each[column]) for each in rows) for column in (0, 1))
    lines = []
    for routine, place, text in rows:
        head = Text.assemble((f" {routine:{names}}  ", CURRENT), (f"{place:{places}}  ", PLACE))
        first, *rest = fold(head.plain, " ".join(text.partition(";")[0].split()))
        lines += [head.append(first[len(head) :]), *map(Text, rest)]
    return lines

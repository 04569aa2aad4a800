"""What the debugger shows, as lines of styled text: a stop, the source, calls and registers."""

from decimal import Decimal
from pathlib import PurePath

from rich.text import Text

from decsim.asm.listing import Disassembler, fold
from decsim.lab.calculator import LineResult
from decsim.lab.debug.expressions import Value
from decsim.lab.debug.session import DebugSession, Point, Reason, Stop
from decsim.lab.unit_contents import UnitPart
from decsim.machine import core
from decsim.machine.description import Description
from decsim.machine.isa import BIT_NAMES, EXPONENT_NAMES, REGISTERS, Bit, Exponent, Register
from decsim.machine.number import Number
from decsim.machine.numbers.ieee import special_name
from decsim.machine.numbers.operands import spelled, to_decimal
from decsim.machine.registers import Registers
from decsim.text.notation import PAGE, counted, number
from decsim.views.run import call_line, formula_line

# The colours are the terminal's own, so that they suit light and dark themes.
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
_LABEL = 18  # columns for the name of a part of a unit
_SCREEN = 24  # lines, of which the prompt takes one
# A stop takes the first that fits: source lines on each side, and whether its parts have rules.
_LAYOUTS = ((2, True), (1, True), (1, False))
_TETRADS_A_LINE = 14
_HEADLINES = {
    Reason.BEGINNING: "start of the call",
    Reason.INTERRUPTED: "interrupted",
    Reason.BOUND: "a turn too many",
}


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


def stop_lines(session: DebugSession, stop: Stop, *, binary: bool) -> list[Text]:
    """A finished call's result; at any other stop, the source, the registers and the units."""
    passed = _passed_steps(session, stop)
    if stop.reason is Reason.FINISHED and session.calculation:
        return [*passed, result_line(session, session.calculation), *kept_lines(session)]
    address = session.state.sequencer.address
    registers = register_lines(session, stop.before.registers, binary=binary)
    units = [
        *_units(session, stop),
        *next_word(session),
        *call_chain(session),
        *formula_step(session),
        *_cause(stop),
    ]
    for reach, ruled in _LAYOUTS:
        lines = [
            rule(_headline(session, stop), short_place(session, address)),
            *source_lines(session, address, reach),
            *[rule(Text("registers", QUIET))] * ruled,
            *registers,
            *[rule(Text("units", QUIET))] * ruled,
            *units,
        ]
        if binary or len(lines) < _SCREEN:  # the 8421 view is too tall for any of them
            break
    return [*passed, *lines]


def result_line(session: DebugSession, done: LineResult) -> Text:
    machine, name = session.computer.description, done.line.name
    if done.value is not None and not done.steps:
        return Text(f"{name or done.expression} = {spelled(done.value, machine)}", VALUE)
    line = call_line(done.steps[0], machine) if done.line.is_call else formula_line(done, machine)
    return Text(f"{name} = {line}" if name and not line.startswith(f"{name} =") else line, VALUE)


def _passed_steps(session: DebugSession, stop: Stop) -> list[Text]:
    """The result of each step of a formula that has ended since the last stop."""
    if session.calls.line.is_call:
        return []
    done, machine = session.calculation, session.computer.description
    results = done.steps if done else [each.result for each in session.calls.before(session.state)]
    first = len(session.calls.before(stop.before))
    return [
        Text.assemble((f" {f'step {count}':{_MARGIN}}", QUIET), call_line(result, machine))
        for count, result in enumerate(results[first:], first + 1)
    ]


def formula_step(session: DebugSession) -> list[Text]:
    """Which step of a formula the machine is in: the part of its text, and the call."""
    line, index = session.calls.line, len(session.calls.before(session.state))
    if line.is_call:
        return []
    function, args = session.calls.call(session.state)
    call = " ".join([function, *(spelled(arg, session.computer.description) for arg in args)])
    step = Text.assemble(f"step {index + 1} of {len(line.steps)}, ", (line.steps[index].text, NAME))
    return row("formula", [step, Text(call, PLACE)], " › ")


def point_line(session: DebugSession, point: Point) -> Text:
    line = Text.assemble((_title(point), NAME), " on " if point.watch else " at ", point.place)
    if point.pending:
        line.append(" (pending: not in this source)", ALARM)
    elif (
        point.address is not None and (place := short_place(session, point.address)) != point.place
    ):
        line.append(f" ({place})", PLACE)
    return line.append(f" if {point.condition}" if point.condition else "")


def _title(point: Point) -> str:
    return f"{'watchpoint' if point.watch else 'breakpoint'} {point.number}"


def _headline(session: DebugSession, stop: Stop) -> Text:
    cycles = session.state.cycles
    line = Text.assemble((f"cycle {cycles}", NAME))
    if passed := cycles - stop.before.cycles:
        line.append(f" ({passed:+})")
    if stop.reason is Reason.FAULT:
        return line.append(", ").append("fault", ALARM)
    if why := _title(stop.point) if stop.point else _HEADLINES.get(stop.reason):
        line.append(", ").append(why, "bold yellow")
    return line


def _cause(stop: Stop) -> list[Text]:
    if stop.reason is Reason.BOUND:
        return [Text(stop.message, ALARM)]
    if stop.reason is Reason.FAULT:
        return [Text(f"fault: {stop.message}", ALARM)]
    if stop.point and stop.point.watch:
        return row("watched", [Text.assemble((stop.point.place, NAME), f": {stop.message}")])
    return row("condition", [Text(stop.message)] if stop.message else [])


def _units(session: DebugSession, stop: Stop) -> list[Text]:
    lines = []
    for unit, doing, clocks, parts in session.units(stop.before):
        left = f", {counted(clocks, 'clock')} left" if clocks else ""
        lines.append(Text.assemble((f" {unit:{_MARGIN}}", UNIT), doing, (left, QUIET)))
        for part in parts:
            lines += _part_lines(part, session.computer.description.length)
    if cause := session.stall():
        lines += row("stall", [Text(f"the word waits for the {cause}", ALARM)])
    return lines


def _part_lines(part: UnitPart, length: int) -> list[Text]:
    """A label, and its tetrads at their places in the register. A gap sets off the lower half."""
    digits = Text()
    for place in range(part.place + len(part.tetrads)):
        held = place >= part.place
        digits.append({1: "." if part.place == 0 else " ", length: " "}.get(place, ""))
        tetrad = str(part.tetrads[place - part.place]) if held else " "
        digits.append(tetrad, POINTER if place == part.in_use else "")
    room = PAGE - 1 - _MARGIN - _LABEL
    if part.note and len(digits) + len(part.note) + 3 <= room:
        digits.append(f" ◀ {part.note}", QUIET)
    pieces = [each for each in digits.divide(range(room, len(digits), room)) if each.plain.strip()]
    return [
        Text.assemble((f" {'':{_MARGIN}}{'' if count else part.label:{_LABEL}}", QUIET), piece)
        for count, piece in enumerate(pieces)
    ]


def short_place(session: DebugSession, address: int) -> str:
    """A word's file and line, without the directory."""
    return PurePath(session.computer.image.origins[address].place).name


def source_lines(session: DebugSession, address: int, reach: int) -> list[Text]:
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
    for count, line in enumerate(lines[first - 1 : first + 2 * reach], first):
        code, semicolon, comment = line.expandtabs().partition(";")
        shown.append(
            Text.assemble(
                ("●" if count in marked else " ", ALARM),
                ("▶" if count == current else " ", POINTER),
                (f"{count:3} ", POINTER if count == current else QUIET),
                (code, CURRENT if count == current else ""),
                (semicolon + comment, QUIET),
            )
        )
    return shown


def next_word(session: DebugSession) -> list[Text]:
    """The word that retires next, which for a macro is not what the source line says."""
    address = session.state.sequencer.address
    operations = Disassembler(session.computer.image).word(address).split(" | ")
    return row(f"word @{address}", [Text(each, CURRENT) for each in operations], " | ")


def call_chain(session: DebugSession) -> list[Text]:
    origins = session.computer.image.origins
    return row("calls", [Text(origins[at].routine, PLACE) for at in session.frames()], " › ")


def call_stack(session: DebugSession) -> list[Text]:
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


def spell_value(value: Value, machine: Description) -> str:
    """A value in full, unless it is longer than a product of two registers, as 1/3 is."""
    if isinstance(value, tuple):
        return f"[{', '.join(spell_value(each, machine) for each in value)}]"
    if not isinstance(value, Decimal):
        return str(value).lower()
    digits = machine.width
    if len(value.as_tuple().digits) > 2 * (digits + 1):
        return f"about {value:.{2 * digits}g}"
    if machine.ieee:
        return spelled(value, machine)
    return number(value, digits) if value else "0"


def kept_lines(session: DebugSession, before: Registers | None = None) -> list[Text]:
    """The words of state that are not zero or have just changed, and the modes."""
    image, now = session.computer.image, session.state.registers
    old, machine = before or now, image.description
    words = [
        _marked(f"{name}={spell_value(value, machine)}", now.saved[place] != old.saved[place])
        for place, name in image.state_labels.items()
        if (value := to_decimal(now.saved[place], machine))
        or now.saved[place] != old.saved[place]
        or (machine.ieee and now.saved[place] != now.number(0))
    ]
    mode, was = (session.computer.mode_of(core.kept(image, each).modes) for each in (now, old))
    modes = [
        _marked(f"{key}={getattr(mode, key)}", getattr(mode, key) != getattr(was, key))
        for key in image.dynamic
    ]
    return row("state", words) + row("mode", modes)


def register_lines(
    session: DebugSession, before: Registers, *, binary: bool, everything: bool = False
) -> list[Text]:
    """The registers that hold something or have just changed; or else everything.

    The store is long, so only `everything` shows those of its words that have not just changed.
    """
    now, machine = session.state.registers, session.computer.description
    names, blank = Disassembler(session.computer.image), Registers.cleared(machine.length)
    labels = session.computer.image.state_labels
    shown = [
        (names.operand(Register(index)), f"r{index}", now.number(index), before.number(index))
        for index in range(1, REGISTERS)
        if everything or not now.number(index) == before.number(index) == blank.number(index)
    ]
    shown += [
        (labels.get(place, f"store[{place}]"), "", new, old)
        for place, (new, old) in enumerate(zip(now.saved, before.saved, strict=True))
        if everything or (new != old and place not in labels)
    ]
    widest = max((len(name) for name, *_ in shown), default=0)
    lines = []
    for name, plain, new, old in shown:
        value = spell_value(to_decimal(new, machine), machine)
        line = Text.assemble(
            (" *" if new != old else "  ", "yellow"),
            (f"{name:{max(widest, 3)}} ", NAME),
            (f"{'' if name == plain else plain:5} ", QUIET),
            _held(new, old, machine),
        )
        # The value only repeats the tetrads, so a long one may go.
        lines.append(line.append(value, VALUE) if line.cell_len + len(value) <= PAGE else line)
        lines += _code(new, old, machine.digits) if binary else []

    counters = [
        _marked(f"{names.operand(Exponent(index))}={count}", count != before.exponents[index])
        for index in range(REGISTERS, len(EXPONENT_NAMES))
        if (count := now.exponents[index]) or before.exponents[index] or everything
    ]
    bits = [
        _marked(f"{names.operand(Bit(index))}={bit:d}", bit != before.bits[index])
        for index in range(REGISTERS, len(BIT_NAMES))
        if (bit := now.bits[index]) or before.bits[index] or everything
    ]
    return lines + row("counters", counters) + row("bits", bits) + kept_lines(session, before)


def _marked(text: str, changed: bool) -> Text:
    return Text.assemble(("*", "yellow"), (text, CHANGED)) if changed else Text(text)


def _style(new: Number, old: Number, place: int, digits: int) -> str:
    if new.mantissa[place] != old.mantissa[place]:
        return CHANGED
    return QUIET if place > digits else ""


def _held(new: Number, old: Number, machine: Description) -> Text:
    """Sign, carry tetrad, digits, guard digits and exponent."""
    text, digits = Text(), machine.digits
    text.append("-" if new.negative else "+", CHANGED if new.negative != old.negative else "")
    for place, tetrad in enumerate(new.mantissa):
        text.append({1: ".", digits + 1: " "}.get(place, ""))
        text.append(str(tetrad), _style(new, old, place, digits))
    exponent = special_name(new.exponent, machine) or f"e{new.exponent}"
    text.append(" ").append(exponent, CHANGED if new.exponent != old.exponent else "")
    return text.append(" " * max(1, 7 - len(exponent)))


def _code(new: Number, old: Number, digits: int) -> list[Text]:
    """The mantissa in 8421 code."""
    tetrads = [
        Text.assemble(
            {1: ".", digits + 1: "│"}.get(place, " "),
            (f"{tetrad:04b}", _style(new, old, place, digits)),
        )
        for place, tetrad in enumerate(new.mantissa)
    ]
    return [
        Text.assemble("     ", *tetrads[first : first + _TETRADS_A_LINE])
        for first in range(0, len(tetrads), _TETRADS_A_LINE)
    ]

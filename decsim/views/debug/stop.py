"""The display at a stop, and the list of breakpoints and watchpoints."""

from rich.text import Text

from decsim.lab.debug.session import Point, Reason, Session, Stop
from decsim.views.debug.registers import register_lines
from decsim.views.debug.source import call_chain, next_word, short_place, source_lines
from decsim.views.debug.styles import ALARM, NAME, PLACE, QUIET, UNIT, VALUE, counted, row, rule
from decsim.views.run import call_line

_REACH = 2
_HEADLINES = {Reason.BEGINNING: "start of the call", Reason.INTERRUPTED: "interrupted"}


def stop_lines(session: Session, stop: Stop, *, binary: bool) -> list[Text]:
    """A finished call's result; at any other stop, the source, the registers and the units."""
    if stop.reason is Reason.FINISHED and session.result:
        return [Text(call_line(session.result, session.computer.description.digits), VALUE)]
    address = session.state.sequencer.address
    return [
        rule(_headline(session, stop), short_place(session, address)),
        *source_lines(session, address, _REACH),
        rule(Text("registers", QUIET)),
        *register_lines(session, stop.before.registers, binary=binary),
        rule(Text("units", QUIET)),
        *_units(session),
        *next_word(session),
        *call_chain(session),
        *_cause(stop),
    ]


def point_line(session: Session, point: Point) -> Text:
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


def _headline(session: Session, stop: Stop) -> Text:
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
    if stop.reason is Reason.FAULT:
        return [Text(f"fault: {stop.message}", ALARM)]
    if stop.point and stop.point.watch:
        return row("watched", [Text.assemble((stop.point.place, NAME), f": {stop.message}")])
    return row("condition", [Text(stop.message)] if stop.message else [])


def _units(session: Session) -> list[Text]:
    lines = [
        Text.assemble(
            (f" {activity.unit:11}", UNIT),
            activity.doing,
            (f", {counted(activity.clocks_left, 'clock')} left", QUIET),
        )
        for activity in session.units()
    ]
    if unit := session.stall():
        lines += row("stall", [Text(f"the word waits for the {unit}", ALARM)])
    return lines

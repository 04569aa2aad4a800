"""Executes the debugger's commands, whether they are typed or read from a script."""

import re
import sys
from collections.abc import Iterable

from rich.console import Console
from rich.text import Text

from decsim.cli.console import notice, notify, show
from decsim.cli.debug import language
from decsim.cli.debug.language import BY_SPELLING, MOVES, STEPS, DebuggerCommand
from decsim.errors import DecsimError, suggest, unknown
from decsim.functions.catalogue import canonical, long_form
from decsim.lab.calculator import CONSTANTS
from decsim.lab.debug.expressions import NameWithoutValue
from decsim.lab.debug.session import DebugSession, Reason, Stop
from decsim.machine.registers import Registers
from decsim.text.notation import counted
from decsim.views.computer import design
from decsim.views.debugger import (
    call_stack,
    formula_step,
    point_line,
    register_lines,
    result_line,
    source_lines,
    spell_value,
    stop_lines,
)

_LIST_REACH = 10
_ASSIGNMENT = re.compile(r"\w+(\s*,\s*\w+)*\s*=(?!=)")
_OPERATOR = re.compile(r"[*/^×·÷]|[-+−]\s")  # with which no command's argument begins


class FailedAssertion(DecsimError):
    """The condition of an `assert` was false."""


class Interpreter:
    def __init__(self, session: DebugSession) -> None:
        self.session = session
        self.done = False
        self.repeatable = ""  # the last command, if it was a move
        self.fault = ""  # the message of the last fault that a move has met
        self._binary = False
        self._before = session.state.registers.copy()  # what changes are marked against

    def execute(self, line: str) -> None:
        word, text = language.first_word(line := language.uncommented(line))
        if not word:
            return
        self.repeatable = ""
        if mode := self.session.mode_line(line):
            show(f"mode {mode}")
            return
        command = BY_SPELLING.get(word.lower())
        if self._is_formula(line):
            command, text = BY_SPELLING["run"], line
        elif command is None:
            self._check_function(word)
            command, text = BY_SPELLING["run"], line
        language.check_arguments(command, text)
        if command.name == "back":
            self._back(text)
        elif command.name in MOVES:
            self._move(command, text, backward=False)
        else:
            self._dispatch(command, text)
            return
        self.repeatable = line

    def start(self, text: str, *, run: bool = False) -> None:
        """Begin a call or a formula. One with no operation, as `a = 2`, keeps the current stop."""
        session = self.session
        line = session.calculator.read(text)
        for message in line.notices:
            notice(message)
        for name in filter(session.is_machine_name, line.names):
            notice(
                f"in formulas {name} is this result; in print, set and conditions, the machine's"
            )
        if line.steps:
            self._stopped(session.call(text) if run else session.start(text))
        else:
            display([result_line(session, session.calculator.run(line))])

    def describe(self) -> str:
        computer = self.session.computer
        return design(computer) + f", {computer.scheme} scheme" * computer.uses_scheme

    def _dispatch(self, command: DebuggerCommand, text: str) -> None:
        session = self.session
        match command.name:
            case "run":
                self.start(text, run=True)
            case "start":
                self.start(text)
            case "goto":
                self._stopped(session.goto(language.whole_number(command, text, least=0)))
            case "break" | "watch":
                add = session.add_break if command.name == "break" else session.add_watch
                display([point_line(session, add(*language.with_condition(command, text)))])
            case "delete":
                had = len(session.points)
                session.delete(language.whole_number(command, text) if text else None)
                show(f"deleted {counted(had - len(session.points), 'point')}")
            case "breaks":
                lines = [point_line(session, point) for point in session.points]
                display(lines or [Text("no breakpoints or watchpoints")])
            case "print":
                show(f"{text} = {self._value(text)}")
            case "set":
                self._set(command, text)
            case "exec":
                self._exec(text)
            case "assert":
                self._assert(text)
            case "scheme" | "precision" if not text:
                show(self.describe())
            case "scheme" | "precision":
                self._rebuild(**{command.name: text})
            case "reload":
                self._rebuild()
            case "registers":
                display(register_lines(session, self._before, binary=self._binary, everything=True))
            case "bits":
                self._bits(command, text.lower())
            case "list":
                display(source_lines(session, self._address(), _LIST_REACH), crop=False)
            case "where":
                self._address()
                display([*formula_step(session), *call_stack(session)])
            case "help":
                self._help(text.lower())
            case "quit":
                self.done = True

    def _check_function(self, word: str) -> None:
        functions = self.session.computer.offered
        if {word.lower(), canonical(word), long_form(word)}.isdisjoint(functions):
            names = [*(command.name for command in language.COMMANDS), *functions]
            if word.lower() in map(str.lower, self.session.names()):
                hint = f"did you mean 'print {word}'?"
            else:
                hint = suggest(word, names) or "'help' lists the commands"
            raise DecsimError(f"unknown command or function {word!r}; {hint}")

    def _is_formula(self, line: str) -> bool:
        """Whether a line begins with neither a command nor a function. `n = 2` is no `next`."""
        word, rest = language.first_word(line.lower())
        if _ASSIGNMENT.match(line):
            return True
        named = word in self.session.calculator.variables
        if word in BY_SPELLING:
            return named and bool(_OPERATOR.match(rest))
        bare = word.isidentifier() and word not in CONSTANTS
        return named or not bare or rest.startswith("(") or bool(_OPERATOR.match(rest))

    def _back(self, text: str) -> None:
        word, rest = language.first_word(text)
        if not word or word[0].isdigit():
            word, rest = "word", text
        command = BY_SPELLING.get(word.lower())
        if command is None or command.name not in MOVES:
            raise unknown("move", word, MOVES)
        language.check_arguments(command, rest)
        self._move(command, rest, backward=True)

    def _move(self, command: DebuggerCommand, text: str, *, backward: bool) -> None:
        if command.name == "until":
            self._stopped(self.session.until(text, backward=backward))
        else:
            count = language.whole_number(command, text) if text else 1
            self._stopped(self.session.move(STEPS[command.name], backward=backward, count=count))

    def _stopped(self, stop: Stop) -> None:
        self._before = stop.before.registers
        if stop.reason in (Reason.FAULT, Reason.BOUND):
            self.fault = stop.message
        display(stop_lines(self.session, stop, binary=self._binary))

    def _address(self) -> int:
        if not self.session.active:
            raise DecsimError("no call has been started; try 'start sin 0.5'")
        return self.session.state.sequencer.address

    def _value(self, expression: str) -> str:
        return spell_value(self.session.evaluate(expression), self.session.computer.description)

    def _set(self, command: DebuggerCommand, text: str) -> None:
        what, _, value = (part.strip() for part in text.partition("="))
        if not what or not value:
            raise command.misused()
        self.session.assign(what, value)
        show(f"{what} = {self._value(what)}")

    def _exec(self, line: str) -> None:
        before = self.session.state.registers.copy()
        show(f"took {counted(self.session.execute(line), 'clock')}")
        self._show_registers(before)

    def _show_registers(self, before: Registers) -> None:
        self._before = before
        display(register_lines(self.session, before, binary=self._binary))

    def _assert(self, condition: str) -> None:
        try:
            if self.session.evaluate(condition):
                return
        except NameWithoutValue as error:
            raise FailedAssertion(f"assertion failed: {condition}: {error.message}") from None
        known = {name.lower() for name in self.session.names()} - {"true", "false"}
        found = dict.fromkeys(re.findall(r"(?<![\w.])[^\W\d][\w.]*", condition))
        values = [f"{name} = {self._value(name)}" for name in found if name.lower() in known]
        where = f", where {', '.join(values)}" if values else ""
        raise FailedAssertion(f"assertion failed: {condition}{where}")

    def _rebuild(self, **options: str) -> None:
        stop = self.session.rebuild(**options)
        self._before = self.session.state.registers.copy()
        for warning in self.session.computer.warnings:
            notify(warning)
        show(self.describe())
        display([point_line(self.session, point) for point in self.session.points if point.pending])
        if stop:
            self._stopped(stop)

    def _bits(self, command: DebuggerCommand, text: str) -> None:
        if text not in ("", "on", "off"):
            raise command.misused()
        self._binary = text == "on" if text else not self._binary
        show(f"the 8421 view is {'on' if self._binary else 'off'}")
        if self._binary:
            self._show_registers(self._before)

    def _help(self, topic: str) -> None:
        if topic and topic not in BY_SPELLING:
            raise unknown("command", topic, (command.name for command in language.COMMANDS))
        show(language.explanation(BY_SPELLING[topic]) if topic else language.overview())


def display(lines: Iterable[Text], *, crop: bool = True) -> None:
    """Print lines, in colour on a terminal. With `crop`, a comment is cut at the right edge."""
    console = Console()
    for line in lines:
        if crop and 0 <= line.plain.find(";") < console.width:
            line.truncate(console.width, overflow="ellipsis")
        if sys.stdout.isatty() and line.plain.isprintable():
            console.print(line, soft_wrap=True)
        else:
            show(line.plain.rstrip())  # which spells out control characters

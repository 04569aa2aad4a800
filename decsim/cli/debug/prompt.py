"""The debugger at a terminal: line editing, history, completion and Ctrl-C."""

import os
import re
import signal
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.shortcuts import CompleteStyle

from decsim.cli.console import notify, show
from decsim.cli.debug.interpreter import Interpreter
from decsim.cli.debug.language import BY_SPELLING, COMMANDS, MOVES, PROMPT, uncommented
from decsim.computer.options import PRECISIONS
from decsim.errors import DecsimError
from decsim.lab.debug.session import DebugSession
from decsim.machine.isa import OPERATIONS

_LAST_WORD = re.compile(r"[\w./:]*$")


class CommandCompleter(Completer):
    """Offers what may stand at the cursor: commands, functions, places or registers."""

    def __init__(self, session: DebugSession) -> None:
        self._session = session

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterator[Completion]:
        text = document.text_before_cursor.lower()
        before = _LAST_WORD.sub("", text, count=1)
        begun = text.removeprefix(before)
        for choice in dict.fromkeys(self._choices(before.split())):
            if choice.lower().startswith(begun):
                yield Completion(choice, -len(begun))

    def _choices(self, words: list[str]) -> list[str]:
        session, commands = self._session, [command.name for command in COMMANDS]
        functions = list(session.computer.functions)
        names = ["ans", *session.calculator.variables]
        if not words:
            return [*commands, *functions, *session.calculator.variables]
        if words[0] not in BY_SPELLING or words[1:2] == ["="]:
            return names if words[0] in functions else names + functions
        match BY_SPELLING[words[0]].name, words[1:]:
            case "back", rest:
                return self._choices(rest) if rest else list(MOVES)
            case "run" | "start", rest:
                return self._choices(rest) if rest else functions
            case "break" | "until", []:
                return session.places()
            case "break" | "watch", [_]:
                return ["if"]
            case "exec", rest if not rest or rest[-1] == "|":
                return list(OPERATIONS)
            case "break" | "watch" | "print" | "set" | "assert" | "exec", _:
                return session.names()
            case "scheme", []:
                return list(session.computer.schemes)
            case "precision", []:
                return list(PRECISIONS)
            case "help", []:
                return commands
        return []


def run_prompt(interpreter: Interpreter) -> None:
    """Read and execute commands until `quit`. No mistake ends it."""
    session = interpreter.session
    prompt: PromptSession[str] = PromptSession(
        [("bold", PROMPT)],
        history=_history(),
        completer=CommandCompleter(session),
        complete_style=CompleteStyle.READLINE_LIKE,  # a menu would push a stop off the screen
    )
    if not session.active:
        show(f"{interpreter.describe()}\nTry 'sin 0.5', 'start sin 0.5' or 'help'.")
    handler = signal.signal(signal.SIGINT, lambda *_: session.interrupt())
    warned = False
    try:
        while not interpreter.done:
            try:
                typed = prompt.prompt()
            except KeyboardInterrupt:
                continue
            except EOFError:
                typed = "q"
            # One key is easily hit by mistake.
            if uncommented(typed).lower() == "q" and _has_work(session) and not warned:
                show("The call and the breakpoints would be lost. Once more, or 'quit', leaves.")
                warned = True
                continue
            warned = False
            for line in typed.splitlines() or [interpreter.repeatable]:
                try:
                    interpreter.execute(line)
                except DecsimError as error:
                    notify(str(error) if "\n" in str(error) else f"error: {error}")
                    break
    finally:
        signal.signal(signal.SIGINT, handler)


def _has_work(session: DebugSession) -> bool:
    return bool(session.points) or (session.active and session.result is None)


class _BestEffortHistory(FileHistory):
    """A history file whose write errors, as on a full disk, are ignored."""

    def store_string(self, string: str) -> None:
        with suppress(OSError, UnicodeError):
            super().store_string(string)


def _history() -> History:
    try:
        state = os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state"
        path = Path(state, "decsim", "history")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.open("a+b").close()
    except (OSError, RuntimeError):
        return InMemoryHistory()
    return _BestEffortHistory(path)

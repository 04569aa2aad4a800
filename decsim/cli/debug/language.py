"""The debugger's commands: one table, from which come their parsing, help and completion."""

import re
from dataclasses import dataclass

from decsim.errors import DecsimError
from decsim.lab.debug.session import Move
from decsim.text.numbers import without_underscores

PROMPT = "(decsim) "
_COMMENT = re.compile(r"((?<!\S)#|;).*")
_CONDITION = re.compile(r"(?<!\S)if\b", re.IGNORECASE)


@dataclass(frozen=True)
class DebuggerCommand:
    name: str
    takes: str  # its arguments; those in brackets may be left out
    short: tuple[str, ...]
    does: str
    example: str

    @property
    def usage(self) -> str:
        return f"{self.name} {self.takes}".rstrip()

    def misused(self) -> DecsimError:
        return DecsimError(f"write '{self.usage}', as in '{self.example}'")


COMMANDS = (
    DebuggerCommand(
        "run",
        "FUNC ARG...",
        ("r",),
        "run a call or a formula; 'run' may be left out",
        "run sin ans",
    ),
    DebuggerCommand(
        "start", "FUNC ARG...", (), "stop at the first word of a call or a formula", "start sin 0.5"
    ),
    DebuggerCommand("clock", "[N]", ("k",), "step by clocks", "clock 10"),
    DebuggerCommand("word", "[N]", ("w",), "step by microwords", "word 3"),
    DebuggerCommand("step", "[N]", ("s",), "step by source lines, into calls", "step"),
    DebuggerCommand("next", "[N]", ("n",), "step by source lines, over calls", "next 2"),
    DebuggerCommand(
        "finish", "", ("fin",), "run to the end of this routine or formula step", "finish"
    ),
    DebuggerCommand("continue", "", ("c",), "run to a breakpoint, or to the end", "continue"),
    DebuggerCommand("until", "PLACE", ("u",), "run to a label or a FILE:LINE", "until block"),
    DebuggerCommand(
        "back", "[MOVE]", ("bk",), "any of those seven, backwards; alone, a word", "back next"
    ),
    DebuggerCommand("goto", "CYCLE", ("g",), "go to a cycle, earlier or later", "goto 120"),
    DebuggerCommand(
        "break", "PLACE [if COND]", ("b",), "stop at a place", "break block if Y > 0.1"
    ),
    DebuggerCommand(
        "watch", "WHAT [if COND]", (), "stop when a register, tetrad or bit changes", "watch P[3]"
    ),
    DebuggerCommand(
        "delete", "[N]", ("d",), "remove a breakpoint or watchpoint, or all", "delete 1"
    ),
    DebuggerCommand("breaks", "", (), "list the breakpoints and watchpoints", "breaks"),
    DebuggerCommand("print", "EXPR", ("p",), "show a value", "print P / Q"),
    DebuggerCommand(
        "set", "WHAT = VALUE", (), "change a register, state, counter or bit", "set Y = 0.25"
    ),
    DebuggerCommand(
        "exec", "MICROINSTRUCTION", ("x",), "execute a line of microcode", "exec add Z, X, Y"
    ),
    DebuggerCommand(
        "assert", "COND", (), "check a condition; a script ends if it fails", "assert ans < 1"
    ),
    DebuggerCommand("scheme", "[NAME]", (), "change the common block's scheme", "scheme horner"),
    DebuggerCommand("precision", "[NAME]", (), "change the precision", "precision enhanced"),
    DebuggerCommand("reload", "", (), "assemble the source again; breakpoints stay", "reload"),
    DebuggerCommand(
        "registers", "", ("regs",), "show every register, counter and bit", "registers"
    ),
    DebuggerCommand("bits", "[on|off]", (), "show tetrads in 8421 code, or stop doing so", "bits"),
    DebuggerCommand("list", "", ("l",), "show more of the source", "list"),
    DebuggerCommand("where", "", ("bt",), "show the calls and macros that led here", "where"),
    DebuggerCommand(
        "help", "[COMMAND]", ("h", "?"), "list the commands, or explain one", "help watch"
    ),
    DebuggerCommand("quit", "", ("q", "exit"), "leave", "quit"),
)
BY_SPELLING = {name: command for command in COMMANDS for name in (command.name, *command.short)}
STEPS = {
    "clock": Move.CLOCK,
    "word": Move.WORD,
    "step": Move.LINE,
    "next": Move.OVER,
    "finish": Move.OUT,
    "continue": Move.CONTINUE,
}
MOVES = (*STEPS, "until")

_PLACE = "A PLACE is a label (block, block.step) or a line (parallel.uasm:17)."
_EXPRESSION = (
    "Expressions have registers (X, r1), their parts (X.e, X.s, the tetrad X[3]),\n"
    "counters, bits, flags, state, ans, cycles, with + - * / ^, comparisons, and, or, not."
)
_FORMULA = "A formula may stand for the call, and NAME = before either: a = sin(0.5)^2."
_NOTES = {"PLACE": _PLACE, "FUNC": _FORMULA} | dict.fromkeys(("COND", "EXPR", "WHAT"), _EXPRESSION)


def uncommented(line: str) -> str:
    return _COMMENT.sub("", line).strip()


def first_word(text: str) -> tuple[str, str]:
    """A line's first word, and the rest."""
    word, rest, *_ = *text.split(maxsplit=1), "", ""
    return word, rest


def check_arguments(command: DebuggerCommand, text: str) -> None:
    """Refuse arguments that a command has no use for, or the lack of those that it needs."""
    if (text and not command.takes) or (not text and command.takes[:1].isupper()):
        raise command.misused()


def whole_number(command: DebuggerCommand, text: str, least: int = 1) -> int:
    text = without_underscores(text)
    if re.fullmatch("[0-9]{19,}", text):
        raise DecsimError(f"{command.name} takes a number of at most 18 digits")
    if not re.fullmatch("[0-9]+", text) or int(text) < least:
        raise DecsimError(f"{command.name} takes a whole number from {least} up, not {text!r}")
    return int(text)


def with_condition(command: DebuggerCommand, text: str) -> tuple[str, str | None]:
    """What stands before `if`, and what stands after it."""
    subject, *condition = parts = [part.strip() for part in _CONDITION.split(text, maxsplit=1)]
    if not all(parts):
        raise command.misused()
    return subject, condition[0] if condition else None


def overview() -> str:
    rows = (f" {each.usage:23}{' '.join(each.short):7}{each.does}" for each in COMMANDS)
    return "\n".join([*rows, "Tab completes, an empty line repeats a move, Ctrl-C stops a run."])


def explanation(command: DebuggerCommand) -> str:
    short = f"  (also: {', '.join(command.short)})" if command.short else ""
    notes = dict.fromkeys(note for word, note in _NOTES.items() if word in command.takes)
    return "\n".join(
        [command.usage + short, f"  {command.does}", f"  example: {command.example}", *notes]
    )

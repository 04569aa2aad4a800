"""`decsim debug`: the debugger, at a prompt or from a script."""

import sys
from typing import TYPE_CHECKING

import click
from click.exceptions import Exit

from decsim.cli.command import command, option
from decsim.cli.console import notify, show
from decsim.cli.options import ComputerOptions, computer_options
from decsim.errors import DecsimError, MachineFault

if TYPE_CHECKING:
    from decsim.cli.debug.interpreter import Interpreter


@command("decsim debug sin 0.5")
@click.argument("words", nargs=-1, metavar="[FUNC ARG... | FORMULA]")
@option("--script FILE", "Commands to run; - is standard input.")
@computer_options
def debug(options: ComputerOptions, words: tuple[str, ...], script: str | None) -> None:
    """Step through a call, forwards and backwards.

    A call or a formula that is given here stops at its first word. Type 'help' at the prompt.
    """
    from decsim.cli.debug.interpreter import Interpreter
    from decsim.lab.debug.session import DebugSession
    from decsim.text.files import STANDARD_INPUT

    interpreter = Interpreter(DebugSession(options.build()))
    if words:
        interpreter.start(" ".join(words))
    if script is None and sys.stdin and sys.stdin.isatty():
        from decsim.cli.debug.prompt import run_prompt

        run_prompt(interpreter)
    else:
        _run_script(interpreter, STANDARD_INPUT if script is None else script)


def _run_script(interpreter: "Interpreter", path: str) -> None:
    """Echo and execute each command, up to the first that fails.

    A fault fails the script too, but the commands after it still run, to look for its cause.
    """
    from decsim.cli.debug.interpreter import FailedAssertion
    from decsim.cli.debug.language import PROMPT, uncommented
    from decsim.text.files import display_name, read_lines

    status = 0
    for number, line in enumerate(read_lines(path), 1):
        if not uncommented(line):
            continue
        show(PROMPT + line.strip())
        try:
            interpreter.execute(line)
        except DecsimError as error:
            notify(f"{display_name(path)}:{number}: error: {error}")
            failed = status or isinstance(error, FailedAssertion | MachineFault)
            raise Exit(1 if failed else 2) from None
        if interpreter.fault:
            notify(f"{display_name(path)}:{number}: error: {interpreter.fault}")
            status, interpreter.fault = 1, ""
        if interpreter.done:
            break
    raise Exit(status)

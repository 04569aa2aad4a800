"""The `decsim` command: its subcommands, and the exit status of each kind of failure.

A command imports what it needs when it runs, so that none waits for another's libraries.
"""

import atexit
import gc
import os
import re
import sys
import warnings
from collections.abc import Sequence
from typing import TextIO

import click

from decsim.cli.asm import asm
from decsim.cli.bound import bound
from decsim.cli.compile import compile
from decsim.cli.console import notice, notify, prepare_streams, show
from decsim.cli.debug.command import debug
from decsim.cli.explore import explore
from decsim.cli.fit import fit
from decsim.cli.paper import paper
from decsim.cli.profile import profile
from decsim.cli.rtl import rtl
from decsim.cli.run import run
from decsim.cli.signals import exit_on_termination
from decsim.cli.sweep import sweep
from decsim.cli.test import test
from decsim.cli.trace import trace
from decsim.cli.workbench import workbench
from decsim.errors import DecsimError, MachineFault, Notice, suggest
from decsim.text.files import collecting_inputs

# A shell reports 128 and the signal's number for a program that SIGINT or SIGPIPE ends.
_INTERRUPTED, _CLOSED_PIPE = 130, 141
_DIAGNOSTIC = re.compile(r"^\S.*: error: ", re.MULTILINE)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        """In the order in which a new user needs them."""
        return list(self.commands)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """`decsim help run` is `decsim run --help`."""
        if args[:1] == ["help"]:
            topic = [word for word in args[1:2] if word != "help"]
            args = ["run" if _is_function(word) else word for word in topic] + ["--help"]
        try:
            return super().parse_args(ctx, args)
        except click.NoSuchOption as error:
            name = error.option_name
            if not any(name in each.opts for cmd in self.commands.values() for each in cmd.params):
                raise
            raise click.UsageError(f"{name} goes after the command's name", ctx) from None

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str, click.Command, list[str]]:
        name, *rest = args
        if name in self.commands:
            return name, self.commands[name], rest
        if _is_function(name.partition(" ")[0]) or re.search(r"[(+*/^]|^[0-9.]", name):
            words = " ".join(f'"{arg}"' if re.search(r"[\s(*^]", arg) else arg for arg in args)
            hint = f"calls and formulas need 'run', as in 'decsim run {words}'"
        elif name == "version":
            hint = "did you mean --version?"
        else:
            hint = (
                suggest(name, [*self.commands, "help"]) or f"choose from {', '.join(self.commands)}"
            )
        raise click.UsageError(f"unknown command {name!r}; {hint}", ctx)


def _is_function(word: str) -> bool:
    from decsim.functions.catalogue import CATALOGUE, FORMULA_FUNCTIONS, canonical

    return canonical(word) in CATALOGUE or canonical(word) in FORMULA_FUNCTIONS


@click.group(
    cls=_Commands,
    commands=[
        run,
        workbench,
        debug,
        test,
        trace,
        profile,
        bound,
        sweep,
        explore,
        paper,
        compile,
        fit,
        asm,
        rtl,
    ],
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 80},
    epilog="'decsim help COMMAND' shows a command's options.",
)
@click.version_option(package_name="decsim", message="%(prog)s %(version)s")
@click.pass_context
def app(context: click.Context) -> None:
    """Simulate a microprogrammed decimal computer, clock by clock.

    \b
    Example:
      decsim run sin 0.5
    """
    if context.invoked_subcommand is None:
        show(context.get_help())


def main(args: Sequence[str] | None = None) -> None:
    """Run a command and exit."""
    atexit.register(gc.freeze)  # Python would collect all its garbage before it ends
    prepare_streams()
    warnings.simplefilter("default", Notice)  # whatever PYTHONWARNINGS says
    warnings.showwarning = lambda message, *_, **__: notice(str(message))
    try:
        with exit_on_termination(), collecting_inputs():
            sys.exit(_status(list(sys.argv[1:] if args is None else args)))
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except BrokenPipeError:
        _discard(sys.stdout, sys.stderr)
        sys.exit(_CLOSED_PIPE)
    except OSError as error:
        notify(f"decsim: error: {error}")
        _discard(sys.stdout)
        sys.exit(2)


def _status(args: list[str]) -> int:
    # Not click's own main(), which words errors its way, and on Windows would glob `x*x`.
    try:
        with app.make_context("decsim", args) as context:
            app.invoke(context)
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.UsageError as error:
        notify(f"decsim: error: {error.format_message()}")
        notify(f"Try '{error.ctx.command_path if error.ctx else 'decsim'} --help'.")
        return 2
    except DecsimError as error:
        # The assembler's report is already in the form that editors jump to.
        notify(str(error) if _DIAGNOSTIC.search(str(error)) else f"decsim: error: {error}")
        return 1 if isinstance(error, MachineFault) else 2
    return 0


def _discard(*streams: TextIO) -> None:
    """What a closed pipe or a full disk refused is still buffered, and would fail again at exit."""
    for stream in streams:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())

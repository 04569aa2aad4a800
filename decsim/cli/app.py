"""The `decsim` command: its subcommands, and the exit status of each kind of failure.

A command imports what it needs when it runs, so that none waits for another's libraries.
"""

import io
import os
import re
import sys
import warnings
from collections.abc import Sequence
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperOption

from decsim.cli.asm import asm
from decsim.cli.console import notify, show
from decsim.cli.debug.command import debug
from decsim.cli.explore import explore
from decsim.cli.fit import fit
from decsim.cli.options import with_computer_options
from decsim.cli.paper import paper
from decsim.cli.profile import profile
from decsim.cli.rtl import rtl
from decsim.cli.run import run
from decsim.cli.sweep import sweep
from decsim.cli.trace import trace
from decsim.errors import DecsimError, MachineFault

_DIAGNOSTIC = re.compile(r"^\S.*: error: ", re.MULTILINE)


class _Command(TyperCommand):
    """A command that takes `-0.5` for an argument, and still refuses a misspelt option."""

    negative = re.compile(r"-([0-9.,]|inf|nan)", re.IGNORECASE)

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        takes_value = {
            name
            for option in self.params
            if isinstance(option, TyperOption) and not option.is_flag
            for name in option.opts
        }
        # A leading blank hides the sign from the option parser, and numbers are read without it.
        shielded = [
            f" {word}" if self.negative.match(word) and before not in takes_value else word
            for before, word in zip(["", *args], args, strict=False)
        ]
        return super().parse_args(ctx, shielded)


class _FormulaCommand(_Command):
    """A command that takes `-log(x)` for an argument too."""

    negative = re.compile(r"-(?!-|h$).")


app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in (run, debug, trace, asm, profile, sweep, explore, rtl):
    app.command(cls=_Command)(with_computer_options(_command))
app.command(cls=_FormulaCommand)(fit)
app.command()(paper)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        show(f"decsim {version('decsim')}")
        raise typer.Exit


@app.callback()
def _decsim(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Simulate a microprogrammed decimal computer, clock by clock.

    Example: decsim run sin 0.5
    """


def main(args: Sequence[str] | None = None) -> None:
    """Run a command and exit. Typer itself ends quietly on Ctrl-C and on a closed pipe."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    warnings.showwarning = lambda message, *_, **__: notify(f"decsim: notice: {message}")
    try:
        app(args, prog_name="decsim")
    except DecsimError as error:
        # The assembler's report is already in the form that editors jump to.
        notify(str(error) if _DIAGNOSTIC.search(str(error)) else f"decsim: error: {error}")
        sys.exit(1 if isinstance(error, MachineFault) else 2)
    except OSError as error:
        notify(f"decsim: error: {error}")
        # What a full disk refused is still buffered, and would fail again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(2)

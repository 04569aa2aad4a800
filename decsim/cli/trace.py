"""`decsim trace`: record a call clock by clock."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click
from click.exceptions import Exit

from decsim.cli.command import command
from decsim.cli.console import show
from decsim.cli.options import JSON, ComputerOptions, computer_options, output_option
from decsim.cli.rounding import notice_rounded
from decsim.errors import MachineFault

if TYPE_CHECKING:
    from decsim.computer import Computer


@command("decsim trace sin 0.5 --scheme horner,parallel -o sin.html")
@click.argument("words", nargs=-1, required=True, metavar="FUNC ARG...")
@output_option("FILE", "Write a .html, .vcd or .json (Perfetto) file.")
@JSON
@computer_options
def trace(options: ComputerOptions, words: tuple[str, ...], output: str | None, json: bool) -> None:
    """Show what each unit does in every clock of a call.

    Without -o, a timeline goes to the terminal. To stack schemes on one axis, give --scheme
    several names with commas, or all.
    """
    from shutil import get_terminal_size

    from decsim.computer import Result
    from decsim.lab import trace as lab
    from decsim.text.files import write_text
    from decsim.text.numbers import join_exponents
    from decsim.views.notation import to_json
    from decsim.views.trace import writer
    from decsim.views.trace.summary import summary, summary_json
    from decsim.views.trace.terminal import timeline

    write = None if output is None else writer(Path(output))
    written = join_exponents([word.strip() for word in words[1:]])
    traces = [lab.trace(computer, words[0], *written) for computer in _computers(options)]
    notice_rounded(traces[0].computer, written)

    if write and output:
        write_text(output, write(traces))
    if json:
        show(to_json(summary_json(traces)))
    elif write:
        show("\n".join([*map(summary, traces), f"wrote {output}"]))
    else:
        show(timeline(traces, get_terminal_size().columns))

    for each in traces:
        if isinstance(each.outcome, MachineFault):
            raise each.outcome
    if any(isinstance(each.outcome, Result) and each.outcome.value is None for each in traces):
        raise Exit(1)


def _computers(options: ComputerOptions) -> list["Computer"]:
    """A computer for each scheme that --scheme names."""
    from decsim.lab.profile import each_scheme

    if options.scheme is None:
        return [options.build()]
    first, *rest = dict.fromkeys(name.strip().lower() for name in options.scheme.split(","))
    if "all" in (first, *rest):
        return each_scheme(replace(options, scheme=None).build())
    computer = replace(options, scheme=first).build()
    others = [computer.replace(scheme=name) for name in rest if name]
    return [computer, *others] if computer.uses_scheme else [computer]

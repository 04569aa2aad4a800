"""`decsim trace`: record a call clock by clock."""

from dataclasses import replace

import click
from click.exceptions import Exit

import decsim
from decsim.cli.command import command
from decsim.cli.console import show
from decsim.cli.options import JSON, ComputerOptions, computer_options, output_option
from decsim.errors import MachineFault


@command("decsim trace sin 0.5 --scheme horner,parallel -o sin.html")
@click.argument("words", nargs=-1, required=True, metavar="FUNC ARG... | FORMULA")
@output_option("FILE", "Write a .html, .vcd or .json (Perfetto) file.")
@JSON
@computer_options
def trace(options: ComputerOptions, words: tuple[str, ...], output: str | None, json: bool) -> None:
    """Show what each unit does in every clock of a call or a formula.

    Without -o, a timeline goes to the terminal. To stack schemes on one axis, give --scheme
    several names with commas, or all.
    """
    from shutil import get_terminal_size

    names = [] if options.scheme is None else options.scheme.lower().split(",")
    schemes = [name.strip() for name in names]
    every = "all" in schemes
    report = decsim.trace(
        replace(options, scheme=schemes[0] if schemes and not every else None).build(),
        *words,
        output=output,
        schemes=() if every else filter(None, schemes),
        every_scheme=every,
    )
    if json:
        show(report.to_json())
    elif output is not None:
        show(f"{report.render('summary')}\nwrote {output}")
    else:
        show(report.render("timeline", get_terminal_size().columns))

    for row in report.rows:
        if row.fault is not None:
            raise MachineFault(row.fault)
    if any(row.failed for row in report.rows):
        raise Exit(1)

"""`decsim paper`: check the paper's claims against measurements."""

import click

import decsim
from decsim.cli.command import command, option
from decsim.cli.console import progress_bar, show
from decsim.cli.options import JSON, MACHINE, REPORT, count_option, machine_settings, with_digits


@command("decsim paper table3 table4 --brief")
@click.argument("topics", nargs=-1, metavar="[TOPIC...]")
@count_option(4000)
@option("--brief", "Show only the score, and the claims that do not hold.", REPORT)
@JSON
@MACHINE
def paper(
    topics: tuple[str, ...],
    count: int | None,
    brief: bool,
    json: bool,
    machine: str | None,
    digits: int | None,
    settings: tuple[str, ...],
) -> None:
    """Measure the paper's claims, and say which hold.

    By default every TOPIC is tried: errors, rounded, table1, table2, table3, table4,
    autocorrection, methods, parallel, jacobi, jacobi-fixed, floating, tan.
    """
    keys = machine_settings(with_digits(settings, digits))
    with progress_bar("paper") as bar:
        report = decsim.paper(*topics, machine=machine, settings=keys, count=count, progress=bar)
    show(report.to_json() if json else report.render("text", brief=brief))

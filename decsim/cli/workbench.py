"""`decsim workbench`: serve or write the page in which microcode is written, run and watched."""

import click

import decsim
from decsim.cli.command import command, integer, option
from decsim.cli.console import show
from decsim.cli.options import ComputerOptions, computer_options

_PAGE = "The page"


@command("decsim workbench --load square.uasm --tests square.test -o square.html")
@option("-o --output PATH", "Write a site to a directory, or one .html file.", _PAGE)
@option("--tests FILE", "A test file to put in it.", _PAGE, multiple=True)
@integer("--port N", "Serve on this port; by default 8421, and 0 is any.", _PAGE)
@computer_options
def workbench(
    options: ComputerOptions, output: str | None, tests: tuple[str, ...], port: int | None
) -> None:
    """Write, run and watch microcode in a browser.

    Without -o, the page is served on 127.0.0.1 until Ctrl-C. The browser does all the computing,
    so a site needs only a static host, and the one file works offline. The page opens with the
    files of --load and --tests, on the computer that the options choose.
    """
    page = decsim.workbench(output, tests=tests, port=port, serving=_announce, **options.given())
    show(f"wrote {page}")


def _announce(address: str) -> None:
    click.echo(f"The workbench is at {address} until Ctrl-C.")

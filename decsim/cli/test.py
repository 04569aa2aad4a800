"""`decsim test`: run test files, measure their coverage, and mark submissions."""

from typing import Any

import click
from click.exceptions import Exit

import decsim
from decsim.cli import options as shared
from decsim.cli.command import command, integer, option
from decsim.cli.console import notify, progress_bar, show_report
from decsim.cli.options import REPORT, ComputerOptions, exclusive

_COVERAGE, _MARKING = "Coverage", "Many submissions"


@command("decsim test square.test --load square.uasm --coverage")
@click.argument("files", nargs=-1, metavar="FILE...")
@option("--coverage", "List the source, and mark what never ran.", _COVERAGE)
@option("--cover-firmware", "Cover the shipped firmware too.", _COVERAGE)
@option("--min-coverage P", "The least percentage that passes.", _COVERAGE)
@option("--lcov FILE", "Also write the coverage as LCOV.", _COVERAGE, writes=True)
@option("--each GLOB", "Test each file that matches; quote it.", _MARKING, multiple=True)
@integer("--jobs N", "Processes; by default, one a core.", _MARKING)
@shared.JSON
@shared.CSV
@option("--junit FILE", "Also write JUnit XML.", REPORT, writes=True)
@shared.computer_options
def test(
    options: ComputerOptions,
    files: tuple[str, ...],
    each: tuple[str, ...],
    json: bool,
    csv: bool,
    **choices: Any,
) -> None:
    """Check microcode against test files, and see what they cover.

    A FILE is a batch with expectations, a .decTest file, or a directory of them. If a case fails,
    or none is run, the exit status is 1.

    \b
      computer --firmware precise --load square.uasm
      square 2 -> 4
      cycles <= 25
      div 6 0 -> none divide-by-zero
      sin 0.5 -> 0.4794255386 within 2 ulp
      state total -> 12
      sweep square --from 0 --to 10 --max-ulp 0.5
    """
    exclusive(json=json, csv=csv)
    with progress_bar("test") as progress:
        report = decsim.test(
            *files, each=each or None, progress=progress, **choices, **options.given()
        )
    for warning in report.warnings:
        notify(warning)
    show_report(report, json, csv)
    if csv:
        for problem in report.get("problems", ()):
            notify(f"decsim: failed: {problem}")
    raise Exit(int(not report.passed))

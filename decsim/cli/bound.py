"""`decsim bound`: the most clocks that a call can take."""

from typing import Any

from click.exceptions import Exit

import decsim
from decsim.cli import options as shared
from decsim.cli.command import command, option
from decsim.cli.console import progress_bar, show_report
from decsim.cli.options import REPORT, ComputerOptions, exclusive


@command("decsim bound sin --firmware precise --digits 12")
@shared.FUNCTIONS
@shared.count_option(20_000)
@shared.SEED
@option("--path", "Show each line of the longest path.", REPORT)
@shared.JSON
@shared.CSV
@shared.computer_options
def bound(
    options: ComputerOptions, functions: tuple[str, ...], json: bool, csv: bool, **choices: Any
) -> None:
    """Bound a function's clocks, and search for its slowest call.

    By default it takes the entries of the loaded files, or else all the firmware's. A loop whose
    count cannot be inferred needs a '.bound N' on the line before it.
    """
    exclusive(json=json, csv=csv)
    computer = options.build()
    with progress_bar("bound") as progress:
        report = decsim.bound(computer, *functions, progress=progress, **choices)
    show_report(report, json, csv)
    raise Exit(int(not report.passed))

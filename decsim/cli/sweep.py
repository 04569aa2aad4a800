"""`decsim sweep`: measure accuracy."""

from typing import Any

from click.exceptions import Exit

import decsim
from decsim.cli import options as shared
from decsim.cli.command import command, option, refuse_others
from decsim.cli.console import notify, progress_bar, show_report
from decsim.cli.options import ARGUMENTS, JUDGING, WORK, ComputerOptions, exclusive


@command('decsim sweep atan --from 1 --to "sqrt(2)+1" --edges --plot atan.png')
@shared.FUNCTIONS
@shared.sampling_options(default_count=100_000)
@option("--exhaustive", "Every machine number from A to B.", ARGUMENTS)
@shared.REFERENCE
@option("--judge NAME", "screened (the default), or mpmath alone.", JUDGING, default="screened")
@shared.MAX_ULP
@shared.MAX_REL
@shared.JOBS
@option("--checkpoint FILE", "Keep progress here, and resume from it.", WORK, writes=True)
@option("--show FILE", "Report all that a checkpoint holds; compute nothing.", WORK, to="saved")
@option("--scheduler ADDRESS", "Run on a dask.distributed cluster.", WORK)
@shared.JSON
@shared.CSV
@shared.PLOT
@shared.computer_options
def sweep(
    options: ComputerOptions,
    functions: tuple[str, ...],
    saved: str | None,
    json: bool,
    csv: bool,
    plot: str | None,
    **choices: Any,
) -> None:
    """Measure errors against mpmath, beside the paper's figures.

    By default the paper's six functions are swept. A sweep of one shows the details. If an error
    does not pass --max-ulp or --max-rel, the exit status is 1.
    """
    from decsim.library.output_paths import check_outputs

    if saved is not None:
        refuse_others("--show", "--json")
        show_report(decsim.read_checkpoint(saved), json)
        return
    exclusive(json=json, csv=csv)
    check_outputs([], plot=plot)
    computer = options.build()
    with progress_bar("sweep") as progress:
        report = decsim.sweep(computer, *functions, progress=progress, **choices)
    show_report(report, json, csv)
    report.save(plot=plot)  # after the report is shown, which a full disk then cannot lose
    for failure in report.failures:
        notify(f"decsim: failed: {failure}")
    if not report.passed:
        raise Exit(1)

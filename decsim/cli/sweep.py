"""`decsim sweep`: measure accuracy."""

from typing import Any

from click.exceptions import Exit

from decsim.cli import options as shared
from decsim.cli.command import command, option, refuse_others
from decsim.cli.console import notify, progress_bar, show
from decsim.cli.options import ARGUMENTS, JUDGING, WORK, ComputerOptions, exclusive
from decsim.cli.rounding import notice_rounded_table
from decsim.errors import DecsimError


@command('decsim sweep atan --from 1 --to "sqrt(2)+1" --edges --plot atan.png')
@shared.FUNCTIONS
@shared.sampling_options(default_count=100_000)
@option("--exhaustive", "Every machine number from A to B.", ARGUMENTS)
@shared.REFERENCE
@option("--judge NAME", "screened (the default), or mpmath alone.", JUDGING, default="screened")
@option("--max-ulp U", "The largest error in ulps that passes.", JUDGING)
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
    reference: str | None,
    max_ulp: str | None,
    max_rel: str | None,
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
    from decsim.lab.appendix import PAPER_FUNCTIONS
    from decsim.lab.sweep import sweeps
    from decsim.lab.sweep.result import read_limit
    from decsim.views.notation import to_json
    from decsim.views.plot import check_target
    from decsim.views.sweep.data import sweep_csv, sweep_json
    from decsim.views.sweep.report import sweep_report

    if saved is not None:
        refuse_others("--show", "--json")
        _show_checkpoint(saved, json)
        return
    exclusive(json=json, csv=csv)
    if reference is not None and not functions:
        raise DecsimError("--reference needs the name of the function that it judges")
    if plot is not None:
        check_target(plot)
    gates = {"max_ulp": read_limit(max_ulp), "max_rel": read_limit(max_rel)}
    computer = options.build()
    with progress_bar("sweep") as progress:
        found = sweeps(
            computer,
            functions or PAPER_FUNCTIONS,
            reference=reference,
            progress=progress,
            **choices,
        )
    notice_rounded_table(computer, found[0].plan)
    if json:
        show(to_json(sweep_json(found)))
    else:
        show(sweep_csv(found) if csv else sweep_report(computer, found))
    if plot is not None:
        from decsim.views.sweep.plot import sweep_plot

        sweep_plot(computer, found, plot)
    failures = [f"{each.function}: {why}" for each in found for why in each.failures(**gates)]
    for failure in failures:
        notify(f"decsim: failed: {failure}")
    if failures:
        raise Exit(1)


def _show_checkpoint(path: str, json: bool) -> None:
    from decsim.lab.sweep.saved import saved_sweeps
    from decsim.views.notation import to_json
    from decsim.views.sweep.checkpoint import checkpoint_json, checkpoint_report

    held = saved_sweeps(path)
    show(to_json(checkpoint_json(held)) if json else checkpoint_report(held))

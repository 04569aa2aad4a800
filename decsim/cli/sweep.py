"""`decsim sweep`: measure accuracy."""

from typing import Annotated

from typer import Exit, Option

from decsim.cli.console import notify, progress_bar, show
from decsim.cli.options import ComputerOptions, Functions, Json
from decsim.cli.options import panel_option as _option
from decsim.errors import DecsimError

_ARGUMENTS, _JUDGING, _SCALE = "The arguments", "Judging", "Long sweeps"


def sweep(
    options: ComputerOptions,
    functions: Functions = None,
    low: Annotated[str | None, _option(_ARGUMENTS, "--from", "A", "The least: 0.1, -pi/2.")] = None,
    high: Annotated[str | None, _option(_ARGUMENTS, "--to", "B", "The greatest.")] = None,
    y_low: Annotated[
        str | None, _option(_ARGUMENTS, "--y-from", "A", "The least second argument.")
    ] = None,
    y_high: Annotated[
        str | None, _option(_ARGUMENTS, "--y-to", "B", "The greatest second argument.")
    ] = None,
    count: Annotated[
        int | None, _option(_ARGUMENTS, "--count", "N", "How many; by default 100000.")
    ] = None,
    sampling: Annotated[
        str | None,
        _option(_ARGUMENTS, "--sampling", "NAME", "uniform (the default), log or random."),
    ] = None,
    seed: Annotated[int, _option(_ARGUMENTS, "--seed", "N", "Seed of the sample.")] = 0,
    exhaustive: Annotated[
        bool, _option(_ARGUMENTS, "--exhaustive", None, "Every machine number from A to B.")
    ] = False,
    whole_domain: Annotated[
        bool, _option(_ARGUMENTS, "--whole-domain", None, "Sample all of the function's domain.")
    ] = False,
    args: Annotated[
        str | None, _option(_ARGUMENTS, "--args", "FILE", "A table of them; - is standard input.")
    ] = None,
    edges: Annotated[
        bool, _option(_ARGUMENTS, "--edges", None, "Add those at which microcode changes course.")
    ] = False,
    reference: Annotated[
        str | None, _option(_JUDGING, "--reference", "EXPR", "The true value, in x and y.")
    ] = None,
    judge: Annotated[
        str, _option(_JUDGING, "--judge", "NAME", "screened, or mpmath throughout.")
    ] = "screened",
    max_ulp: Annotated[
        str | None, _option(_JUDGING, "--max-ulp", "U", "Exit with 1 above this error in ulps.")
    ] = None,
    max_rel: Annotated[
        str | None, _option(_JUDGING, "--max-rel", "R", "Exit with 1 above this relative error.")
    ] = None,
    jobs: Annotated[
        int | None, _option(_SCALE, "--jobs", "N", "Processes; by default, one a core.")
    ] = None,
    checkpoint: Annotated[
        str | None,
        _option(_SCALE, "--checkpoint", "FILE", "Keep progress here, and resume from it."),
    ] = None,
    scheduler: Annotated[
        str | None, _option(_SCALE, "--scheduler", "ADDRESS", "Run on a dask.distributed cluster.")
    ] = None,
    json: Json = False,
    csv: Annotated[bool, Option("--csv", help="Report in CSV.")] = False,
    plot: Annotated[
        str | None, Option("--plot", metavar="FILE", help="Draw the error, as .png or .svg.")
    ] = None,
) -> None:
    """Measure errors against mpmath, and set them beside the paper's.

    A sweep of one function shows the details.

    Example: decsim sweep atan --from 1 --to "sqrt(2)+1" --edges --plot atan.png
    """
    from decsim.lab.appendix import PAPER_FUNCTIONS
    from decsim.lab.sweep import sweeps
    from decsim.lab.sweep.result import read_limit
    from decsim.views.notation import to_json
    from decsim.views.plot import check_target
    from decsim.views.sweep.data import sweep_csv, sweep_json
    from decsim.views.sweep.report import sweep_report

    if json and csv:
        raise DecsimError("--json and --csv cannot go together")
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
            low=low,
            high=high,
            y_low=y_low,
            y_high=y_high,
            count=count,
            sampling=sampling,
            seed=seed,
            exhaustive=exhaustive,
            whole_domain=whole_domain,
            args=args,
            edges=edges,
            reference=reference,
            judge=judge,
            jobs=jobs,
            checkpoint=checkpoint,
            scheduler=scheduler,
            progress=progress,
        )
    if (listed := found[0].plan.listed) and listed.rounded:
        digits = computer.description.digits
        notify(f"decsim: {listed.rounded:,} of the arguments had to be rounded to {digits} digits")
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

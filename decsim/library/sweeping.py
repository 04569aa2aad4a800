"""`sweep`: errors at many arguments. Keywords are the command's options."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from decsim.computer import Computer, File
from decsim.errors import DecsimError
from decsim.host.typecheck import checked
from decsim.library import reports
from decsim.library.calls import Reference, warn
from decsim.library.options import (
    Arguments,
    Bound,
    Limit,
    Progress,
    Ranges,
    default_functions,
    quiet,
    rounded_rows,
)
from decsim.library.output_paths import check_outputs


@checked
def sweep(
    computer: Computer,
    *functions: str,
    low: Bound = None,
    high: Bound = None,
    y_low: Bound = None,
    y_high: Bound = None,
    ranges: Ranges = None,
    count: int | None = None,
    sampling: str | None = None,
    seed: int = 0,
    whole_domain: bool = False,
    args: Arguments = None,
    edges: bool = False,
    exhaustive: bool = False,
    reference: Reference = None,
    judge: str = "screened",
    max_ulp: Limit = None,
    max_rel: Limit = None,
    jobs: int | None = None,
    checkpoint: File | None = None,
    scheduler: str | None = None,
    plot: File | None = None,
    progress: Progress = None,
) -> reports.SweepReport:
    """Measure the errors of some functions, by default the paper's six.

    The report has `passed` unless an error is above `max_ulp` or `max_rel`.
    """
    given = dict(locals())
    from decsim.lab.paper.printed_errors import printed_figures
    from decsim.lab.sampling import Sampling
    from decsim.lab.sweep import read_limit, sweeps
    from decsim.views.sweep.data import sweep_csv, sweep_json
    from decsim.views.sweep.plot import sweep_plot
    from decsim.views.sweep.report import sweep_report

    if reference is not None and not functions:
        raise DecsimError("--reference needs the name of the function that it judges")
    check_outputs([checkpoint], [args], computer, plot=plot)
    limits = {"max_ulp": read_limit(max_ulp), "max_rel": read_limit(max_rel)}
    chosen = Sampling.among(given)
    called = [*batch.calls(computer)] if (batch := chosen.batch(computer)) else []
    found = sweeps(
        computer,
        functions
        or _judged_functions(computer, called)
        or default_functions(computer)
        or _judged_functions(computer, [*computer.functions]),
        chosen,
        reference=reference,
        judge=judge,
        jobs=jobs,
        checkpoint=checkpoint,
        scheduler=scheduler,
        progress=progress or quiet,
    )
    if reference is None:
        found = [replace(each, paper=printed_figures(computer, each.plan)) for each in found]
    warn(rounded_rows(computer, found[0].plan.listed))
    if batch and computer.image.keeps:
        start = f"zero state and {computer.mode}"
        warn([f"a sweep takes only the arguments from {batch.name}: each call starts from {start}"])
    report = reports.SweepReport.of(
        sweep_json(found),
        text=partial(sweep_report, computer, found),
        csv=partial(sweep_csv, found),
        plot=partial(sweep_plot, computer, found),
        arrays=partial(_error_arrays, computer, [each.plan for each in found], reference, judge),
    )
    report.failures = tuple(
        f"{each.function}: {why}" for each in found for why in each.failures(**limits)
    )
    report.save(plot=plot)
    return report


@checked
def read_checkpoint(path: File) -> reports.SweepReport:
    """All that a sweep's checkpoint holds. Nothing is computed, and the file is not changed."""
    from decsim.lab.sweep import saved_sweeps
    from decsim.views.sweep.data import checkpoint_json
    from decsim.views.sweep.report import checkpoint_report

    held = saved_sweeps(path)
    return reports.SweepReport.of(checkpoint_json(held), text=partial(checkpoint_report, held))


def _judged_functions(computer: Computer, names: list[str]) -> list[str]:
    """Those whose true values are known; or all, so that the sweep says what they lack."""
    return [name for name in names if computer.functions[name] and computer.record(name)] or names


def _error_arrays(
    computer: Computer, plans: Sequence[Any], reference: Reference, judge: str, index: int
) -> object:
    from decsim.lab.sweep.arrays import error_arrays

    return error_arrays(computer, plans[index], reference, judge)

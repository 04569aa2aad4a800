"""`explore`: the costs of many designs. Keywords are the command's options."""

from collections.abc import Iterable
from functools import partial
from inspect import signature

from decsim.computer import Computer, File
from decsim.computer.options import function_names
from decsim.errors import DecsimError
from decsim.functions.catalogue import PAPER_FUNCTIONS
from decsim.host.typecheck import checked
from decsim.library import reports
from decsim.library.calls import Reference, warn
from decsim.library.options import (
    Bound,
    Files,
    Limit,
    Progress,
    Settings,
    Vary,
    quiet,
)
from decsim.library.output_paths import check_outputs
from decsim.text.files import collecting_inputs


@checked
def explore(
    *functions: str,
    vary: Vary = None,
    low: Bound = None,
    high: Bound = None,
    count: int | None = None,
    seed: int = 0,
    reference: Reference = None,
    max_rel: Limit = None,
    synth: bool = False,
    jobs: int | None = 1,
    output: File | None = None,
    progress: Progress = None,
    precision: str | None = None,
    firmware: File | None = None,
    scheme: str | None = None,
    machine: File | None = None,
    settings: Settings = None,
    load: Files = None,
    coeffs: Files = None,
    angle: str | None = None,
    engine: str | None = None,
    max_cycles: int | None = None,
    only: str | Iterable[str] | None = None,
) -> reports.ExploreReport:
    """Measure each design of a grid. `vary` gives each key its values, or None for all.

    The keywords of `Computer` fix what is not varied. `jobs=None` starts a process for each core.
    """
    given = dict(locals())
    from decsim.host.pool import cores
    from decsim.lab import explore as lab
    from decsim.lab.sampling import Sampling
    from decsim.views.explore.data import explore_csv, explore_json
    from decsim.views.explore.page import explore_page
    from decsim.views.explore.plot import explore_plot
    from decsim.views.explore.report import explore_report
    from decsim.views.explore.wording import left_out

    if reference is not None and not functions:
        raise DecsimError("--reference needs the name of the one function that it judges")
    check_outputs([], page=output)
    kept = None if only is None else function_names(only)
    found = lab.explore(
        functions or kept or PAPER_FUNCTIONS,
        vary,
        Sampling.among(given),
        {name: given[name] for name in signature(Computer).parameters} | {"only": kept},
        reference=reference,
        max_rel=max_rel,
        synth=synth,
        jobs=cores() if jobs is None else jobs,
        progress=progress or quiet,
    )
    warn(left_out(found))
    report = reports.ExploreReport.of(
        explore_json(found),
        text=partial(explore_report, found),
        csv=partial(explore_csv, found),
        page=partial(explore_page, found),
        plot=partial(explore_plot, found),
    )
    report.warnings = tuple(found.warnings)
    with collecting_inputs(path for design in found.designs for path in design.inputs):
        report.save(page=output)
    return report

"""`profile`: where the clocks go. Keywords are the command's options."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from decsim.computer import Computer, File
from decsim.host.typecheck import checked
from decsim.library import reports
from decsim.library.calls import warn
from decsim.library.options import (
    Arguments,
    Bound,
    Progress,
    Ranges,
    default_functions,
    quiet,
    rounded_rows,
)
from decsim.library.output_paths import check_outputs
from decsim.views.document import joined
from decsim.views.serialize import to_json


@checked
def profile(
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
    every_scheme: bool = False,
    annotate: bool = False,
    baseline: File | None = None,
    plot: File | None = None,
    flame: File | None = None,
    progress: Progress = None,
) -> reports.ProfileReport:
    """Count the clocks of some functions, by default the paper's six, and say where they go."""
    given = dict(locals())
    from decsim.lab.profile.baseline import Baseline
    from decsim.lab.profile.run import profiles, scheme_of
    from decsim.lab.sampling import Sampling
    from decsim.views.profile.data import profile_csv, profile_json, speedscope
    from decsim.views.profile.plot import profile_plot
    from decsim.views.profile.report import batch_report, changes_report, profile_report
    from decsim.views.profile.source import annotated

    computers = computer.under_each_scheme() if every_scheme else [computer]
    check_outputs([flame], [args, baseline], *computers, plot=plot)
    old = None if baseline is None else Baseline(baseline)
    chosen = Sampling.among(given)
    called = batch.calls(computer) if (batch := chosen.batch(computer)) else ()
    found = profiles(
        computers,
        functions or called or default_functions(computer) or computer.functions,
        chosen,
        progress=progress or quiet,
    )
    warn(rounded_rows(computer, found[0].plan.listed))
    scheme, changes = scheme_of(computer), old.changes(found) if old else []
    sections = [partial(profile_report, found, scheme)]
    if batch and len(found) > 1:
        sections.append(partial(batch_report, found, scheme))
    if annotate:
        sections.append(partial(annotated, [each.by_scheme[scheme] for each in found], scheme))
    if old:
        warn(old.warnings(found))
        sections.append(partial(changes_report, changes, old.name, scheme))
    report = reports.ProfileReport.of(
        profile_json(found, changes, annotate),
        text=partial(_joined, sections),
        csv=partial(profile_csv, found, changes),
        plot=partial(profile_plot, found),
        flame=partial(_json_file, speedscope, found),
    )
    report.save(plot=plot, flame=flame)
    return report


def _joined(sections: Sequence[Callable[[], str]]) -> str:
    return joined(section() for section in sections)


def _json_file(view: Callable[[Any], object], found: object) -> str:
    return to_json(view(found)) + "\n"

"""The work of each command that measures, as a function. Keywords are the command's options.

Each function imports what it needs when it runs, so that none waits for another's libraries.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from decsim.computer import Computer, File, function_names
from decsim.errors import DecsimError
from decsim.host.typecheck import checked
from decsim.library import reports
from decsim.library.calls import Reference, warn
from decsim.library.output_paths import check_outputs
from decsim.numbers.operands import Argument
from decsim.published import PAPER_FUNCTIONS
from decsim.text.files import collecting_inputs
from decsim.text.notation import PAGE
from decsim.text.writing import write_text
from decsim.views.serialize import to_json

Bound = Annotated[Argument | float | None, "a number, or a formula such as 'pi/2'"]
Limit = Annotated[Argument | float | None, "a number"]
Arguments = Annotated[File | Iterable[Any] | None, "a file's path, or a list of numbers or pairs"]
Files = Annotated[File | Iterable[File] | None, "a path, or a list of paths"]
Settings = Annotated[Mapping[str, object] | None, "a mapping such as {'digits': 12}"]
Vary = Annotated[
    Mapping[str, str | Iterable[object] | None] | None,
    "a mapping of keys to their values, such as {'digits': [8, 12], 'multiplier': None}",
]
Progress = Annotated[Callable[[int, int], None] | None, "a function of the work done and its total"]


def _quiet(done: int, total: int) -> None:
    """A `progress` function that shows nothing."""


@checked
def sweep(
    computer: Computer,
    *functions: str,
    low: Bound = None,
    high: Bound = None,
    y_low: Bound = None,
    y_high: Bound = None,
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
    from decsim.lab.sweep import read_limit, sweeps
    from decsim.views.sweep.data import sweep_csv, sweep_json
    from decsim.views.sweep.plot import sweep_plot
    from decsim.views.sweep.report import sweep_report

    if reference is not None and not functions:
        raise DecsimError("--reference needs the name of the function that it judges")
    check_outputs([checkpoint], [args], computer, plot=plot)
    limits = {"max_ulp": read_limit(max_ulp), "max_rel": read_limit(max_rel)}
    found = sweeps(
        computer,
        functions or _default_functions(computer) or _judged_functions(computer),
        low=low,
        high=high,
        y_low=y_low,
        y_high=y_high,
        count=count,
        sampling=sampling,
        seed=seed,
        whole_domain=whole_domain,
        args=args,
        edges=edges,
        exhaustive=exhaustive,
        reference=reference,
        judge=judge,
        jobs=jobs,
        checkpoint=checkpoint,
        scheduler=scheduler,
        progress=progress or _quiet,
    )
    warn(_rounded_rows(computer, found[0].plan.listed))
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


@checked
def profile(
    computer: Computer,
    *functions: str,
    low: Bound = None,
    high: Bound = None,
    y_low: Bound = None,
    y_high: Bound = None,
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
    from decsim.lab.profile.baseline import Baseline
    from decsim.lab.profile.run import each_scheme, profiles, scheme_of
    from decsim.lab.sampling import Sampling
    from decsim.views.profile.data import profile_csv, profile_json, speedscope
    from decsim.views.profile.plot import profile_plot
    from decsim.views.profile.report import changes_report, profile_report
    from decsim.views.profile.source import annotated

    computers = each_scheme(computer) if every_scheme else [computer]
    check_outputs([flame], [args, baseline], *computers, plot=plot)
    old = None if baseline is None else Baseline(baseline)
    found = profiles(
        computers,
        functions or _default_functions(computer) or computer.functions,
        Sampling(
            low=low,
            high=high,
            y_low=y_low,
            y_high=y_high,
            count=count,
            sampling=sampling,
            seed=seed,
            whole_domain=whole_domain,
            args=args,
            edges=edges,
        ),
        progress=progress or _quiet,
    )
    warn(_rounded_rows(computer, found[0].plan.listed))
    scheme, changes = scheme_of(computer), old.changes(found) if old else []
    sections = [partial(profile_report, found, scheme)]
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
    from decsim.host.pool import cores
    from decsim.lab import explore as lab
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
        low=low,
        high=high,
        count=count,
        seed=seed,
        reference=reference,
        max_rel=max_rel,
        synth=synth,
        jobs=cores() if jobs is None else jobs,
        progress=progress or _quiet,
        precision=precision,
        firmware=firmware,
        scheme=scheme,
        machine=machine,
        settings=settings,
        load=load,
        coeffs=coeffs,
        angle=angle,
        engine=engine,
        max_cycles=max_cycles,
        only=kept,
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


@checked
def trace(
    computer: Computer,
    function: str,
    *args: Argument,
    output: File | None = None,
    schemes: Iterable[str] = (),
    every_scheme: bool = False,
) -> reports.TraceReport:
    """Record a call or a formula, under the computer's own scheme, some `schemes` or every one.

    `output` names a .html, .vcd or .json file for all of its clocks.
    """
    from decsim.lab import trace as lab
    from decsim.lab.profile import each_scheme
    from decsim.views.trace import writer
    from decsim.views.trace.page import page
    from decsim.views.trace.summary import summary, summary_json
    from decsim.views.trace.terminal import timeline
    from decsim.views.trace_plot import trace_plot

    write = None if output is None else writer(Path(output))
    names = dict.fromkeys(name.strip().lower() for name in schemes)
    rivals = [computer if n == computer.scheme else computer.replace(scheme=n) for n in names]
    if every_scheme:
        rivals = each_scheme(computer)
    elif not rivals or not computer.uses_scheme:
        rivals = [computer]
    check_outputs([output], (), computer, *rivals)
    traces = [lab.trace(rival, function, *args) for rival in rivals]
    warn(list(traces[0].line.notices))
    if write and output is not None:
        write_text(output, write(traces))
    return reports.TraceReport.of(
        summary_json(traces),
        text=partial(timeline, traces, PAGE),
        timeline=partial(timeline, traces),
        page=partial(page, traces),
        plot=partial(trace_plot, traces),
        summary=partial(str, "\n".join(map(summary, traces))),
    )


@checked
def paper(
    *topics: str,
    machine: File | None = None,
    settings: Settings = None,
    count: int | None = None,
    progress: Progress = None,
) -> reports.PaperReport:
    """Try the paper's claims on some topics, or on all."""
    from decsim.lab.paper import DEFAULT_COUNT, check
    from decsim.views.paper import paper_json, paper_report

    count = DEFAULT_COUNT if count is None else count
    found = check(
        *topics, machine=machine, settings=settings, count=count, progress=progress or _quiet
    )
    return reports.PaperReport.of(paper_json(found), text=partial(paper_report, found))


def _default_functions(computer: Computer) -> list[str]:
    """Those of the six that the computer has; but all that `only` has kept, if it was given."""
    if computer.options["only"]:
        return [*computer.functions]
    return [name for name in PAPER_FUNCTIONS if name in computer.functions]


def _judged_functions(computer: Computer) -> list[str]:
    """The entries whose true values are known; or all, so that the sweep says what they lack."""
    return [name for name in computer.functions if computer.record(name)] or [*computer.functions]


def _rounded_rows(computer: Computer, table: Any) -> list[str]:
    if not table or not table.rounded:
        return []
    digits = computer.description.digits
    return [f"{table.rounded:,} of the arguments had to be rounded to {digits} digits"]


def _error_arrays(
    computer: Computer, plans: Sequence[Any], reference: Reference, judge: str, index: int
) -> object:
    from decsim.lab.sweep.arrays import error_arrays

    return error_arrays(computer, plans[index], reference, judge)


def _joined(sections: Sequence[Callable[[], str]]) -> str:
    return "\n\n".join(section() for section in sections)


def _json_file(view: Callable[[Any], object], found: object) -> str:
    return to_json(view(found)) + "\n"

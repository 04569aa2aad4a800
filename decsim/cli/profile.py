"""`decsim profile`: count cycles, and say where they go."""

from typing import Any

from decsim.cli import options as shared
from decsim.cli.command import command, option
from decsim.cli.console import notice, progress_bar, show
from decsim.cli.options import REPORT, ComputerOptions, exclusive
from decsim.cli.rounding import notice_rounded_table


@command("decsim profile atan --set summator_digits=1 --annotate")
@shared.FUNCTIONS
@shared.sampling_options(default_count=100)
@option("--annotate", "Put counts beside the source, and mark unused words.", REPORT)
@option("--baseline FILE", "Compare with a profile saved by --json.", REPORT)
@shared.JSON
@shared.CSV
@shared.PLOT
@option("--flame FILE", "Also write a flame graph, for speedscope.", REPORT, writes=True)
@shared.computer_options
def profile(
    options: ComputerOptions,
    functions: tuple[str, ...],
    annotate: bool,
    baseline: str | None,
    json: bool,
    csv: bool,
    plot: str | None,
    flame: str | None,
    **sampling: Any,
) -> None:
    """Compare the schemes' cycles, and say where they go.

    By default the paper's six functions are profiled. A profile of one shows the details. Every
    scheme runs on the same arguments, unless --scheme names one.
    """
    from decsim.lab.appendix import PAPER_FUNCTIONS
    from decsim.lab.profile.baseline import Baseline
    from decsim.lab.profile.run import each_scheme, profiles, scheme_of
    from decsim.text.files import PathLike, write_files
    from decsim.views.notation import to_json
    from decsim.views.plot import check_target
    from decsim.views.profile.data import profile_csv, profile_json, speedscope
    from decsim.views.profile.report import changes_report, profile_report
    from decsim.views.profile.source import annotated

    exclusive(json=json, csv=csv)
    exclusive(annotate=annotate, csv=csv)
    if plot is not None:
        check_target(plot)
    old = None if baseline is None else Baseline(baseline)
    computer = options.build()
    usual = [name for name in PAPER_FUNCTIONS if name in computer.functions]
    with progress_bar("profile") as progress:
        found = profiles(
            [computer] if options.scheme else each_scheme(computer),
            functions or usual or computer.functions,
            progress=progress,
            **sampling,
        )
    notice_rounded_table(computer, found[0].plan)
    changes = old.changes(found) if old else []
    for warning in old.warnings(found) if old else ():
        notice(warning)

    if json:
        show(to_json(profile_json(found, changes, annotate)))
    elif csv:
        show(profile_csv(found, changes))
    else:
        chosen = scheme_of(computer)
        parts = [profile_report(found, chosen)]
        parts += [annotated([each.ledgers[chosen] for each in found], chosen)] if annotate else []
        parts += [changes_report(changes, old.name, chosen)] if old else []
        show("\n\n".join(parts))
    files: dict[PathLike, str | bytes] = {}
    if flame is not None:
        files[flame] = to_json(speedscope(found)) + "\n"
    if plot is not None:
        from decsim.views.profile.plot import profile_plot

        profile_plot(found, plot, files.__setitem__)
    write_files(files)
